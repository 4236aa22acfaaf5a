"""The released version, exported with git, so that a benchmark can compare with it in one run.

with released() as old:
    old.study(*words)  # the first run of a study compiles its kernels
    seconds, gb = old.study(*words)
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from measuring import measured

COMMIT = "852919e"


@dataclass(frozen=True)
class Released:
    folder: Path

    def python(self, *words, **environment):
        """As `measuring.measured`, for a Python that imports the released package."""
        # Without -P, a checkout in the working directory would be imported first.
        return measured(sys.executable, "-P", *words, PYTHONPATH=str(self.folder), **environment)

    def study(self, *words, **environment):
        """As `measuring.study`: a command's seconds on the clock and its peak memory in GB."""
        _, seconds, _, gb = self.python("-m", "geosharing", *words, **environment)
        return seconds, gb


@contextmanager
def released():
    """A fresh copy in a temporary folder, with no compiled kernels."""
    archive = subprocess.run(
        ["git", "-C", Path(__file__).parents[2], "archive", COMMIT, "geosharing"],
        stdout=subprocess.PIPE,
        check=True,
    )
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(scratch)
        copy = Released(Path(scratch))
        imported = copy.python("-c", "import geosharing; print(geosharing.__file__)")[0].decode()
        if not Path(imported.strip()).is_relative_to(scratch):
            sys.exit(f"Python imports {imported.strip()} in place of the released copy.")
        yield copy
