"""Path profile analysis (Attachment 2 to Annex 1), in running sums and hulls.

Fill the first four fields of `points`, `digest` them, then `analyse` the path to the last one.
Points may be overwritten from any place onwards and digested again from there.
"""

import math
from typing import NamedTuple

import numpy as np

from geosharing.kernels import kernel
from geosharing.propagation.p452 import hull
from geosharing.propagation.p452.conditions import Radio
from geosharing.propagation.p452.hull import Records

SEA, COASTAL, INLAND = 0, 1, 2
ZONE_NAMES = ("B", "A1", "A2")
CLUTTER_FREE_KM = 0.05  # clutter nearer than this to an end is dropped
SHORTEST_PATH_KM = 0.001
_LOWEST_ANTENNA_M = 0.01  # the smooth-Earth formulas divide by it
_NO_COAST_KM = 500.0

POINT = np.dtype(
    [("zone", "i8")]
    + [(name, "f8") for name in ("x", "h", "clutter")]
    # The rest hold for the profile from its start to this point.
    + [(name, "f8") for name in ("v1", "v2", "sea", "land_run", "inland_run", "dtm", "dlm", "dct")]
)
# The hulls: bare ground on the median and on a flat Earth, then ground with its clutter on the
# median Earth and on that of β0 % of the time.
_BARE, _FLAT, _COVERED, _COVERED_BETA = range(4)


class Path(NamedTuple):
    """Tables 3 and 4, and what the Bullington construction needs."""

    d: float
    hts: float
    hrs: float
    trans_horizon: bool
    theta_t: float
    theta_r: float
    theta: float
    dlt: float
    dlr: float
    hstd: float
    hsrd: float
    hte: float
    hre: float
    hm: float
    omega: float
    dtm: float
    dlm: float
    dct: float
    dcr: float
    obstruction: float  # Stim − Str over bare ground
    nu: float  # of the Bullington point on the median Earth
    nu_beta: float


class _Sight(NamedTuple):
    """The rays from both antennas to their horizons, as slopes above the direct ray."""

    tx_rise: float
    rx_rise: float
    tx_point: int
    rx_point: int
    nu: float


def workspace(size: int) -> tuple[Records, Records]:
    """Room for the points of a profile, and for its hulls."""
    return np.zeros(size, POINT), np.zeros((4, size), hull.NODE)


@kernel
def antenna_altitude_m(ground_m: float, height_m: float) -> float:
    return ground_m + max(height_m, _LOWEST_ANTENNA_M)


@kernel
def digest(
    points: Records,
    hulls: Records,
    first: int,
    last: int,
    d: float,
    hts: float,
    cluttered: bool,
    radio: Radio,
) -> None:
    """Take in points `first` to `last` of a path of length `d`, which may be infinite."""
    _accumulate(points, first, last)
    for view in range(4):
        if (view == _COVERED and not cluttered) or (view == _COVERED_BETA and radio.p == 50):
            continue
        nodes, leader = hulls[view], hulls[_BARE if view == _FLAT else view]
        bulge = (
            0.0 if view == _FLAT else 500 / (radio.a_beta if view == _COVERED_BETA else radio.ae)
        )
        covered = cluttered and view >= _COVERED
        for i in range(first, last + 1):
            x = points[i].x
            y = points[i].h - hts - bulge * x * x
            if covered and min(x, d - x) > CLUTTER_FREE_KM - 1e-9:
                y += points[i].clutter
            hull.push(nodes, i, x, y, leader)


@kernel
def _accumulate(points: Records, first: int, last: int) -> None:
    """The least-squares sums of §5.1.6.2, and the zones' lengths. A zone ends mid-step."""
    for i in range(first, last + 1):
        a, b = points[i - 1], points[i]
        step = b.x - a.x
        b.v1 = a.v1 + step * (b.h + a.h)
        b.v2 = a.v2 + step * (b.h * (2 * b.x + a.x) + a.h * (b.x + 2 * a.x))
        sea, land, inland, dtm, dlm = a.sea, a.land_run, a.inland_run, a.dtm, a.dlm
        dct = a.dct
        for zone in (a.zone, b.zone):
            sea += step / 2 if zone == SEA else 0.0
            land = land + step / 2 if zone != SEA else 0.0
            inland = inland + step / 2 if zone == INLAND else 0.0
            dtm, dlm = max(dtm, land), max(dlm, inland)
            dct = land if sea == 0 else dct
        b.sea, b.land_run, b.inland_run, b.dtm, b.dlm, b.dct = sea, land, inland, dtm, dlm, dct


