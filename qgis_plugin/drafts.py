"""Outputs that are whole or absent, however the engine ends."""

from __future__ import annotations

import secrets
import shutil
import weakref
from pathlib import Path

from qgis.core import QgsProcessingException

from .language import tr


class Draft:
    """The engine writes in a folder beside the output, which goes when this does."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.mark = secrets.token_hex(4)
        folder = target.with_name(f".geosharing-{self.mark}.part")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            # Not from tempfile: on Windows only its owner could then open the output.
            folder.mkdir()
        except OSError as error:
            problem = tr("{path}: it cannot be written ({reason}). Choose another folder.")
            raise QgsProcessingException(
                problem.format(path=target, reason=error.strerror)
            ) from None
        self.path = folder / target.name
        self._remove = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)

    def keep(self) -> Path:
        """Where the output now is: under another name, if some program holds on to the old one."""
        try:
            if self.target.suffix.lower() == ".gpkg":
                # SQLite would replay the old file's journal into the new one.
                for suffix in ("-wal", "-shm"):
                    Path(f"{self.target}{suffix}").unlink(missing_ok=True)
            return self.path.replace(self.target)
        except OSError:
            return self.path.replace(self.target.with_stem(f"{self.target.stem}-new-{self.mark}"))
        finally:
            self.discard()

    def discard(self) -> None:
        self._remove()
