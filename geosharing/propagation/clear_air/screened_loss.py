"""A loss that the clear-air method stays above, on every path to a disc of ground.

The method's own formulas are given a path that is kinder than any real one, term by term:

- Diffraction is Bullington's, over the least horizons. Clutter only adds to it, and so does the
  spherical Earth, which counts where even the highest effective antennas are out of sight.
- Troposcatter has the least scatter angle, and no coupling loss.
- Ducting has the nearest horizon and the least shielding, and the highest μ2 and μ3.
- β0 and the share of sea are tried at both ends of their ranges.
"""

import math

import numpy as np

from geosharing.arrays import Floats
from geosharing.propagation.clear_air.conditions import Conditions, Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.mechanisms import (
    blend_db,
    overall_loss_db,
    predict,
    troposcatter_db,
)
from geosharing.propagation.clear_air.profile import (
    POINT,
    Path,
    antenna_altitude_m,
    bullington_nu,
    clear_nu,
)
from geosharing.propagation.model import DiscBounds, Discs, PathSetup
from geosharing.runtime.inner_kernels import inner_kernel, log10
from geosharing.runtime.threads import chunks, in_threads
from geosharing.terrain import geodesics
from geosharing.terrain.landscape import Landscape, frames_at, ground_at
from geosharing.terrain.pyramids import Pyramid, pyramid_of
from geosharing.terrain.wedges import (
    NEAREST_KM,
    Screen,
    Survey,
    Wedge,
    empty_slices,
    survey_wedge,
)

_DISCS_PER_CHUNK = 1024
_ALOFT_M = 1e7  # antennas this far above the smooth Earth lose nothing to it
_EXTREME_MRAD = 1e4
_SMOOTH_STEPS = 256
# What the spherical Earth adds does not quite fall as the antennas rise, where their ray grazes it.
_OUT_OF_SIGHT, _GRAZING_DB = 1.1, 3.0
_ROUNDING_DB = 0.005  # and the latitude of the middle, which differs a little from path to path


def screened_bounds(setup: PathSetup, discs: Discs, conditions: Conditions) -> DiscBounds:
    landscape, site = setup.landscape, setup.site
    distance_km, radius_km = discs.distance_m / 1000, discs.radius_m / 1000
    length_m = 1000 * np.maximum(distance_km + radius_km, NEAREST_KM)
    pyramids = pyramid_of(landscape.heights), pyramid_of(landscape.zones)

    def work(part: slice) -> Floats:
        found = np.empty((6, len(length_m[part])))
        _bound(
            landscape,
            pyramids,
            (float(site.lon_deg), float(site.lat_deg), float(site.height_m)),
            geodesics.fit_curves(*site[:2], discs.azimuth_deg[part], length_m[part]),
            distance_km[part],
            radius_km[part],
            float(discs.height_m),
            setup.profile_step_m / 1000,
            conditions.radio,
            empty_slices(),
            np.zeros(_SMOOTH_STEPS + 1, POINT),
            found,
        )
        return found

    parts = in_threads(work, chunks(len(length_m), _DISCS_PER_CHUNK))
    lbs, lbam, floor_db, *angles_mrad = np.hstack(list(parts))
    loss_db = overall_loss_db(lbs, lbam, floor_db) - _ROUNDING_DB
    return DiscBounds(loss_db, *np.degrees(np.array(angles_mrad) / 1000))


@inner_kernel
def _bound(
    landscape: Landscape,
    pyramids: tuple[Pyramid, Pyramid],
    site: tuple[float, float, float],
    curves: Floats,
    distance_km: Floats,
    radius_km: Floats,
    height_m: float,
    step_km: float,
    radio: Radio,
    slices: Records,
    points: Records,
    found: Floats,
) -> None:
    lon_deg, lat_deg, site_height_m = site
    frames, bulges = frames_at(landscape, lon_deg), (500 / radio.ae, 500 / radio.a_beta)
    hts = antenna_altitude_m(ground_at(landscape, frames, lon_deg, lat_deg)[0], site_height_m)
    survey = Survey(pyramids[0], pyramids[1], frames[0], frames[1], lon_deg, hts, step_km, slices)
    heights_m = antenna_altitude_m(0.0, site_height_m), antenna_altitude_m(0.0, height_m)
    for k in range(len(curves)):
        disc_km = distance_km[k], radius_km[k]
        wedge = survey_wedge(survey, curves, k, disc_km, heights_m[1], bulges)
        screen = wedge.screen
        back = max(screen.behind, 0.0) - screen.direct - 2 * bulges[0] * wedge.far_km
        thetas = _mrad(wedge.lowest_slope), _mrad(back)
        latitude_deg = geodesics.place_at(curves, k, distance_km[k] / wedge.far_km / 2, lon_deg)[1]
        found[0, k], found[1, k], found[2, k] = _least_db(
            wedge, heights_m, thetas, latitude_deg, radio, points
        )
        found[3, k], found[4, k], found[5, k] = thetas[0], _mrad(wedge.highest_slope), thetas[1]


