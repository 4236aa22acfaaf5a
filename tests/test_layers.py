"""The layers' declarations, and what follows from them. The examples' reports test the rest."""

import sqlite3
from contextlib import closing
from xml.etree.ElementTree import fromstring

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from pyproj import CRS
from rasterio import Affine

import geosharing
from geosharing.io.output.rasters import Raster
from geosharing.messages import phrase
from geosharing.options import STUDIES
from geosharing.options.layers import Layer, integer, number, text
from geosharing.options.layers.lookup import declared, drawn_among
from geosharing.report.html.columns import INPUT_HEADINGS
from geosharing.report.html.page import page
from geosharing.report.language import Words
from geosharing.result import Result
from geosharing.studies.layers.table import layer
from geosharing.systems import ground_stations, links, stations
from support.layers import undeclared

SITES = Layer(
    "sites",
    "Point",
    phrase("Sites"),
    "Toy.",
    text("name", phrase("Name"), "Toy."),
    number("margin_db", phrase("Margin"), "Toy."),
    integer("rank", phrase("Rank"), "Toy.", only="when ranked"),
)


@pytest.mark.parametrize("study", STUDIES)
def test_a_declaration_names_only_what_it_has(study):
    names = [each.name for each in declared(study)]
    assert len(set(names)) == len(names)
    for each in (each for each in declared(study) if isinstance(each, Layer)):
        columns = [column.name for column in each.columns]
        assert len(set(columns)) == len(columns)
        shown = each.summary.split() + (each.report.columns.split() if each.report else [])
        allowed = {*columns, "lon", "lat", *(INPUT_HEADINGS if each.more_columns else ())}
        assert set(shown) <= allowed, each


def test_every_column_of_a_station_has_a_heading():
    for model in (stations.Haps, stations.Beam, ground_stations.GroundStation, links.LinkEnd):
        assert model.model_fields.keys() <= INPUT_HEADINGS.keys()


def test_a_table_has_the_declared_columns_with_or_without_rows():
    assert layer([], SITES).dtypes.astype(str).to_dict() == {
        "name": "object",
        "margin_db": "float64",
        "geometry": "geometry",
    }
    row = {"scratch": 1, "rank": 2, "margin_db": np.inf, "name": "A"}
    table = layer([row | {"geometry": shapely.Point(1, 2)}], SITES)
    assert list(table) == ["name", "margin_db", "rank", "geometry"]
    assert table.margin_db.isna().all() and table.crs == 4326


def test_what_a_study_does_not_declare_is_noticed():
    result = geosharing.rain_mask(length_km=2, fade_margin_db=14)
    assert undeclared(result) == []
    result.layers["mask"]["new_db"] = 1.0
    result.layers["new"] = pd.DataFrame()
    assert undeclared(result) == ["layer new", "columns of mask: ['new_db']"]


def test_verdicts_lie_on_top_and_territories_at_the_bottom():
    order = ["verdicts", "input_haps", "standoff", "border_lines", "footprints", "territories"]
    assert [each.name for each, _ in drawn_among("back-off", sorted(order))] == order


def test_the_geopackage_says_what_layers_and_columns_mean(tmp_path):
    path = geosharing.rain_mask(length_km=2, fade_margin_db=14, out=tmp_path / "r.gpkg").path
    metadata = pyogrio.read_info(path, layer="fade_margins")["layer_metadata"]
    assert metadata["DESCRIPTION"] == "The link's fade margin for each performance objective."
    with closing(sqlite3.connect(path)) as database:
        assert database.execute(
            "SELECT title, description FROM gpkg_data_columns WHERE column_name = 'fade_margin_db'"
        ).fetchall() == [("Fade margin", "Net of power control.")]


def test_a_result_built_by_hand_is_styled_and_reported(tmp_path):
    """A layer is known by its name, whatever the study. Others are stored without a style."""
    columns = {"name": ["A"], "margin_db": [-1.0], "own_loss_db": [3.0]}
    points = geopandas.GeoDataFrame(columns, geometry=[shapely.Point(0, 45)], crs=4326)
    plane = CRS.from_proj4("+proj=aeqd +lat_0=45 +lon_0=0 +datum=WGS84")
    raster = Raster(np.eye(4, dtype="f4"), Affine(1e3, 0, -2e3, 0, -1e3, 2e3), plane, "dB")
    result = Result({"mine": points, "receivers": points}, {"my_map": raster}, study="novel")
    styles = pyogrio.read_dataframe(result.save(tmp_path / "r.gpkg"), layer="layer_styles")
    assert list(styles.description) == ["Receivers", "Value, dB"]
    categories = fromstring(styles.styleQML[0]).iter("category")
    assert [each.get("value") for each in categories] == ["exceeded", "compliant"]
    assert "Own loss" in page(result, Words.of(result, "en"))
