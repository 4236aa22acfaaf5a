"""Keeping compiled kernels on disk without ever running a stale one.

A kernel's machine code holds the kernels and constants that it takes from other files, but
numba watches only the kernel's own file.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

from geosharing.runtime.linking import Kernel, KernelCompiler

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (geosharing[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def compiled(function: F, **options: Any) -> F:
    """`numba.njit`, cached until the function's module, or one that it imports, changes."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options |= {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher: Any = Kernel(function, {}, options, KernelCompiler)
    try:
        dispatcher.enable_caching()
        # numba compares this before it unpickles anything else from the cache.
        dispatcher._cache._cache_file._version += _fingerprint(function.__module__)
        dispatcher._cache.load_overload = partial(_load, dispatcher._cache._load_overload)
    except (AttributeError, RuntimeError):  # another numba, or nowhere to write: compile each time
        dispatcher = Kernel(function, {}, options, KernelCompiler)
    return cast(F, dispatcher)


def _load(load: Callable[[Any, Any], Any], signature: Any, context: Any) -> Any:
    """numba's own loading first readies the whole compiler, which takes most of a second.

    Machine code needs only the runtime, so long as no kernel hashes text. Compiling readies itself.
    """
    rtsys.initialize(context)
    try:
        return load(signature, context)
    except PermissionError:  # on Windows, while another process replaces the file
        return None


@cache
def _fingerprint(module: str) -> str:
    reached, waiting = set(), {module, __name__}
    while waiting:
        reached |= waiting
        waiting = {name for each in waiting for name in _imported_by(each)} - reached
    return hashlib.sha256("".join(map(_source, sorted(reached))).encode()).hexdigest()


@cache
def _imported_by(module: str) -> list[str]:
    """The package's modules that this one imports, among names that are not modules."""
    return [
        name
        for parent, names in _IMPORT.findall(_source(module))
        for name in (parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", names)))
        if name != "geosharing"
    ]


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text("utf-8")
    return ""
