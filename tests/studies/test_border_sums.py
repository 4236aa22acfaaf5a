"""Masts, sums and stations with no verdict, in border-check and back-off."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from support.cases import case_folder, run_case
from support.plain import GEOD
from support.scenes import at, boxes, command, table

BORDERS = boxes(Home=(15, 49, 20.1, 51), Other=(20.1, 49.9, 20.35, 50.1), Far=(-60, -9, -59, -8))
SCENE = {"borders": BORDERS, "limit": "rr-5.430a", "neighbour": "Other", "radius_km": 600}
OPEN = SCENE | {"propagation": "free-space", "no_gases": True}
MAST = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 20, "height_m": 3}


def free_space_margin_db(lon_deg, power_dbw):
    """Of isotropic stations at 50° N, at the nearest point of Other."""
    lon_deg, power_dbw = np.broadcast_arrays(np.atleast_1d(lon_deg), power_dbw)
    distance_m = GEOD.inv(*np.broadcast_arrays(lon_deg, 50.0, 20.1, 50.0))[2]
    pfd_w_m2 = 10 ** (power_dbw / 10) * 0.004 / 20 / (4 * np.pi * distance_m**2)
    return -154.5 - 10 * np.log10(pfd_w_m2.sum())


def test_the_thirteenth_station_is_summed(tmp_path):
    result = run_case("thirteenth-station", tmp_path)
    [total] = result.layers["summed_verdicts"].itertuples()
    stations = pd.read_csv(tmp_path / "thirteenth-station" / "transmitters.csv")
    ends = np.broadcast_arrays(stations.lon, stations.lat, total.geometry.x, total.geometry.y)
    pfd_w_m2 = 10**-2.3 * 0.004 / 20 / (4 * np.pi * GEOD.inv(*ends)[2] ** 2)
    gases_db = 0.007 * total.distance_km
    assert total.pfd_dbw_m2 == pytest.approx(10 * np.log10(pfd_w_m2.sum()) - gases_db, abs=0.03)
    assert total.margin_db < -7.6 and result.summary[1].startswith("Summed: Exceeded")
    assert not result.exceeded and "sum-exceeded" in [each.code for each in result.messages]


def test_stations_far_apart_are_summed_where_their_views_overlap():
    lon, power_dbw = np.array([15.5, 19.9]), np.array([0, -26])
    stations = table(*(at(x, 50, power_dbw=p, **MAST) for x, p in zip(lon, power_dbw, strict=True)))
    sums = geosharing.border_check(transmitters=stations, **OPEN).layers["summed_verdicts"]
    assert sums.margin_db.tolist() == pytest.approx(
        [free_space_margin_db(lon, power_dbw)], abs=0.01
    )


def test_sectors_as_rows_are_the_same_mast_as_one_row(tmp_path):
    rows, mast = (
        run_case("sectors-as-rows", tmp_path, file=f"{n}.toml") for n in ("study", "check")
    )
    verdicts = rows.layers["verdicts"]
    assert rows.exceeded and verdicts.station.tolist() == ["Sector 1", "Sector 2", "Sector 3"]
    assert verdicts.margin_db.values == pytest.approx(
        mast.layers["verdicts"].margin_db[0], abs=0.01
    )
    assert set(verdicts.mast) == {"the mast of Sector 1, Sector 2, Sector 3"}
    assert rows.summary[0].startswith("Exceeded in 1 of 1 checks")


@pytest.mark.parametrize(
    ("second", "added_db"),
    [
        ({}, 3.01),
        ({"frequency_mhz": 3519}, 3.01),
        ({"frequency_mhz": 3520}, 0),
        ({"lat": 50.002}, 0),
    ],
    ids=["same channel", "overlapping", "next channel", "next mast"],
)
def test_rows_are_one_station_only_on_one_mast_and_channel(second, added_db):
    first = at(19.9, 50, power_dbw=-30, **MAST)
    verdicts = geosharing.border_check(transmitters=table(first, first | second), **OPEN)
    expected_db = free_space_margin_db(19.9, -30) - added_db
    assert verdicts.layers["verdicts"].margin_db.values == pytest.approx(expected_db, abs=0.01)


def test_narrow_carriers_add_up_within_the_reference_bandwidth():
    limit = {"name": "own", "angle_deg": [0], "pfd_dbw_m2": [-100], "bandwidth_khz": 1000}
    carrier = at(19.9, 50, power_dbw=0, **MAST) | {"bandwidth_mhz": 0.2}
    rows = table(*(carrier | {"frequency_mhz": mhz} for mhz in (3500, 3500.6, 3502)))
    result = geosharing.border_check(transmitters=rows, **OPEN | {"limit": limit})
    margin_db = result.layers["verdicts"].set_index("station").margin_db
    assert margin_db[["s0", "s1"]].values == pytest.approx(margin_db.s2 - 3.01, abs=0.01)


def test_rows_of_one_platform_are_one_station():
    half = at(19.5, 50, "m1456-cdma", coverage_radius_km=8, beam_count=7, power_dbw=-10)
    halves, whole = (
        geosharing.border_check(haps=haps, borders=BORDERS, limit="m1456-cochannel")
        .layers["verdicts"]
        .margin_db
        for haps in (table(half, half), table(half | {"power_dbw": -10 + 10 * np.log10(2)}))
    )
    assert halves.tolist() == pytest.approx([whole[0]] * 2, abs=0.01)


def test_back_off_holds_a_mast_without_together():
    row = at(19.9, 50, power_dbw=-20, **MAST)
    result = geosharing.back_off(transmitters=table(row, row), **OPEN)
    cut_db = result.layers["transmitters"].back_off_db
    assert cut_db.values == pytest.approx(3.01 - free_space_margin_db(19.9, -20), abs=0.03)


def test_together_holds_the_sum_of_many_stations():
    lat = np.linspace(49.9, 50.1, 14)
    stations = table(*(at(20.05, y, power_dbw=-35, **MAST) for y in lat))
    result = geosharing.back_off(transmitters=stations, **OPEN, together=True)
    lowered = result.layers["transmitters"]
    ends = np.broadcast_arrays(
        20.05, lowered.geometry.y.values[:, None], 20.1, np.linspace(49.9, 50.1, 400)
    )
    pfd_w_m2 = 10 ** (lowered.power_dbw.values[:, None] / 10) / (
        4 * np.pi * GEOD.inv(*ends)[2] ** 2
    )
    assert 0 <= -154.5 - 10 * np.log10(pfd_w_m2.sum(axis=0).max() * 0.004 / 20) < 0.05


def test_a_station_that_the_outline_puts_in_the_neighbour_is_incomplete(tmp_path):
    result = run_case("station-left-out", tmp_path)
    rows = result.layers["verdicts"].set_index("station")
    assert rows.verdict.to_dict() == {"Border town": "incomplete", "Inland": "compliant"}
    assert "bundled outlines put it in Poland" in rows.reason["Border town"]
    assert result.exceeded and result.summary[0].startswith("Incomplete: a check of Border town")
    study = case_folder("station-left-out", tmp_path) / "study.toml"
    assert command("run", study, "--fail-on-excess", "--out", tmp_path / "r.gpkg").returncode == 3


def test_doubt_about_a_stations_home_counts_only_if_the_answer_depends_on_it():
    near = at(18.62, 49.746, **MAST) | {"height_m": 30}
    stations = table(near | {"power_dbw": -110}, at(15.6, 49.4, power_dbw=-60, **MAST))
    result = geosharing.border_check(transmitters=stations, neighbour="Poland")
    assert not result.exceeded and "too weak" in "".join(result.layers["verdicts"].reason)


@pytest.mark.parametrize("study", [geosharing.border_check, geosharing.back_off])
def test_a_station_of_the_named_neighbour_has_no_verdict(study):
    stations = table(at(19.9, 50, power_dbw=-60, **MAST), at(20.2, 50, power_dbw=0, **MAST))
    result = study(transmitters=stations, **SCENE)
    rows = result.layers["verdicts"].set_index("station")
    assert rows.verdict.to_dict() == {"s1": "incomplete", "s0": "compliant"}
    assert result.exceeded and result.summary[0].startswith("Incomplete")


@pytest.mark.parametrize("study", [geosharing.border_check, geosharing.back_off])
def test_a_station_far_from_the_named_neighbour_complies_and_says_why(study):
    stations = table(at(19.9, 50, power_dbw=0, **MAST))
    result = study(transmitters=stations, **SCENE | {"neighbour": "Far"})
    [row] = result.layers["verdicts"].itertuples()
    assert (row.administration, row.verdict) == ("Far", "compliant") and not result.exceeded
    assert row.reason.startswith("Too far away") and result.summary[0].startswith("Compliant")
