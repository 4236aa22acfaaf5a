"""Telling whether values, or files, are the same as before."""

import hashlib
import os
import secrets
import time
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path, PurePath
from types import FunctionType, MethodType
from typing import Any

import numpy as np
import shapely

# Some file systems keep times to 2 s, so a file newer than that could change again unseen.
_SETTLED_AFTER_NS = 2_000_000_000
_PLAIN = (type(None), bool, int, float, complex, str, bytes, PurePath, np.generic)

_constant: dict[int, bytes | None] = {}  # by the array's id: its digest, once that was asked for


def fingerprint(*values: Any) -> bytes:
    """Equal only for equal values. An object may offer its own, as `fingerprint`."""
    digest = hashlib.sha256()
    for piece in _pieces(values):
        digest.update(b"%d:%b" % (len(piece), piece))
    return digest.digest()


def declare_constant(array: np.ndarray) -> None:
    """Promise that an array will never change, so that it is gone through only once."""
    if id(array) not in _constant:
        _constant[id(array)] = None
        weakref.finalize(array, _constant.pop, id(array), None)


def _pieces(value: Any) -> Iterator[bytes]:
    yield _name_of(type(value))
    if isinstance(value, _PLAIN):
        yield repr(value).encode(errors="surrogatepass")
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield _of_array(value)
    elif isinstance(value, shapely.Geometry):
        yield value.wkb
    elif hasattr(value, "fingerprint"):
        yield value.fingerprint
    elif isinstance(value, FunctionType) and "<" not in value.__qualname__:  # not a closure
        yield _name_of(value)
    else:
        parts = _parts_of(value)
        yield b"%d" % len(parts)
        for part in parts:
            yield from _pieces(part)


def _parts_of(value: Any) -> list[Any]:
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, MethodType):
        return [value.__self__, value.__name__]
    if is_dataclass(value):
        return [getattr(value, each.name) for each in fields(value)]
    raise TypeError(f"no fingerprint for {value!r}")


def _name_of(thing: Any) -> bytes:
    return f"{thing.__module__}.{thing.__qualname__}".encode()


def _of_array(array: np.ndarray) -> bytes:
    if known := _constant.get(id(array)):
        return known
    digest = hashlib.sha256(f"{array.dtype}{array.shape}".encode())
    digest.update(np.ascontiguousarray(array).data)
    if id(array) in _constant:
        _constant[id(array)] = digest.digest()
    return digest.digest()


def versions(files: Sequence[Path]) -> bytes:
    """What the file system says of these files. For a folder that follows the names in it."""
    return _digest_of(files, [_status(file) for file in files])


def stamp(files: Sequence[Path]) -> bytes:
    """Equal only while the files are unchanged.

    Where that cannot be told, as for a file that is missing or was only just written, it is unique.
    """
    found, now_ns = [_status(file) for file in files], time.time_ns()
    if all(each and abs(now_ns - each.st_mtime_ns) > _SETTLED_AFTER_NS for each in found):
        return _digest_of(files, found)
    return secrets.token_bytes()


def _status(file: Path) -> os.stat_result | None:
    try:
        return file.stat()
    except OSError:
        return None


def _digest_of(files: Sequence[Path], found: list[os.stat_result | None]) -> bytes:
    facts = [s and (s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in found]
    return fingerprint(repr((list(files), facts)))
