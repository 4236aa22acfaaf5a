"""What the engine tells the live panel."""

import json
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
from click.testing import CliRunner

import geosharing
from geosharing.cli.main import commands

EXAMPLES = Path(__file__).parents[2] / "examples"
NEAR_ITALY = {"name": "Tinée", "lon": 6.62, "lat": 44.0, "preset": "m1456-cdma"}
ITALY = {"neighbour": "Italy", "limit": "m1456-cochannel"}
MAST = {"lon": 5.47, "lat": 44.39, "preset": "sf1486-central-omni"}
VSAT = {"name": "Dish", "lon": 5.6, "lat": 44.39, "preset": "sf1486-vsat-1.8m"}


def saved(path, rows):
    table = pd.DataFrame(rows)
    points = geopandas.points_from_xy(table.pop("lon"), table.pop("lat"), crs=4326)
    geopandas.GeoDataFrame(table, geometry=points).to_file(path)
    return path


@pytest.fixture
def ask(tmp_path):
    def run(question, study, **options):
        flags = [
            f"--{name.replace('_', '-')}="
            + str(saved(tmp_path / f"{name}.gpkg", value) if isinstance(value, list) else value)
            for name, value in options.items()
        ]
        words = ["live", question, study, str(tmp_path / "map"), *flags]
        return json.loads(CliRunner().invoke(commands, words, catch_exceptions=False).stdout)

    return run


def edited(rows, edits, role):
    rows = [dict(each) for each in rows]
    for edit in edits:
        if edit["role"] == role:
            rows[edit["row"]][edit["column"]] = edit["value"]
    return pd.DataFrame(rows)


def test_only_an_exact_answer_that_holds_everywhere_is_compliant(ask):
    weak = [NEAR_ITALY | {"peak_pfd_4khz_dbw_m2": -160}]
    assert ask("exact", "border-check", haps=weak, **ITALY)["verdict"] == "compliant"
    assert ask("coarse", "border-check", haps=weak, **ITALY)["verdict"] is None
    wide = [NEAR_ITALY | {"coverage_radius_km": 40}]
    unsearched = ask("exact", "border-check", haps=wide, radius_km=5, **ITALY)
    assert unsearched["verdict"] == "incomplete"


def test_a_map_has_no_verdict_and_its_raster_holds_the_peak(ask):
    small = {"radius_km": 20, "resolution_m": 1000, "reference_bandwidth_khz": 4}
    answer = ask("exact", "pfd-map", haps=[NEAR_ITALY], **small)
    assert answer["verdict"] is None and answer["margin_db"] is None
    [path] = [each["file"] for each in answer["layers"] if "file" in each]
    with rasterio.open(path) as file:
        assert np.nanmax(file.read(1)) == pytest.approx(-98.2, abs=0.3)  # M.1456's


def test_sliders_work_on_the_tables_own_columns_and_only_where_they_count(ask):
    masts = [MAST | {"name": "A", "EIRP (W)": 20.0, "height_m": 31}, MAST | {"name": "B"}]
    dish = [VSAT | {"satellite_lon_deg": -27.5}]
    found = ask("stations", "interference", transmitters=masts, receivers=dish)
    controls = {each["name"]: each["controls"] for each in found}
    assert controls["A"]["power"] == {"column": "EIRP (W)", "value": 20, "is_watts": True}
    assert controls["A"]["height"] == {"column": "height_m", "value": 31, "is_watts": False}
    assert controls["B"]["power"]["column"] == "power_dbw"
    assert list(controls["Dish"]) == ["height", "satellite", "shielding"]
    zone = {"receivers": dish, "interferer": "sf1486-terminal", "shielding_db": 20}
    receiver, interferer = ask("stations", "exclusion-zone", **zone)
    assert "shielding" not in receiver["controls"]  # the study's own would overrule it
    assert list(interferer["controls"]) == ["power", "height"]


def test_each_platform_is_cut_by_its_own_excess_and_no_more(ask):
    platforms = [
        NEAR_ITALY | {"coverage_radius_km": 40},
        NEAR_ITALY | {"name": "Weak", "lat": 44.3, "peak_pfd_4khz_dbw_m2": -160},
        NEAR_ITALY | {"name": "Closer", "lon": 6.8, "coverage_radius_km": 40},
    ]
    edits = ask("back-off", "border-check", haps=platforms, **ITALY)
    assert [each["row"] for each in edits] == [0, 2]
    after = geosharing.border_check(haps=edited(platforms, edits, "haps"), **ITALY)
    margins_db = after.layers["verdicts"].set_index("station").margin_db
    assert not after.exceeded and margins_db[["Tinée", "Closer"]].between(0, 0.05).all()


def test_beams_are_cut_one_by_one(ask):
    beams = [{"name": "Away", "lon": 6.3, "lat": 44.0}, {"name": "Over", "lon": 7.0, "lat": 44.26}]
    edits = ask("back-off", "border-check", haps=[NEAR_ITALY], beams=beams, **ITALY)
    lowered = edited(beams, edits, "beams")
    after = geosharing.border_check(haps=pd.DataFrame([NEAR_ITALY]), beams=lowered, **ITALY)
    assert not after.exceeded and after.layers["verdicts"].margin_db.min() < 0.05
    assert lowered.power_dbw[1] < lowered.power_dbw[0] - 3


def test_a_receiver_is_protected_by_fewer_watts(ask):
    masts, dish = [MAST | {"name": "A", "Power (W)": 2.0}], [VSAT | {"satellite_lon_deg": -27.5}]
    before = geosharing.interference(transmitters=pd.DataFrame(masts), receivers=pd.DataFrame(dish))
    [edit] = ask("back-off", "interference", transmitters=masts, receivers=dish)
    margin_db = before.layers["receivers"].margin_db[0]
    assert margin_db < -3 and edit["column"] == "Power (W)"
    assert margin_db - 0.05 < 10 * np.log10(edit["value"] / 2) <= margin_db


def test_no_edit_is_offered_where_no_power_complies(ask):
    capped = [NEAR_ITALY | {"coverage_radius_km": 40, "max_back_off_db": 1}]
    with pytest.raises(geosharing.InputError, match="Italy"):
        ask("back-off", "border-check", haps=capped, **ITALY)


def test_no_slider_writes_to_a_column_that_is_read_as_something_else(ask):
    masts = [MAST | {"name": "A", "power_dbw": 30.0}, MAST | {"name": "B"}]
    given = {"transmitters": masts, "receivers": [VSAT | {"satellite_lon_deg": -27.5}]}
    own, blank, _ = ask(
        "stations", "interference", column="transmitters.eirp_dbw=power_dbw", **given
    )
    assert own["controls"]["power"]["value"] == 30 and "power" not in blank["controls"]


def test_a_presets_slider_takes_over_the_eirp_that_was_set(ask):
    zone = {"receivers": [VSAT | {"satellite_lon_deg": -27.5}], "interferer": "sf1486-terminal"}
    _, interferer = ask("stations", "exclusion-zone", set="interferer.eirp_dbw=10", **zone)
    assert interferer["controls"]["power"] == {"column": "eirp_dbw", "value": 10, "is_watts": False}


def test_a_mast_whose_height_is_above_sea_level_has_its_sliders(ask):
    mast, *_ = ask(
        "stations",
        "interference",
        transmitters=[MAST | {"name": "A", "height_amsl_m": 1900}],
        receivers=[VSAT | {"satellite_lon_deg": -27.5}],
        terrain=EXAMPLES.parent / "data" / "demo",
    )
    assert mast["name"] == "A" and mast["controls"]["height_amsl"]["value"] == 1900
