"""Ordinary slips, which must not end in a quiet wrong answer or a lost file."""

import geopandas
import numpy as np
import pytest

import geosharing
from support.scenes import at, boxes, command, table, warned

MAST, VSAT = at(20, 50.1, "sf1486-central-omni"), at(20, 50, "sf1486-vsat-1.8m", azimuth_deg=180)
SMALL = {"radius_km": 30, "resolution_m": 5000}


def interference(mast=MAST, vsat=VSAT):
    return geosharing.interference(
        transmitters=table(mast), receivers=table(vsat), propagation="free-space"
    )


def test_a_result_with_real_beams_is_not_given_a_generated_layout(tmp_path):
    haps, beams = table(at(0, 0, "m1456-cdma")), table(at(0.2, 0, power_dbw=-10, gain_dbi=30))
    real, generated = (
        geosharing.pfd_map(haps=haps, beams=each, out=tmp_path / f"{name}.gpkg", **SMALL).path
        for name, each in (("real", beams), ("generated", None))
    )
    with pytest.raises(geosharing.InputError, match="Give it as beams too"):
        geosharing.pfd_map(haps=real, **SMALL)
    assert len(geosharing.pfd_map(haps=real, beams=real, **SMALL).layers["beams"]) == 1
    assert len(geosharing.pfd_map(haps=generated, **SMALL).layers["beams"]) == 700


def test_an_input_is_never_overwritten(tmp_path):
    file = tmp_path / "haps.gpkg"
    geopandas.GeoDataFrame(
        {"preset": ["m1456-cdma"]}, geometry=geopandas.points_from_xy([0], [0]), crs=4326
    ).to_file(file)
    content = file.read_bytes()
    with pytest.raises(geosharing.InputError, match="the study reads this file"):
        geosharing.pfd_map(haps=file, out=file, overwrite=True)
    assert file.read_bytes() == content


def test_beams_with_only_aim_points_follow_the_platforms_isoflux_rule():
    aims = table(at(0.1, 0), at(0, -0.2))
    result = geosharing.pfd_map(
        haps=table(at(0, 0, "m1456-cdma")),
        beams=aims,
        reference_bandwidth_khz=4,
        radius_km=25,
        resolution_m=50,
    )
    assert result.rasters["pfd"].at(aims.lon, aims.lat) == pytest.approx([-98.2] * 2, abs=0.1)


@pytest.mark.parametrize(
    ("mast", "vsat", "words"),
    [
        ({"lon": 50.1, "lat": 20}, {}, "may be swapped"),
        ({}, {"criterion_db": 10}, "minus sign missing"),
        ({}, {"diameter_m": 4.5}, "more than 4 dB"),
    ],
)
def test_likely_mistakes_are_warned_of(mast, vsat, words):
    assert warned(interference(MAST | mast, VSAT | vsat), words) and not warned(
        interference(), words
    )


def test_a_sector_without_a_width_encloses_the_usual_ones():
    sector = {
        "pattern": "f1336-sector",
        "gain_dbi": 17,
        "azimuth_deg": 130,
        "elevation_deg": -6,
        "polarization": "X",
    }
    unknown, *usual = (
        interference(MAST | sector | {"azimuth_beamwidth_deg": deg}) for deg in (None, 65, 90, 120)
    )
    assert warned(unknown, "120° wide")
    assert all(
        unknown.layers["paths"].tx_gain_dbi[0] >= each.layers["paths"].tx_gain_dbi[0]
        for each in usual
    )


def test_a_dishs_gain_follows_from_its_diameter():
    dish = {
        "pattern": "f699",
        "diameter_m": 1.2,
        "height_m": 30,
        "frequency_mhz": 3500,
        "bandwidth_mhz": 1,
        "power_dbw": 0,
    }
    gain_dbi = interference(at(20, 50.1, **dish)).layers["paths"].tx_gain_dbi[0]
    assert gain_dbi == pytest.approx(20 * np.log10(1.2 * 3500 / 299.79) + 7.7, abs=0.01)


def test_a_named_index_counts_as_a_column_and_a_misspelt_name_gets_a_hint():
    haps = table(at(17, 50.8, "m1456-cdma", name="Own", beam_count=7)).set_index("name")
    borders = boxes(Poland=(14, 50.3, 20, 53), Czechia=(15, 48, 19, 50.3)).set_index("name")
    assert set(geosharing.border_check(haps=haps, borders=borders).layers["verdicts"].station) == {
        "Own"
    }
    by_old_name = geosharing.border_check(haps=haps, borders=borders, neighbour="Czech Republic")
    assert set(by_old_name.layers["verdicts"].administration) == {"Czechia"}
    with pytest.raises(geosharing.InputError, match="did you mean czechia"):
        geosharing.border_check(haps=haps, borders=borders, neighbour="Chechia")


def test_a_study_file_can_name_its_other_outputs(tmp_path):
    table(at(0, 0, "m1456-cdma")).to_csv(tmp_path / "haps.csv", index=False)
    (tmp_path / "s.toml").write_text(
        "study = 'space-science'\nhaps = 'haps.csv'\nreport = 'r.html'\nlanguage = 'es'\n"
    )
    assert command("run", tmp_path / "s.toml").returncode == 0
    assert '<html lang="es"' in (tmp_path / "r.html").read_text(encoding="utf-8")
