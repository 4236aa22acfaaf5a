"""Real registers, and results that are run again from their own copy of the stations."""

import json

import pytest
from click.testing import CliRunner
from pyproj import Transformer

import geosharing
from geosharing.cli.inspection import inspect
from support.tables import read, written


@pytest.mark.parametrize(
    ("file", "count", "name", "lon", "lat"),
    [
        ("pl_uke_5g3600_2024-06-25_extract.xlsx", 280, "1982", (19, 57, 8), (49, 17, 39)),
        ("us_fcc_3650_grandfathered_fss.csv", 86, "E000326", (-118, -34, -11.5), (34, 14, 20.7)),
        ("fr_anfr_SUP_SUPPORT.txt", 10, "411406", (-2, -54, -9), (48, 29, 12)),
    ],
)
def test_registers_load_unedited(shared_data, file, count, name, lon, lat):
    stations, _ = read(shared_data / "stations" / file, set="height_m=30")
    assert (len(stations), stations[0].name) == (count, name)
    place = [d + m / 60 + s / 3600 for d, m, s in (lon, lat)]
    assert [stations[0].lon, stations[0].lat] == pytest.approx(place, abs=1e-9)


def test_a_result_repeats_without_its_untidy_inputs(tmp_path):
    x, y = Transformer.from_crs(4326, 2154, always_xy=True).transform(6.45, 43.95)
    platforms = written(tmp_path, f"Nom;X;Y;Moc\nA;{x};{y};20\nB;{x};;20\n", "haps.csv")
    pattern = written(tmp_path, "angle_deg,gain_dbi\n0,12\n30,0\n180,-10\n", "dish.csv")
    victim = written(tmp_path, "preset,pattern,Height (ft)\nm1456-handset,dish.csv,30\n")
    first = geosharing.coordination_contour(
        haps=platforms,
        victim=victim,
        crs="EPSG:2154",
        column="power_dbm=Moc",
        set={"preset": "m1456-cdma", "beam_count": 7},
        skip_invalid=True,
        azimuth_step_deg=90,
        resolution_m=20_000,
        out=tmp_path / "first.gpkg",
    )
    for path in (platforms, pattern, victim):
        path.unlink()
    again = geosharing.run(first.path)
    for result in (first, again):
        assert result.layers["input_haps"].power_dbw.tolist() == [-10]
        assert result.layers["input_victim"][["height_m", "gain_dbi"]].values.tolist() == [
            [9.144, 12]
        ]
        assert result.layers["skipped_rows"][["row", "name"]].values.tolist() == [[3, "B"]]
        assert result.exceeded and "skipped" in result.summary[0]
    distances = [result.layers["radials"].distance_km.tolist() for result in (first, again)]
    assert distances[1] == pytest.approx(distances[0]) and min(distances[0]) > 0


def inspected(*arguments):
    done = CliRunner().invoke(inspect, list(map(str, arguments)), standalone_mode=False)
    return done.return_value, done.output


def test_inspect_shows_columns_rows_and_faults(tmp_path):
    path = written(tmp_path, "Nombre;Latitud;Longitud;Moc;Owner\nA;40,4;3,7 O;43;X\nB;95;1;43;Y\n")
    status, output = inspected(path, "--column", "power_dbm=Moc", "--json")
    found = json.loads(output)
    assert status == 2
    assert found["stations"] == [{"name": "A", "lon": -3.7, "lat": 40.4, "power_dbw": 13}]
    assert [each["read_as"] for each in found["columns"]] == [
        "name",
        "lat",
        "lon",
        "power_dbw",
        None,
    ]
    assert found["lacking"]["height_m"] == 1
    status, output = inspected(path, "--skip-invalid", "--set", "height_m=9")
    assert status == 0
    assert "separated by semicolons" in output and "row 3 (B): lat is 95" in output


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("lon,lat,preset\n5,44,m1456-cdma\n", "haps"),
        ("haps,lon,lat\nA,5,44\n", "beams"),
        ("angle_deg,gain_dbi\n0,12\n180,-10\n", "pattern"),
        ('name,wkt\nA,"POLYGON ((0 0, 1 0, 1 1, 0 0))"\n', "borders"),
    ],
)
def test_inspect_tells_the_kind(tmp_path, text, kind):
    assert json.loads(inspected(written(tmp_path, text), "--json")[1])["kind"] == kind
