"""siting-map: the I/N that a receiver would see in each cell, and where it may stand."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.contours.allowed_area import Allowed, AllowedArea
from geosharing.analysis.contours.masts import mast_sources
from geosharing.analysis.contours.own_satellite import OwnSatellite
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source, all_bands
from geosharing.analysis.link.sums import i_over_n_by_row_db, i_over_n_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, points_in
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.arrays import Floats
from geosharing.geometry import earth, gso
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.io.output.rasters import Raster
from geosharing.io.stations.layers import read_stations, read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.siting_map import ALLOWED, CANDIDATES, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.maps import map_grid, usual_radius_km, warn_if_cells_miss_beams
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import (
    aimed_at_platform,
    pointed,
    read_emitters,
    with_paths_and_skyline,
    with_paths_for,
)
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.candidates import candidate_findings, ranked_candidates
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.forbidden import forbidden_layer
from geosharing.studies.layers.siting_advice import what_would_help
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.platforms import Platform
from geosharing.systems.rows import Candidate
from geosharing.systems.transmitters import Emitter, platforms_in
from geosharing.terrain.dem import HIGHEST_GROUND_M

_RIM_PLACES = 100


def read_scene(options: Options) -> tuple[Environment, list[Emitter], Receiver]:
    environment = read_environment(options)
    emitters = read_emitters(options, environment)
    receiver = receiver_of(_pointed(options, platforms_in(emitters)), options)
    with_paths = with_paths_and_skyline if OwnSatellite.of(receiver.given) else with_paths_for
    return with_paths(emitters, environment, options), emitters, receiver


def run(options: Options) -> Result:
    environment, emitters, receiver = read_scene(options)
    platforms = platforms_in(emitters)
    satellite, in_front = OwnSatellite.of(receiver.given), None
    candidates = (
        []
        if options.candidates is None
        else read_stations(options, "candidates", Candidate, None, environment)
    )
    grid = map_grid(options, [each.station for each in emitters], usual_radius_km(platforms))
    warn_if_cells_miss_beams(grid, emitters)
    check_satellite(receiver.given, grid, candidates)
    area = (
        grid.outline | points_in(grid.plane, candidates).buffer(1) if candidates else grid.outline
    )
    if satellite and environment.dem:
        in_front = satellite.ground_in_front(grid.plane, area, HIGHEST_GROUND_M)
    radio_paths = paths_to_area(
        environment, grid.plane, area, emitters, not options.no_gases, in_front
    )
    ground, sources = radio_paths.ground, radio_paths.sources(emitters)
    if satellite and environment.dem:
        in_front = satellite.ground_in_front(grid.plane, area, ground.highest_m)
        _note_if_terrain_ends(environment, grid.plane, in_front)
    if satellite and environment.clutter:
        satellite = satellite.behind(environment.clutter, ground, grid.plane, area)
    cells, summed = (
        Cells(grid, ground, receiver.given.height_m),
        mast_sources(radio_paths, emitters),
    )
    rasters, excess_db = siting_rasters(summed, cells, receiver)
    search = AllowedArea(grid, radio_paths, summed, receiver, satellite)
    allowed = search.found(excess_db.reshape(grid.shape))
    row = {
        "receiver": receiver.given.name,
        "area_km2": earth.area_km2(allowed.area),
        "map_percent": 100 * allowed.share,
        "geometry": allowed.area,
    }
    layers = {"allowed": layer([row], ALLOWED), **coverage_layers(platforms)}
    summary = _summary(receiver, satellite, allowed, row["area_km2"])
    summary += what_would_help(search, allowed, sources, cells, excess_db)
    layers["forbidden"] = forbidden_layer(grid, layers["allowed"])
    layers |= backdrop_layers([each.station for each in emitters])
    if not candidates:
        worst = cells.site(int(excess_db.argmax()))
        layers["budget"] = budget_layer(
            worst.place_name(), i_over_n_lines(sources, worst, receiver)
        )
        return Result(layers, rasters, summary)
    heights_m = [cells.height_m if each.height_m is None else each.height_m for each in candidates]
    sites = Sites.at(ground, *coordinates(candidates), np.array(heights_m))
    ranked = ranked_candidates(candidates, sites, ground, sources, receiver, satellite)
    layers["candidates"] = layer(ranked, CANDIDATES)
    best = sites.sites(ranked.index[:1].to_numpy())
    layers["budget"] = budget_layer(ranked["name"].iloc[0], i_over_n_lines(sources, best, receiver))
    summary += candidate_findings(ranked)
    return Result(layers, rasters, summary, not ranked.allowed.any(), "candidates")


def siting_rasters(
    sources: Sequence[Source], cells: Cells, receiver: Receiver
) -> tuple[dict[str, Raster], Floats]:
    """With each cell's excess over the criterion."""
    values_db, excess_db = _mapped_db(sources, cells, receiver)
    needed_db = np.maximum(excess_db + receiver.given.shielding_db, 0)  # with what it has
    rasters = {
        "i_over_n": Raster.on(cells.grid, values_db, "dB"),
        "shielding_needed": Raster.on(cells.grid, needed_db, "dB"),
    }
    return rasters, excess_db


