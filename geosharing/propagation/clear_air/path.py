"""One path, with every step of the method."""

import math
from dataclasses import dataclass

from geosharing.errors import InputError
from geosharing.propagation.clear_air import mechanisms
from geosharing.propagation.clear_air.conditions import Conditions
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.profile import (
    analyse,
    antenna_altitude_m,
    digest,
    empty_hulls,
)


@dataclass(frozen=True)
class PathLoss:
    """What `p452_loss` and `p1812_loss` return: the loss `loss_db`, and the steps that lead to it.

    Each field's name ends in its unit. The Recommendations' symbols are in the comments.
    """

    loss_db: float  # Lb
    free_space_db: float  # Lbfsg, with gases; in P.1812 Lbfs, without
    line_of_sight_db: float  # Lb0p
    line_of_sight_beta_db: float  # Lb0β
    diffraction_db: float  # Lbd = Lb0p + Ldp
    troposcatter_db: float  # Lbs
    ducting_db: float  # Lba
    diffraction_excess_db: float  # Ldp
    median_diffraction_excess_db: float  # Ld50
    spherical_earth_excess_db: float  # Ldsph
    distance_km: float  # d
    trans_horizon: bool
    earth_radius_km: float  # ae
    tx_altitude_m: float  # hts
    rx_altitude_m: float  # hrs
    tx_horizon_mrad: float  # θt
    rx_horizon_mrad: float  # θr
    angular_distance_mrad: float  # θ
    tx_horizon_km: float  # dlt
    rx_horizon_km: float  # dlr
    tx_smooth_earth_m: float  # hstd
    rx_smooth_earth_m: float  # hsrd
    tx_effective_height_m: float  # hte
    rx_effective_height_m: float  # hre
    roughness_m: float  # hm
    sea_fraction: float  # ω
    longest_land_km: float  # dtm
    longest_inland_km: float  # dlm
    tx_coast_km: float  # dct
    rx_coast_km: float  # dcr
    beta0_percent: float  # β0
    annual_percent: float = math.nan  # p
    location_db: float = 0.0  # −I(pL/100)·σloc, in P.1812


def profile_loss(
    points: Records,
    conditions: Conditions,
    heights_m: tuple[float, float],
    latitude_deg: float,
    total_gain_dbi: float = 0.0,
    coasts_km: tuple[float | None, float | None] = (None, None),
) -> PathLoss:
    """Over the points of `read_profile`. Pairs are transmitter, receiver."""
    conditions.check("latitude_deg", latitude_deg, -90, 90)
    for end, height_m, coast_km in zip(("tx", "rx"), heights_m, coasts_km, strict=True):
        conditions.check_height(f"{end}_height_m", height_m)
        conditions.check(f"{end}_coast_km", coast_km or 0, 0, math.inf)
    hulls = empty_hulls(len(points))
    n, radio, cluttered = len(points) - 1, conditions.radio, bool(points["clutter"].any())
    hts = antenna_altitude_m(points["h"][0], float(heights_m[0]))
    hrs = antenna_altitude_m(points["h"][n], float(heights_m[1]))
    digest(points, hulls, 1, n, points["x"][n], hts, cluttered, radio)
    path = analyse(points, hulls, n, hts, hrs, cluttered, radio, False)
    dct, dcr = (
        found if given is None else float(given)
        for given, found in zip(coasts_km, (path.dct, path.dcr), strict=True)
    )
    path = path._replace(dct=dct, dcr=dcr)
    losses = mechanisms.predict(points, n, path, float(latitude_deg), radio)
    troposcatter_db = losses.lbs + conditions.coupling_loss_db(total_gain_dbi)
    receiver = float(heights_m[1]), points["clutter"][n], points["zone"][n]
    location_db = mechanisms.location_loss_db(*receiver, radio)
    combined_db = float(mechanisms.overall_loss_db(troposcatter_db, losses.lbam, -math.inf))
    return PathLoss(
        loss_db=max(combined_db + location_db, losses.floor),
        free_space_db=losses.lbfsg,
        line_of_sight_db=losses.lb0p,
        line_of_sight_beta_db=losses.lb0b,
        diffraction_db=losses.lb0p + losses.ldp,
        troposcatter_db=troposcatter_db,
        ducting_db=losses.lba,
        diffraction_excess_db=losses.ldp,
        median_diffraction_excess_db=losses.ld50,
        spherical_earth_excess_db=losses.ldsph,
        distance_km=path.d,
        trans_horizon=path.trans_horizon,
        earth_radius_km=radio.ae,
        tx_altitude_m=hts,
        rx_altitude_m=hrs,
        tx_horizon_mrad=path.theta_t,
        rx_horizon_mrad=path.theta_r,
        angular_distance_mrad=path.theta,
        tx_horizon_km=path.dlt,
        rx_horizon_km=path.dlr,
        tx_smooth_earth_m=path.hstd,
        rx_smooth_earth_m=path.hsrd,
        tx_effective_height_m=path.hte,
        rx_effective_height_m=path.hre,
        roughness_m=path.hm,
        sea_fraction=path.omega,
        longest_land_km=path.dtm,
        longest_inland_km=path.dlm,
        tx_coast_km=dct,
        rx_coast_km=dcr,
        beta0_percent=losses.beta0,
        annual_percent=losses.p,
        location_db=location_db,
    )


def check_annual_percent(loss: PathLoss, conditions: Conditions) -> None:
    if loss.annual_percent < (least := conditions.time_range_percent[0]):
        raise InputError(
            "path-month-too-rare",
            "On this path {percent:g} % of the worst month is {annual:.2g} % of the year, and "
            "{model} ends at {least:g} %. Raise time_percent.",
            percent=conditions.time_percent,
            annual=loss.annual_percent,
            model=conditions.title,
            least=least,
        )
