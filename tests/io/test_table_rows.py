"""Tables that SQLite fills, against the same as GDAL writes them."""

import sqlite3
from contextlib import closing

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import geosharing
from geosharing.io.output.table_rows import schema_of

COLUMNS = {
    "name": ['a "b"', None, "Łódź'); --", ""],
    'odd "name"?': [1.5, np.nan, -0.0, np.inf],
    "count": [1, 2, 3, 2**40],
    "yes": [True, False, True, True],
    "maybe": pd.array([True, None, False, True], "boolean"),
    "number": pd.array([1, None, 3, 4], "Int64"),
    "nothing": pd.Series([None] * 4, dtype=object),
    "when": pd.to_datetime(["2020-01-02 03:04:05.678", None, "2021-01-01 0:0:0.0", None], utc=True),
}
SQUARE = shapely.MultiPolygon([shapely.box(1, 2, 3, 5)])
PLAIN = {
    "table": pd.DataFrame(COLUMNS),
    "points": geopandas.GeoDataFrame(COLUMNS, geometry=shapely.points(range(4), 7), crs=4326),
    "gaps": geopandas.GeoDataFrame(
        COLUMNS, geometry=[SQUARE, None, shapely.MultiPolygon(), SQUARE], crs=4326
    ),
    "none": pd.DataFrame(COLUMNS)[:0],
}
ODD = {
    "mixed": pd.DataFrame({"value": [1, "a"]}),
    "numbered": pd.DataFrame({"FID": [7, 9], "value": [1.0, 2.0]}),
    "heights": geopandas.GeoDataFrame(geometry=[shapely.Point(1, 2, 3)], crs=4326),
    "metres": geopandas.GeoDataFrame(geometry=[shapely.Point(1, 2)], crs=2180),
    "shapes": geopandas.GeoDataFrame(geometry=[shapely.Point(1, 2), SQUARE], crs=4326),
}


def saved(layers, path):
    result = geosharing.fleet(centre_lon=10, centre_lat=47)
    result.layers |= layers
    return result.save(path)


def test_layers_read_back_as_if_gdal_had_written_them(tmp_path):
    assert all(map(schema_of, PLAIN.values()))
    assert not any(map(schema_of, ODD.values()))
    ours, gdals = saved(PLAIN | ODD, tmp_path / "ours.gpkg"), tmp_path / "gdal.gpkg"
    for name, frame in (PLAIN | ODD).items():
        pyogrio.write_dataframe(frame, gdals, layer=name)
        frames = (pyogrio.read_dataframe(each, name, fid_as_index=True) for each in (ours, gdals))
        pd.testing.assert_frame_equal(*frames)
        own, other = (pyogrio.read_info(each, name) for each in (ours, gdals))
        for key in ("features", "total_bounds", "geometry_type", "crs", "capabilities"):
            assert own[key] == other[key], (name, key)


@pytest.mark.parametrize("count", [1, 51, 52, 3000])  # a node holds 51
def test_the_spatial_index_is_whole_finds_every_point_and_takes_edits(tmp_path, count):
    lon, lat = np.random.default_rng(count).uniform(-80, 80, (2, count))
    frame = geopandas.GeoDataFrame({"n": range(count)}, geometry=shapely.points(lon, lat), crs=4326)
    path = saved({"dots": frame}, tmp_path / "dots.gpkg")
    pyogrio.write_dataframe(frame[:60], path, layer="dots", append=True)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM dots WHERE fid > ?", (count,))
        assert database.execute("SELECT rtreecheck('rtree_dots_geom')").fetchone() == ("ok",)
    assert pyogrio.read_info(path, "dots")["features"] == count
    found = pyogrio.read_dataframe(path, "dots", bbox=(lon[0], lat[0], 90, 90))
    assert sorted(found.n) == np.flatnonzero((lon >= lon[0]) & (lat >= lat[0])).tolist()


def test_a_workspaces_empty_file_keeps_nothing_of_an_earlier_result(tmp_path):
    with geosharing.Workspace():
        saved({"points": PLAIN["points"]}, tmp_path / "first.gpkg")
        path = saved({"points": PLAIN["points"][2:]}, tmp_path / "second.gpkg")
    assert pyogrio.read_dataframe(path, "points")["count"].tolist() == [3, 2**40]
    assert pyogrio.read_info(path, "points")["total_bounds"] == (2, 7, 3, 7)
