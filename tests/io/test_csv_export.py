import csv

import geopandas
import pytest
import shapely

from geosharing.errors import InputError
from geosharing.io.output.csv_export import write_csv
from support.tables import read

NAMES = ["=1+1", "+34 mast", "-A", "@SUM(1)", "Żary;=2", 'a "b"']


def points():
    columns = {"name": NAMES, "height_m": 9.5, "power_dbw": [-3, None] * 3}
    return geopandas.GeoDataFrame(columns, geometry=[shapely.Point(-3.7, 40.4)] * 6, crs=4326)


def cells(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_names_stay_text_and_numbers_stay_numbers(tmp_path):
    path = write_csv(points(), tmp_path / "a.csv")
    header, first, *rest = cells(path)
    assert header == ["name", "height_m", "power_dbw", "lon", "lat"]
    assert first == ["'=1+1", "9.5", "-3.0", "-3.7", "40.4"]
    assert [row[0] for row in rest] == ["'+34 mast", "'-A", "'@SUM(1)", "Żary;=2", 'a "b"']
    assert not any(cell.startswith("=") for row in cells(path, ";") for cell in row)
    assert [each.name for each in read(path)[0]] == NAMES


def test_other_shapes_become_wkt(tmp_path):
    table = geopandas.GeoDataFrame(geometry=[shapely.LineString([(0, 0), (1, 2)])], crs=4326)
    assert cells(write_csv(table, tmp_path / "a.csv")) == [["wkt"], ["LINESTRING (0 0, 1 2)"]]


def test_an_earlier_file_is_kept_unless_overwritten(tmp_path):
    (path := tmp_path / "a.csv").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        write_csv(points(), path)
    assert path.read_text() == "mine"
    assert len(cells(write_csv(points(), path, overwrite=True))) == 7
