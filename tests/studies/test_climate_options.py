"""--worst-month and --water-vapour-g-m3 reach the studies that declare them."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from support import plain, satellites
from support.scenes import at, away, boxes, table

HERE = 20, 52
MAST = table(at(*HERE, "sf1486-central-omni"))
VSAT = table(at(*away(*HERE, 90, 60), "sf1486-vsat-1.8m"))
PLATFORM = table(at(*HERE, "f1609-haps-28ghz"))
ITUR_ZENITH_DB = {2: 0.1308, 15: 0.3989}  # at 28 GHz, by g/m³
ITUR_DB_KM = {2: 0.039255, 15: 0.199636}


def codes(result):
    return {each.code for each in result.messages}


def first(layer, column):
    return lambda result: result.layers[layer][column].iloc[0]


@pytest.mark.parametrize(
    ("study", "options", "answer"),
    [
        ("interference", {"transmitters": MAST, "receivers": VSAT}, first("paths", "loss_db")),
        ("path_profile", {"transmitter": MAST, "receiver": VSAT}, first("path", "loss_db")),
        (
            "pfd_map",
            {"transmitters": MAST, "radius_km": 60, "resolution_m": 4000},
            lambda result: np.nanmean(result.rasters["pfd"].values),
        ),
        (
            "separation_curve",
            {"interferer": "sf1486-terminal", "receiver": "sf1486-vsat-1.8m", "latitude_deg": 52}
            | {"propagation": "p452", "angle_step_deg": 45},
            first("curve", "distance_km"),
        ),
    ],
)
def test_the_worst_month_is_its_share_of_the_year(study, options, answer):
    times = {"worst_month": True}, {"time_percent": plain.annual_percent(20, 0, 52)}, {}
    month, same, year = (answer(getattr(geosharing, study)(**options, **each)) for each in times)
    assert month == pytest.approx(same, abs=0.05)
    assert abs(month - year) > 0.5


def test_a_limits_own_percentage_becomes_one_of_the_worst_month():
    borders = boxes(Home=(19.5, 51.9, 20.6, 52.1), Other=(20.6, 51.9, 20.8, 52.1))
    limit = {"name": "own", "bandwidth_khz": 4, "angle_deg": [0, 90], "pfd_dbw_m2": [-150, -150]}
    month, same = (
        geosharing.border_check(
            transmitters=MAST,
            borders=borders,
            limit=[limit | {"time_percent": percent, "place": "border"}],
            worst_month=percent == 10,
        )
        for percent in (10, plain.annual_percent(10, 0, 52))
    )
    margin_db = first("verdicts", "margin_db")
    assert margin_db(month) == pytest.approx(margin_db(same), abs=0.05)
    assert "limit-on-worst-month" in codes(month) - codes(same)


def test_below_the_range_of_p452_the_loss_goes_on_falling_with_a_warning():
    pair = {"transmitters": MAST, "receivers": VSAT, "time_percent": 0.001}
    month, year = (geosharing.interference(**pair, worst_month=each) for each in (True, False))
    assert first("paths", "loss_db")(month) < first("paths", "loss_db")(year)
    assert "worst-month-beyond-model" in codes(month) - codes(year)


@pytest.mark.parametrize(
    "idle",
    [
        {"propagation": "free-space", "worst_month": True},
        {"no_gases": True, "water_vapour_g_m3": 0},
    ],
)
def test_a_climate_that_cannot_count_is_named(idle):
    result = geosharing.interference(transmitters=MAST, receivers=VSAT, **idle)
    assert "options-without-effect" in codes(result)


@pytest.mark.parametrize("vapour_g_m3", [2, 15])
def test_vapour_on_slant_and_level_paths(vapour_g_m3):
    ear = table(at(*HERE, "f1609-base-b-28ghz"))
    ground = table(at(*away(*HERE, 0, 10), "f1609-ground-station-28ghz", name="Ground"))
    both = {"haps": PLATFORM, "transmitters": ground, "receivers": ear, "propagation": "free-space"}
    given, none = (
        geosharing.interference(**both, **air).layers["paths"].sort_values("distance_km").loss_db
        for air in ({"water_vapour_g_m3": vapour_g_m3}, {"no_gases": True})
    )
    expected = ITUR_ZENITH_DB[vapour_g_m3], 10 * ITUR_DB_KM[vapour_g_m3]
    assert sorted(given.to_numpy() - none.to_numpy()) == pytest.approx(expected, rel=0.025)


@pytest.mark.parametrize(
    ("study", "options", "harm"),
    [
        (
            "nadir_curve",
            {"haps": PLATFORM, "receiver": "f1609-base-b-28ghz", "radius_km": 99, "step_km": 33},
            lambda result: result.layers["curve"].front_db.max(),
        ),
        (
            "coordination_contour",
            {"haps": PLATFORM, "victim": "f1609-subscriber-28ghz", "azimuth_step_deg": 30},
            lambda result: result.layers["radials"].distance_km.max(),
        ),
        (
            "gso_arc",
            {"receivers": table(at(*HERE, "f1669-link", azimuth_deg=105))},
            first("receivers", "i_over_n_db"),
        ),
    ],
)
def test_dry_air_lets_more_through(study, options, harm):
    run = getattr(geosharing, study)
    dry, humid = (harm(run(**options, water_vapour_g_m3=each)) for each in (2, 15))
    assert dry > humid + 0.2


def test_humid_air_weakens_a_hops_carrier():
    far = away(*HERE, 0, 10)
    hop = {"a_lon": 20, "a_lat": 52, "b_lon": far[0], "b_lat": far[1], "frequency_mhz": 28_000}
    beam = {"off_nadir_deg": 0, "azimuth_deg": 0, "beamwidth_deg": 120, "eirp_dbw": 20}
    dry, humid = (
        geosharing.ngso_route(
            hops=pd.DataFrame([hop | {"preset": "is1143-digital-45m"}]),
            constellation=satellites.LEO,
            beams=pd.DataFrame([beam]),
            threshold_db=10,
            duration_days=0.05,
            time_step_s=20,
            water_vapour_g_m3=each,
        )
        .layers["receivers"]
        .c_over_n_db[0]
        for each in (2, 15)
    )
    assert dry - humid == pytest.approx(10 * (ITUR_DB_KM[15] - ITUR_DB_KM[2]), abs=0.01)