@kernel
def bullington_nu(tx_rise: float, rx_rise: float, d: float, wavelength_m: float) -> float:
    """§4.2.1: ν where rays cross that leave the two antennas this much above the direct one."""
    return math.sqrt(0.002 * d * max(tx_rise * rx_rise, 0.0) / wavelength_m)


@kernel
def clear_nu(clearance: float, d: float, wavelength_m: float) -> float:
    """§4.2.1: ν of a point below the direct ray, from its clearance²/(x·(d − x))."""
    return -math.sqrt(0.002 * d * clearance / wavelength_m)


@kernel
def _sight(nodes: Records, n: int, wavelength_m: float) -> _Sight:
    d, y, before = nodes[n].x, nodes[n].y, nodes[n - 1]
    direct = y / d
    tx_rise = before.top_slope - direct
    if tx_rise <= 0:
        point, clearance = hull.least_clearance(nodes, n - 1, d, direct)
        return _Sight(tx_rise, 0.0, point, point, clear_nu(clearance, d, wavelength_m))
    point = hull.horizon_from(nodes, n - 1, d, y)
    rx_rise = direct - (y - nodes[point].y) / (d - nodes[point].x)
    nu = bullington_nu(tx_rise, rx_rise, d, wavelength_m)
    return _Sight(tx_rise, rx_rise, np.int64(before.horizon), point, nu)  # type: ignore[arg-type]


@kernel
def _obstacle_drops(flat: Records, n: int) -> tuple[float, float]:
    """§5.1.6.3: how far the highest obstacle lowers the smooth surface at each end."""
    d, y = flat[n].x, flat[n].y
    alpha_t = flat[n - 1].top_slope - y / d
    if alpha_t <= 0:
        return 0.0, 0.0
    node = flat[hull.horizon_from(flat, n - 1, d, y)]
    alpha_r = y / d - (y - node.y) / (d - node.x)
    hobs = hull.height_above(flat, n - 1, y / d)
    return hobs * alpha_t / (alpha_t + alpha_r), hobs * alpha_r / (alpha_t + alpha_r)


@kernel
def analyse(
    points: Records,
    hulls: Records,
    n: int,
    hts: float,
    hrs: float,
    cluttered: bool,
    radio: Radio,
) -> Path:
    """The path from point 0 to point `n`, which is 2 or more."""
    start, end, flat = points[0], points[n], hulls[_FLAT]
    d, bulge = end.x, 500 / radio.ae
    for view in range(4):  # the receiving antenna takes the place of the ground under it
        hulls[view, n].y += hrs - end.h
    bare = _sight(hulls[_BARE], n, radio.wavelength_m)
    nu = _sight(hulls[_COVERED], n, radio.wavelength_m).nu if cluttered else bare.nu
    nu_beta = _sight(hulls[_COVERED_BETA], n, radio.wavelength_m).nu if radio.p < 50 else nu
    direct = (hrs - hts) / d
    theta_t = 1000 * math.atan((direct - bulge * d + max(bare.tx_rise, 0.0)) / 1000)
    theta_r = 1000 * math.atan((-direct - bulge * d + bare.rx_rise) / 1000)

    hst, hsr = (2 * end.v1 * d - end.v2) / d**2, (end.v2 - end.v1 * d) / d**2
    tx_drop, rx_drop = _obstacle_drops(flat, n)
    hstd, hsrd = min(hst - tx_drop, start.h), min(hsr - rx_drop, end.h)

    hst, hsr = min(hst, start.h), min(hsr, end.h)  # §5.1.6.4
    tilt, between = (hsr - hst) / d, flat[bare.rx_point]
    if bare.tx_point == bare.rx_point:
        hm = between.y - tilt * between.x + hts - hst
    else:
        hm = hull.height_above(flat, bare.rx_point, tilt) + hts - hst
    dct, dcr = (end.dct, end.land_run) if end.sea > 0 else (_NO_COAST_KM, _NO_COAST_KM)
    return Path(
        d, hts, hrs, bare.tx_rise > 0, theta_t, theta_r, 2 * bulge * d + theta_t + theta_r,
        points[bare.tx_point].x, d - points[bare.rx_point].x, hstd, hsrd, hts - hst, hrs - hsr, hm,
        min(end.sea / d, 1.0), end.dtm, end.dlm, dct, dcr, bare.tx_rise, nu, nu_beta,
    )  # fmt: skip
