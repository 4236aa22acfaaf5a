"""A register written as a layer: studies read the same stations from it, and lose nothing."""

import json
from pathlib import Path

import geopandas
import pytest
from click.testing import CliRunner

import geosharing
from geosharing.cli.inspection import inspect
from geosharing.errors import InputError
from geosharing.io.parsing.cells import NEVER_ASSUMED
from geosharing.io.parsing.spellings import source_named
from geosharing.io.registers.choices import choices
from geosharing.io.stations.roles import MODELS
from support.tables import read, said, written

PLACE = "17.3,50.7"
MACRO = ["preset=imt-macro-3500"]


def inspected(path, *words, **options):
    words += tuple(f"--{name}={each}" for name, given in options.items() for each in given)
    done = CliRunner().invoke(inspect, [str(path), *words], standalone_mode=False)
    if done.exception:
        raise done.exception
    return done.output


def reviewed(path, *words, **options):
    return json.loads(inspected(path, "--review", *words, **options))


def meanings(review):
    return {each["header"]: (each["field"], each["unit"]) for each in review["columns"]}


def as_layer(path, folder, *words, role="transmitters", **options):
    """In a folder of its own, from which no relative path holds."""
    out = folder / "elsewhere" / "stations.gpkg"
    out.parent.mkdir(exist_ok=True)
    inspected(path, f"--kind={role}", f"--out={out}", "--overwrite", *words, **options)
    return out


def assert_same_stations(path, folder, role="transmitters", **options):
    layer = as_layer(path, folder, role=role, **options)
    expected, before = read(path, role=role, **options)
    found, after = read(layer, role=role)
    values = [[each.model_dump(exclude={"preset"}) for each in side] for side in (found, expected)]
    assert values[0] == values[1]
    assert [each.borrowed for each in found] == [each.borrowed for each in expected]
    assert {each.code for each in after.messages} <= {each.code for each in before.messages}
    return geopandas.read_file(layer)


@pytest.mark.parametrize(
    "file",
    [
        "pl_uke_5g3600_2024-06-25_extract.xlsx",
        "us_fcc_3650_grandfathered_fss.csv",
        "fr_anfr_SUP_SUPPORT.txt",
    ],
)
def test_real_registers_give_the_same_stations(shared_data, tmp_path, file):
    layer = assert_same_stations(shared_data / "stations" / file, tmp_path, set=MACRO)
    assert layer.power_dbw.isna().all() and (layer.preset == "imt-macro-3500").all()


@pytest.mark.parametrize(
    ("header", "cells", "own"),
    [
        ("Power (dBm),Height (ft)", "43,100", {"power_dbw": 13, "height_m": 30.48}),
        ("EIRP (dBW),gain_dbi", "40,17", {"power_dbw": 23}),
        ("EIRP (dBm)", "70", {"eirp_dbw": 40}),  # the gain is the preset's
        ("Power density (dBW/MHz),bandwidth_mhz", "0,10", {"power_dbw": 10}),
        ("Power density (dBm/MHz)", "30", {"power_density_dbw_mhz": 0}),
        ("Frequency (MHz)", "3400-3480", {"frequency_mhz": 3440, "bandwidth_mhz": 80}),
        ("Class,Pol", "56M0D7W,H", {"bandwidth_mhz": 56, "polarization": "horizontal"}),
        ("Downtilt,sector_count", "4,3", {"elevation_deg": -4, "sector_count": 3}),
        ("pattern,azimuth_beamwidth_deg", "F1336-sector,360", {"pattern": "f1336-sector"}),
    ],
)
def test_the_layer_has_the_rows_own_values_in_our_units(tmp_path, header, cells, own):
    path = written(tmp_path, f"name,lon,lat,{header}\nA,{PLACE},{cells}\nA,{PLACE},{cells}\n")
    layer = assert_same_stations(path, tmp_path, set=["preset=SF1486-central-sector"])
    assert layer.iloc[0][list(own)].to_dict() == own
    assert layer.name.tolist() == ["A (row 2)", "A (row 3)"]


def test_files_named_by_a_relative_path_are_still_found(tmp_path):
    (tmp_path / "antennas").mkdir()
    written(tmp_path, "angle_deg,gain_dbi\n0,12\n30,0\n180,-10\n", "antennas/dish.csv")
    written(tmp_path, "offset_mhz,attenuation_db\n10,30\n20,45\n", "mask.csv")
    path = written(tmp_path, f"lon,lat,pattern,emission_mask\n{PLACE},antennas/dish.csv,mask.csv\n")
    layer = assert_same_stations(path, tmp_path, set=MACRO)
    assert Path(layer.pattern[0]) == tmp_path / "antennas" / "dish.csv"
    assert layer.gain_dbi.isna().all()


def test_receivers_take_their_own_side(tmp_path):
    text = f"lon,lat,Tx frequency (MHz),Rx frequency (MHz),ERP\n{PLACE},6000,3700,12\n"
    given = ["preset=sf1486-vsat-1.8m"]
    layer = assert_same_stations(written(tmp_path, text), tmp_path, "receivers", set=given)
    assert layer.iloc[0][["frequency_mhz", "kept_ERP"]].tolist() == [3700, "12"]


