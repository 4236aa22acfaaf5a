"""A report leaves the sender's machine, so it names files without their folders."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

from geosharing.result import Result

_SEPARATOR = r"[\\/]"


def file_name(path: str) -> str:
    """Whichever system wrote the path."""
    return re.split(_SEPARATOR, path.rstrip("\\/"))[-1]


def folder_remover(result: Result) -> Callable[[str], str]:
    """A function that takes the folders of the result's input files out of a text."""
    names_in: dict[str, set[str]] = {}
    for path in absolute_paths([list(result.checksums), result.options]):
        name = file_name(path)
        names_in.setdefault(path[: path.rindex(name)], set()).add(re.escape(name))
    if not names_in:
        return str
    # A message has the path as it was typed, which may start at any of its folders.
    choices = [
        rf"{_endings(folder)}(?=(?:{'|'.join(sorted(names))})(?!\w))"
        for folder, names in names_in.items()
    ]
    regex = re.compile(rf"(?<![\w\\/])(?:(?:\.\.?|~|){_SEPARATOR})*(?:{'|'.join(choices)})")
    return lambda text: regex.sub("", text)


def _endings(folder: str) -> str:
    regex = ""
    for part in filter(None, re.split(_SEPARATOR, folder)):
        regex = f"(?:{regex}{re.escape(part)}{_SEPARATOR})?"
    return regex


def absolute_paths(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from absolute_paths(each)
    elif isinstance(value, str):
        path = value.partition("|")[0]
        if PurePosixPath(path).is_absolute() or PureWindowsPath(path).is_absolute():
            yield path
