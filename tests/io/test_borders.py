import geopandas
import pytest
import shapely

from geosharing.errors import InputError
from geosharing.io.borders import read_borders
from geosharing.runtime import journal
from support.journal import warnings_in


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
        (shapely.LineString([(0, 0), (1, 1)]), {"name": ["A"]}, "must be polygons"),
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
