import sys
from importlib.machinery import ModuleSpec
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import fresnel

import geosharing
from geosharing import InputError
from support.plain import GEOD
from support.rain_cases import examples
from support.scenes import at, away, table, write_ground

HERE = 20, 52
DISH = {"frequency_mhz": 12_000, "bandwidth_mhz": 36, "pattern": "s465", "gain_dbi": 41}
DISH |= {"height_m": 2, "noise_temperature_k": 100, "polarization": "horizontal"}
VSAT = at(*HERE, name="VSAT", satellite_lon_deg=20, **DISH)
RAIN = {"rain_rate_mm_h": 30, "rain_height_km": 3}
MAST = at(*away(*HERE, 180, 8), name="Mast", frequency_mhz=12_000, bandwidth_mhz=36, height_m=30)
MAST |= {"pattern": "isotropic", "power_dbw": 3}


@pytest.fixture(autouse=True)
def _without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "itur", None)


def study(*stations, **options):
    options = {"eirp_dbw": 48, "required_db": 6, "skylines": 1} | options
    return geosharing.satellite_link(receivers=table(*stations or [VSAT]), **options)


def link(*stations, **options):
    return study(*stations, **options).layers["links"].iloc[0]


def severity(result, code):
    return next((each.severity for each in result.messages if each.code == code), None)


def look(lat_deg, apart_deg):
    """The elevation and the range in km of a satellite, from the WGS84 ellipsoid."""
    lat, apart = np.radians([lat_deg, apart_deg])
    up = np.array([np.cos(lat), 0, np.sin(lat)])
    here = 6378.137 / np.sqrt(1 - GEOD.es * up[2] ** 2) * up * [1, 1, 1 - GEOD.es]
    ray = 42_164.17 * np.array([np.cos(apart), np.sin(apart), 0]) - here
    return np.degrees(np.arcsin(ray @ up / np.linalg.norm(ray))), np.linalg.norm(ray)


def test_c_over_n_is_that_of_a_hand_budget():
    elevation_deg, range_km = look(52, 35)
    own = VSAT | {"satellite_lon_deg": -15, "feeder_loss_db": 0.5, "shielding_db": 20}
    expected_db = 48 - (92.448 + 20 * np.log10(12 * range_km)) + 41 - 0.5
    expected_db -= -228.599 + 10 * np.log10(100 * 36e6)
    bare, usual = link(own, no_gases=True), link(own)
    assert (bare.elevation_deg, bare.c_over_n_db) == pytest.approx(
        (elevation_deg, expected_db), abs=0.005
    )
    # P.676's curves have 0.06 dB at the zenith.
    gas_db = 0.06 / np.sin(np.radians(elevation_deg))
    assert expected_db - usual.c_over_n_plus_i_db == pytest.approx(gas_db, abs=0.02)


def test_the_study_meets_the_64_examples_for_p618(shared_data):
    for percent, cases in examples(shared_data, "ITURP618-14_A_rain").groupby("p"):
        stations = [
            at(c.lon, c.lat, name=str(c.Index), **DISH)
            | {
                "satellite_lon_deg": c.lon + brentq(lambda x, c=c: look(c.lat, x)[0] - c.el, 0, 80),
                "frequency_mhz": 1000 * c.f,
                "polarization": "vertical" if c.tau else "horizontal",
                "height_m": 0,
                "rain_rate_mm_h": c.R001,
                "rain_height_km": c.Ls * np.sin(np.radians(c.el)),
            }
            for c in cases.itertuples()
        ]
        links = study(*stations, availability_percent=100 - percent, no_gases=True).layers["links"]
        found_db = links.set_index("name").rain_db[cases.index.astype(str)]
        assert list(found_db) == pytest.approx(list(cases.A_rain), abs=0.01)


def test_rain_warms_the_antenna_and_leaves_the_interference():
    found = link(transmitters=table(MAST), no_gases=True, **RAIN)
    through, i_over_n = 10 ** (-found.rain_db / 10), 10 ** (found.i_over_n_db / 10)
    noise = 1 + (275 - 2.7) * (1 - through) / 100
    assert 0.2 < i_over_n < 5
    assert found.margin_db == pytest.approx(
        found.c_over_n_db + 10 * np.log10(through / (noise + i_over_n)) - 6
    )


@pytest.mark.parametrize("worst_month", [False, True])
def test_at_the_availability_reached_the_margin_is_nil(worst_month):
    options = RAIN | {"transmitters": table(MAST), "worst_month": worst_month}
    reached = link(**options).availability_percent
    assert 99 < reached < 99.99
    assert link(availability_percent=reached, **options).margin_db == pytest.approx(0, abs=0.001)


