"""Rewrite all that is generated from the declarations and the messages."""

import runpy
from pathlib import Path

SCRIPTS = "study_functions", "option_reference", "layer_reference", "update_catalogues"

if __name__ == "__main__":
    for name in SCRIPTS:
        runpy.run_path(str(Path(__file__).with_name(f"{name}.py")), run_name="__main__")
