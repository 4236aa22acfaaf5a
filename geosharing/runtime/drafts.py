"""A folder in which a file is made before it is moved into place."""

import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def draft_folder(parent: Path, name: str = "") -> Iterator[Path]:
    """Hidden, and removed at the end.

    Not from `tempfile`. On Windows its folders are for their owner alone, and so for good is a file
    made in one; and where it may not write, it goes on trying other names for hours.
    """
    folder = parent / f".{name[:40]}.{secrets.token_hex(4)}.part"
    folder.mkdir(0o777 if sys.platform == "win32" else 0o700)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
