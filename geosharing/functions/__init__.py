"""The studies as typed Python functions, one module each.

`python scripts/study_functions.py` writes those modules from the declarations in `options/`.
Only `calling.py` and `arguments.py` are written by hand.
"""
