"""Which of a preset's values a row's own values make doubtful.

Each function gives those columns, or none. A value that repeats the preset's changes nothing.
"""

import math

from geosharing.geometry import gso
from geosharing.radio import antennas, dishes, spectrum
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.stations import Haps, Station

Columns = frozenset[str]
_NONE: Columns = frozenset()
_SLACK_DB = 1.0
_SLACK_OF_SIZE_DB = 2.0  # real dishes differ this much from the gain that their size implies
_EQUIPMENT = (
    "power_dbw",
    "gain_dbi",
    "diameter_m",
    "noise_figure_db",
    "noise_temperature_k",
    "lnb_temperature_k",
)
_SIZES = {"diameter_m", "azimuth_beamwidth_deg", "elevation_beamwidth_deg", "larger_dish_gain_dbi"}


def _departs(station: Station, column: str, slack_db: float = 0.0) -> bool:
    """Whether the row has a number of its own there, farther than this from the preset's."""
    own, borrowed = getattr(station, column, None), station.borrowed
    if own is None or column in borrowed.columns:
        return False
    if (typical := borrowed.typical_number(column)) is None:
        return True
    if column.endswith(("_db", "_dbw", "_dbi")):
        return abs(own - typical) > slack_db
    return abs(own - typical) > min(own, typical) * (10 ** (slack_db / 10) - 1)


def bandwidth_under_own_power(station: Station) -> Columns:
    """The two make the power density, which is what interferes."""
    is_own = _departs(station, "power_dbw")
    return station.borrowed.columns & {"bandwidth_mhz"} if is_own else _NONE


def power_in_own_bandwidth(station: Station) -> Columns:
    is_own = _departs(station, "bandwidth_mhz", _SLACK_DB)
    return station.borrowed.columns & {"power_dbw"} if is_own else _NONE


def bandwidth_of_own_channel(station: Station) -> Columns:
    """A preset's radio may be retuned. Other equipment on a real channel has its own width."""
    is_own = _departs(station, "frequency_mhz") and any(_departs(station, c) for c in _EQUIPMENT)
    return station.borrowed.columns & {"bandwidth_mhz"} if is_own else _NONE


def values_for_another_band(station: Station) -> Columns:
    return station.borrowed.for_another_band(station.frequency_mhz)


def rest_of_own_antenna(station: Station) -> Columns:
    taken = station.borrowed.columns
    if isinstance(station, Haps):
        shaping = "coverage_radius_km", "min_elevation_deg", "nadir_gain_dbi"
        is_own = any(_departs(station, column, _SLACK_DB) for column in shaping)
        return taken & {"edge_gain_dbi"} if is_own else _NONE
    assert isinstance(station, GroundStation)
    if _departs(station, "gain_dbi", _SLACK_DB):
        return taken & _SIZES if _family(station.pattern) else _NONE  # a file has its own shape
    is_other = (
        _family(station.pattern) != _family(station.borrowed.typical.get("pattern"))
        or _departs(station, "azimuth_beamwidth_deg", _SLACK_DB)
        or _departs(station, "elevation_beamwidth_deg", _SLACK_DB)
        or _is_another_size(station)
    )
    return taken & {"gain_dbi"} if is_other else _NONE


def _family(pattern: str | None) -> str | None:
    """None for a file."""
    name = str(pattern).lower()
    if name not in antennas.PATTERN_NAMES:
        return None
    if name == antennas.ACTIVE:
        return name
    return "dish" if name in antennas.DISHES else "sector" if name in antennas.SECTORS else "omni"


def _is_another_size(station: GroundStation) -> bool:
    borrowed, diameter_m = station.borrowed, station.diameter_m
    if diameter_m is None or station.gain_dbi is None:
        return False
    if typical_m := borrowed.typical_number("diameter_m"):
        return abs(20 * math.log10(diameter_m / typical_m)) > _SLACK_DB
    if not (frequency_mhz := station.frequency_mhz or borrowed.typical_number("frequency_mhz")):
        return False
    size = diameter_m / spectrum.wavelength_m(frequency_mhz)
    return abs(dishes.gain_from_size_dbi(size) - station.gain_dbi) > _SLACK_OF_SIZE_DB


def elevation_of_real_dish(station: Station) -> Columns:
    """An earth station's own azimuth implies its elevation, and its latitude caps it."""
    taken = station.borrowed.columns & {"elevation_deg"}
    if not (taken and isinstance(station, GroundStation) and station.is_earth_station):
        return _NONE
    if _departs(station, "azimuth_deg"):
        return taken
    too_high = station.needed("elevation_deg") > gso.highest_elevation_deg(station.lat)
    return taken if too_high else _NONE
