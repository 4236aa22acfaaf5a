"""A value that a preset supplied is named, and warned of where the row makes it doubtful."""

import pytest

import geosharing
from geosharing.io import catalogue
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.stations import Haps
from support.cases import run_case
from support.scenes import at, table
from support.tables import read

MAST, VSAT, PLATFORM = "sf1486-central-omni", "sf1486-vsat-1.8m", "f1609-haps-28ghz"


def said(role, *rows):
    model = Haps if catalogue.presets()[rows[0]["preset"]]["kind"] == "haps" else GroundStation
    _, notes = read(table(*({"lon": 17.3, "lat": 50.6} | row for row in rows)), model, role)
    return [each for each in notes.messages if each.code != "preset-unconfirmed"]


def warnings(messages):
    return {each.code: each for each in messages if each.severity == "warning"}


@pytest.mark.parametrize(
    ("preset", "own", "code", "named"),
    [
        (MAST, {"power_dbw": 16}, "power-without-bandwidth", "bandwidth_mhz = 0.3072"),
        (MAST, {"eirp_dbw": 30, "frequency_mhz": 3600}, "power-without-bandwidth", "0.3072"),
        (MAST, {"bandwidth_mhz": 100}, "bandwidth-without-power", "power_dbw = -1"),
        (MAST, {"frequency_mhz": 3600, "gain_dbi": 13}, "channel-without-bandwidth", "0.3072"),
        (MAST, {"frequency_mhz": 26_000}, "preset-for-another-band", "gain_dbi = 10"),
        (MAST, {"pattern": "f699"}, "antenna-partly-borrowed", "gain_dbi = 10"),
        ("f1609-base-a-28ghz", {"gain_dbi": 21}, "antenna-partly-borrowed", "beamwidth_deg = 3.4"),
        (PLATFORM, {"min_elevation_deg": 5}, "antenna-partly-borrowed", "edge_gain_dbi = 29.5"),
        (PLATFORM, {"frequency_mhz": 47_300}, "preset-for-another-band", "power_dbw = -14.5"),
        (VSAT, {"frequency_mhz": 11_700}, "preset-for-another-band", "temperature_k = 114.8"),
        (VSAT, {"diameter_m": 2.4}, "antenna-partly-borrowed", "gain_dbi = 35.7"),
        (VSAT, {"gain_dbi": 33}, "antenna-partly-borrowed", "diameter_m = 1.8"),
        (VSAT, {"azimuth_deg": 110}, "elevation-from-preset", "elevation_deg = 20"),
        (VSAT, {"lon": 20, "lat": 65}, "elevation-from-preset", "elevation_deg = 20"),
    ],
)
def test_a_doubtful_value_is_warned_of_once_for_the_table(preset, own, code, named):
    rows = [{"preset": preset} | each for each in (own, {}, own)]
    found = warnings(said("receivers" if preset == VSAT else "transmitters", *rows))
    found.pop("odd-place", None)
    assert list(found) == [code]
    assert found[code].stations == ("s0", "s2") and named in found[code].text()


@pytest.mark.parametrize(
    ("role", "row"),
    [
        ("transmitters", {"preset": MAST, "power_dbw": 16, "bandwidth_mhz": 0.3072}),
        ("transmitters", {"preset": MAST, "power_dbw": -1, "height_m": 45}),
        ("transmitters", {"preset": MAST, "frequency_mhz": 3650}),
        ("receivers", {"preset": MAST, "power_dbw": 16}),
        ("receivers", {"preset": VSAT, "bandwidth_mhz": 36, "frequency_mhz": 4200}),
        ("receivers", {"preset": VSAT, "pattern": "s580", "satellite_lon_deg": 10}),
        ("receivers", {"preset": VSAT, "gain_dbi": 42, "diameter_m": 3.7}),
    ],
)
def test_a_row_that_fits_its_preset_gets_one_note(role, row):
    assert [(each.code, each.severity) for each in said(role, row)] == [
        ("presets-supplied", "note")
    ]


def test_bare_presets_get_one_note_of_what_they_supplied():
    ground = [name for name, entry in catalogue.presets().items() if entry["kind"] == "ground"]
    for role in ("transmitters", "receivers"):
        [note] = said(role, *({"preset": name} for name in ground))
        assert note.severity == "note" and len(note.stations) == len(ground)
    [note] = said("transmitters", {"preset": MAST, "frequency_mhz": 3600})
    assert "height_m = 30" in note.text() and "frequency_mhz" not in note.text()


def test_a_platforms_power_names_the_bandwidth_that_it_was_spread_over(tmp_path):
    case = "borrowed-bandwidth", tmp_path
    borrowed = run_case(*case, out=tmp_path / "borrowed.gpkg", azimuth_step_deg=30)
    own = run_case(*case, file="check.toml", azimuth_step_deg=30)
    for result in (borrowed, geosharing.run(borrowed.path)):
        assert "bandwidth_mhz = 5" in warnings(result.messages)["power-without-bandwidth"].text()
    assert "power-without-bandwidth" not in warnings(own.messages)


def test_so_do_the_powers_of_its_beams():
    result = geosharing.nadir_curve(
        haps=table(at(17, 50, "m1456-tdma")),
        beams=table(at(17, 50, power_dbw=-20)),
        receiver="m1456-handset",
        step_km=100,
    )
    assert "power-without-bandwidth" in warnings(result.messages)


@pytest.mark.parametrize(("victim", "is_far"), [(VSAT, True), ("f1609-base-b-31ghz", False)])
def test_a_typical_station_that_is_tuned_to_another_band(victim, is_far):
    result = geosharing.nadir_curve(haps=table(at(17, 50, PLATFORM)), receiver=victim, step_km=100)
    assert ("preset-tuned-away" in warnings(result.messages)) == is_far


@pytest.mark.parametrize(
    ("own", "options", "is_noted"),
    [
        ({}, {}, True),
        ({}, {"worst_month": True}, False),
        ({}, {"propagation": "free-space"}, False),
        ({"criterion_db": -6}, {}, False),
    ],
)
def test_a_criterion_for_any_month_that_is_judged_on_the_year(own, options, is_noted):
    result = geosharing.interference(
        transmitters=table(at(17.3, 50.7, MAST)),
        receivers=table(at(17.3, 50.6, VSAT, **own)),
        **options,
    )
    assert ("criterion-for-any-month" in {each.code for each in result.messages}) == is_noted
