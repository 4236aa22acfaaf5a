"""The loss to many targets along rays from one site, reading each ray's ground once.

A target's profile is the ray's even steps from the site, then one shorter step, then a few even
steps that end on the target. Where the distance is a whole number of steps, all are equal.
"""

import math

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.errors import InputError
from geosharing.propagation.clear_air.conditions import Conditions, Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.mechanisms import location_loss_db, predict
from geosharing.propagation.clear_air.profile import (
    POINT,
    SHORTEST_PATH_KM,
    Path,
    analyse,
    antenna_altitude_m,
    digest,
    empty_hulls,
    horizons_km,
    level,
    share,
)
from geosharing.runtime.inner_kernels import at, inner_kernel
from geosharing.terrain import geodesics
from geosharing.terrain.landscape import Landscape, Site, frames_at, ground_at
from geosharing.terrain.profiles import check_steps, step_count

SHORTEST_PATH_M = SHORTEST_PATH_KM * 1000
_ROWS = 6
_CLOSEST_HORIZON_KM = 0.02
_DLR, _AFTER_DLR = Path._fields.index("dlr"), Path._fields.index("dlr") + 1
_WORTH_SHARING = 6  # targets on a ray; for fewer, scanning is quicker than building hulls


def check_reach(conditions: Conditions, length_m: float, profile_step_m: float) -> None:
    if not length_m <= conditions.longest_path_km * 1000:
        raise InputError(
            "path-too-long",
            "A path is {length_km:.0f} km long, but {model} ends at {most_km:.0f} km. Check the "
            "stations' coordinates.",
            length_km=length_m / 1000,
            model=conditions.title,
            most_km=conditions.longest_path_km,
        )
    check_steps(max(length_m, SHORTEST_PATH_M), profile_step_m)


def sweep(
    landscape: Landscape,
    site: Site,
    conditions: Conditions,
    *,
    azimuth_deg: Floats,
    starts: Ints,
    distance_m: Floats,
    height_m: Floats,
    step_m: float,
    levelled_too: bool = False,
    or_lower: bool = False,
) -> Floats:
    """Six rows of one column per target, the last of those that `Conditions.losses` takes.

    Ray r has the targets `starts[r]` to `starts[r + 1]`, the farthest first. A ray with only one
    target is cut in even steps.

    `levelled_too` is for such rays only. It adds five rows: the last three again over levelled
    ground, and the km from the site and the target to their horizons over the real clutter.

    With `or_lower`, the loss is also no more than that of a lower antenna whose horizon is close
    by. Such an antenna couples better into a duct (§4.4, Af), which is why it can lose less.
    """
    distance_km = np.maximum(distance_m, SHORTEST_PATH_M, dtype=float) / 1000
    step_km, longest_km = float(step_m) / 1000, float(distance_km.max())
    length_m = distance_km[starts[:-1]] * 1000
    size = math.ceil(longest_km / step_km) + 3
    found = np.empty((_ROWS + 5 * levelled_too, len(distance_km)), np.float32)
    _sweep(
        landscape,
        geodesics.fit_curves(site.lon_deg, site.lat_deg, azimuth_deg, length_m),
        starts.astype(np.int64),
        distance_km,
        np.array(height_m, float),
        float(site.height_m),
        bool(site.receives),
        or_lower,
        step_km,
        conditions.radio,
        geodesics.empty_track(longest_km),
        np.zeros(size, POINT),
        empty_hulls(size),
        found,
    )
    return found


@inner_kernel
def _read_ground(
    landscape: Landscape,
    track: Floats,
    points: Records,
    first: int,
    last: int,
    x: float,
    step: float,
) -> None:
    """Set points `first` to `last`, a step apart, the last of them at `x`."""
    frames = frames_at(landscape, track[0, 0])
    for i in range(first, last + 1):
        point = at(points, i)
        point.x = x - (last - i) * step
        lon_deg, lat_deg = geodesics.place_on(track, point.x)
        point.h, point.clutter, point.zone = ground_at(landscape, frames, lon_deg, lat_deg)


@inner_kernel
def _sweep(
    landscape: Landscape,
    curves: Floats,
    starts: Ints,
    distance_km: Floats,
    height_m: Floats,
    site_height_m: float,
    inbound: bool,
    or_lower: bool,
    most_step_km: float,
    radio: Radio,
    track: Floats,
    points: Records,
    hulls: Records,
    found: Floats,
) -> None:
    cluttered = landscape.cluttered
    for ray in range(len(curves)):
        length, step = distance_km[starts[ray]], most_step_km
        targets = starts[ray + 1] - starts[ray]
        if targets == 1:
            step = length / step_count(length, step)
        # Each target gets its own points back to the first one whose clutter counts.
        own = math.ceil(radio.variant.clutter_free_km / step) if cluttered else 1
        shared = max(step_count(length, step) - own - 1, 0)
        geodesics.lay_track(curves, ray, length, track)
        _read_ground(landscape, track, points, 0, shared, shared * step, step)
        hts = antenna_altitude_m(points[0].h, site_height_m)
        digest(points, hulls, 1, shared, math.inf, hts, cluttered, radio)
        if targets >= _WORTH_SHARING:
            share(hulls, shared, cluttered, radio)
        for k in range(starts[ray], starts[ray + 1]):
            d = distance_km[k]
            n = step_count(d, step)
            first = max(n - own, 1)  # overwrites only points that no nearer target shares
            _read_ground(landscape, track, points, first, n, d, step if first > 1 else d / n)
            digest(points, hulls, first, n, d, hts, cluttered, radio)
            hrs = antenna_altitude_m(points[n].h, height_m[k])
            path = analyse(points, hulls, n, hts, hrs, cluttered, radio, inbound)
            latitude_deg = geodesics.place_on(track, d / 2)[1]
            losses = predict(points, n, path, latitude_deg, radio)
            found[0, k] = geodesics.back_azimuth_deg(curves, ray, d / length)
            found[1, k] = math.degrees(path.theta_t / 1000)
            found[2, k] = math.degrees(path.theta_r / 1000)
            receiver, receiver_m = (
                (points[0], site_height_m) if inbound else (points[n], height_m[k])
            )
            # Added to both mechanisms, it is added to their sum.
            location_db = location_loss_db(receiver_m, receiver.clutter, receiver.zone, radio)
            found[3, k], found[4, k] = losses.lbam + location_db, losses.lbs + location_db
            found[5, k] = losses.floor
            if len(found) > _ROWS:
                found[9, k], found[10, k] = horizons_km(hulls, n, cluttered, radio)
                level(points, n)
                digest(points, hulls, 1, n, d, hts, cluttered, radio)
                path = analyse(points, hulls, n, hts, hrs, cluttered, radio, inbound)
                losses = predict(points, n, path, latitude_deg, radio)
                found[6, k], found[7, k] = losses.lbam + location_db, losses.lbs + location_db
                found[8, k] = losses.floor
            if or_lower and path.trans_horizon and path.dlr > _CLOSEST_HORIZON_KM:
                lower = Path(*(path[:_DLR] + (_CLOSEST_HORIZON_KM,) + path[_AFTER_DLR:]))  # type: ignore[arg-type]  # noqa: RUF005
                lower_db = predict(points, n, lower, latitude_deg, radio).lbam
                found[3, k] = min(losses.lbam, lower_db) + location_db
