"""Outputs that are whole or absent, however the engine ends."""

from __future__ import annotations

import tempfile
from pathlib import Path

from qgis.core import QgsProcessingException


class Draft:
    """The engine writes in a private folder beside the output, which goes when this does."""

    def __init__(self, target: Path) -> None:
        self.target = target
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            self.folder = tempfile.TemporaryDirectory(".part", ".geosharing-", target.parent)
        except OSError as error:
            raise QgsProcessingException(
                f"{target}: it cannot be written ({error.strerror}). Choose another folder."
            ) from None
        self.path = Path(self.folder.name) / target.name

    def keep(self) -> Path:
        """Where the output now is: under another name, if some program holds on to the old one."""
        try:
            if self.target.suffix.lower() == ".gpkg":
                # SQLite would replay the old file's journal into the new one.
                for suffix in ("-wal", "-shm"):
                    Path(f"{self.target}{suffix}").unlink(missing_ok=True)
            return self.path.replace(self.target)
        except OSError:
            mark = self.path.parent.stem.rpartition("-")[2]
            return self.path.replace(self.target.with_stem(f"{self.target.stem}-new-{mark}"))
        finally:
            self.discard()

    def discard(self) -> None:
        self.folder.cleanup()
