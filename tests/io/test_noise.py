"""A receiver's noise, from its own columns and its preset's."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from geosharing import InputError
from geosharing.studies.inputs.stations import can_receive
from support.cases import run_case
from support.results import assert_same
from support.scenes import at, table
from support.tables import read

VSAT = {"preset": "sf1486-vsat-1.8m"}
DISH = {"height_m": 3, "frequency_mhz": 3700, "bandwidth_mhz": 1, "gain_dbi": 38}
DISH |= {"criterion_db": -10, "pattern": "f699"}
LNB_K = 51.25  # 0.7 dB


def receiver(columns, **options):
    rows = table(at(17.3, 50.6) | columns)
    [station], notes = read(rows, role="receivers", check=can_receive, **options)
    return station, {each.code for each in notes.messages} - {"presets-supplied"}


@pytest.mark.parametrize(
    ("columns", "kelvin", "code"),
    [
        (VSAT, 114.8, None),
        (VSAT | {"noise_figure_db": 0.7}, 50 + LNB_K, None),
        (VSAT | {"LNB noise temperature (K)": 25}, 75, None),
        (VSAT | {"Antenna noise temperature (K)": 20}, 84.8, None),
        (VSAT | {"antenna_temperature_k": 20, "noise_figure_db": 0.7}, 20 + LNB_K, None),
        (VSAT | {"noise_temperature_k": 40}, 40, None),
        (VSAT | {"Temperature (K)": 290}, 114.8, None),
        (VSAT | {"feeder_loss_db": 12}, 114.8, "feeder-before-lnb"),
        (
            VSAT | {"noise_temperature_k": 45, "antenna_temperature_k": 35},
            45,
            "system-temperature-is-whole",
        ),
        (DISH | {"noise_figure_db": 3}, 584.6, None),
        (DISH | {"noise_figure_db": 3, "antenna_temperature_k": 100}, 391.6, None),
        (DISH | {"noise_figure_db": 0.7}, 293 + LNB_K, "noise-figure-of-an-lnb"),
        ({"preset": "f1609-base-b-28ghz", "antenna_temperature_k": 100}, 973.5, None),
    ],
)
def test_system_temperature(columns, kelvin, code):
    station, codes = receiver(columns)
    assert station.system_temperature_k == pytest.approx(kelvin, abs=0.06)
    assert codes == {code} - {None}


@pytest.mark.parametrize(
    "sign",
    [
        {"pattern": "S580", "noise_figure_db": 0.7},
        {"satellite_lon_deg": 10, "noise_figure_db": 0.7},
        {"lnb_temperature_k": LNB_K},
    ],
)
def test_an_earth_station_without_an_antenna_temperature_is_cold_wherever_it_points(sign):
    station, codes = receiver(DISH | sign)
    assert station.pointed(90, 10).system_temperature_k == pytest.approx(30 + LNB_K, abs=0.01)
    assert codes == {"antenna-temperature-assumed"}


@pytest.mark.parametrize(
    ("own", "kelvin"),
    [
        ({"noise_temperature_k": 40}, 40),
        ({"noise_figure_db": 0.7}, 50 + LNB_K),
        ({"antenna_temperature_k": 20}, 84.8),
    ],
)
def test_a_preset_changes_its_base_as_a_row_does(own, kelvin):
    presets = {"mine": {"based_on": VSAT["preset"]} | own}
    station, _ = receiver({"preset": "mine"}, presets=presets)
    assert station.system_temperature_k == pytest.approx(kelvin, abs=0.01)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (VSAT | {"noise_temperature_k": 25, "antenna_temperature_k": 40}, "lnb_temperature_k"),
        (VSAT | {"lnb_temperature_k": 25, "noise_figure_db": 0.7}, "both given"),
        (DISH | {"preset": "m1456-handset", "antenna_temperature_k": 40}, "needs noise_figure_db"),
    ],
)
def test_a_mix_with_no_one_meaning_is_refused(columns, words):
    with pytest.raises(InputError, match=words):
        receiver(columns)


def test_an_lnbs_noise_figure_makes_a_vsat_of_about_100_k(tmp_path):
    noise_dbw = (
        run_case("lnb-noise-figure", tmp_path).layers["receivers"].set_index("name").noise_dbw
    )
    kelvin = 10 ** (noise_dbw / 10) / (1.380649e-23 * 153_600)
    assert dict(kelvin) == pytest.approx({"Preset": 114.8, "From the LNB label": 101.25}, abs=0.01)


def test_every_mix_repeats_from_its_result(tmp_path):
    mixes = [{}, {"noise_figure_db": 0.7}, {"antenna_temperature_k": 20}]
    mixes += [{"noise_temperature_k": 40}, {"lnb_temperature_k": 25}]
    first = geosharing.interference(
        transmitters=table(at(17.3, 50.7, "sf1486-central-omni")),
        receivers=pd.DataFrame([at(17.3, 50.6) | VSAT | each for each in mixes]),
        out=tmp_path / "first.gpkg",
    )
    assert len(np.unique(first.layers["receivers"].noise_dbw)) == len(mixes)
    assert_same(first, geosharing.run(first.path))
