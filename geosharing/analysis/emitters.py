"""The stations of a study, read and checked for their roles."""

import math
from collections.abc import Callable, Sequence
from itertools import compress

from geosharing import journal
from geosharing.analysis.fleet import read_platforms
from geosharing.analysis.scene import Scene, coordinates
from geosharing.errors import InputError, suggestion
from geosharing.geometry.grid import Grid
from geosharing.io.stations import read_stations
from geosharing.options.base import warn_if_given
from geosharing.options.common import SourceOptions
from geosharing.options.reading import ReadingOptions
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import turns
from geosharing.systems.stations import GroundStation
from geosharing.systems.transmitters import Emitter, Transmitter

_PENCIL_BEAM_DBI = 36  # such a beam is narrower than a cell for the first 20 cells
_FOR_GROUND_PATHS = (
    "time_percent",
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


def read_emitters(options: SourceOptions, scene: Scene) -> list[Emitter]:
    """The platforms, then the ground transmitters."""
    platforms = read_platforms(options, scene) if options.haps is not None else []
    if options.transmitters is None:
        warn_if_given(options, *_FOR_GROUND_PATHS)
        return [*platforms]
    stations = read_ground_stations(options, "transmitters", scene, can_transmit, platforms)
    names = {each.station.name for each in platforms}
    if clash := next((station for station in stations if station.name in names), None):
        raise clash.refuse("a platform has the same name; rename one")
    return [*platforms, *map(Transmitter, stations)]


def read_ground_stations(
    options: ReadingOptions,
    role: str,
    scene: Scene,
    fit_for_role: Callable[[GroundStation], object],
    platforms: Sequence[Platform] = (),
) -> list[GroundStation]:
    def check(station: GroundStation) -> None:
        fit_for_role(station)
        aimed_at_platform(station, platforms)
        if options.skip_invalid and scene.lacks_terrain_at(station):
            raise station.refuse("it stands outside the terrain; add a tile there")

    stations = read_stations(options, role, GroundStation, check)
    stations = [aimed_at_platform(station, platforms) for station in stations]
    _check_terrain_under(stations, role, scene)
    if unaimed := [station.name for station in stations if turns(station)]:
        journal.warn(
            f"No azimuth is given for {journal.some(unaimed)}; each was turned to face the other "
            "end of the path, keeping any elevation that it has."
        )
    return stations


def _check_terrain_under(stations: Sequence[GroundStation], role: str, scene: Scene) -> None:
    if scene.dem is None or scene.dem.missing_is_sea_level:
        return
    uncovered = compress(stations, ~scene.dem.covers(*coordinates(stations)))
    if outside := [station.name for station in uncovered if scene.lacks_terrain_at(station)]:
        raise InputError(
            f"The terrain does not reach {len(outside)} of the {role}: {journal.some(outside)}. "
            "Check their coordinates; then add tiles there, leave those rows out with "
            "--skip-invalid, or accept sea level there with --missing-terrain sea-level."
        )


def aimed_at_platform(station: GroundStation, platforms: Sequence[Platform] = ()) -> GroundStation:
    """With the place of the platform that its `haps` column names."""
    if station.haps is None:
        return station
    known = {each.station.name: each.station for each in platforms}
    if (haps := known.get(station.haps)) is None:
        raise station.refuse(
            f"haps is {station.haps!r}{suggestion(station.haps, known)}, which is not in --haps; "
            "add it there, or fill platform_lon, platform_lat and platform_altitude_km instead"
        )
    return station.replacing(
        platform_lon=haps.lon, platform_lat=haps.lat, platform_altitude_km=haps.altitude_km
    )


def platforms_in(emitters: Sequence[Emitter]) -> list[Platform]:
    return [each for each in emitters if isinstance(each, Platform)]


def warn_if_cells_miss_beams(grid: Grid, emitters: Sequence[Emitter]) -> None:
    """A map holds the values at its cells' centres."""

    def is_too_fine(each: Emitter) -> bool:
        if isinstance(each, Platform):
            spot_m = 2000 * each.station.altitude_km * math.radians(each.finest_detail_deg)
            return each.station.pattern != "isotropic" and spot_m < grid.resolution_m
        antenna = each.station.antenna
        return antenna.peak_dbi > _PENCIL_BEAM_DBI and not turns(each.station)

    if narrow := [each.station.name for each in emitters if is_too_fine(each)]:
        journal.warn(
            f"The beams of {journal.some(narrow)} are in places narrower than a cell, so the map "
            "can miss their peak. Lower --resolution-m, or check single sites."
        )
