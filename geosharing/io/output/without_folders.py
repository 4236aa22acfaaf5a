"""A result as it is saved: it names files, but none of its author's folders."""

import json
import os
import re
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from geosharing.io.output.folders import absolute_paths, file_name, is_absolute, is_within, remover
from geosharing.io.patterns.pattern_files import STORED_COLUMN
from geosharing.messages.message import Message
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.terrain.raster_files import raster_files

FOLDER = "(a folder)"
RASTER_OPTIONS = ("terrain", "clutter")
Layers = dict[str, pd.DataFrame]
Record = dict[str, Any]
Cells = dict[str, dict[str, dict[str, str]]]  # by layer and column: what each text becomes

_PATH_VALUES = ("path", "file", "files", "folder", "origin", "pattern")  # of messages
_USERS_NAMES = ("name", "names", "station", "stations")
_NUMBERED = re.compile(r" \(\d+\)$")
_SET_PATTERN = re.compile(r"(?is)([^=]*pattern\s*=\s*)(.*)")


def name_behind(label: str) -> str:
    """The name of the file that a result calls `label`."""
    return _NUMBERED.sub("", file_name(label))


def with_cells(layers: Layers, cells: Cells) -> Layers:
    """Copies of those layers that change."""
    changed = dict(layers)
    for name in cells.keys() & layers.keys():
        table = changed[name] = layers[name].copy()
        for column in cells[name].keys() & set(table.columns):
            own = table[column].isin(list(texts := cells[name][column]))
            table.loc[own, column] = table.loc[own, column].map(texts)
    return changed


class FolderStripper:
    """For one result. A file keeps its name, with a number if another has the same."""

    def __init__(self, record: Record, layers: Layers) -> None:
        self._record, self._layers = record, layers
        self._files = list(record["checksums"])
        patterns = [cell for table in layers.values() for cell in _texts(table, "pattern")]
        paths = list(absolute_paths([self._files, patterns, record["options"]]))
        self._folders = [path for path in paths if self._is_folder(path)]
        self._in_text = remover(path for path in paths if path not in self._folders)
        self._labels: dict[str, str] = {}
        self._taken = {*PATTERN_NAMES, *(n for n in (*self._files, *patterns) if file_name(n) == n)}
        self._reworded: dict[str, str] = {}  # the texts of messages

    def record(self) -> Record:
        record = self._record
        checksums = {self._label(path): own for path, own in record["checksums"].items()}
        messages = [self._message(Message.from_record(each)) for each in record["messages"]]
        cells = [(t, Message.from_record(each)) for t, each in record["cell_messages"].items()]
        cells = [(text, self._message(message)) for text, message in cells]
        lists = ("summary", "warnings", "credits")
        return record | {
            "options": {name: self._option(name, v) for name, v in record["options"].items()},
            "checksums": checksums,
            "messages": [each.as_stored() for each in messages],
            "cell_messages": {self._text(text): each.as_record() for text, each in cells},
            **{name: list(map(self._text, record[name])) for name in lists},
        }

    def cells(self) -> Cells:
        """The cells that change. Ask for the record first, whose messages some of them are."""
        found: Cells = defaultdict(dict)
        rules = {"pattern": self._label, STORED_COLUMN: self._stored_pattern}
        skipped = {"file": self._label, "problem": self._text}
        for name, table in self._layers.items():
            for column in table.columns:
                rule = (skipped if name == "skipped_rows" else rules).get(column)
                if rule or self._reworded:
                    texts = _texts(table, column)
                    new = {t: self._reworded.get(t) or (rule(t) if rule else t) for t in texts}
                    if changes := {old: text for old, text in new.items() if text != old}:
                        found[name][column] = changes
        return dict(found)

    def _is_folder(self, path: str) -> bool:
        if path in self._record["checksums"]:
            return False
        return os.path.isdir(path) or any(is_within(f, path) for f in self._files)  # noqa: PTH112

    def _label(self, path: str) -> str:
        if file_name(path) == path:
            return path
        if self._is_folder(path):
            return FOLDER
        if path not in self._labels:
            label, number = file_name(path), 1
            while label in self._taken or label.lower() in PATTERN_NAMES:
                number += 1
                label = f"{file_name(path)} ({number})"
            self._taken.add(label)
            self._labels[path] = label
        return self._labels[path]

    def _option(self, name: str, value: Any) -> Any:
        if name in RASTER_OPTIONS and isinstance(value, list):
            return [label for each in value for label in self._rasters(each)]
        if isinstance(value, dict):
            return {key: self._option(key, each) for key, each in value.items()}
        if isinstance(value, list):
            return [self._option(name, each) for each in value]
        if not isinstance(value, str):
            return value
        if name == "set" and (setting := _SET_PATTERN.fullmatch(value)):
            return setting[1] + self._label(setting[2])
        path, bar, layer = value.partition("|")
        is_path = is_absolute(path) or name == "pattern"
        return self._label(path) + bar + layer if is_path else self._in_text(value)

    def _rasters(self, path: str) -> list[str]:
        """A folder gives way to the files that were read from it, each of which has a checksum."""
        if not self._is_folder(path) or file_name(path) == path:
            return [self._label(path)]
        linked = {str(file.resolve()) for file in raster_files(Path(path))}
        read = [file for file in self._files if file in linked or is_within(file, path)]
        return [self._label(file) for file in sorted(read)] or [FOLDER]

    def _message(self, message: Message) -> Message:
        values = {name: self._value(name, value) for name, value in message.values.items()}
        changed = message.with_values(values)
        if values != message.values:
            self._reworded[message.text("python")] = changed.text("python")
            self._reworded[message.text("command")] = changed.text("command")
        return changed

    def _value(self, name: str, value: Any) -> Any:
        if isinstance(value, Message):
            return self._message(value)
        if isinstance(value, tuple):
            return tuple(self._value(name, each) for each in value)
        if not isinstance(value, str) or name in _USERS_NAMES:
            return value
        if name in _PATH_VALUES and "://" not in value:
            path, bar, layer = value.partition("|")
            is_folder = name == "folder" or self._is_folder(path)
            return FOLDER if is_folder else file_name(path) + bar + layer
        return type(value)(self._text(value))  # a Keyword or a Country stays one

    def _text(self, text: str) -> str:
        if text in self._reworded:
            return self._reworded[text]
        text = self._in_text(text)
        for folder in self._folders:
            text = text.replace(folder, FOLDER) if file_name(folder) else text
        return text

    def _stored_pattern(self, stored: str) -> str:
        """An antenna file's copy holds the warnings of reading it."""
        try:
            content = json.loads(stored)
            said = content["warnings"]
        except (ValueError, KeyError, TypeError):  # reading it will say that it is damaged
            return stored
        warnings = [
            self._text(each)
            if isinstance(each, str)
            else self._message(Message.from_record(each)).as_record()
            for each in said
        ]
        return stored if warnings == said else json.dumps(content | {"warnings": warnings})


def _texts(table: pd.DataFrame, column: str) -> list[str]:
    if column not in table or not pd.api.types.is_string_dtype(table[column].dtype):
        return []
    cells = table[column].tolist()
    with suppress(TypeError):  # a cell such as a list has no hash
        cells = list(dict.fromkeys(cells))
    return [cell for cell in cells if isinstance(cell, str)]
