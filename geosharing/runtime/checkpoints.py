"""Finished units of a run, kept in the user's own cache until its result is saved."""

import hashlib
import pickle
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from geosharing.bundled import cache_folder
from geosharing.runtime import journal

_FLUSH_EVERY_S = 0.5  # the most work that a killed run loses, beyond the unit in hand
_KEPT_FOR_S = 30 * 86_400


class Checkpoint:
    """Belongs to one output file. A unit is reused only if nothing that it rests on has changed."""

    def __init__(self, out: Path, settings: str, resume: bool) -> None:
        self._folder = cache_folder() / "runs" / _digest(str(out.resolve()))
        self._settings, self._resume = settings, resume
        self._prefixes: dict[int, str] = {}
        self._tables: dict[int, tuple[Any, str]] = {}
        self._waiting: dict[Path, bytes] = {}
        self._flushed_at = time.monotonic()
        self._said_resuming = False
        if not resume:
            self.discard()

    def saved(self, stage: int, notes: journal.Journal, rests_on: object) -> set[int]:
        """The units of a stage that need not be done again."""
        for table in notes.inputs.values():
            if id(table) not in self._tables:  # a study may have very many stages
                self._tables[id(table)] = table, _digest(table.to_csv())
        inputs = [self._tables[id(table)][1] for table in notes.inputs.values()]
        state = self._settings, inputs, sorted(_stamps(notes.files)), notes.resolved, stage
        prefix = self._prefixes[stage] = _digest(repr((state, rests_on)))
        if not self._resume:
            return set()
        files = self._folder.glob(f"{prefix}-*.unit")
        numbers = {int(file.stem.rpartition("-")[2]) for file in files if _still_holds(file)}
        if numbers and not self._said_resuming:
            self._said_resuming = True
            journal.notice(
                "resuming", "Resuming: {count} parts were already done.", count=len(numbers)
            )
        elif not numbers and stage == 1:
            journal.notice(
                "nothing-to-resume",
                "Nothing was saved for these inputs and options; starting from the beginning.",
            )
        return numbers

    def load(self, stage: int, number: int) -> Any:
        return pickle.loads(self._file(stage, number).read_bytes())[1]

    def keep(self, stage: int, number: int, outcome: tuple[journal.Journal, Any]) -> None:
        self._waiting[self._file(stage, number)] = pickle.dumps(
            (_stamps(outcome[0].files), outcome)
        )
        if time.monotonic() - self._flushed_at > _FLUSH_EVERY_S:
            self.flush()

    def flush(self) -> None:
        waiting, self._waiting, self._flushed_at = self._waiting, {}, time.monotonic()
        with suppress(OSError):  # a full cache must not stop the study
            for file, content in waiting.items():
                file.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                file.parent.mkdir(mode=0o700, exist_ok=True)
                file.with_suffix(".part").write_bytes(content)
                file.with_suffix(".part").replace(file)

    def discard(self) -> None:
        """Remove this run's units, and those of runs abandoned long ago."""
        shutil.rmtree(self._folder, ignore_errors=True)
        with suppress(OSError):
            for folder in self._folder.parent.iterdir():
                if time.time() - folder.stat().st_mtime > _KEPT_FOR_S:
                    shutil.rmtree(folder, ignore_errors=True)

    def _file(self, stage: int, number: int) -> Path:
        return self._folder / f"{self._prefixes[stage]}-{number}.unit"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _stamps(files: Iterable[Path]) -> list[tuple[Path, int, int]]:
    return [(file, file.stat().st_size, file.stat().st_mtime_ns) for file in files if file.exists()]


def _still_holds(unit: Path) -> bool:
    try:
        stamps, _ = pickle.loads(unit.read_bytes())
    except Exception:  # however a crash or an upgrade left it, it is simply done again
        return False
    return bool(stamps == _stamps(file for file, _, _ in stamps))
