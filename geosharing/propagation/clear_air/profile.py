"""Path profile analysis (Attachment 2 to Annex 1), in running sums and hulls.

Fill the first four fields of `points`, `digest` them, then `analyse` the path to the last one.
Points may be overwritten from any place onwards and digested again from there.
"""

import math
from typing import NamedTuple

import numpy as np

from geosharing.propagation.clear_air import hull
from geosharing.propagation.clear_air.conditions import Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.runtime.inner_kernels import as_index, at, inlined, inner_kernel
from geosharing.terrain.zones import INLAND, SEA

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


def empty_hulls(size: int) -> Records:
    """Room for the hulls of a profile with this many points."""
    return np.zeros((4, size), hull.NODE)


@inner_kernel
def antenna_altitude_m(ground_m: float, height_m: float) -> float:
    return ground_m + max(height_m, _LOWEST_ANTENNA_M)


@inner_kernel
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
        if not _needed(view, cluttered, radio):
            continue
        nodes = hulls[view]
        bulge = (
            0.0 if view == _FLAT else 500 / (radio.a_beta if view == _COVERED_BETA else radio.ae)
        )
        covered = cluttered and view >= _COVERED
        for i in range(first, last + 1):
            point, node = at(points, i), at(nodes, i)
            x = point.x
            y = point.h - hts - bulge * x * x
            if covered and min(x, d - x) > radio.variant.clutter_free_km - 1e-9:
                y += point.clutter
            node.x, node.y = x, y
        hull.look_out(nodes, first, last)


@inner_kernel
def share(hulls: Records, last: int, cluttered: bool, radio: Radio) -> None:
    """Make the digested points up to `last` quick for many paths to search."""
    for view in range(4):
        if _needed(view, cluttered, radio):
            hull.link(hulls[view], last, hulls[_BARE if view == _FLAT else view])


@inlined
def _needed(view: int, cluttered: bool, radio: Radio) -> bool:
    return (view != _COVERED or cluttered) and (view != _COVERED_BETA or radio.below_median)


@inner_kernel
def _accumulate(points: Records, first: int, last: int) -> None:
    """The least-squares sums of §5.1.6.2, and the zones' lengths. A zone ends mid-step."""
    a = points[first - 1]
    v1, v2, sea, land, inland = a.v1, a.v2, a.sea, a.land_run, a.inland_run
    dtm, dlm, dct = a.dtm, a.dlm, a.dct
    for i in range(first, last + 1):
        a, b = at(points, i - 1), at(points, i)
        step = b.x - a.x
        v1 += step * (b.h + a.h)
        v2 += step * (b.h * (2 * b.x + a.x) + a.h * (b.x + 2 * a.x))
        zone, length = a.zone, step if a.zone == b.zone else step / 2
        while True:
            if zone == SEA:
                sea, land = sea + length, 0.0
            else:
                land += length
                dtm, dct = max(dtm, land), dct if sea else land
            inland = inland + length if zone == INLAND else 0.0
            dlm = max(dlm, inland)
            if zone == b.zone:
                break
            zone = b.zone
        b.v1, b.v2, b.sea, b.land_run, b.inland_run = v1, v2, sea, land, inland
        b.dtm, b.dlm, b.dct = dtm, dlm, dct


@inner_kernel
def bullington_nu(tx_rise: float, rx_rise: float, d: float, wavelength_m: float) -> float:
    """§4.2.1: ν where rays cross that leave the two antennas this much above the direct one."""
    return math.sqrt(0.002 * d * max(tx_rise * rx_rise, 0.0) / wavelength_m)


@inner_kernel
def clear_nu(clearance: float, d: float, wavelength_m: float) -> float:
    """§4.2.1: ν of a point below the direct ray, from its clearance²/(x·(d − x))."""
    return -math.sqrt(0.002 * d * clearance / wavelength_m)


@inner_kernel
def _sight(nodes: Records, n: int, wavelength_m: float) -> _Sight:
    d, y, before = nodes[n].x, nodes[n].y, nodes[n - 1]
    direct = y / d
    tx_rise = before.top_slope - direct
    if tx_rise <= 0:
        point, clearance = hull.least_clearance(nodes, n - 1, d, direct)
        return _Sight(tx_rise, 0.0, point, point, clear_nu(clearance, d, wavelength_m))
    tx_point = as_index(before.horizon)
    rx_point, slope = hull.horizon_from(nodes, tx_point, n - 1, d, y)
    nu = bullington_nu(tx_rise, direct - slope, d, wavelength_m)
    return _Sight(tx_rise, direct - slope, tx_point, rx_point, nu)


