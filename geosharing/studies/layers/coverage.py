"""A coverage map as a result's rasters, with the layers `covered` and `servers`."""

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.contours.cell_masks import area_of
from geosharing.analysis.service.coverage_map import CoverageMap
from geosharing.analysis.service.network import Service
from geosharing.arrays import Ints
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.io.output.rasters import Raster
from geosharing.messages import Message
from geosharing.options.layers.service import COVERED, SERVERS
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter


def coverage_rasters(service: Service, grid: Grid, found: CoverageMap) -> dict[str, Raster]:
    numbers = np.where(np.isfinite(found.signal_dbw), _server_numbers(service, found), np.nan)
    return {
        "c_over_n_plus_i": Raster.on(grid, found.c_over_n_plus_i_db, "dB"),
        "signal": Raster.on(grid, found.signal_dbw + 30, "dBm"),
        "best_server": Raster.on(grid, numbers, ""),
    }


def covered_layer(grid: Grid, found: CoverageMap, required_db: float) -> pd.DataFrame:
    cells = (found.c_over_n_plus_i_db >= required_db).reshape(grid.shape)
    if cells[[0, -1]].any() or cells[:, [0, -1]].any():
        journal.note(
            "coverage-beyond-map",
            "The covered area reaches the edge of the map. Raise {--radius-km} to see all of it.",
        )
    area = grid.plane.to_lonlat(area_of(grid, cells))
    row = {"area_km2": earth.area_km2(area), "map_percent": 100 * cells.mean(), "geometry": area}
    return layer([row | {"required_db": required_db}], COVERED)


def covered_finding(covered: pd.DataFrame) -> Message:
    return Message(
        "covered-area",
        "{area_km2:,.1f} km², or {percent:.1f}% of the map, have a C/(N+I) of {required_db:g} dB "
        "or more.",
        area_km2=float(covered.area_km2[0]),
        percent=float(covered.map_percent[0]),
        required_db=float(covered.required_db[0]),
    )


def servers_layer(
    service: Service, found: CoverageMap, covered: pd.DataFrame, premises: pd.DataFrame | None
) -> pd.DataFrame:
    """In the order of their numbers: each beam of the platforms, and each ground transmitter."""
    table = pd.DataFrame([row for each in service.own for row in _servers_of(each)])
    is_covered = found.c_over_n_plus_i_db >= covered.required_db[0]
    cells = np.bincount(_server_numbers(service, found)[is_covered], minlength=len(table) + 1)[1:]
    table["number"] = np.arange(1, len(table) + 1)
    table["area_km2"] = covered.area_km2[0] * cells / max(cells.sum(), 1)
    if premises is not None:
        served = premises[premises.served]
        sums = served.weight.groupby(_keys(served, "server")).agg(["size", "sum"])
        table[["premises", "weight"]] = sums.reindex(_keys(table, "name"), fill_value=0).to_numpy()
    return layer(table, SERVERS)


def _keys(table: pd.DataFrame, column: str) -> pd.Series:
    return table[column] + "\n" + table["beam"].fillna("") if "beam" in table else table[column]


def _servers_of(emitter: Emitter) -> list[dict[str, object]]:
    station = emitter.station
    if not isinstance(emitter, Platform):
        place = shapely.Point(station.lon, station.lat)
        return [{"name": station.name, "frequency_mhz": station.frequency_mhz, "geometry": place}]
    aims = shapely.points(*emitter.aims_lonlat_deg)
    return [
        {"name": station.name, "beam": beam, "frequency_mhz": frequency_mhz, "geometry": aim}
        for beam, frequency_mhz, aim in zip(
            emitter.beam_names, emitter.frequency_mhz, aims, strict=True
        )
    ]


def _server_numbers(service: Service, found: CoverageMap) -> Ints:
    firsts, number = {}, 1
    for each in service.own:
        firsts[each] = number
        number += len(each.beam_names) if isinstance(each, Platform) else 1
    return np.array([firsts[each.emitter] for each in service.servers])[found.server] + found.beam
