"""Border checks against provinces, lines, and layers without ISO codes."""

from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely

import geosharing

FILES = Path(__file__).parents[1] / "cases" / "files"
LINE = FILES / "border-line.geojson"
MAST = {"name": "A", "height_m": 30, "frequency_mhz": 3500, "bandwidth_mhz": 10, "power_dbw": 0}
MAST |= {"pattern": "isotropic", "lon": 17.6, "lat": 50.4}
LIMIT = {"angle_deg": [0], "pfd_dbw_m2": [-95], "bandwidth_khz": 10_000, "height_m": 30}
ON_THE_LINE = LIMIT | {"name": "line", "place": "border"}


def check(borders, limit=ON_THE_LINE, mast=MAST, **more):
    return geosharing.border_check(
        transmitters=pd.DataFrame([mast]),
        borders=borders,
        limit=limit,
        propagation="free-space",
        **more,
    )


def test_a_station_s_own_provinces_are_no_neighbours_even_on_a_repeat(tmp_path):
    first = check(FILES / "provinces.geojson", borders_field="iso_a2", out=tmp_path / "r.gpkg")
    for result in (first, geosharing.run(first.path)):
        assert list(result.layers["verdicts"].administration) == ["CZ"]


def test_france_is_not_its_own_neighbour():
    mast = MAST | {"lon": 6.9, "lat": 44, "administration": "FR"}
    verdicts = check(FILES / "no-iso.geojson", mast=mast).layers["verdicts"]
    assert list(verdicts.administration) == ["Italy"]


def test_a_line_gives_the_margin_of_the_territory_behind_it(tmp_path):
    behind = shapely.Polygon([(17, 50.3), (18.2, 50), (17, 49)])
    area = check(geopandas.GeoDataFrame({"name": ["Czechia"]}, geometry=[behind], crs=4326))
    line = check(LINE, out=tmp_path / "r.gpkg", report=tmp_path / "r.html")
    for result in (line, geosharing.run(line.path)):
        [verdict] = result.layers["verdicts"].itertuples()
        assert verdict.margin_db == pytest.approx(area.layers["verdicts"].margin_db[0], abs=0.01)
        # 1 W over a sphere of 25.9 km is −99.3 dB(W/m²).
        assert verdict.margin_db == pytest.approx(4.3, abs=0.3) and verdict.compliant
    assert "station-in-no-territory" not in [each.code for each in line.messages]


def test_a_line_can_be_exceeded():
    result = check(LINE, mast=MAST | {"power_dbw": 10})
    assert list(result.layers["verdicts"].verdict) == ["exceeded"] and result.exceeded


def test_a_line_does_not_serve_a_limit_on_the_whole_territory():
    result = check(LINE, LIMIT | {"name": "inland"})
    [verdict] = result.layers["verdicts"].itertuples()
    assert (verdict.verdict, result.exceeded) == ("incomplete", True)
    assert "only its border line" in verdict.reason
