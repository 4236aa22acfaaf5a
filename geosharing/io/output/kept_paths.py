"""What a saved result leaves out, kept in its author's cache: there it opens with its paths."""

import hashlib
import json
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from geosharing.bundled import cache_folder
from geosharing.io.output.without_folders import Cells, FolderStripper, Layers, Record, with_cells

_MARK = "paths_mark"  # tells apart results that differ only in their folders
_MOST_TRIALS = 50


def fit_to_send(record: Record, layers: Layers, path: Path) -> tuple[Record, Layers]:
    """The record and layers to save at `path`."""
    stripper = FolderStripper(record, layers)
    sent, cells = stripper.record(), stripper.cells()
    changed = {
        key: value for key, value in record.items() if json.dumps(sent[key]) != json.dumps(value)
    }
    if not changed and not cells:
        return record, layers
    sent[_MARK] = secrets.token_hex(8)
    back = {
        layer: {column: {new: old for old, new in texts.items()} for column, texts in own.items()}
        for layer, own in cells.items()
    }
    with suppress(OSError):  # the result then looks for its terrain as on any other machine
        entry, trial = _entries(sent)
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        kept: dict[str, object] = {"record": changed, "cells": back}
        if (path := _destination(path)).is_relative_to(Path(tempfile.gettempdir()).resolve()):
            trial.parent.mkdir(mode=0o700, exist_ok=True)
            trial.write_text(json.dumps(kept | {"result": str(path)}), encoding="ascii")
            _sift(trial.parent)
        else:
            entry.write_text(json.dumps(kept), encoding="ascii")
    return sent, with_cells(layers, cells)


def as_made(stored: Record) -> tuple[Record, Cells]:
    """The record with its paths, and the cells to put back, if it was saved by this user."""
    record = {key: value for key, value in stored.items() if key != _MARK}
    for entry in _entries(stored):
        with suppress(OSError, ValueError, KeyError, TypeError):
            kept = json.loads(entry.read_bytes())
            return record | kept["record"], kept["cells"]
    return record, {}


def _entries(stored: Record) -> tuple[Path, Path]:
    """Where its paths are kept for good, and where while it may be a mere trial."""
    digest = hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()
    folder, name = cache_folder() / "results", f"{digest[:32]}.json"
    return folder / name, folder / "trials" / name


def _destination(path: Path) -> Path:
    """The plugin has a result saved in a draft folder, and then moves it out."""
    path = path.resolve()
    return path.parent.with_name(path.name) if path.parent.suffix == ".part" else path


def _sift(trials: Path) -> None:
    """All but the latest are forgotten if their result is gone, or else are kept for good."""
    for entry in sorted(trials.iterdir(), key=lambda each: each.stat().st_mtime_ns)[:-_MOST_TRIALS]:
        with suppress(ValueError, KeyError, TypeError):
            if Path(json.loads(entry.read_bytes())["result"]).exists():
                entry.replace(trials.parent / entry.name)
        entry.unlink(missing_ok=True)
