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
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

import numpy as np

from geosharing.runtime import cancelling, journal
from geosharing.runtime.fingerprints import declare_constant, fingerprint
from geosharing.runtime.store import Store

Args = TypeVarTuple("Args")
R = TypeVar("R")

_store: ContextVar[Store | None] = ContextVar("store", default=None)
_NOBODY = journal.Listener()
_SPEAKS = b" has something to say"


@contextmanager
def keeping_in(store: Store) -> Iterator[None]:
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


def is_on() -> bool:
    return _store.get() is not None


def kept(work: Callable[[*Args], R], *args: *Args, as_of: bytes | None = None) -> R:
    """`work(*args)`, of which each caller gets a copy of its own.

    It must depend on nothing but its arguments, and the files whose `stamp` is `as_of`.
    """
    if not is_on():
        return work(*args)
    return _once(fingerprint(work, args, as_of), lambda: work(*args), copied=True)


def shared(work: Callable[[*Args], R], *args: *Args, as_of: bytes | None = None) -> R:
    """As `kept`, for a value that is too dear to copy. Nobody may change it, or put it in a result.

    Its arrays are not made read-only, since numba would compile every kernel again for them.
    """
    if not is_on():
        return work(*args)
    return _once(fingerprint(work, args, as_of), lambda: work(*args), copied=False)


def _once(key: bytes, work: Callable[[], R], copied: bool) -> R:
    cancelling.check()
    store = _store.get()
    assert store
    if entry := store.get(key):
        said, held = entry
        _say_again(pickle.loads(said))
        return pickle.loads(held) if copied else held
    value, notes = _overheard(work)
    _say_again(notes)
    said, sizer = pickle.dumps(notes), _Sizer(value)
    if copied and sizer.size_bytes < store.most_bytes:
        store.put(key, (said, pickle.dumps(value, 5)), len(said) + sizer.size_bytes)
    elif not copied:
        for array in sizer.arrays:
            declare_constant(array)
        store.put(key, (said, value), len(said) + sizer.size_bytes)
    return value


def _overheard(work: Callable[[], R]) -> tuple[R, journal.Journal]:
    """The value, and what the work said. Work that fails has its say at once."""
    try:
        with journal.recording() as notes:
            value = work()
    except Exception:
        _say_again(notes)
        raise
    return value, replace(notes, listener=_NOBODY)


def _say_again(notes: journal.Journal) -> None:
    journal.adopt(notes)
    journal.current().inputs.update(notes.inputs)
    journal.skip(notes.skipped)


class _Sizer(pickle.Pickler):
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


class _Known(NamedTuple):
    items: np.ndarray  # ascending
    rows: np.ndarray  # where each is among the values
    values: Any

    def lacks(self, items: np.ndarray) -> np.ndarray:
        return self.items[self._places(items)] != items

    def of(self, items: np.ndarray) -> Any:
        return self.values[self.rows[self._places(items)]]

    def adding(self, new: np.ndarray, values: R, joined: Callable[[list[R]], R]) -> "_Known":
        places, rows = np.searchsorted(self.items, new), len(self.items) + np.arange(len(new))
        return _Known(
            np.insert(self.items, places, new),
            np.insert(self.rows, places, rows),
            joined([self.values, values]),
        )

    def _places(self, items: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(self.items, items), len(self.items) - 1)


def kept_by_item(
    about: tuple[Any, ...],
    items: np.ndarray,
    work: Callable[[np.ndarray], R],
    joined: Callable[[list[R]], R],
    ahead: Callable[[], np.ndarray] | None = None,
) -> R:
    """`work(items)`, where each item's value depends on it and on `about`, but on no other item.

    Only the items not met before are worked out. So a search that goes another way, as at another
    power, repeats nothing. Those `ahead` are done along with them, since they may be wanted next.
    """
    store = _store.get()
    if store is None or not len(items):
        return work(items)
    cancelling.check()
    key, whole_key = fingerprint(about), fingerprint(about, items)
    known: _Known | None = store.get(key)
    if known and not known.lacks(items).any():
        return known.of(items)
    if store.get(whole_key):
        return _once(whole_key, lambda: work(items), copied=True)
    ahead = None if store.get(key + _SPEAKS) else ahead
    new = np.sort(np.concatenate([items, ahead()]) if ahead else items)
    new = new[np.append(True, new[1:] != new[:-1]) & (known.lacks(new) if known else True)]
    values, notes = _overheard(lambda: work(new))
    now = known.adding(new, values, joined) if known else _Known(new, np.arange(len(new)), values)
    if notes == journal.Journal(_NOBODY):
        store.put(key, now, _Sizer(now).size_bytes)
        return now.of(items)
    # Which items the work spoke of cannot be told, so these are kept only as a whole.
    store.put(key + _SPEAKS, True, 0)
    if ahead:
        return kept_by_item(about, items, work, joined)

    def as_said() -> R:
        _say_again(notes)
        return now.of(items)

    return _once(whole_key, as_said, copied=True)
