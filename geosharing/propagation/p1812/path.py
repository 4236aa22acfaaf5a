"""One path by ITU-R P.1812-8, from a table of its profile."""

from dataclasses import replace
from typing import Any

from geosharing.propagation.atmosphere import DEFAULT_DELTA_N, DEFAULT_N0
from geosharing.propagation.clear_air.path import PathLoss, check_annual_percent, profile_loss
from geosharing.propagation.clear_air.profile_table import read_profile
from geosharing.propagation.p1812.conditions import (
    HEIGHT_RANGE_M,
    HIGHEST_LATITUDE_DEG,
    SHORTEST_PATH_KM,
    Conditions,
)
from geosharing.terrain.zones import SEA


def p1812_loss(
    profile: Any,
    *,
    frequency_mhz: float,
    time_percent: float,
    tx_height_m: float,
    rx_height_m: float,
    latitude_deg: float,
    delta_n: float = DEFAULT_DELTA_N,
    n0: float = DEFAULT_N0,
    polarization: str = "vertical",
    tx_coast_km: float | None = None,
    rx_coast_km: float | None = None,
    location_percent: float = 50,
    location_sigma_db: float = 0,
    worst_month: bool = False,
) -> PathLoss:
    """The basic transmission loss on one path, by ITU-R P.1812-8 (Annex 1, outdoors).

    A value outside the Recommendation's range raises `InputError`.

    Parameters
    ----------
    profile : DataFrame, or mapping of columns
        The ground from the transmitter to the receiver, 0.25 to 3000 km apart: `distance_km`,
        `height_m` (above sea level), and optionally `clutter_m` (default 0) and `zone` ("A1"
        coastal land, "A2" inland, the default, or "B" sea). The steps may be uneven.
    frequency_mhz : MHz, 30 to 6000
    time_percent : %, 1 to 50
        The loss is the one not exceeded for this share of an average year.
    tx_height_m, rx_height_m : m, 1 to 3000
        The antennas' heights above the ground.
    latitude_deg : degrees north, -80 to 80
        Of the middle of the path.
    delta_n, n0 : N-units per km, and N-units
        The refractivity's lapse rate in the lowest kilometre, and its value at sea level.
    polarization : "vertical" or "horizontal"
    tx_coast_km, rx_coast_km : km
        The distances over land to the coast, along the path. Default: from the zones.
    location_percent : %, 1 to 99
        The loss is the one not exceeded at this share of the locations around the receiver.
    location_sigma_db : dB
        The standard deviation of the loss over those locations, at the receiver's height. It
        does not apply to a receiver at sea.
    worst_month : bool
        Take `time_percent` as a share of the worst month (ITU-R P.452-18, §3.2). The result's
        `annual_percent` is what that comes to on this path. It is refused if it falls below 1.

    Returns
    -------
    PathLoss
        `loss_db`, the loss by each mechanism, and the intermediate values. The field strength for
        1 kW e.r.p. is 199.36 + 20 log(f in GHz) − `loss_db`, in dB(µV/m).

    Examples
    --------
    >>> import geosharing
    >>> profile = {"distance_km": [0, 4, 9, 15], "height_m": [210, 340, 260, 180]}
    >>> path = geosharing.p1812_loss(
    ...     profile, frequency_mhz=800, time_percent=50, tx_height_m=30, rx_height_m=3,
    ...     latitude_deg=50, location_percent=95, location_sigma_db=5.5,
    ... )
    >>> round(path.free_space_db), round(path.location_db)
    (114, 9)
    """
    conditions = Conditions(
        *(frequency_mhz, time_percent, polarization, delta_n, n0),
        location_percent=location_percent,
        location_sigma_db=location_sigma_db,
        worst_month=worst_month,
    )
    conditions.check("tx_height_m", tx_height_m, *HEIGHT_RANGE_M)
    conditions.check("rx_height_m", rx_height_m, *HEIGHT_RANGE_M)
    conditions.check("latitude_deg", latitude_deg, -HIGHEST_LATITUDE_DEG, HIGHEST_LATITUDE_DEG)
    points = read_profile(profile, conditions.longest_path_km)
    length_km = round(float(points["x"][-1]), 6)
    conditions.check("distance_km", length_km, SHORTEST_PATH_KM, conditions.longest_path_km)
    conditions = replace(conditions, everywhere=bool(points["zone"][-1] != SEA))
    heights_m, coasts_km = (tx_height_m, rx_height_m), (tx_coast_km, rx_coast_km)
    loss = profile_loss(points, conditions, heights_m, latitude_deg, coasts_km=coasts_km)
    check_annual_percent(loss, conditions)
    return loss