def test_the_worst_month_is_p841s():
    monthly = link(availability_percent=99, worst_month=True, **RAIN)
    assert monthly.rain_db == pytest.approx(link(availability_percent=99.7, **RAIN).rain_db)


def test_availability_rises_with_power_through_and_beyond_the_models_range():
    c_over_n_db = link().c_over_n_db
    spare_db = [-1, 0.1, 1.5, 8, 40]
    stations = [
        VSAT | {"name": str(each), "satellite_eirp_dbw": 54 - c_over_n_db + each}
        for each in spare_db
    ]
    result = study(*stations, **RAIN)
    links = result.layers["links"]
    assert list(links["name"].astype(float)) == spare_db
    assert list(links.reason) == ["the carrier is too weak", "rain", "rain", "", ""]
    assert list(links.beyond_rain_model) == [False, True, False, False, True]
    down, low, *within, high = links.availability_percent
    assert 0 == down < low < 95 < within[0] < 99.9 < within[1] < high == 99.999
    assert severity(result, "availability-extrapolated") == "warning" and result.exceeded


def test_a_station_above_the_rain_has_no_fade():
    found = link(VSAT | {"height_m": 1500}, rain_rate_mm_h=50, rain_height_km=1)
    assert (found.rain_db, found.availability_percent) == (0, 100)


def test_polarisation_and_skew():
    def fades_db(**options):
        names = ["horizontal", "dual", "circular", "vertical"]
        equator = VSAT | {"lat": 0, "satellite_lon_deg": -30}
        stations = [equator | {"name": each, "polarization": each} for each in names]
        result = study(*stations, **RAIN, **options)
        return list(result.layers["links"].set_index("name").rain_db[names]), result

    (horizontal, dual, circular, vertical), result = fades_db()
    assert horizontal == dual > circular > vertical
    assert severity(result, "skew-not-counted") == "note"
    # On the equator the skew is 90°.
    assert fades_db(skew=True)[0] == pytest.approx([vertical, dual, circular, horizontal])


@pytest.mark.parametrize(
    ("mast", "vsat", "verdict", "reason"),
    [
        ({}, {}, "compliant", ""),
        ({"power_dbw": 20}, {}, "exceeded", "interference from Mast"),
        ({"power_dbw": 20, "frequency_mhz": 12_036}, {}, "incomplete", "cannot be ruled out"),
        (
            {"power_dbw": 20, "frequency_mhz": 12_036, "aclr_db": 30},
            {"acs_db": 30},
            "compliant",
            "",
        ),
        (
            {"power_dbw": 20, "frequency_mhz": 11_500, "aclr_db": 90},
            {"acs_db": 90, "blocking_dbm": -95},
            "exceeded",
            "blocked",
        ),
    ],
)
def test_interference_is_that_of_the_interference_study(mast, vsat, verdict, reason):
    transmitters, vsat = table(MAST | mast), VSAT | vsat | {"criterion_db": -10}
    found = link(vsat, transmitters=transmitters, **RAIN)
    other = geosharing.interference(transmitters=transmitters, receivers=table(vsat))
    expected = other.layers["receivers"].iloc[0]
    loss_db = 10 * np.log10(1 + 10 ** (expected.i_over_n_db / 10))
    assert found.c_over_n_db - found.c_over_n_plus_i_db == pytest.approx(loss_db)
    assert found.blocking_margin_db == pytest.approx(expected.blocking_margin_db, nan_ok=True)
    assert found.verdict == verdict and reason in found.reason
    assert (found.availability_percent >= 99.9) == (verdict == "compliant")


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    """It runs east and west, 0.01° south of the station, and stands 700 m above the plain."""

    def height_m(lon, lat):
        return 200 + 700 * np.maximum(1 - abs(lat - 51.99) / 0.005, 0) + 0 * lon

    path = tmp_path_factory.mktemp("ridge") / "ridge.tif"
    return {"terrain": write_ground(path, (19.8, 51.8, 20.2, 52.1), height_m)}


RIDGE_M = GEOD.inv(20, 52, 20, 51.99)[2]


def test_a_ridge_hides_the_satellite_and_not_the_rest_of_the_arc(ridge):
    result = study(**ridge, **RAIN)
    found, skyline, arc = (result.layers[name] for name in ("links", "skyline", "arc"))
    found = found.iloc[0]
    assert found.horizon_deg == pytest.approx(np.degrees(np.arctan(698 / RIDGE_M)), abs=0.05)
    assert found.horizon_km == pytest.approx(RIDGE_M / 1000, abs=0.02)
    assert (found.verdict, found.availability_percent) == ("exceeded", 0)
    assert found.c_over_n_db < link().c_over_n_db - 20
    by_azimuth = skyline.set_index("azimuth_deg").horizon_deg
    assert by_azimuth[240] == pytest.approx(np.degrees(np.arctan(349 / RIDGE_M)), abs=0.3)
    assert by_azimuth[0] < 0
    own = arc.set_index("satellite_lon_deg").clearance_deg[20]
    assert own == pytest.approx(found.clearance_deg, abs=0.3)


