"""A platform near a border, and what its results say."""

from support.scenes import at, table

HOME, EAST = (18, 50, 23.5, 55), (23.5, 52, 26, 53)
NADIR = (22.7, 52.5)


def bare(lon, lat, frequency_mhz, power_dbw, **columns):
    """An isotropic platform with a channel of 1 MHz."""
    own = {"pattern": "isotropic", "gain_dbi": 0, "altitude_km": 20, "bandwidth_mhz": 1}
    own |= {"beam_count": 1, "coverage_radius_km": 0}
    return table(at(lon, lat, frequency_mhz=frequency_mhz, power_dbw=power_dbw, **own | columns))


def margins(result):
    return result.layers["verdicts"].groupby("limit").margin_db.min()


def codes(result):
    return {each.code for each in result.messages}