def test_a_column_of_the_other_role_that_cannot_be_used_is_kept(tmp_path):
    path = written(tmp_path, f"lon,lat,height_m,EIRP (dBm)\n{PLACE},5,60\n")  # without a gain
    assert assert_same_stations(path, tmp_path, "receivers")["kept_EIRP (dBm)"].tolist() == ["60"]


def test_a_height_above_sea_level_waits_for_the_studys_terrain(tmp_path):
    path = written(tmp_path, f"lon,lat,Antenna height (ft AMSL)\n{PLACE},1000\n")
    layer = as_layer(path, tmp_path, set=MACRO)
    assert geopandas.read_file(layer).height_amsl_m.tolist() == [304.8]
    with pytest.raises(InputError, match="above sea level"):
        read(layer)


def test_unused_columns_stay_and_are_never_read_but_still_doubted(tmp_path):
    text = f"name,lon,lat,Operator,Permit ID,Azimuth,Class,Moc\nA,{PLACE},Ñ,007,90,56M0D7W,43\n"
    layer = as_layer(written(tmp_path, text), tmp_path, ignore=["Azimuth", "Class"], set=MACRO)
    kept = geopandas.read_file(layer).filter(like="kept_").iloc[0].tolist()
    assert kept == ["Ñ", "007", "90", "56M0D7W", "43"]
    [station], notes = read(layer)
    assert (station.azimuth_deg, station.bandwidth_mhz, station.power_dbw) == (None, 100, 16)
    assert "kept_Moc was ignored" in said(notes)
    assert read(layer, column="power_dbm=kept_Moc")[0][0].power_dbw == 13


def test_bad_rows_need_consent_and_leave_every_study_incomplete(tmp_path):
    text = "name,lon,lat,power_dbw\nA,19,52,-60\nB,19,95,-60\nC,19,52.1,much\n"
    path, given = written(tmp_path, text), ["preset=sf1486-central-omni", "power_dbw=0"]
    with pytest.raises(InputError, match="skip_invalid"):
        as_layer(path, tmp_path, set=given)
    layer = geopandas.read_file(as_layer(path, tmp_path, "--skip-invalid", set=given))
    assert layer.left_out.notna().tolist() == [False, True, True]
    assert "stations.csv, row 4" in layer.left_out[2] and "'much'" in layer.left_out[2]
    assert layer.power_dbw.isna().tolist() == [False, False, True]
    result = geosharing.border_check(transmitters=layer, limit="rr-5.430a", verdicts_only=True)
    assert result.layers["verdicts"].compliant.all()
    assert result.exceeded and result.layers["skipped_rows"].name.tolist() == ["B", "C"]
    layer.loc[2, ["power_dbw", "left_out"]] = -50, None
    assert [each.name for each in read(layer)[0]] == ["A", "C"]


def test_a_refused_file_still_lists_its_columns_and_all_its_faults(tmp_path):
    text = "Site,Ost,Nord,Tx power,Height,Altura\nA,17.3,50.7,43,30,12\n"
    path = written(tmp_path, text)
    review = reviewed(path, set=["gain_dbi=much"])
    assert {each["code"]: each["columns"] for each in review["faults"]} == {
        "columns-ambiguous": ["Height", "Altura"],
        "bad-setting": [],
        "position-columns-missing": [],
        "column-lacks-unit": ["Tx power"],
    }
    assert meanings(review)["Tx power"] == ("power_dbw", "")
    mended = ["lon=Ost", "lat=Nord", "power_dbm=Tx power", "height_ft=Height"]
    review = reviewed(path, column=mended, set=["pattern=isotropic"])
    assert not review["faults"] and meanings(review)["Height"] == ("height_m", "ft")
    assert [each["column"] for each in review["needs"] if each["lacking"]] == [
        "frequency_mhz",
        "bandwidth_mhz",
    ]


@pytest.mark.parametrize("role", ["transmitters", "haps"])
def test_every_choice_names_its_column_in_its_unit(role):
    for field, units in list(choices(MODELS[role]).items())[12:]:  # behind the position's
        bare, *stated = (source_named(key, MODELS[role]) for key in units.values())
        assert {each.field for each in (bare, *stated)} == {field}
        assert len({each.unit for each in stated}) == len(stated)
        assert bare.lacks_unit == (field in NEVER_ASSUMED)


@pytest.mark.parametrize(
    ("unit", "cell"), [("DDMMSS", "171800"), ("DDMM.MM", "1718.0"), ("DD.MMSS", "17.1800")]
)
def test_packed_degrees_can_be_chosen(tmp_path, unit, cell):
    key = choices(MODELS["transmitters"])["lon"][unit]
    review = reviewed(written(tmp_path, f"name,E,lat\nA,{cell},50.7\n"), column=[f"{key}=E"])
    assert review["stations"][0]["lon"] == pytest.approx(17.3)
    assert meanings(review)["E"] == ("lon", unit)


def test_the_register_is_never_overwritten(tmp_path):
    layer = as_layer(written(tmp_path, f"lon,lat\n{PLACE}\n"), tmp_path)
    with pytest.raises(InputError, match="other than the register"):
        inspected(layer, f"--out={layer}", "--overwrite")
