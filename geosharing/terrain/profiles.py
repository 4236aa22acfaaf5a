"""The profile of one path, as a table."""

import math

import numpy as np
import pandas as pd

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.terrain.landscape import Landscape, frames_at, ground_at
from geosharing.terrain.zones import ZONE_NAMES

_MOST_STEPS = 1_000_000


def check_steps(length_m: float, profile_step_m: float) -> None:
    """Refuse, before allocating, a path that cannot be cut."""
    if not length_m / _MOST_STEPS <= profile_step_m < math.inf:
        raise InputError(
            "too-many-profile-steps",
            "A path of {length_km:.0f} km cannot be cut in steps of {step_m:g} m. Set "
            "{--profile-step-m} to {least_m} or more.",
            length_km=length_m / 1000,
            step_m=profile_step_m,
            least_m=max(math.ceil(length_m / _MOST_STEPS), 1),
        )


def cut_profile(
    landscape: Landscape,
    start: tuple[float, ...],
    end: tuple[float, ...],
    profile_step_m: float,
) -> pd.DataFrame:
    """The ground along the geodesic between two Sites or (lon, lat) pairs, in even steps.

    The columns are those that `p452_loss` takes, and `lon` and `lat`.
    """
    azimuth_deg, length_m = earth.bearing(start[0], start[1], end[0], end[1])
    check_steps(max(float(length_m), 1.0), profile_step_m)
    distance_m = np.linspace(0, length_m, step_count(float(length_m), float(profile_step_m)) + 1)
    lon, lat = earth.travel(start[0], start[1], azimuth_deg, distance_m)
    ground = np.empty((3, len(lon)))
    _ground_along(landscape, lon, lat, ground)
    height_m, clutter_m, zone = ground
    return pd.DataFrame(
        {
            "distance_km": distance_m / 1000,
            "height_m": height_m,
            "clutter_m": clutter_m,
            "zone": np.array(ZONE_NAMES)[zone.astype(int)],
            "lon": lon,
            "lat": lat,
        }
    )


def middle_latitude_deg(profile: pd.DataFrame) -> float:
    """The `latitude_deg` that `p452_loss` needs for a profile from `cut_profile`."""
    distance_km = profile["distance_km"].to_numpy()
    return float(np.interp(distance_km[-1] / 2, distance_km, profile["lat"]))


@inner_kernel
def _ground_along(landscape: Landscape, lon_deg: Floats, lat_deg: Floats, ground: Floats) -> None:
    for i in range(len(lon_deg)):
        frames = frames_at(landscape, lon_deg[i])
        ground[0, i], ground[1, i], ground[2, i] = ground_at(
            landscape, frames, lon_deg[i], lat_deg[i]
        )


@inner_kernel
def step_count(length: float, step: float) -> int:
    """How many steps of at most `step` make up a profile. It needs a point between its ends."""
    return max(math.ceil(length / step - 1e-6), 2)
