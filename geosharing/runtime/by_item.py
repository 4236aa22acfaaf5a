"""Values that a workspace keeps one by one, since the next search may want only some of them."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from geosharing.arrays import Bools, Ints
from geosharing.runtime import cancelling, journal, keeping
from geosharing.runtime.fingerprints import fingerprint

R = TypeVar("R")

_SPEAKS = b" has something to say"


class _Known(NamedTuple):
    items: np.ndarray  # ascending
    rows: Ints  # where each is among the values
    values: Any

    def find(self, items: np.ndarray) -> tuple[Ints, Bools]:
        """Their rows, and which of them are lacking."""
        places = np.minimum(np.searchsorted(self.items, items), len(self.items) - 1)
        return self.rows[places], self.items[places] != items

    def adding(self, new: np.ndarray, values: R, joined: Callable[[list[R]], R]) -> "_Known":
        places, rows = np.searchsorted(self.items, new), len(self.items) + np.arange(len(new))
        return _Known(
            np.insert(self.items, places, new),
            np.insert(self.rows, places, rows),
            joined([self.values, values]),
        )


def kept_by_item(
    about: tuple[Any, ...],
    items: np.ndarray,
    work: Callable[[np.ndarray], R],
    joined: Callable[[list[R]], R],
    ahead: Callable[[], np.ndarray] | None = None,
) -> R:
    """`work(items)`, where each item's value depends on it and on `about`, but on no other item.

    Only the items not met before are worked out, so a search that goes another way, as at another
    power, repeats nothing. The first time, those `ahead` are done too, as they may be wanted next.
    """
    store = keeping.current()
    if store is None or not len(items):
        return work(items)
    cancelling.check()
    key, new = fingerprint(about), items
    known: _Known | None = store.get(key)
    if known:
        rows, lacking = known.find(items)
        if not len(new := items[lacking]):
            return known.values[rows]
    if store.get(whole_key := fingerprint(about, items)):
        return keeping.once(whole_key, lambda: work(items), copied=True)
    if known or store.get(key + _SPEAKS):
        ahead = None
    new = _distinct(np.concatenate([new, ahead()]) if ahead else new)
    values, notes = keeping.overheard(lambda: work(new))
    now = _Known(new, np.arange(len(new), dtype=np.int32), values)
    now = known.adding(new, values, joined) if known else now
    found: R = now.values[now.find(items)[0]]
    if notes == journal.Journal(keeping.NOBODY):
        store.put(key, now, keeping.Sizer(now).size_bytes)
        return found
    # Which of the items the work spoke of cannot be told, so they are kept only as a whole.
    store.put(key + _SPEAKS, True, 0)
    if ahead:
        return kept_by_item(about, items, work, joined)

    def as_said() -> R:
        keeping.say_again(notes)
        return found

    return keeping.once(whole_key, as_said, copied=True)


def _distinct(items: np.ndarray) -> np.ndarray:
    """As `np.unique`, which is several times slower on whole numbers."""
    items = np.sort(items)
    return items[np.append(True, items[1:] != items[:-1])]
