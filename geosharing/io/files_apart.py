"""The inputs that are too large for a result to hold: their checksums, and finding them again."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.io.output.folders import is_absolute, is_within
from geosharing.io.output.without_folders import RASTER_OPTIONS, name_behind
from geosharing.messages import Keyword
from geosharing.runtime import journal
from geosharing.terrain import copernicus

OPTIONS = (*RASTER_OPTIONS, "refractivity_maps")
_WHOLE_CHECKSUM_BYTES = 2**28
_MOST_FOLDERS = 500


def checksum(path: Path) -> str:
    size = path.stat().st_size
    with path.open("rb") as file:
        if size <= _WHOLE_CHECKSUM_BYTES:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
        # A national elevation model may be far larger than the window that was read from it.
        digest = hashlib.sha256(file.read(_WHOLE_CHECKSUM_BYTES)).hexdigest()
        return f"sha256-of-first-256-MiB:{digest} bytes:{size}"


def warn_of_changes(earlier: dict[str, str], checksums: dict[str, str]) -> None:
    """Where the result knows a file only by its name, any file of that name is held against it."""
    by_name = defaultdict(set)
    for path, own in earlier.items():
        if not is_absolute(path):
            by_name[name_behind(path)].add(own)
    changed = [
        path
        for path, now in checksums.items()
        if now not in ({earlier[path]} if path in earlier else by_name[name_behind(path)] or {now})
    ]
    if changed:
        journal.warn("inputs-changed", "Changed since the first run: {files}.", files=changed)


def files_named(value: Any) -> list[str]:
    """The files and folders in the value of one of `OPTIONS`."""
    entries = value if isinstance(value, list) else [value] if value else []
    return [str(each) for each in entries if str(each).lower() not in copernicus.SOURCES]


class Finder:
    """Finds a result's files where they were; or near the result, by name and checksum."""

    def __init__(self, result: Path | None, checksums: dict[str, str]) -> None:
        self._result, self._checksums = result, checksums

    def found(self, option: str, value: Any) -> Any:
        """The option's value with paths that hold on this machine."""
        given = value if isinstance(value, list) else [value]
        places = {each: self._places(each) for each in files_named(value)}
        lost = [name for each in places.values() for name, place in each if place is None]
        # What had no part in the result need not be there, so long as something is.
        if lost or (places and not any(places.values()) and len(places) == len(set(given))):
            raise InputError(
                "result-files-not-found",
                "{result}: it does not hold its {option} files, and these were not found here "
                "unchanged: {files}. Put them beside the result, or give {option}.",
                result=self._result,
                option=Keyword(option),
                files=[name_behind(each) for each in lost or places],
            )
        paths = [place for each in given for _, place in places.get(each, [(each, each)])]
        if isinstance(value, list):
            return paths
        return value if paths == [value] else str(Path(str(paths[0])).parent)  # a folder

    def _places(self, entry: str) -> list[tuple[str, str | None]]:
        if is_absolute(entry) and Path(entry).exists():
            return [(entry, entry)]
        read = [file for file in self._checksums if file == entry or is_within(file, entry)]
        return [(file, self._copy_of(file)) for file in sorted(read)]

    def _copy_of(self, file: str) -> str | None:
        for folder in self._folders:
            path = folder / name_behind(file)
            with suppress(OSError, ValueError):
                if path.is_file() and checksum(path) == self._checksums[file]:
                    return str(path)
        return None

    @cached_property
    def _folders(self) -> list[Path]:
        """The result's folder, two levels below it, the one above, and those beside it."""
        if self._result is None:
            return [bundled.DEMO]
        own = self._result.resolve().parent
        below = list(islice(_subfolders(own), _MOST_FOLDERS))
        farther = chain(_subfolders(own.parent), *map(_subfolders, below))
        return [own, bundled.DEMO, *below, own.parent, *islice(farther, _MOST_FOLDERS)]


def _subfolders(folder: Path) -> Iterator[Path]:
    with suppress(OSError):
        yield from (each for each in folder.iterdir() if each.name[0] != "." and each.is_dir())
