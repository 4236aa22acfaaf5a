"""Two sources of heights that disagree where they overlap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geosharing.errors import InputError
from geosharing.messages import Message
from geosharing.runtime import journal
from geosharing.terrain.heights import Lattice
from geosharing.terrain.resampling import Overlap
from geosharing.terrain.tiles import Tile

# Sound models differ by the trees that one of them holds, and by what a coarse pixel smooths away.
_TREES_M, _SMOOTHED_PER_METRE = 20.0, 0.1
_GROSS = 3  # times that tolerance
_LEAST_NODES = 20


class _Disagreement(NamedTuple):
    apart_m: float
    used: str
    other: str
    lon_deg: float
    lat_deg: float


def compare(tile: Tile, earlier: Sequence[Tile], overlap: Overlap, lattice: Lattice) -> None:
    """Report where `tile` differs from the `earlier` ones, whose heights the lattice has."""
    # One model may give the seabed, and the other the sea.
    apart_m = abs(np.maximum(overlap.values, 0) - np.maximum(overlap.held, 0))
    if not (apart_m > _TREES_M).any():
        return
    lon, lat = lattice.lonlat_deg(overlap.rows, overlap.columns)
    unclaimed = np.ones(len(lon), bool)
    for used in earlier:
        own = np.flatnonzero(unclaimed & used.covers(lon, lat))
        unclaimed[own] = False
        if len(own) < _LEAST_NODES:
            continue
        coarsest_m = max(tile.spacing_m, used.spacing_m, lattice.spacing_m)
        tolerance_m = _TREES_M + _SMOOTHED_PER_METRE * coarsest_m
        ranked = own[np.argsort(apart_m[own])]
        typical, high = ranked[len(own) // 2], ranked[len(own) * 19 // 20]
        if apart_m[typical] <= tolerance_m and apart_m[high] <= 2 * _GROSS * tolerance_m:
            continue
        at = typical if apart_m[typical] > tolerance_m else high
        place = float((lon[at] + 180) % 360 - 180), float(lat[at])
        found = _Disagreement(float(apart_m[at]), *_names(used, tile), *place)
        equally_fine = abs(tile.spacing_m / used.spacing_m - 1) < 0.01
        if equally_fine and apart_m[typical] > _GROSS * tolerance_m:
            raise InputError(
                "terrain-sources-contradict",
                "{used} and {other} cover the same ground, but differ by {apart_m:,.0f} m, as at "
                "longitude {lon_deg:.4f}, latitude {lat_deg:.4f}. One of them does not hold "
                "heights, or has another unit. Give {--terrain} only the right one.",
                **found._asdict(),
            )
        journal.warn_of_all(_disagreeing, [found])


def _names(a: Tile, b: Tile) -> tuple[str, str]:
    if a.name != b.name:
        return a.name, b.name
    return f"{a.file.parent.name}/{a.name}", f"{b.file.parent.name}/{b.name}"


def _disagreeing(found: set[_Disagreement]) -> Message:
    return Message(
        "terrain-sources-disagree",
        "Terrain files disagree where they overlap: {files}. Most of all, {used} was used and "
        "{other} differs from it by {apart_m:,.0f} m, as at longitude {lon_deg:.4f}, latitude "
        "{lat_deg:.4f}. Check their units and height datums, and leave out any that is wrong.",
        "warning",
        files=sorted({name for each in found for name in (each.used, each.other)}),
        **max(found)._asdict(),
    )
