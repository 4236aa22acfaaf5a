"""Taking the folders out of paths, whichever system wrote them."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

_SEPARATOR = r"[\\/]"


def file_name(path: str) -> str:
    return re.split(_SEPARATOR, path.rstrip("\\/"))[-1]


def is_absolute(path: str) -> bool:
    return PurePosixPath(path).is_absolute() or PureWindowsPath(path).is_absolute()


def is_within(path: str, folder: str) -> bool:
    return path.startswith(tuple(folder.rstrip("\\/") + separator for separator in "\\/"))


def absolute_paths(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from absolute_paths(each)
    elif isinstance(value, str) and is_absolute(path := value.partition("|")[0]):
        yield path


def remover(paths: Iterable[str]) -> Callable[[str], str]:
    """A function that takes the folders of these files out of a text."""
    names_in: dict[str, set[str]] = {}
    for path in paths:
        if name := file_name(path):
            names_in.setdefault(path[: path.rindex(name)], set()).add(re.escape(name))
    if not names_in:
        return str
    # A message has the path as it was typed, which may start at any of its folders.
    choices = [
        rf"{_endings(folder)}(?=(?:{'|'.join(sorted(names))})(?!\w))"
        for folder, names in names_in.items()
    ]
    regex = re.compile(rf"(?<![\w\\/])(?:(?:\.\.?|~|){_SEPARATOR})*(?:{'|'.join(choices)})")
    return lambda text: regex.sub("", text) if "/" in text or "\\" in text else text


def _endings(folder: str) -> str:
    regex = ""
    for part in filter(None, re.split(_SEPARATOR, folder)):
        regex = f"(?:{regex}{re.escape(part)}{_SEPARATOR})?"
    return regex
