"""exclusion-zone: where, around each receiver, an interferer may not stand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from shapely import Geometry

from geosharing.analysis.contours.contour import Contour, even_azimuths_deg
from geosharing.analysis.contours.exclusion_zones import ZoneMap
from geosharing.analysis.contours.mosaic import lower_onto
from geosharing.analysis.contours.search_radius import (
    NEAR_THE_EDGE,
    any_ground_radius_m,
    smooth_radius_km,
    warn_of_ground_beyond,
)
from geosharing.analysis.contours.station_pair import StationPair, co_channel
from geosharing.analysis.link.budgets import BudgetLine, i_over_n_lines
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import grid_around
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import area_km2
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, polar_to_xy
from geosharing.io.output.rasters import Raster
from geosharing.io.stations.layers import read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.exclusion_zone import ZONES, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.environment import read_environment, with_ground_paths
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform, can_receive, read_ground_stations
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.radials import beyond_the_radials, farthest_distance, radial_layer
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Transmitter

RADIUS_ON_TERRAIN_KM = 50
_FEWEST_CELLS, _TOO_FEW_CELLS = 150, 10  # from the receiver to the edge
_MOST_MOSAIC_CELLS = 16_000_000


@dataclass(frozen=True)
class _Zones:
    """Of one receiver. The rasters are for its least shielding."""

    grid: Grid
    loss_db: Floats
    margin_db: Floats
    rows: list[dict[str, Any]]
    radials: list[pd.DataFrame]
    budget: tuple[Message, list[BudgetLine]]


def read_scene(options: Options) -> tuple[Environment, list[GroundStation], GroundStation]:
    """The environment, the receivers and the interferer."""
    if (options.resolution_m or 0) > 1000 * (options.radius_km or math.inf) / 5:
        raise InputError(
            "zone-cells-too-coarse",
            "{--resolution-m} is too coarse to draw a zone; keep it to a fifth of the radius.",
        )
    environment = with_ground_paths(read_environment(options), options)
    stations = read_ground_stations(options, "receivers", environment, can_receive)
    interferer = aimed_at_platform(read_typical_station(options, "interferer"))
    interferer = interferer.pointed(
        options.interferer_azimuth_deg, options.interferer_elevation_deg
    )
    return environment, stations, interferer


def run(options: Options) -> Result:
    environment, stations, interferer = read_scene(options)
    radius_m = 1000 * journal.resolve(
        "radius_km", _radius_km(options, environment, stations, interferer)
    )
    cell_m = grid_around(stations[:1], radius_m, options.resolution_m).resolution_m
    work = partial(
        _zones, options, environment, interferer, radius_m, journal.resolve("resolution_m", cell_m)
    )
    mosaic = common_map(stations, radius_m, cell_m)
    lowest = np.full((2, *(mosaic.shape if mosaic else (0, 0))), np.nan, np.float32)
    rows, radials, budgets = [], [], {}
    for found in in_units(lambda n: work(stations[n]), len(stations), phrase("Drawing zones")):
        rows += found.rows
        radials += found.radials
        budgets[found.rows[0]["station"]] = found.budget
        if len(stations) == 1:
            mosaic, lowest = found.grid, np.array([found.loss_db, found.margin_db])
        elif mosaic:
            lower_onto(mosaic, lowest[0], found.grid, found.loss_db)
            lower_onto(mosaic, lowest[1], found.grid, found.margin_db)
    zones = layer(rows, ZONES)
    widest = zones.loc[zones.max_distance_km.idxmax()]
    layers = {
        "zones": zones,
        "radials": radial_layer(radials),
        "budget": budget_layer(*budgets[widest.station]),
    }
    rasters = {}
    if mosaic:
        rasters = {
            "margin": Raster.on(mosaic, lowest[1], "dB"),
            "loss": Raster.on(mosaic, lowest[0], "dB"),
        }
    if zones.clipped.any():
        journal.warn(
            "zone-clipped",
            "A zone is clipped by {--radius-km}: the criterion may be exceeded beyond it. Raise "
            "the radius before relying on its outline.",
        )
    summary = [
        Message(
            "widest-zone",
            "With {shielding_db:g} dB of shielding, {interferer} must keep out of {area_km2:,.1f} "
            "km² around {station}, out to {distance}.",
            shielding_db=widest.shielding_db,
            interferer=interferer.name,
            area_km2=widest.area_km2,
            station=widest.station,
            distance=farthest_distance(widest.max_distance_km, widest.clipped),
        )
    ]
    summary += beyond_the_radials(layers["radials"])
    return Result(layers | backdrop_layers(stations), rasters, summary, headline="zones")


def shieldings_of(options: Options, station: GroundStation) -> list[float]:
    return sorted(set(options.shielding_db)) or [station.shielding_db]


def _receiver(options: Options, station: GroundStation) -> Receiver:
    return receiver_of(station.replacing(shielding_db=shieldings_of(options, station)[0]), options)


def _beside(interferer: GroundStation, station: GroundStation) -> Transmitter:
    return co_channel(interferer.replacing(lon=station.lon, lat=station.lat), station)


def smooth_reach_m(
    options: Options, environment: Environment, interferer: GroundStation, station: GroundStation
) -> float:
    """On the smooth Earth, no zone goes farther."""
    assert environment.terrestrial
    beside = [_beside(interferer, station)]
    return 1000 * smooth_radius_km(environment.terrestrial, beside, _receiver(options, station))


def _radius_km(
    options: Options,
    environment: Environment,
    stations: Sequence[GroundStation],
    interferer: GroundStation,
) -> float:
    if options.radius_km or environment.dem:
        return options.radius_km or RADIUS_ON_TERRAIN_KM
    radii_m = []
    for station in stations:
        most_m = smooth_reach_m(options, environment, interferer, station)
        rough = zone_map(options, environment, interferer, station, most_m, most_m / _FEWEST_CELLS)
        rough = _closed_in(rough, 0)
        radii_m.append(min(most_m, 1.1 * rough.farthest_m(0) + 2 * rough.grid.resolution_m))
    return float(f"{max(*radii_m, 100) / 1000:.2g}")


def common_map(stations: Sequence[GroundStation], radius_m: float, cell_m: float) -> Grid | None:
    """One map for several receivers: coarser than their own if they lie far apart."""
    if len(stations) == 1:
        return None
    try:
        coarse = grid_around(stations, radius_m, None)
    except InputError:
        journal.note(
            "no-common-map", "The receivers lie too far apart for one map, so there are no rasters."
        )
        return None
    fitting_m = coarse.resolution_m * math.sqrt(coarse.rows * coarse.columns / _MOST_MOSAIC_CELLS)
    return grid_around(stations, radius_m, max(cell_m, math.ceil(fitting_m)))


def zone_map(
    options: Options,
    environment: Environment,
    interferer: GroundStation,
    station: GroundStation,
    radius_m: float,
    cell_m: float,
) -> ZoneMap:
    grid = Grid.covering(Plane(station.lon, station.lat), radius_m, radius_m, cell_m)
    terrestrial = environment.terrestrial_over(grid.plane, grid.outline)
    return ZoneMap(
        StationPair(co_channel(interferer, station), _receiver(options, station), terrestrial), grid
    )


def _closed_in(found: ZoneMap, extra_db: float) -> ZoneMap:
    """On the smooth Earth a zone has no far islands, so a small one is drawn again, more finely."""
    if 2 * found.grid.x_m[-1] < _FEWEST_CELLS * found.grid.resolution_m:
        radius_m = found.grid.x_m[-1]
        grid = Grid.covering(found.grid.plane, radius_m, radius_m, radius_m / _FEWEST_CELLS)
        found = ZoneMap(found.pair, grid)
    while (cell_m := found.grid.resolution_m) > 1:
        radius_m = found.farthest_m(extra_db) + 2 * cell_m
        if radius_m > min(_FEWEST_CELLS * cell_m / 2, found.grid.x_m[-1]):
            break
        grid = Grid.covering(found.grid.plane, radius_m, radius_m, radius_m / _FEWEST_CELLS)
        found = ZoneMap(found.pair, grid)
    return found


def _zones(
    options: Options,
    environment: Environment,
    interferer: GroundStation,
    radius_m: float,
    cell_m: float,
    station: GroundStation,
) -> _Zones:
    whole = zone_map(options, environment, interferer, station, radius_m, cell_m)
    pair, step_deg = whole.pair, options.azimuth_step_deg
    if environment.dem:
        beside = [_beside(interferer, station)]
        most_m = any_ground_radius_m(pair.terrestrial, beside, pair.receiver)
        warn_of_ground_beyond(radius_m / 1000, most_m)
    edge_m = radius_m * (NEAR_THE_EDGE if environment.dem else 1)
    shieldings_db = shieldings_of(options, station)
    extras_db = [each - shieldings_db[0] for each in shieldings_db]
    detail_m = RadioPaths(pair.terrestrial.ground, pair.terrestrial).detail_m
    if math.isfinite(detail_m):
        drawn = _on_rough_ground(whole, extras_db, detail_m, step_deg, radius_m)
    else:
        drawn = _on_smooth_earth(whole, extras_db, step_deg, radius_m)
    rows, radials = [], []
    for shielding_db, (zone, reach) in zip(shieldings_db, drawn, strict=True):
        reach = replace(reach, clipped=reach.distance_m >= edge_m)
        radials.append(reach.radials(step_deg).assign(shielding_db=shielding_db))
        farthest_m = 1000 * radials[-1].sector_max_km.max()
        rows.append(
            {"station": station.name, "interferer": interferer.name, "shielding_db": shielding_db}
            | {"max_distance_km": farthest_m / 1000, "area_km2": area_km2(zone), "geometry": zone}
            | {"clipped": farthest_m >= edge_m}
        )
    longest = radials[0].loc[radials[0].distance_km.idxmax()]
    place = longest.azimuth_deg, 1000 * longest.distance_km
    budget = _budget(
        pair, whole.site, *(whole.farthest_centre() if math.isfinite(detail_m) else place)
    )
    loss_db, margin_db, _ = whole.rasters_db
    return _Zones(whole.grid, loss_db, margin_db, rows, radials, budget)


def _on_smooth_earth(
    whole: ZoneMap, extras_db: list[float], step_deg: float, radius_m: float
) -> Iterator[tuple[Geometry, Contour]]:
    for extra_db in extras_db:
        found = _closed_in(whole, extra_db)
        zone = found.grid.area_above(found.excess_db(extra_db), 0)
        yield zone, found.contour(extra_db, step_deg, radius_m)


def _on_rough_ground(
    whole: ZoneMap, extras_db: list[float], detail_m: float, step_deg: float, radius_m: float
) -> Iterator[tuple[Geometry, Contour]]:
    found, azimuth_deg = whole.searched(extras_db, detail_m), even_azimuths_deg(step_deg)
    name, plane = whole.pair.receiver.given.name, whole.grid.plane
    for level in range(len(extras_db)):
        distance_m, between = found.on_rays_m(azimuth_deg, radius_m, level), found.farthest_m(level)
        if between[1].max() < _TOO_FEW_CELLS * found.grid.resolution_m:
            journal.warn(
                "zone-few-cells-wide",
                "A zone is only a few cells wide. Lower {--radius-km} or {--resolution-m} to draw "
                "it.",
            )
        reach = Contour(name, plane, azimuth_deg, distance_m, distance_m >= radius_m, between)
        yield plane.to_lonlat(found.area(level)), reach


def _budget(
    pair: StationPair, site: Sites, azimuth_deg: float, distance_m: float
) -> tuple[Message, list[BudgetLine]]:
    """With the interferer there."""
    station = pair.receiver.given
    xy_m = polar_to_xy(azimuth_deg, max(distance_m, 10))
    lon, lat = map(float, Plane(station.lon, station.lat).lonlat_deg(*xy_m))
    placed = Transmitter(pair.transmitter.station.replacing(lon=lon, lat=lat))
    lines = i_over_n_lines([GroundSource(placed, pair.terrestrial)], site, pair.receiver)
    case = phrase(
        "{station}, {azimuth_deg:g}°", station=station.name, azimuth_deg=round(azimuth_deg, 2)
    )
    return case, lines