@inner_kernel
def horizons_km(hulls: Records, n: int, cluttered: bool, radio: Radio) -> tuple[float, float]:
    """Of an analysed path, from each end. Unlike dlt and dlr they count the clutter."""
    nodes = hulls[_COVERED if cluttered else _BARE]
    sight = _sight(nodes, n, radio.wavelength_m)
    return nodes[sight.tx_point].x, nodes[n].x - nodes[sight.rx_point].x


@inner_kernel
def level(points: Records, n: int) -> None:
    """Clear the profile of clutter, and lower all its ground to its lowest point."""
    lowest_m = points[0].h
    for i in range(n + 1):
        lowest_m = min(lowest_m, points[i].h)
    for i in range(n + 1):
        points[i].h, points[i].clutter = lowest_m, 0.0


@inner_kernel
def _obstacle_drops(flat: Records, tx_point: int, n: int) -> tuple[float, float]:
    """§5.1.6.3: how far the highest obstacle lowers the smooth surface at each end."""
    d, y = flat[n].x, flat[n].y
    alpha_t = flat[n - 1].top_slope - y / d
    if alpha_t <= 0:
        return 0.0, 0.0
    alpha_r = y / d - hull.horizon_from(flat, tx_point, n - 1, d, y)[1]
    hobs = hull.height_above(flat, tx_point, n - 1, y / d)
    return hobs * alpha_t / (alpha_t + alpha_r), hobs * alpha_r / (alpha_t + alpha_r)


@inner_kernel
def analyse(
    points: Records,
    hulls: Records,
    n: int,
    hts: float,
    hrs: float,
    cluttered: bool,
    radio: Radio,
    inbound: bool,
) -> Path:
    """The path from point 0 to point `n`, which is 2 or more.

    If it is `inbound`, the transmitter is really at point `n`. Only Stim − Str depends on that.
    """
    start, end, flat = points[0], points[n], hulls[_FLAT]
    d, bulge = end.x, 500 / radio.ae
    for view in range(4):  # the receiving antenna takes the place of the ground under it
        hulls[view, n].y += hrs - end.h
    bare = _sight(hulls[_BARE], n, radio.wavelength_m)
    nu = _sight(hulls[_COVERED], n, radio.wavelength_m).nu if cluttered else bare.nu
    nu_beta = _sight(hulls[_COVERED_BETA], n, radio.wavelength_m).nu if radio.below_median else nu
    obstruction = bare.rx_rise if inbound else bare.tx_rise
    if inbound and bare.tx_rise <= 0:
        obstruction = -hull.least_dip(hulls[_BARE], n - 1, d, hulls[_BARE, n].y / d)
    direct = (hrs - hts) / d
    theta_t = 1000 * math.atan((direct - bulge * d + max(bare.tx_rise, 0.0)) / 1000)
    theta_r = 1000 * math.atan((-direct - bulge * d + bare.rx_rise) / 1000)

    hst, hsr = (2 * end.v1 * d - end.v2) / d**2, (end.v2 - end.v1 * d) / d**2
    tx_drop, rx_drop = _obstacle_drops(flat, bare.tx_point, n)
    hstd, hsrd = min(hst - tx_drop, start.h), min(hsr - rx_drop, end.h)

    hst, hsr = min(hst, start.h), min(hsr, end.h)  # §5.1.6.4
    tilt, between = (hsr - hst) / d, flat[bare.rx_point]
    if bare.tx_point == bare.rx_point:
        hm = between.y - tilt * between.x + hts - hst
    else:
        hm = hull.height_above(flat, bare.tx_point, bare.rx_point, tilt) + hts - hst
    dct, dcr = (end.dct, end.land_run) if end.sea > 0 else (_NO_COAST_KM, _NO_COAST_KM)
    return Path(
        d, hts, hrs, bare.tx_rise > 0, theta_t, theta_r, 2 * bulge * d + theta_t + theta_r,
        points[bare.tx_point].x, d - points[bare.rx_point].x, hstd, hsrd, hts - hst, hrs - hsr, hm,
        min(end.sea / d, 1.0), end.dtm, end.dlm, dct, dcr, obstruction, nu, nu_beta,
    )  # fmt: skip
