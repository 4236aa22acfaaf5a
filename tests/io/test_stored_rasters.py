"""A raster in a result: the study's own grid, and the table that a GIS draws."""

import resource
import sqlite3
import tracemalloc
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import CRS
from rasterio import Affine

import geosharing
from geosharing import Raster, Result
from support.plain import GEOD
from support.scenes import EXAMPLES

# The centre's longitude and latitude, rows, columns, and a cell's side in metres.
MAPS = {
    "Provence": (5.3, 44.2, 31, 41, 100),
    "Greenwich on the equator": (0, 0, 21, 21, 1000),
    "across 180°": (179.99, -17, 21, 31, 500),
    "across -180°": (-179.9, 65, 21, 31, 2000),
    "Svalbard": (15, 78, 31, 31, 20_000),
    "beside the pole": (100, 89.7, 21, 21, 2500),
    "the pole on the edge": (100, 89.7, 21, 21, 3191),
    "around the north pole": (-40, 89.9, 25, 21, 2000),
    "on the south pole": (0, -90, 21, 21, 5000),
    "half the world": (20, 38, 31, 31, 387_000),
    "one cell": (-70, -33, 1, 1, 30),
}
LARGE_MAPS = {
    "Provence": (5.3, 44.2, 1201, 1301, 100),
    "across 180°": (179.5, 70, 1201, 1301, 500),
    "around the pole": (10, -89, 1201, 1301, 300),
}


def noise(lon, lat, rows, columns, cell_m, **more):
    """Unrelated values, a fifth of them empty, so that a cell that is missed shows."""
    random = np.random.default_rng(1)
    values = random.uniform(-150, 50, (rows, columns)).astype(np.float32)
    values[1:][random.random((rows - 1, columns)) < 0.2] = np.nan
    corner = Affine(cell_m, 0, -cell_m * columns / 2, 0, -cell_m, cell_m * rows / 2)
    return Raster(
        values, corner, CRS(proj="aeqd", lon_0=lon, lat_0=lat, datum="WGS84"), "dB", **more
    )


def saved(folder, **rasters):
    return Result({}, rasters).save(folder / "r.gpkg")


def lonlat(grid, column, row):
    lon, lat, rows, columns, cell_m = grid
    x_m, y_m = (column - columns / 2) * cell_m, (rows / 2 - row) * cell_m
    ones = np.ones(x_m.shape)
    return GEOD.fwd(lon * ones, lat * ones, np.degrees(np.arctan2(x_m, y_m)), np.hypot(x_m, y_m))[
        :2
    ]


def column_and_row(grid, to_lon, to_lat):
    lon, lat, rows, columns, cell_m = grid
    ones = np.ones(to_lon.shape)
    azimuth_deg, _, distance_m = GEOD.inv(lon * ones, lat * ones, to_lon, to_lat.clip(-90, 90))
    azimuth, cells = np.radians(azimuth_deg), distance_m / cell_m
    return columns / 2 + cells * np.sin(azimuth), rows / 2 - cells * np.cos(azimuth)