def _mapped_db(
    sources: Sequence[Source], cells: Cells, receiver: Receiver
) -> tuple[Floats, Floats]:
    """The I/N as `interference` reports it, and the excess by whatever harms the receiver most."""
    receiver, label = receiver.exposed_to(all_bands(sources)), phrase("Mapping the interference")
    rows_db = i_over_n_by_row_db(sources, cells, receiver, label)
    channels = slice(-1 if receiver.checks_blocking else None)
    excess_db, reported = rows_db.max(axis=0) - receiver.criterion_db, receiver.counting("reported")
    if np.array_equal(reported.shares, receiver.shares[channels]):
        return rows_db[channels].max(axis=0), excess_db
    return i_over_n_db(sources, cells, reported, label), excess_db


def _summary(
    receiver: Receiver, satellite: OwnSatellite | None, allowed: Allowed, area_km2: float
) -> list[Message]:
    station = receiver.given
    summary = [
        Message(
            "allowed-area",
            "{station} meets I/N = {criterion_db:g} dB on {percent:.1f}% of the map "
            "({area_km2:,.0f} km²), with {shielding_db:g} dB of shielding.",
            station=station.name,
            criterion_db=receiver.criterion_db,
            percent=100 * allowed.share,
            area_km2=area_km2,
            shielding_db=station.shielding_db,
        )
    ]
    if receiver.checks_blocking:
        summary.append(
            Message(
                "allowed-area-unblocked",
                "That leaves out where more than {blocking_dbm:g} dBm would reach its front end.",
                blocking_dbm=station.blocking_dbm,
            )
        )
    if satellite and allowed.hidden_share:
        summary.append(
            Message(
                "allowed-area-in-view",
                "That leaves out the {percent:.1f}% of the map from which {target} is hidden.",
                percent=100 * allowed.hidden_share,
                target=satellite.name,
            )
        )
    return summary


def _note_if_terrain_ends(environment: Environment, plane: Plane, in_front: Geometry) -> None:
    rim_m = shapely.get_coordinates(shapely.segmentize(in_front, in_front.length / _RIM_PLACES))
    lon, lat = plane.lonlat_deg(*rim_m.T)
    assert environment.dem
    if not environment.dem.covers(lon, lat).all():
        journal.note(
            "terrain-ends-towards-satellite",
            "The terrain files end near the map, on the side to which the receiver points. High "
            "ground beyond them could hide more sites from what it points at.",
        )


def _pointed(options: Options, platforms: Sequence[Platform]) -> GroundStation:
    station = aimed_at_platform(read_typical_station(options, "receiver"), platforms)
    return pointed(
        station,
        options.receiver_azimuth_deg,
        options.receiver_elevation_deg,
        options.satellite_lon_deg,
    )


def check_satellite(station: GroundStation, grid: Grid, candidates: list[Candidate]) -> None:
    """A site from which the satellite cannot be seen must not come out as allowed."""
    if station.satellite_lon_deg is None:
        return
    for each in candidates:
        if gso.look_angles_deg(each.lon, each.lat, 0, station.satellite_lon_deg)[1] < 0:
            raise each.refuse(
                "satellite-below-candidate",
                "the satellite at {satellite_lon_deg:g}° is below its horizon",
                satellite_lon_deg=station.satellite_lon_deg,
            )
    corners = grid.plane.lonlat_deg(*shapely.get_coordinates(grid.outline).T)
    if gso.look_angles_deg(*corners, 0, station.satellite_lon_deg)[1].min() < 0:
        raise station.refuse(
            "satellite-below-map",
            "the satellite at {satellite_lon_deg:g}° is below the horizon on the map; check "
            "satellite_lon_deg (west is negative), or lower {--radius-km}",
            satellite_lon_deg=station.satellite_lon_deg,
        )
