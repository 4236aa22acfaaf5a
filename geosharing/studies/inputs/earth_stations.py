"""The earth stations of `satellite-link`, each with its satellite's e.i.r.p. and its rain."""

from collections.abc import Sequence

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates
from geosharing.errors import InputError
from geosharing.io.stations.layers import read_stations
from geosharing.messages.message import Keyword
from geosharing.options.satellite_link import USUAL_AVAILABILITY_PERCENT, Options
from geosharing.propagation import rain, rain_maps
from geosharing.runtime import journal
from geosharing.studies.inputs.stations import check_terrain_under
from geosharing.systems.earth_stations import EarthStation
from geosharing.systems.pointing import Pointing

_MAPS = {"rain_rate_mm_h": rain_maps.rain_rate_mm_h, "rain_height_km": rain_maps.rain_height_km}


def read_earth_stations(options: Options, environment: Environment) -> list[EarthStation]:
    def check(station: EarthStation) -> None:
        _check_link(station, options)
        if options.skip_invalid and environment.lacks_terrain_at(station):
            raise station.refuse(
                "station-outside-terrain", "it stands outside the terrain; add a tile there"
            )

    stations = read_stations(options, "receivers", EarthStation, check, environment)
    check_terrain_under(stations, "receivers", environment)
    stations = _filled(stations, "satellite_eirp_dbw", [options.eirp_dbw] * len(stations))
    return _with_rain(stations, options)


def _check_link(station: EarthStation, options: Options) -> object:
    station.needed("satellite_lon_deg")
    lowest_mhz, highest_mhz = rain.SLANT_BAND_MHZ
    if not lowest_mhz <= station.band.centre_mhz <= highest_mhz:
        raise station.refuse(
            "outside-slant-rain-band",
            "frequency_mhz is {frequency_mhz:g}, but the rain model of ITU-R P.618 is for "
            "{lowest:g} to {highest:g} GHz",
            frequency_mhz=station.frequency_mhz,
            lowest=lowest_mhz / 1000,
            highest=highest_mhz / 1000,
        )
    if station.satellite_eirp_dbw is None and options.eirp_dbw is None:
        raise station.refuse(
            "satellite-eirp-missing",
            "its satellite's e.i.r.p. is missing; give {--eirp-dbw}, or fill satellite_eirp_dbw",
        )
    # Pointing it refuses a satellite below the horizon.
    aim = Pointing.of(station, lambda: (station.lon, station.lat, station.height_m))
    return aim, station.noise_dbw, station.front_end


def _filled(
    stations: Sequence[EarthStation], column: str, values: Sequence[float | None]
) -> list[EarthStation]:
    return [
        each.replacing(**{column: value}) if getattr(each, column) is None else each
        for each, value in zip(stations, values, strict=True)
    ]


def _with_rain(stations: list[EarthStation], options: Options) -> list[EarthStation]:
    """From the row, else the option, else ITU's map. Either all have their rain, or none."""
    for column, on_map in _MAPS.items():
        stations = _filled(stations, column, [getattr(options, column)] * len(stations))
        if any(getattr(each, column) is None for each in stations) and rain_maps.are_installed():
            stations = _filled(stations, column, on_map(*coordinates(stations)).tolist())
    lacking = {name: [s.name for s in stations if getattr(s, name) is None] for name in _MAPS}
    is_absent = all(len(names) == len(stations) for names in lacking.values())
    if is_absent and options.availability_percent is None:
        journal.warn(
            "rain-not-counted",
            "Rain was not counted, so the links are judged in a clear sky only. Give "
            "{--rain-rate-mm-h} and {--rain-height-km}, or install geosharing with its extra, as "
            "'.[rain]', for ITU's maps.",
        )
    elif any(lacking.values()):
        raise InputError(
            "rain-missing",
            "The rain at {stations} is not known. Give {options}, or install geosharing with its "
            "extra, as '.[rain]', for ITU's maps.",
            stations=list(dict.fromkeys(name for names in lacking.values() for name in names)),
            options=[Keyword(column) for column, names in lacking.items() if names],
        )
    return stations


def outage_percent_of_year(options: Options) -> float:
    """That which the availability asked for allows."""
    wanted = options.availability_percent or USUAL_AVAILABILITY_PERCENT
    outage_percent = 100 - journal.resolve("availability_percent", wanted)
    if not options.worst_month:
        return outage_percent
    least_percent = rain.rain_percent_of_worst_month(rain.SLANT_TIME_PERCENT[0])
    if outage_percent < least_percent:
        raise InputError(
            "availability-beyond-rain-model",
            "In the worst month, the rain model of ITU-R P.618 reaches an availability of "
            "{most:.3f} %. Lower {--availability-percent}.",
            most=100 - least_percent - 0.0005,
        )
    return rain.rain_percent_of_year(outage_percent)
