"""The stations of a study, read and checked for their roles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates
from geosharing.errors import InputError, suggestion
from geosharing.io.stations.layers import read_stations
from geosharing.messages.message import Message, Severity
from geosharing.options.base import warn_if_given
from geosharing.options.common import PathOptions, SourceOptions
from geosharing.options.reading import ReadingOptions
from geosharing.propagation.registry import model_class
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_clutter, read_environment, with_ground_paths
from geosharing.studies.inputs.platforms import read_platforms
from geosharing.systems.ground_stations import POINTING_COLUMNS, GroundStation
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import turns
from geosharing.systems.rows import Place
from geosharing.systems.transmitters import Emitter, transmitters_of

_FOR_GROUND_PATHS = (
    "time_percent",
    "worst_month",
    "delta_n",
    "n0",
    "refractivity_maps",
    "clutter",
    "terminal_clutter",
)


def can_transmit(station: GroundStation) -> object:
    return station.needed("power_dbw"), station.band, station.antenna


def can_receive(station: GroundStation) -> object:
    return station.band, station.antenna, station.noise_dbw, station.needed("criterion_db")


def read_scenario(options: SourceOptions) -> tuple[Environment, list[Emitter]]:
    """The environment, and the emitters in it: the platforms, then the ground transmitters."""
    assert isinstance(options, PathOptions)
    environment = read_environment(options)
    emitters = read_emitters(options, environment)
    return with_paths_for(emitters, environment, options), emitters


def with_paths_for(
    emitters: Sequence[Emitter], environment: Environment, options: PathOptions
) -> Environment:
    """With terrestrial paths, if any of the emitters stands on the ground."""
    if all(isinstance(each, Platform) for each in emitters):
        warn_if_given(options, *_FOR_GROUND_PATHS)
        return environment
    return with_ground_paths(environment, options)


def with_paths_and_skyline(
    emitters: Sequence[Emitter], environment: Environment, options: PathOptions
) -> Environment:
    """For a receiver that looks at a satellite, which clutter can hide whatever the paths are."""
    on_ground = not all(isinstance(each, Platform) for each in emitters)
    if not options.clutter or (on_ground and model_class(options.propagation).uses_profile):
        return with_paths_for(emitters, environment, options)
    environment = with_paths_for(emitters, environment, options.model_copy(update={"clutter": []}))
    return replace(environment, clutter=read_clutter(options))


def read_emitters(options: SourceOptions, environment: Environment) -> list[Emitter]:
    platforms = read_platforms(options, environment) if options.haps is not None else []
    if options.transmitters is None:
        return [*platforms]
    stations = read_ground_stations(options, "transmitters", environment, can_transmit, platforms)
    names = {each.station.name for each in platforms}
    if clash := next((station for station in stations if station.name in names), None):
        raise clash.refuse("name-shared-with-platform", "a platform has the same name; rename one")
    return [*platforms, *transmitters_of(stations)]


def read_ground_stations(
    options: ReadingOptions,
    role: str,
    environment: Environment,
    fit_for_role: Callable[[GroundStation], object],
    platforms: Sequence[Platform] = (),
) -> list[GroundStation]:
    def check(station: GroundStation) -> None:
        fit_for_role(station)
        aimed_at_platform(station, platforms)
        if options.skip_invalid and environment.lacks_terrain_at(station):
            raise station.refuse(
                "station-outside-terrain", "it stands outside the terrain; add a tile there"
            )

    stations = read_stations(options, role, GroundStation, check, environment)
    stations = [aimed_at_platform(station, platforms) for station in stations]
    check_terrain_under(stations, role, environment)
    if unaimed := [station.name for station in stations if turns(station)]:
        journal.note(
            "no-azimuth",
            "No azimuth is given for {stations}; each was turned to face the other end of the "
            "path, keeping any elevation that it has.",
            stations=unaimed,
        )
    if level := [each.name for each in stations if _is_taken_as_level(each)]:
        # On a smooth Earth, paths between ground stations are all but level.
        severity: Severity = "warning" if platforms or environment.dem else "note"
        journal.add(
            Message(
                "dish-taken-as-level",
                "{stations}: the dish has an azimuth but no elevation_deg, and was taken as "
                "level. A degree or two can change its gain by tens of dB.",
                severity,
                stations=level,
            )
        )
    return stations


def _is_taken_as_level(station: GroundStation) -> bool:
    return (
        station.azimuth_deg is not None
        and station.elevation_deg is None
        and station.antenna.is_dish
    )


def check_terrain_under(stations: Sequence[Place], role: str, environment: Environment) -> None:
    if environment.dem is None or environment.dem.missing_is_sea_level:
        return
    uncovered = compress(stations, ~environment.dem.covers(*coordinates(stations)))
    if outside := [station.name for station in uncovered if environment.lacks_terrain_at(station)]:
        raise InputError(
            "stations-outside-terrain",
            "The terrain does not reach {count} of the {table}: {stations}. Check their "
            "coordinates; then add tiles there, leave those rows out with {--skip-invalid}, or "
            "accept sea level there with {--missing-terrain=sea-level}.",
            count=len(outside),
            table=role,
            stations=outside,
        )


def aimed_at_platform(station: GroundStation, platforms: Sequence[Platform] = ()) -> GroundStation:
    """With the place of the platform that its `haps` column names."""
    if station.haps is None:
        return station
    known = {each.station.name: each.station for each in platforms}
    if (haps := known.get(station.haps)) is None:
        raise station.refuse(
            "aimed-at-unknown-platform",
            "haps is {name!r}{suggestion}, which is not in {--haps}; add it there, or fill "
            "platform_lon, platform_lat and platform_altitude_km instead",
            name=station.haps,
            suggestion=suggestion(station.haps, known),
        )
    return station.replacing(
        platform_lon=haps.lon, platform_lat=haps.lat, platform_altitude_km=haps.altitude_km
    )


def pointed(
    receiver: GroundStation,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    satellite_lon_deg: float | None,
) -> GroundStation:
    """With the pointing that the options give it, if any."""
    if satellite_lon_deg is None:
        return receiver.pointed(azimuth_deg, elevation_deg)
    if (azimuth_deg, elevation_deg) != (None, None):
        raise InputError(
            "satellite-and-angles",
            "{--satellite-lon-deg} sets the receiver's azimuth and elevation. Drop those.",
        )
    pointing = dict.fromkeys(POINTING_COLUMNS) | {"satellite_lon_deg": satellite_lon_deg}
    return receiver.replacing(**pointing)
