"""What a saved result leaves out, kept in its author's cache: there it opens with its paths."""

import hashlib
import json
import secrets
from contextlib import suppress
from pathlib import Path

from geosharing.bundled import cache_folder
from geosharing.io.output.without_folders import Cells, FolderStripper, Layers, Record, with_cells

_MARK = "paths_mark"  # tells apart results that differ only in their folders


def fit_to_send(record: Record, layers: Layers) -> tuple[Record, Layers]:
    """The record and layers to save."""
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
        entry = _entry(sent)
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        entry.write_text(json.dumps({"record": changed, "cells": back}), encoding="ascii")
    return sent, with_cells(layers, cells)


def as_made(stored: Record) -> tuple[Record, Cells]:
    """The record with its paths, and the cells to put back, if it was saved by this user."""
    record = {key: value for key, value in stored.items() if key != _MARK}
    try:
        kept = json.loads(_entry(stored).read_bytes())
        return record | kept["record"], kept["cells"]
    except (OSError, ValueError, KeyError, TypeError):
        return record, {}


def _entry(stored: Record) -> Path:
    digest = hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()
    return cache_folder() / "results" / f"{digest[:32]}.json"
