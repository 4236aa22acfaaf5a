"""A path's profile, from the user's table of it."""

from typing import Any

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.errors import InputError
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.profile import POINT, SHORTEST_PATH_KM
from geosharing.terrain.zones import INLAND, ZONE_NAMES


def read_profile(profile: Any, longest_km: float) -> Records:
    """The profile's points, checked."""
    x = _numbers(profile, "distance_km", 0, longest_km)
    if x.ndim != 1 or len(x) < 2:
        raise InputError(
            "profile-too-short", "The profile needs a row for each end of the path, at the least."
        )
    columns = {
        "height_m": _numbers(profile, "height_m", -500, 9000),
        "clutter_m": _numbers(profile, "clutter_m", 0, 1000) if "clutter_m" in profile else 0.0,
        "zone": _zones(profile["zone"]) if "zone" in profile else INLAND,
    }
    for name, values in columns.items():
        if np.shape(values) not in ((), x.shape):
            raise InputError(
                "profile-columns-uneven",
                "The profile has {distances} distances but {count} of {column}.",
                distances=len(x),
                count=np.size(values),
                column=name,
            )
    x, steps = x - x[0], np.diff(x)
    if x.any() and (steps <= 0).any():
        raise InputError(
            "profile-not-rising",
            "The profile's distance_km must rise from row to row, but row {row} does not. Sort the "
            "rows and drop repeated ones.",
            row=np.argmax(steps <= 0) + 2,
        )
    if x[-1] < SHORTEST_PATH_KM:  # one antenna above the other
        x = np.linspace(0, SHORTEST_PATH_KM, len(x))
    points = np.zeros(max(len(x), 3), POINT)
    rows = slice(None) if len(x) > 2 else slice(None, None, 2)
    for field, values in zip(("x", "h", "clutter", "zone"), (x, *columns.values()), strict=True):
        points[field][rows] = values
    if len(x) == 2:  # the method needs a point between the ends
        points["x"][1], points["h"][1] = x[1] / 2, points["h"][rows].mean()
        points["zone"][1] = points["zone"][rows].min()
    return points


def _numbers(profile: Any, name: str, least: float, most: float) -> Floats:
    try:
        values = np.asarray(profile[name], dtype=float)
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            "profile-not-a-table",
            "The profile must be a table (a DataFrame or a mapping) with numbers under {column!r}.",
            column=name,
        ) from None
    wrong = np.flatnonzero(~((values >= least) & (values <= most)))
    if wrong.size:
        raise InputError(
            "profile-out-of-range",
            "Row {row} of the profile has {column} {value:g}; it must be from {least:g} to "
            "{most:g}. Fill any voids, and check the unit.",
            row=wrong[0] + 1,
            column=name,
            value=values.flat[wrong[0]],
            least=least,
            most=most,
        )
    return values


def _zones(column: Any) -> Ints:
    names = np.char.upper(np.char.strip(np.asarray(column, dtype=str)))
    matches = names[..., None] == np.array(ZONE_NAMES)
    wrong = np.flatnonzero(~matches.any(axis=-1))
    if wrong.size:
        raise InputError(
            "profile-zone-unknown",
            "Row {row} of the profile has zone '{zone}'; use A1 (coastal land), A2 (inland) or B "
            "(sea).",
            row=wrong[0] + 1,
            zone=names.flat[wrong[0]],
        )
    return matches.argmax(axis=-1)