def drawn_at(path, name, lon, lat):
    """The values in the GIS's tables, and the outlines of their cells, at these places."""
    with closing(sqlite3.connect(path)) as database:
        tables = [each for (each,) in database.execute("SELECT table_name FROM gpkg_contents")]
    around = np.linspace(0, 4, 17)
    across, down = (np.interp(around, range(5), k) for k in ([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
    values, outlines = np.empty(len(lon), np.float32), np.full((2, len(lon), 17), np.nan)
    for each in {name, f"{name}_east_of_180"}.intersection(tables):
        with rasterio.open(path, TABLE=each) as table:
            assert table.crs == "EPSG:4326" and np.all(np.abs(table.bounds) < [180.001, 90.001] * 2)
            column, row = np.floor(~table.transform * (lon, lat)).astype(int)
            here = (column >= 0) & (column < table.width) & (row >= 0) & (row < table.height)
            values[here] = table.read(1, masked=True).filled(np.nan)[row[here], column[here]]
            outlines[:, here] = table.transform * (
                column[here, None] + across,
                row[here, None] + down,
            )
    assert np.isfinite(outlines).all(), "some places are in no table"
    return values, outlines


def worst_in(values, outlines):
    """The highest of the cells that each outline overlaps; -inf for none."""
    worst = np.full(len(outlines), -np.inf)
    left, top = np.floor(shapely.bounds(outlines)[:, :2].T).astype(int)
    for down, across in np.ndindex(4, 4):
        row, column = top + down, left + across
        hit = (row >= 0) & (row < values.shape[0]) & (column >= 0) & (column < values.shape[1])
        hit &= shapely.intersects(outlines, shapely.box(column, row, column + 1, row + 1))
        worst[hit] = np.fmax(worst[hit], values[row[hit], column[hit]])
    return worst


@pytest.mark.parametrize("grid", MAPS.values(), ids=MAPS)
def test_no_place_in_any_cell_is_drawn_better_than_the_study_found(grid, tmp_path):
    raster, within = noise(*grid), np.linspace(1e-5, 1 - 1e-5, 5)
    path = saved(tmp_path, pfd=raster, margin=raster)
    row, column = np.nonzero(np.isfinite(raster.values))
    row, column, down, across = (
        each.ravel()
        for each in np.broadcast_arrays(
            row[:, None, None], column[:, None, None], within[:, None], within
        )
    )
    places = lonlat(grid, column + across + 1e-7, row + down)  # never on a pole or 180° itself
    assert (drawn_at(path, "pfd", *places)[0] >= raster.values[row, column]).all()
    assert (drawn_at(path, "margin", *places)[0] <= raster.values[row, column]).all()


@pytest.mark.parametrize(
    "grid",
    [*MAPS.values(), *LARGE_MAPS.values()],
    ids=[*MAPS, *(f"large, {n}" for n in LARGE_MAPS)],
)
def test_a_drawn_cell_holds_the_worst_that_it_overlaps_and_nothing_from_afar(grid, tmp_path):
    raster, random = noise(*grid), np.random.default_rng(2)
    rows, columns = raster.values.shape
    places = lonlat(grid, random.uniform(0, columns, 4000), random.uniform(0, rows, 4000))
    drawn, corners = drawn_at(saved(tmp_path, pfd=raster), "pfd", *places)
    outlines = shapely.polygons(np.stack(column_and_row(grid, *corners), axis=-1))
    drawn = np.nan_to_num(drawn, nan=-np.inf)
    assert (drawn >= worst_in(raster.values, outlines)).all()
    near_cells = 0.05 + grid[-1] / 1e6  # the edges of huge cells curve
    nearby = shapely.buffer(shapely.envelope(outlines), near_cells, join_style="mitre")
    assert (drawn <= worst_in(raster.values, nearby)).all()
    assert shapely.length(outlines).max() < 4.05  # in the study's cells: no coarser than they


@pytest.mark.parametrize(
    ("name", "more", "expected"),
    [
        *[(name, {}, 7) for name in ("pfd", "i_over_n", "shielding_needed")],
        *[(name, {}, -3) for name in ("margin", "loss")],
        ("pfd", {"lower_is_worse": True}, -3),
    ],
)
def test_each_raster_keeps_its_own_worse_side(name, more, expected, tmp_path):
    grid = 5, 44, 1, 2, 100
    raster = noise(*grid, **more)
    raster.values[:] = -3, 7
    path = saved(tmp_path, **{name: raster})
    on_the_edge = lonlat(grid, np.array([1.0]), np.array([0.5]))
    assert drawn_at(path, name, *on_the_edge)[0] == [expected]
    assert geosharing.open_result(path).rasters[name].lower_is_worse == (expected < 0)


def test_an_empty_map_is_drawn_empty(tmp_path):
    raster = noise(*MAPS["Provence"])
    raster.values[:] = np.nan
    with rasterio.open(saved(tmp_path, pfd=raster)) as table:
        assert table.read(1, masked=True).mask.all() and table.units == ("dB",)


@pytest.mark.parametrize("study", ["pfd-map", "exclusion-zone"])
def test_the_study_grid_comes_back_bit_for_bit_and_vectors_stay_in_degrees(study, tmp_path):
    result = geosharing.run(EXAMPLES / f"{study}.toml", out=tmp_path / "r.gpkg")
    opened = geosharing.open_result(result.path)
    for name, raster in result.rasters.items():
        again = opened.rasters[name]
        assert again.values.tobytes() == raster.values.tobytes()
        assert (again.values.shape, again.transform) == (raster.values.shape, raster.transform)
        assert (again.crs.to_wkt(), again.unit) == (raster.crs.to_wkt(), raster.unit)
    vectors = [name for name, geometry in pyogrio.list_layers(result.path) if geometry]
    assert {pyogrio.read_info(result.path, name)["crs"] for name in vectors} == {"EPSG:4326"}


def test_saving_holds_no_second_copy_of_a_large_map(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", 2)
    saved(tmp_path, pfd=noise(*MAPS["Provence"])).unlink()  # compiles
    raster = noise(5, 44, 4000, 4000, 30)
    tracemalloc.start()
    saved(tmp_path, pfd=raster)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < raster.values.nbytes / 2


@pytest.mark.parametrize(
    "damage",
    [
        "DROP TABLE study_grids",
        "DELETE FROM study_grids",
        "DELETE FROM study_grids WHERE first_row > 0",
        "UPDATE study_grids SET cells = substr(cells, 1, 1000)",
        "UPDATE study_grids SET crs = 'lost'",
        "UPDATE study_grids SET transform = NULL",
    ],
)
def test_a_damaged_grid_is_refused(damage, tmp_path):
    path = saved(tmp_path, pfd=noise(5, 44, 800, 800, 30))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(damage)
    with pytest.raises(geosharing.InputError, match="the raster pfd is missing or damaged"):
        geosharing.open_result(path)


@pytest.mark.parametrize("share", [0.3, 0.5, 0.7, 0.9])
def test_a_disk_with_room_for_all_but_the_drawn_map_gets_no_result(share, tmp_path):
    raster = noise(5, 44, 200, 200, 100)
    path = saved(tmp_path, pfd=raster)
    room, usual = int(share * path.stat().st_size), resource.getrlimit(resource.RLIMIT_FSIZE)
    path.unlink()
    with pytest.raises(geosharing.InputError, match="Nothing was changed"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
        try:
            saved(tmp_path, pfd=raster)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert not list(tmp_path.iterdir())
