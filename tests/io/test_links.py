import geopandas
import pandas as pd
import pytest
import shapely

from geosharing import InputError
from geosharing.io.stations.links import read_links
from geosharing.options.gso_arc import Options
from geosharing.runtime import journal
from support.journal import warnings_in

ENDS = {"a_lon": 1, "a_lat": 40, "b_lon": 1.1, "b_lat": 40, "preset": "f1669-link"}


def read(source, **options):
    return read_links(Options(receivers=source, **options), "receivers")


def drawn(*wkt):
    shapes = shapely.from_wkt(list(wkt))
    return geopandas.GeoDataFrame({"preset": ["f1669-link"] * len(wkt)}, geometry=shapes, crs=4326)


def test_prefixed_columns_hold_for_one_end():
    table = pd.DataFrame([ENDS | {"code": "L1", "height_m": 12, "b_height_m": 45}])
    a, b = read(table, column="name=code")
    assert (a.name, a.height_m, a.far_end) == ("L1 A", 12, (1.1, 40, 45))
    assert (b.name, b.height_m, b.far_end) == ("L1 B", 45, (1, 40, 12))


def test_a_link_with_one_bad_end_is_skipped_whole():
    table = pd.DataFrame([ENDS | {"b_height_m": -5}, ENDS])
    assert [end.name for end in read(table, skip_invalid=True)] == ["link 2 A", "link 2 B"]


def test_a_long_line_in_a_projection_is_still_one_link():
    ends = read(drawn("MULTILINESTRING ((20 69, 22 69.3))").to_crs(3857))
    assert [end.lon for end in ends] == pytest.approx([20, 22])


@pytest.mark.parametrize(
    "wkt, message",
    [
        (["LINESTRING (1 40, 1.1 40, 1.2 40.01)"], "has a corner"),
        (["LINESTRING (1 40, 1 40)"], "in one place"),
        (["LINESTRING (1 40, 1.1 40)", "POINT (1 40)"], "row 2: it is not a line"),
    ],
)
def test_what_is_no_link_is_refused(wkt, message):
    with pytest.raises(InputError, match=message):
        read(drawn(*wkt))


def test_ends_marked_in_another_way_are_not_dropped_in_silence():
    with journal.recording() as notes:
        read(pd.DataFrame([ENDS | {"height_a_m": 80, "gain_dbi_b": 50, "a_gain_dbi": 40}]))
    assert any(": height_a_m, gain_dbi_b was not read" in each for each in warnings_in(notes))