def test_a_ray_that_grazes_a_ridge_is_weakened_as_fresnel_has_it(ridge):
    height_m = 700 - RIDGE_M * np.tan(np.radians(look(52, 0)[0])) + 1.5
    result = study(VSAT | {"height_m": height_m}, no_refraction=True, **ridge)
    found = result.layers["links"].iloc[0]
    sine, cosine = fresnel(-np.radians(found.clearance_deg) * np.sqrt(2 * RIDGE_M / 0.025))
    expected_db = -20 * np.log10(np.hypot(1 - cosine - sine, cosine - sine) / 2)
    assert found.clearance_deg > 0 and expected_db > 1
    assert found.skyline_loss_db == pytest.approx(expected_db, abs=0.2)
    assert severity(result, "satellite-grazes-skyline") == "warning"


def test_terrain_that_ends_under_a_low_ray_leaves_the_view_unproven(ridge):
    """The ray leaves the raster to the east, below the ridge's height."""
    near_the_edge = VSAT | {"lon": 20.18, "lat": 52.05, "satellite_lon_deg": 80}
    result = study(near_the_edge, terrain=ridge["terrain"])
    assert result.layers["links"].reason[0] == "the terrain ends too near"
    assert severity(result, "terrain-ends-under-ray") == "warning"
    assert link(near_the_edge, terrain=ridge["terrain"], missing_terrain="sea-level").compliant


def test_trees_hide_a_low_satellite(tmp_path):
    trees = write_ground(
        tmp_path / "trees.tif", (19.98, 51.98, 20.02, 52.02), lambda x, y: 27 + 0 * x
    )
    found = link(VSAT | {"satellite_lon_deg": 65}, clutter=trees)
    assert found.horizon_deg == pytest.approx(np.degrees(np.arctan(25 / 50)), abs=0.02)
    assert found.reason == "the satellite is hidden"


def test_what_is_not_given_is_not_judged():
    dry = study()
    assert np.isnan(dry.layers["links"].availability_percent[0]) and "clear sky" in dry.summary[0]
    assert severity(dry, "rain-not-counted") == "warning" and not dry.exceeded
    assert link(required_db=None, **RAIN).verdict == "incomplete"


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        ({"satellite_lon_deg": -120}, {}, "VSAT.*below its horizon"),
        ({"satellite_lon_deg": None}, {}, "VSAT.*satellite_lon_deg is missing"),
        ({"frequency_mhz": 60_000}, {}, "VSAT.*1 to 55 GHz"),
        ({"frequency_mhz": 900}, {}, "VSAT.*1 to 55 GHz"),
        ({}, {"eirp_dbw": None}, "give eirp_dbw"),
        ({}, {"availability_percent": 99.9}, "rain_rate_mm_h.*rain_height_km"),
        ({}, {"rain_rate_mm_h": 30}, "Give rain_height_km"),
        ({}, RAIN | {"availability_percent": 99.9999}, "99.999"),
        ({}, RAIN | {"availability_percent": 99.999, "worst_month": True}, "99.992"),
    ],
)
def test_what_cannot_be_worked_out_is_refused(columns, options, cause):
    with pytest.raises(InputError, match=cause):
        study(VSAT | columns, **options)


def test_the_extra_gives_the_rain_that_neither_row_nor_option_does(monkeypatch):
    stand_ins = {
        "itur": {"__spec__": ModuleSpec("itur", None)},
        "itur.models.itu837": {
            "rainfall_rate": lambda lat, lon, p: SimpleNamespace(value=lat + 100 * p)
        },
        "itur.models.itu839": {"rain_height": lambda lat, lon: SimpleNamespace(value=lon / 10)},
    }
    for name, content in stand_ins.items():
        monkeypatch.setitem(sys.modules, name, SimpleNamespace(**content))
    result = study(VSAT, VSAT | {"name": "Own", "rain_rate_mm_h": 10})
    rain = result.layers["links"][["rain_rate_mm_h", "rain_height_km"]]
    assert rain.to_numpy().tolist() == [[53, 2], [10, 2]]
    assert any("P.837" in each for each in result.credits)
    assert link(rain_height_km=4).rain_height_km == 4
