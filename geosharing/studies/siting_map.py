"""siting-map: the I/N that a receiver would see in each cell, and where it may stand."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.extents import coordinates, points_in
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry import earth, gso
from geosharing.geometry.grid import Grid
from geosharing.io.output.rasters import Raster
from geosharing.io.stations.layers import read_stations, read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.siting_map import ALLOWED, CANDIDATES, Options
from geosharing.result import Result
from geosharing.studies.inputs.maps import map_grid, usual_radius_km, warn_if_cells_miss_beams
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform, read_scenario
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import POINTING_COLUMNS, Candidate, GroundStation
from geosharing.systems.transmitters import platforms_in


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    platforms = platforms_in(emitters)
    receiver = receiver_of(_pointed(options, platforms), options)
    candidates = (
        []
        if options.candidates is None
        else read_stations(options, "candidates", Candidate, None, environment)
    )
    grid = map_grid(options, [each.station for each in emitters], usual_radius_km(platforms))
    warn_if_cells_miss_beams(grid, emitters)
    _check_satellite(receiver.given, grid, candidates)
    area = (
        grid.outline | points_in(grid.plane, candidates).buffer(1) if candidates else grid.outline
    )
    radio_paths = paths_to_area(
        environment, grid.plane, area, emitters, slant_gases=not options.no_gases
    )
    sources, cells = (
        radio_paths.sources(emitters),
        Cells(grid, radio_paths.ground, receiver.given.height_m),
    )
    values_db = i_over_n_db(sources, cells, receiver, phrase("Mapping the interference"))
    margin_db = np.minimum(receiver.criterion_db - values_db, 100).reshape(grid.shape)
    allowed = grid.area_above(margin_db, 0)
    rasters = {
        "i_over_n": Raster.on(grid, values_db, "dB"),
        "shielding_needed": Raster.on(grid, _shielding_needed_db(receiver, values_db), "dB"),
    }
    share, name = float((margin_db >= 0).mean()), receiver.given.name
    row = {"receiver": name, "area_km2": earth.area_km2(allowed), "map_percent": 100 * share}
    layers = {"allowed": layer([row | {"geometry": allowed}], ALLOWED)}
    summary = [
        Message(
            "allowed-area",
            "{station} meets I/N = {criterion_db:g} dB on {percent:.1f}% of the map "
            "({area_km2:,.0f} km²), with {shielding_db:g} dB of shielding.",
            station=name,
            criterion_db=receiver.criterion_db,
            percent=100 * share,
            area_km2=row["area_km2"],
            shielding_db=receiver.given.shielding_db,
        )
    ]
    if not candidates:
        worst = cells.site(int(values_db.argmax()))
        layers["budget"] = budget_layer(
            worst.place_name(), i_over_n_lines(sources, worst, receiver)
        )
        return Result(layers, rasters, summary)
    heights_m = [cells.height_m if each.height_m is None else each.height_m for each in candidates]
    sites = Sites.at(radio_paths.ground, *coordinates(candidates), np.array(heights_m))
    at_sites_db = i_over_n_db(sources, sites, receiver)
    ranked = layers["candidates"] = _ranked(candidates, sites, at_sites_db, receiver)
    best, site = ranked.iloc[0], sites.sites(np.argsort(at_sites_db, kind="stable")[:1])
    layers["budget"] = budget_layer(best["name"], i_over_n_lines(sources, site, receiver))
    summary.append(
        Message(
            "candidates-allowed",
            "{allowed} of {count} candidate sites meet it; the best is {station}.",
            allowed=ranked.allowed.sum(),
            count=len(ranked),
            station=best["name"],
        )
    )
    return Result(layers, rasters, summary, not ranked.allowed.any(), "candidates")


def _pointed(options: Options, platforms: Sequence[Platform]) -> GroundStation:
    station = aimed_at_platform(read_typical_station(options, "receiver"), platforms)
    angles = options.receiver_azimuth_deg, options.receiver_elevation_deg
    if options.satellite_lon_deg is None:
        return station.pointed(*angles)
    if angles != (None, None):
        raise InputError(
            "satellite-and-angles",
            "{--satellite-lon-deg} sets the receiver's azimuth and elevation. Drop those.",
        )
    pointing = dict.fromkeys(POINTING_COLUMNS) | {"satellite_lon_deg": options.satellite_lon_deg}
    return station.replacing(**pointing)


def _check_satellite(station: GroundStation, grid: Grid, candidates: list[Candidate]) -> None:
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


def _shielding_needed_db(receiver: Receiver, i_over_n_db: Floats) -> Floats:
    """In all, counting what the receiver already has."""
    return np.maximum(i_over_n_db + receiver.given.shielding_db - receiver.criterion_db, 0)


def _ranked(
    candidates: list[Candidate], sites: Sites, i_over_n_db: Floats, receiver: Receiver
) -> pd.DataFrame:
    columns = {
        "height_m": sites.height_m,
        "ground_m": sites.ground_m,
        "i_over_n_db": i_over_n_db,
        "margin_db": receiver.criterion_db - i_over_n_db,
        "shielding_needed_db": _shielding_needed_db(receiver, i_over_n_db),
    }
    frame = pd.DataFrame(columns).assign(
        name=[each.name for each in candidates],
        allowed=i_over_n_db <= receiver.criterion_db,
        geometry=shapely.points(*coordinates(candidates)),
    )
    frame = frame.sort_values("i_over_n_db", kind="stable").assign(rank=range(1, len(frame) + 1))
    return layer(frame, CANDIDATES)