@inner_kernel
def _mrad(slope: float) -> float:
    return 1000 * math.atan(slope / 1000)


@inner_kernel
def _least_nu(screen: Screen, far_km: float, wavelength_m: float) -> float:
    if screen.ahead > screen.direct:
        return bullington_nu(screen.ahead - screen.direct, screen.behind, far_km, wavelength_m)
    return clear_nu(min(screen.intrusion, 0.0) ** 2, 1.0, wavelength_m)


@inner_kernel
def _least_db(
    wedge: Wedge,
    heights_m: tuple[float, float],
    thetas: tuple[float, float],
    latitude_deg: float,
    radio: Radio,
    points: Records,
) -> tuple[float, float, float]:
    """Lbs, Lbam and the floor. `thetas` are the least horizon angles at the two ends."""
    d, far, variant = wedge.near_km, wedge.far_km, radio.variant
    nu = _least_nu(wedge.screen, far, radio.wavelength_m)
    nu_beta = _least_nu(wedge.other_screen, far, radio.wavelength_m)
    theta = max(1000 * d / radio.ae + thetas[0] + thetas[1], 0.0)
    tx_rise = wedge.screen.ahead - wedge.screen.direct
    obstruction = theta - 0.3 if variant.blends_by_angle else tx_rise
    # §4.4 takes an angle up to 0.1·dl into the duct, and the rest as shielding.
    dlt, theta_t, theta_r = wedge.first_horizon_km, min(thetas[0], 0.0), min(thetas[1], 0.0)
    if tx_rise > 0:
        theta_t = min(thetas[0], 0.1 * dlt) + max(thetas[0] - 0.1 * wedge.last_horizon_km, 0.0)
    fit = wedge.fit  # §5.1.6.3 and §5.1.6.4: no smooth surface lies above the ground at an end
    hte, hre = max(heights_m[0], fit.site_m), max(heights_m[1], fit.target_m)
    ht, hr = max(hte, fit.site_m + fit.obstacle_m), max(hre, fit.target_m + fit.obstacle_m)
    if d > _OUT_OF_SIGHT * math.sqrt(radio.ae / 500) * (math.sqrt(ht) + math.sqrt(hr)):
        for i in range(_SMOOTH_STEPS + 1):
            points[i].x = d * i / _SMOOTH_STEPS
    else:
        ht = hr = _ALOFT_M
    lbs = lbam = floor = math.inf
    for corner in range(4 if wedge.sea_km > 0 else 2):
        dtm, dlm = (far, far) if corner % 2 else (wedge.land_km, wedge.inland_km)
        omega = min(wedge.sea_km / d, 1.0) if corner >= 2 else 0.0
        # With all the focusing that the length allows. Fj is 1, so Lbam is Lminb0p.
        focused = Path(
            d, wedge.least_rise_m, 0.0, True, 0.0, 0.0, -_EXTREME_MRAD, far / 2, far / 2,
            -_ALOFT_M, -_ALOFT_M, _ALOFT_M, _ALOFT_M, 0.0, omega, dtm, dlm, 0.0, 0.0,
            -_EXTREME_MRAD, nu, nu_beta,
        )  # fmt: skip
        ducted = Path(
            d, 0.0, 0.0, True, theta_t, theta_r, theta, dlt, 0.0,
            -ht, -hr, hte, hre, 0.0, omega, dtm, dlm, 0.0, 0.0,
            obstruction, nu, nu_beta,
        )  # fmt: skip
        own = predict(points, _SMOOTH_STEPS, focused, latitude_deg, radio)
        low = predict(points, _SMOOTH_STEPS, ducted, latitude_deg, radio)
        ldp = max(own.ldp, low.ldp - _GRAZING_DB)
        for each in (obstruction, _EXTREME_MRAD):
            lbam = min(lbam, blend_db(far, each, own.lb0p, ldp, low.lba, own.lbam))
        lbs = min(lbs, troposcatter_db(d, theta, log10(own.p / 50), radio))
        floor = min(floor, own.lb0p if variant.floored else 0.0)
        if far < variant.short_path_km:
            floor = own.lbfsg
    location_db = min(variant.location_db, 0.0)
    return lbs + location_db, lbam + location_db, floor
