"""Work that a workspace does only once. Outside a workspace these simply do the work.

A value is found again by the content of all that it was made from, so nothing is ever stale.
What the work said, such as a warning or a credit, is said again each time that its value is used.
"""

import io
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, TypeVar, TypeVarTuple

import numpy as np

from geosharing.runtime import cancelling, journal
from geosharing.runtime.fingerprints import declare_constant, fingerprint
from geosharing.runtime.store import Store

Args = TypeVarTuple("Args")
R = TypeVar("R")

_store: ContextVar[Store | None] = ContextVar("store", default=None)
_ahead_db: ContextVar[float] = ContextVar("ahead_db", default=0.0)
NOBODY = journal.Listener()


@contextmanager
def keeping_in(store: Store, ahead_db: float) -> Iterator[None]:
    tokens = _store.set(store), _ahead_db.set(ahead_db)
    try:
        yield
    finally:
        _store.reset(tokens[0])
        _ahead_db.reset(tokens[1])


def current() -> Store | None:
    return _store.get()


def ahead_db() -> float:
    """By how much the next run's levels may differ, for a search that gets ready for it."""
    return _ahead_db.get()


def is_on() -> bool:
    return current() is not None


def kept(work: Callable[[*Args], R], *args: *Args, as_of: bytes | None = None) -> R:
    """`work(*args)`, of which each caller gets a copy of its own.

    It must depend on nothing but its arguments, and the files whose `stamp` is `as_of`.
    """
    if not is_on():
        return work(*args)
    return once(fingerprint(work, args, as_of), lambda: work(*args), copied=True)


def shared(work: Callable[[*Args], R], *args: *Args, as_of: bytes | None = None) -> R:
    """As `kept`, for a value that is too dear to copy. Nobody may change it, or put it in a result.

    Its arrays are not made read-only, since numba would compile every kernel again for them.
    """
    if not is_on():
        return work(*args)
    return once(fingerprint(work, args, as_of), lambda: work(*args), copied=False)


def once(key: bytes, work: Callable[[], R], copied: bool) -> R:
    cancelling.check()
    store = _store.get()
    assert store
    if entry := store.get(key):
        said, held = entry
        say_again(pickle.loads(said))
        return pickle.loads(held) if copied else held
    value, notes = overheard(work)
    say_again(notes)
    said, sizer = pickle.dumps(notes), Sizer(value)
    if copied and sizer.size_bytes < store.most_bytes:
        store.put(key, (said, pickle.dumps(value, 5)), len(said) + sizer.size_bytes)
    elif not copied:
        for array in sizer.arrays:
            declare_constant(array)
        store.put(key, (said, value), len(said) + sizer.size_bytes)
    return value


def overheard(work: Callable[[], R]) -> tuple[R, journal.Journal]:
    """The value, and what the work said. Work that fails has its say at once."""
    try:
        with journal.recording() as notes:
            value = work()
    except Exception:
        say_again(notes)
        raise
    return value, replace(notes, listener=NOBODY)


def say_again(notes: journal.Journal) -> None:
    journal.adopt(notes)
    journal.current().inputs.update(notes.inputs)
    journal.skip(notes.skipped)


class Sizer(pickle.Pickler):
    """The memory that a value takes, and the arrays in it, without copying those."""

    def __init__(self, value: Any) -> None:
        rest = io.BytesIO()
        super().__init__(rest, 5)
        self.arrays: list[np.ndarray] = []
        self.dump(value)
        # Python's objects and GEOS's points take more room than their pickles.
        self.size_bytes = 2 * rest.tell() + sum(array.nbytes for array in self.arrays)

    def persistent_id(self, thing: Any) -> int | None:
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            self.arrays.append(thing)
            return len(self.arrays)
        return None
