"""A study that allows or serves nothing gives advice, and following it works."""

import numpy as np
import pytest

import geosharing
from support import plain
from support.scenes import at, away, hill, table, write_ground

HOME = 20, 50
OMNI = {"pattern": "isotropic", "height_m": 20, "bandwidth_mhz": 10, "frequency_mhz": 3500}
VICTIM = OMNI | {"noise_temperature_k": 290, "criterion_db": -10}
NOISE_DBW = 10 * np.log10(1.380649e-23 * 290e7)
MAP = {"centre_lon": 20, "centre_lat": 50, "radius_km": 2, "resolution_m": 100}
FREE_SPACE = {"propagation": "free-space", "no_gases": True}


def said(result, code):
    return [each.values for each in result.messages if each.code == code]


def siting(cut_db=0, receiver=VICTIM, mast=OMNI, **options):
    masts = table(
        at(*away(*HOME, 225, 1), name="Loud", power_dbw=-cut_db, **mast),
        at(*HOME, name="Quiet", power_dbw=-20 - cut_db, **mast),
    )
    return geosharing.siting_map(transmitters=masts, receiver=table(receiver), **MAP | options)


def percent(result):
    return result.layers["allowed"].map_percent.sum()


def test_the_best_place_is_the_far_corner_and_lacks_what_free_space_says():
    corner = away(*HOME, 45, 2 * 2**0.5)
    result = siting(shielding_db=5, candidates=table(at(*corner, name="Corner")), **FREE_SPACE)
    levels_db = [
        power_dbw - plain.free_space_db(metres, 3500) - NOISE_DBW - 5 + 10
        for power_dbw, metres in ((0, 3828), (-20, 2828))
    ]
    [best], [without] = (said(result, f"best-place-{c}") for c in ("lacks", "without-strongest"))
    assert (best["place"].values["lon"], best["place"].values["lat"]) == pytest.approx(corner)
    assert best["lacking_db"] == pytest.approx(plain.power_sum_db(levels_db), abs=0.02)
    assert best["station"] == "Loud"
    assert without["outcome"].values["lacking_db"] == pytest.approx(levels_db[1], abs=0.02)
    [site] = said(result, "best-candidate-lacks")
    assert site["shielding_db"] == np.ceil(5 + plain.power_sum_db(levels_db))


@pytest.mark.parametrize("on_terrain", [False, True])
def test_the_shielding_or_the_cut_opens_the_ground_that_it_promises(tmp_path, on_terrain):
    scene = FREE_SPACE
    if on_terrain:
        ground = hill(20.01, 50.005, 215, 0.5)
        scene = {"terrain": write_ground(tmp_path / "g.tif", (19.9, 49.9, 20.1, 50.1), ground)}
    closed = siting(shielding_db=5, **scene)
    some, useful = said(closed, "shielding-or-cut-would-open")
    assert percent(closed) == 0 and 0.1 <= some["percent"] < 10 <= useful["percent"]
    for advice in (some, useful):
        shielded = siting(shielding_db=advice["shielding_db"], **scene)
        assert percent(shielded) == pytest.approx(advice["percent"], rel=0.05)
        assert len(shielded.summary) == 1
    cut = siting(useful["more_db"], shielding_db=5, **scene)
    assert percent(cut) == pytest.approx(useful["percent"], rel=0.05)
    assert percent(siting(shielding_db=useful["shielding_db"] - 1, **scene)) < 10


def test_no_cut_in_power_is_advised_against_spurious_emissions():
    scene = FREE_SPACE | {"receiver": VICTIM | {"frequency_mhz": 3800, "criterion_db": -40}}
    closed = siting(**scene)
    advice = said(closed, "shielding-would-open")[-1]
    assert not said(closed, "shielding-or-cut-would-open")
    assert percent(siting(advice["more_db"], **scene)) == 0
    assert percent(siting(shielding_db=advice["shielding_db"], **scene)) >= 10


def test_a_hidden_satellite_is_named_in_place_of_shielding(tmp_path):
    """It stands 33° high in the south, where the ground rises at 40°."""
    slope = write_ground(
        tmp_path / "g.tif", (19.95, 49.97, 20.05, 50.03), lambda x, y: 3000 + (50 - y) * 93_300
    )
    dish = {"preset": "sf1486-vsat-1.8m", "satellite_lon_deg": 20, "height_m": 2}
    result = siting(receiver=dish, terrain=slope, radius_km=0.5, **FREE_SPACE)
    findings = [each.code for each in result.messages if each.severity == "finding"]
    assert findings == ["allowed-area", "allowed-area-in-view", "hidden-everywhere"]


def coverage(more_db, required_db, **options):
    masts = [
        at(*away(*HOME, azimuth_deg, km), name=name, power_dbw=more_db - 40, **OMNI)
        for name, azimuth_deg, km in (("Near", 0, 4), ("Far", 180, 40))
    ]
    return geosharing.coverage(
        transmitters=table(*masts),
        receiver=table(OMNI | {"noise_temperature_k": 290}),
        required_db=required_db,
        **MAP | FREE_SPACE | options,
    )


def test_coverage_names_the_power_that_would_serve_its_nearest_miss():
    home = {"premises": table(at(*HOME, name="Farm"))}
    result = coverage(0, 18, **home)
    farm, edge = said(result, "service-nearest-miss")
    c_over_n_db = -40 - plain.free_space_db(4000, 3500) - NOISE_DBW
    unwanted_db = plain.power_sum_db([0, c_over_n_db - 20])
    assert (farm["place"], farm["station"]) == ("Farm", "Near")
    assert farm["lacking_db"] == pytest.approx(18 - c_over_n_db + unwanted_db, abs=0.02)
    assert edge["lacking_db"] == pytest.approx(farm["lacking_db"] - 6, abs=0.1)
    for_farm, for_map = (each["more_db"] for each in said(result, "more-power-would-serve"))
    for less_db in (0, 1):
        assert coverage(for_farm - less_db, 18, **home).layers["premises"].served[0] != less_db
        assert (coverage(for_map - less_db, 18).layers["covered"].map_percent[0] > 0) != less_db


def test_coverage_advises_no_power_against_its_own_interference():
    result = coverage(60, 30)
    assert said(result, "own-interference-bars-service") == [{"station": "Far"}]
    assert not said(result, "more-power-would-serve")
