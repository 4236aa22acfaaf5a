"""exclusion-zone from the centres of coarse cells, with no search between them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from geosharing.analysis.contours.exclusion_zones import ZoneMap
from geosharing.analysis.contours.mosaic import lower_onto
from geosharing.analysis.contours.search_radius import NEAR_THE_EDGE
from geosharing.analysis.scenario.environment import Environment
from geosharing.geometry.earth import area_km2
from geosharing.geometry.grid import Grid
from geosharing.io.output.rasters import Raster
from geosharing.messages.message import Message
from geosharing.options.exclusion_zone import ZONES, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.sketches.coarse_ground import CoarseEnvironment
from geosharing.sketches.effort import MOST_SOURCES, coarse_grid_around, coarser
from geosharing.studies import exclusion_zone as study
from geosharing.studies.layers.radials import farthest_distance
from geosharing.studies.layers.table import layer
from geosharing.systems.ground_stations import GroundStation

_FEW_CELLS = 16  # a zone that reaches no farther is drawn again, on a smaller map
_CLOSER_EFFORT, _MOST_CLOSER_MAPS = 6, 3


def sketch(options: Options) -> Result | None:
    exact, stations, interferer = study.read_scene(options)
    if len(stations) > MOST_SOURCES:
        return None
    environment = CoarseEnvironment.of(exact)
    radius_m = _radius_m(options, environment, interferer, stations)
    cell_m = coarse_grid_around(stations[0], radius_m, len(stations)).resolution_m
    maps = [
        study.zone_map(options, environment, interferer, each, radius_m, cell_m)
        for each in stations
    ]
    rows = [row for each in maps for row in _zones(options, each, radius_m, len(stations))]
    zones = layer([row | {"interferer": interferer.name} for row in rows], ZONES)
    widest = zones.loc[zones.max_distance_km.idxmax()]
    finding = Message(
        "coarse-widest-zone",
        "Coarse answer: the zone around {station} reaches {distance} on this rough map. Small "
        "islands farther out may be missing.",
        station=widest.station,
        distance=farthest_distance(widest.max_distance_km, widest.clipped),
    )
    rasters = _rasters(maps, study.common_map(stations, radius_m, cell_m))
    return Result({"zones": zones}, rasters, [finding], headline="zones")


def _radius_m(
    options: Options,
    environment: Environment,
    interferer: GroundStation,
    stations: list[GroundStation],
) -> float:
    if options.radius_km or environment.dem:
        return 1000 * journal.resolve("radius_km", options.radius_km or study.RADIUS_ON_TERRAIN_KM)
    return max(map(partial(study.smooth_reach_m, options, environment, interferer), stations))


def _zones(
    options: Options, found: ZoneMap, radius_m: float, receivers: int
) -> Iterator[dict[str, Any]]:
    station = found.pair.receiver.given
    shieldings_db, closer_maps = study.shieldings_of(options, station), 0
    for shielding_db in shieldings_db:
        extra_db = shielding_db - shieldings_db[0]
        while closer_maps < _MOST_CLOSER_MAPS:
            cells = found.farthest_m(extra_db) / found.grid.resolution_m
            half_m = (1.25 * cells + 2) * found.grid.resolution_m
            grid = coarse_grid_around(station, half_m, _CLOSER_EFFORT * receivers)
            if cells > _FEW_CELLS or grid.resolution_m > found.grid.resolution_m / 1.5:
                break
            found, closer_maps = ZoneMap(found.pair, grid), closer_maps + 1
        zone = found.grid.area_above(found.excess_db(extra_db), 0)
        farthest_m = found.farthest_m(extra_db)
        yield {
            "station": station.name,
            "shielding_db": shielding_db,
            "max_distance_km": farthest_m / 1000,
            "area_km2": area_km2(zone),
            "clipped": farthest_m >= NEAR_THE_EDGE * radius_m,
            "geometry": zone,
        }


def _rasters(maps: list[ZoneMap], common: Grid | None) -> dict[str, Raster]:
    if len(maps) == 1:
        grid, lowest = maps[0].grid, maps[0].rasters_db
    elif common:
        grid = coarser(common, 1 / 4)
        lowest = np.full((2, *grid.shape), np.nan, np.float32)
        for each in maps:
            for onto, own in zip(lowest, each.rasters_db, strict=False):
                lower_onto(grid, onto, each.grid, own)
    else:
        return {}
    return {"margin": Raster.on(grid, lowest[1], "dB"), "loss": Raster.on(grid, lowest[0], "dB")}
