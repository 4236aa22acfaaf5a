"""The loss from one site to very many antennas, each on any number of signals.

The results are those of `path_losses`. The ground to each antenna is read and analysed once, from
the few points that matter, and only the last formulas are worked out for each signal.
"""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numba.np.unsafe import ndarray

from geosharing.arrays import Floats, Ints, groups_of
from geosharing.geometry import earth
from geosharing.propagation.clear_air.conditions import Conditions, Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.mechanisms import location_loss_db, predict
from geosharing.propagation.clear_air.profile import (
    POINT,
    Path,
    analyse,
    antenna_altitude_m,
    digest,
    empty_hulls,
)
from geosharing.propagation.clear_air.sparse_profile import (
    EvenProfile,
    height_above_m,
    least_squares_sums,
    thin,
)
from geosharing.propagation.clear_air.sweep import SHORTEST_PATH_M, check_reach
from geosharing.propagation.model import Antennas, Losses
from geosharing.runtime.inner_kernels import at, inner_kernel
from geosharing.runtime.threads import chunks, in_threads
from geosharing.terrain import geodesics
from geosharing.terrain.even_profiles import read_ground
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.profiles import step_count

_as_tuple: Any = ndarray.to_fixed_tuple
_PATHS_PER_CHUNK, _PAIRS_PER_CHUNK = 1024, 4096

# A survey has a row for each path: the fields of `Path`, then these.
_FIELDS = len(Path._fields)
_STEPS, _LATITUDE, _BACK_AZIMUTH, _RX_HEIGHT, _RX_CLUTTER, _RX_ZONE = range(_FIELDS, _FIELDS + 6)
_TRANS_HORIZON, _THETA_T, _THETA_R, _HM, _NU, _NU_BETA = map(
    Path._fields.index, ("trans_horizon", "theta_t", "theta_r", "hm", "nu", "nu_beta")
)
_AFTER_TRANS_HORIZON, _FIELDS_AFTER = _TRANS_HORIZON + 1, _FIELDS - _TRANS_HORIZON - 1


def many_path_losses(
    landscape: Landscape,
    site: Site,
    antennas: Antennas,
    signals: Sequence[Conditions],
    antenna: Ints,
    signal: Ints,
    profile_step_m: float,
) -> Losses:
    """For each pair of an `antenna` and a `signal`. The signals share their climate and time."""
    first = signals[0]
    for value in (site.height_m, antennas.height_m.min(), antennas.height_m.max()):
        first.check_height("height_m", float(value))
    azimuth_deg, distance_m = earth.bearing(*site[:2], antennas.lon_deg, antennas.lat_deg)
    check_reach(first, distance_m.max(), profile_step_m)
    length_m = np.maximum(distance_m, SHORTEST_PATH_M)
    size = math.ceil(length_m.max() / profile_step_m) + 3
    survey = np.empty((len(length_m), _RX_ZONE + 1))
    order = np.argsort(azimuth_deg)  # neighbouring paths find their ground in the cache

    def survey_part(part: slice) -> None:
        paths = order[part]
        _survey(
            landscape,
            geodesics.fit_curves(*site[:2], azimuth_deg[paths], length_m[paths]),
            paths,
            length_m[paths] / 1000,
            antennas.height_m[paths].astype(float),
            float(site.height_m),
            bool(site.receives),
            profile_step_m / 1000,
            first.radio,
            EvenProfile.empty(size),
            np.zeros(size, POINT),
            empty_hulls(size),
            survey,
        )

    list(in_threads(survey_part, chunks(len(order), _PATHS_PER_CHUNK)))
    table = np.empty((len(fields(Losses)) + 2, len(antenna)), np.float32)
    elevations_deg = np.degrees(survey[:, [_THETA_T, _THETA_R]].T / 1000)
    table[:5] = np.vstack([distance_m, azimuth_deg, survey[:, _BACK_AZIMUTH], elevations_deg])[
        :, antenna
    ]

    def predict_part(pairs: Ints) -> None:
        radio = signals[signal[pairs[0]]].radio
        nu_ratio = math.sqrt(first.radio.wavelength_m / radio.wavelength_m)
        _predict(survey, antenna, pairs, radio, nu_ratio, np.empty(size, POINT), table[5:])

    parts = [own[part] for own in groups_of(signal) for part in chunks(len(own), _PAIRS_PER_CHUNK)]
    list((in_threads if len(signal) > _PAIRS_PER_CHUNK else map)(predict_part, parts))
    return first.losses(table)


