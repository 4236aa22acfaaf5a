"""One path by ITU-R P.452-18, from a table of its profile."""

from typing import Any

from geosharing.propagation.atmosphere import DEFAULT_DELTA_N, DEFAULT_N0, DEFAULT_VAPOUR_G_M3
from geosharing.propagation.clear_air.path import PathLoss, check_annual_percent, profile_loss
from geosharing.propagation.clear_air.profile_table import read_profile
from geosharing.propagation.p452.conditions import Conditions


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
    conditions.check("tx_gain_dbi", tx_gain_dbi, -200, 100)
    conditions.check("rx_gain_dbi", rx_gain_dbi, -200, 100)
    heights_m, coasts_km = (tx_height_m, rx_height_m), (tx_coast_km, rx_coast_km)
    total_gain_dbi = tx_gain_dbi + rx_gain_dbi
    points = read_profile(profile, conditions.longest_path_km)
    loss = profile_loss(points, conditions, heights_m, latitude_deg, total_gain_dbi, coasts_km)
    check_annual_percent(loss, conditions)
    return loss
