from pathlib import Path

import geopandas
import pytest
import shapely

from geosharing.errors import InputError
from geosharing.io.borders import read_borders
from geosharing.runtime import journal
from support.journal import warnings_in

FILES = Path(__file__).parents[1] / "cases" / "files"


def borders(shapes, crs=4326, **columns):
    return read_borders(geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs))


def test_parts_are_merged_by_name_and_answer_to_their_codes():
    boxes = [shapely.box(k, 0, k + 1, 1) for k in range(3)]
    found = borders(boxes, NAME_0=["A", "A", "B"], GID_0=["AAA", "AAA", "BBB"])
    assert [(a.name, a.territory.area) for a in found.administrations] == [("A", 2), ("B", 1)]
    assert found.named("bbb").name == "B" and not found.indicative


def test_a_polygon_across_180_is_split():
    across = shapely.Polygon([(179, 0), (-179, 0), (-179, 1), (179, 1)])
    territory = borders([across], name=["A"]).named("A").territory
    assert territory.area == pytest.approx(2)
    assert not territory.intersects(shapely.Point(0, 0.5))


def test_a_crossed_outline_keeps_both_its_halves():
    bow = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    territory = borders([bow], name=["A"]).named("A").territory
    assert territory.is_valid and territory.area == pytest.approx(2)


def test_a_long_projected_edge_keeps_its_course():
    box = shapely.box(200e3, 5000e3, 800e3, 5500e3)
    [middle] = geopandas.GeoSeries([shapely.Point(500e3, 5500e3)], crs=32633).to_crs(4326)
    territory = borders([box], 32633, name=["A"]).named("A").territory
    assert territory.boundary.distance(middle) < 1e-5


@pytest.mark.parametrize(
    ("shape", "columns", "cause"),
    [
        (shapely.Point(0, 0), {"name": ["A"]}, "must be polygons or lines"),
        (shapely.box(0, 0, 1, 1), {"area": [1]}, "no column names"),
        (shapely.box(0, 0, 1, 1), {"name": [None]}, "row 1: name is empty"),
    ],
)
def test_bad_borders(shape, columns, cause):
    with pytest.raises(InputError, match=cause):
        borders([shape], **columns)


def test_the_bundled_borders_say_that_they_are_indicative():
    with journal.recording() as notes:
        found = read_borders(None)
    assert found.named("PL").territory.contains(shapely.Point(21, 52.2))
    assert found.indicative and "indicative" in warnings_in(notes)[0]


BOXES = [shapely.box(k, 0, k + 1, 1) for k in range(3)]


def names_of(found):
    return [each.name for each in found.administrations]


def test_provinces_are_merged_by_country_or_by_the_field_named():
    found = read_borders(FILES / "provinces.geojson")
    assert names_of(found) == ["Poland", "Czechia"]
    assert found.named("POL").territory.area == pytest.approx(1.2 * 0.9 + 1.3 * 1.3)
    apart = read_borders(FILES / "provinces.geojson", "NAME")
    assert names_of(apart) == ["Opolskie", "Slaskie", "Olomoucky"] and apart.named("PL") is None
    with pytest.raises(InputError, match=r"no column 'land'.* one of: name, admin, iso_a2"):
        read_borders(FILES / "provinces.geojson", "land")


@pytest.mark.parametrize(
    "columns",
    [
        {"name": ["Limburg", "Luxembourg", "Limburg"], "admin": ["Belgium", "Belgium", "NL"]},
        {"NAME_1": list("abc"), "COUNTRY": ["Belgium", "Belgium", "Netherlands"]},
        {"shapeName": list("abc"), "shapeGroup": ["BEL", "BEL", "NLD"]},
        {"NUTS_NAME": list("abc"), "CNTR_CODE": ["BE", "BE", "NL"]},
        {"nombre": list("abc"), "estado": ["Bélgica", "BELGICA", "Países Bajos"]},
        {"name": list("abc"), "iso_a2": ["BE", "-99", "NL"], "adm0_a3": ["BEL", "BEL", "NLD"]},
    ],
)
def test_the_country_is_found_in_the_usual_layers(columns):
    found = borders(BOXES, **columns)
    assert (found.named("Belgium").territory.area, found.named("nl").territory.area) == (2, 1)
    assert found.named("Luxembourg") is None


def test_a_column_that_holds_no_countries_merges_nothing():
    found = borders(BOXES, name=list("abc"), admin=["level 2"] * 3, state=["DE", "DE", "MD"])
    assert names_of(found) == list("abc")


def test_a_country_without_iso_codes_answers_to_them_all_the_same():
    with journal.recording() as notes:
        found = read_borders(FILES / "no-iso.geojson")
    for each in (found, read_borders(notes.inputs["borders"])):
        assert {each.named(name).name for name in ("FR", "FRA", "france")} == {"France"}
        assert each.named("-99") is None


def test_a_line_may_belong_to_both_sides_and_cross_180():
    line = shapely.LineString([(179, 0), (-179, 0)])
    found = borders([line], adm0_left=["A"], adm0_right=["B"])
    assert [each.territory.length for each in found.administrations] == [2, 2]
    with pytest.raises(InputError, match="A has both polygons and lines"):
        borders([line, BOXES[0]], name=["A", "A"])