@inner_kernel
def _survey(
    landscape: Landscape,
    curves: Floats,
    rows: Ints,
    length_km: Floats,
    height_m: Floats,
    site_height_m: float,
    inbound: bool,
    most_step_km: float,
    radio: Radio,
    profile: EvenProfile,
    points: Records,
    hulls: Records,
    survey: Floats,
) -> None:
    cluttered, ground = landscape.cluttered, profile.ground
    for ray in range(len(curves)):
        d, row = length_km[ray], survey[rows[ray]]
        n = step_count(d, most_step_km)
        step = d / n
        read_ground(landscape, curves, ray, n, step, ground)
        hts = antenna_altitude_m(ground.height_m[0], site_height_m)
        hrs = antenna_altitude_m(ground.height_m[n], height_m[ray])
        last = thin(profile, n, step, hts, hrs, cluttered, radio, points)
        digest(points, hulls, 1, last, d, hts, cluttered, radio)
        points[last].v1, points[last].v2 = least_squares_sums(ground.height_m, n, step)
        path = analyse(points, hulls, last, hts, hrs, cluttered, radio, inbound)
        values = path[:_TRANS_HORIZON] + (1.0 * path.trans_horizon,) + path[_AFTER_TRANS_HORIZON:]  # noqa: RUF005
        for k in range(_FIELDS):
            row[k] = values[k]
        # §5.1.6.4: the roughness hm rests on a point that only the analysis itself can place.
        hst, hsr = hts - path.hte, hrs - path.hre
        ahead, behind = round(path.dlt / step), n - round(path.dlr / step)
        between = min(ahead, behind), max(ahead, behind)
        row[_HM] = height_above_m(profile.bare, *between, step, hst, (hsr - hst) / d)[1]
        row[_STEPS], row[_LATITUDE] = n, geodesics.place_at(curves, ray, 0.5, 0.0)[1]
        row[_BACK_AZIMUTH] = geodesics.back_azimuth_deg(curves, ray, 1.0)
        end, row[_RX_HEIGHT] = (0, site_height_m) if inbound else (n, height_m[ray])
        row[_RX_CLUTTER], row[_RX_ZONE] = ground.clutter_m[end], ground.zone[end]


@inner_kernel
def _predict(
    survey: Floats,
    antenna: Ints,
    pairs: Ints,
    radio: Radio,
    nu_ratio: float,
    points: Records,
    found: Floats,
) -> None:
    """Lbam, Lbs and the floor. `nu_ratio` takes ν from the survey's wavelength to this one."""
    for pair in pairs:
        row = survey[antenna[pair]]
        before = _as_tuple(row, _TRANS_HORIZON) + (row[_TRANS_HORIZON] > 0,)  # noqa: RUF005
        after = _as_tuple(row[_AFTER_TRANS_HORIZON:], _FIELDS_AFTER)[:-2]
        path = Path(*(before + after + (row[_NU] * nu_ratio, row[_NU_BETA] * nu_ratio)))
        n = int(row[_STEPS])
        step = path.d / n
        for i in range(n + 1):  # the smooth Earth's diffraction is worked out on the same steps
            at(points, i).x = i * step
        losses = predict(points, n, path, row[_LATITUDE], radio)
        location_db = location_loss_db(row[_RX_HEIGHT], row[_RX_CLUTTER], int(row[_RX_ZONE]), radio)
        found[0, pair], found[1, pair] = losses.lbam + location_db, losses.lbs + location_db
        found[2, pair] = losses.floor
