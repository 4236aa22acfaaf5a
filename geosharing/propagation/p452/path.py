"""One path, from a table of its profile."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.errors import InputError
from geosharing.propagation.atmosphere import DEFAULT_DELTA_N, DEFAULT_N0, DEFAULT_VAPOUR_G_M3
from geosharing.propagation.p452 import mechanisms
from geosharing.propagation.p452.conditions import LEAST_PERCENT, Conditions, check_range
from geosharing.propagation.p452.hull import Records
from geosharing.propagation.p452.profile import (
    SHORTEST_PATH_KM,
    analyse,
    antenna_altitude_m,
    digest,
    workspace,
)
from geosharing.terrain.zones import INLAND, ZONE_NAMES

HIGHEST_ANTENNA_M = 20_000.0
LONGEST_PATH_KM = 10_000.0


@dataclass(frozen=True)
class PathLoss:
    """What `p452_loss` returns: the loss `loss_db`, and the steps of P.452-18 that lead to it.

    Each field's name ends in its unit. The Recommendation's symbols are in the comments.
    """

    loss_db: float  # Lb
    free_space_db: float  # Lbfsg, with gases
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


def p452_loss(
    profile: Any,
    *,
    frequency_mhz: float,
    time_percent: float,
    tx_height_m: float,
    rx_height_m: float,
    latitude_deg: float,
    delta_n: float = DEFAULT_DELTA_N,
    n0: float = DEFAULT_N0,
    tx_gain_dbi: float = 0.0,
    rx_gain_dbi: float = 0.0,
    polarization: str = "vertical",
    tx_coast_km: float | None = None,
    rx_coast_km: float | None = None,
    pressure_hpa: float = Conditions.pressure_hpa,
    temperature_c: float = Conditions.temperature_c,
    water_vapour_g_m3: float = DEFAULT_VAPOUR_G_M3,
    worst_month: bool = False,
) -> PathLoss:
    """The basic transmission loss on one path, by ITU-R P.452-18 (Annex 1, §4, clear air).

    Parameters
    ----------
    profile : DataFrame, or mapping of columns
        The ground from the transmitter to the receiver: `distance_km`, `height_m` (above sea
        level), and optionally `clutter_m` (default 0) and `zone` ("A1" coastal land, "A2" inland,
        the default, or "B" sea). The steps may be uneven.
    frequency_mhz : MHz, 100 to 50,000
    time_percent : %, 0.001 to 50
        The loss is the one not exceeded for this share of an average year.
    tx_height_m, rx_height_m : m
        The antennas' heights above the ground.
    latitude_deg : degrees north
        Of the middle of the path.
    delta_n, n0 : N-units per km, and N-units
        The refractivity's lapse rate in the lowest kilometre, and its value at sea level.
    tx_gain_dbi, rx_gain_dbi : dBi
        The gains towards the horizon. They affect only the troposcatter loss.
    polarization : "vertical" or "horizontal"
    tx_coast_km, rx_coast_km : km
        The distances over land to the coast, along the path. Default: from the zones.
    pressure_hpa, temperature_c : hPa and °C
        Of the dry air, for the absorption by gases.
    water_vapour_g_m3 : g/m³, 0 to 30
        Over land. The sea has up to 2.5 more, and troposcatter takes 3 at the most.
    worst_month : bool
        Take `time_percent` as a share of the worst month (§3.2). The result's `annual_percent`
        is what that comes to on this path. It is refused if it falls below 0.001.

    Returns
    -------
    PathLoss
        `loss_db`, the loss by each mechanism, and the intermediate values.

    Examples
    --------
    >>> import geosharing
    >>> profile = {"distance_km": [0, 4, 9, 15], "height_m": [210, 340, 260, 180]}
    >>> path = geosharing.p452_loss(
    ...     profile, frequency_mhz=3500, time_percent=20,
    ...     tx_height_m=30, rx_height_m=3, latitude_deg=50,
    ... )
    >>> path.trans_horizon, path.tx_horizon_km, round(path.free_space_db)
    (True, 4.0, 127)
    """
    conditions = Conditions(
        *(frequency_mhz, time_percent, polarization, delta_n, n0, pressure_hpa, temperature_c),
        water_vapour_g_m3=water_vapour_g_m3,
        worst_month=worst_month,
    )
    check_range("tx_gain_dbi", tx_gain_dbi, -200, 100)
    check_range("rx_gain_dbi", rx_gain_dbi, -200, 100)
    heights_m, coasts_km = (tx_height_m, rx_height_m), (tx_coast_km, rx_coast_km)
    total_gain_dbi = tx_gain_dbi + rx_gain_dbi
    loss = profile_loss(profile, conditions, heights_m, latitude_deg, total_gain_dbi, coasts_km)
    if loss.annual_percent < LEAST_PERCENT:
        raise InputError(
            "p452-month-too-rare",
            "On this path {percent:g} % of the worst month is {annual:.2g} % of the year, and "
            "P.452-18 ends at {least:g} %. Raise time_percent.",
            percent=time_percent,
            annual=loss.annual_percent,
            least=LEAST_PERCENT,
        )
    return loss


def profile_loss(
    profile: Any,
    conditions: Conditions,
    heights_m: tuple[float, float],
    latitude_deg: float,
    total_gain_dbi: float = 0.0,
    coasts_km: tuple[float | None, float | None] = (None, None),
) -> PathLoss:
    """`p452_loss` for a caller that holds Conditions. Pairs are transmitter, receiver."""
    check_range("latitude_deg", latitude_deg, -90, 90)
    for end, height_m, coast_km in zip(("tx", "rx"), heights_m, coasts_km, strict=True):
        check_range(f"{end}_height_m", height_m, 0, HIGHEST_ANTENNA_M)
        check_range(f"{end}_coast_km", coast_km or 0, 0, math.inf)
    points, hulls = _read(profile)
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
    troposcatter_db = float(losses.lbs + mechanisms.coupling_loss_db(total_gain_dbi))
    return PathLoss(
        loss_db=float(mechanisms.overall_loss_db(troposcatter_db, losses.lbam, losses.floor)),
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
    )


def _read(profile: Any) -> tuple[Records, Records]:
    """The profile's points, checked, in a workspace."""
    x = _numbers(profile, "distance_km", 0, LONGEST_PATH_KM)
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
    points, hulls = workspace(max(len(x), 3))
    rows = slice(None) if len(x) > 2 else slice(None, None, 2)
    for field, values in zip(("x", "h", "clutter", "zone"), (x, *columns.values()), strict=True):
        points[field][rows] = values
    if len(x) == 2:  # the method needs a point between the ends
        points["x"][1], points["h"][1] = x[1] / 2, points["h"][rows].mean()
        points["zone"][1] = points["zone"][rows].min()
    return points, hulls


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
