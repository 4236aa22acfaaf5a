"""Warnings that stand once in a run, and sum up every load of terrain that it makes."""

import threading
import weakref
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from geosharing import journal
from geosharing.arrays import Floats
from geosharing.geometry.earth import wrap_deg

Wording: TypeAlias = Callable[[Floats], str]

_lock = threading.Lock()
_tallies: dict[int, dict[Wording, tuple[str, np.ndarray]]] = {}  # by the id of a living journal


def warn_of_places(wording: Wording, lonlat_deg: ArrayLike) -> None:
    """Warn with the `wording` of all the distinct places given in this run, a row for each."""
    lon_deg, lat_deg = np.reshape(lonlat_deg, (-1, 2)).T
    if not len(lon_deg):
        return
    notes = journal.current()
    places = np.round(wrap_deg(lon_deg), 6) + 1j * np.round(lat_deg, 6)
    with _lock:
        if id(notes) not in _tallies:
            weakref.finalize(notes, _tallies.pop, id(notes))
        tallies = _tallies.setdefault(id(notes), {})
        earlier, known = tallies.get(wording, ("", places[:0]))
        places = np.union1d(known, places)
        text = wording(np.column_stack([places.real, places.imag]))
        tallies[wording] = text, places
        if earlier in notes.warnings:
            notes.warnings[notes.warnings.index(earlier)] = text
        else:
            journal.warn(text)
