"""The satellite studies never err on the permissive side, for stations drawn at random."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from support.satellites import LEO

SEEDS = range(4)
SHORT = {"duration_days": 1, "time_step_s": 30}
STEEP = pd.DataFrame({"offset_deg": [0, 0.7, 2.3], "i_over_n_db": [25, 3, 2]})
HOPS = pd.DataFrame(
    [("a", 0, 40, 0.3, 40.1), ("b", 0.3, 40.1, 0.6, 40.3)],
    columns=["name", "a_lon", "a_lat", "b_lon", "b_lat"],
).assign(preset="is1143-digital-45m")


def links(rng, count, preset, gains_dbi=(30, 50)):
    columns = {"lon": 0, "lat": rng.uniform(-65, 65, count), "preset": preset}
    columns |= {"gain_dbi": rng.uniform(*gains_dbi, count)}
    columns |= {"elevation_deg": rng.uniform(-2, 15, count)}
    columns |= {"electrical_tilt_deg": rng.choice([0, 0, 0, 0, -4, 2], count)}
    return pd.DataFrame(columns | {"azimuth_deg": rng.uniform(0, 360, count)})


def rising_masks(rng):
    low_db = rng.uniform(-135, -115, 4)
    shape = {"name": "own", "bandwidth_khz": 1000, "angle_deg": [0, 5, 25, 90]}
    return [shape | {"pfd_dbw_m2": list(x)} for x in (low_db, low_db + rng.uniform(0.1, 5, 4))]


def growing_constellations(rng):
    angles = {name: rng.uniform(0, 360, 7) for name in ("raan_deg", "mean_anomaly_deg")}
    orbits = pd.DataFrame(angles).assign(altitude_km=5000, inclination_deg=rng.uniform(30, 90, 7))
    return [{"satellites": orbits[:count].to_dict("records")} for count in (6, 7)]


def margins_db(study, layer="receivers", **options):
    return study(**options).layers[layer].margin_db.fillna(np.inf).to_numpy()


@pytest.mark.parametrize("seed", SEEDS)
def test_on_the_arc_a_higher_mask_or_one_more_satellite_never_helps(seed):
    rng = np.random.default_rng(seed)
    receivers = links(rng, 6, "f1669-link")
    receivers.loc[::2, "azimuth_deg"] = None
    listed, (low, high) = (
        pd.DataFrame({"satellite_lon_deg": rng.uniform(-85, 85, 9)}),
        rising_masks(rng),
    )
    base, higher, more = (
        margins_db(geosharing.gso_arc, receivers=receivers, limit=limit, satellites=satellites)
        for limit, satellites in ((low, listed[:8]), (high, listed[:8]), (low, listed))
    )
    assert (higher < base).all() and (more <= base + 0.01).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_filled_arc_is_no_better_than_any_of_its_placements(seed):
    rng = np.random.default_rng(seed)
    receivers = links(rng, 6, "f1669-link").drop(columns="azimuth_deg")
    slid = margins_db(geosharing.gso_arc, receivers=receivers)
    fixed = margins_db(geosharing.gso_arc, receivers=receivers, arc_origin_deg=rng.uniform(0, 2))
    assert (slid <= fixed + 0.1).all()


@pytest.mark.parametrize(
    "options", [{}, {"arc_origin_deg": 0.7}, {"mask": STEEP}, {"criterion": "bwa"}]
)
def test_on_the_arc_an_unaimed_link_is_no_better_than_any_azimuth(options):
    receivers = links(np.random.default_rng(0), 8, "f1669-link")
    unaimed = margins_db(
        geosharing.gso_arc, receivers=receivers.drop(columns="azimuth_deg"), **options
    )
    aimed = geosharing.gso_arc(receivers=receivers, azimuth_step_deg=0.05, **options)
    assert (unaimed <= aimed.layers["receivers"].worst_margin_db + 0.03).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_in_orbit_a_higher_mask_or_one_more_satellite_never_helps(seed):
    rng = np.random.default_rng(seed)
    receivers = links(rng, 3, "is1143-digital-45m", (20, 36))
    (low, high), (few, many) = rising_masks(rng), growing_constellations(rng)
    for study, layer, options in (
        (geosharing.ngso, "receivers", {"receivers": receivers, "azimuth_step_deg": 30}),
        (geosharing.ngso_route, "objectives", {"hops": HOPS, "threshold_db": 24}),
    ):
        base, higher, more = (
            margins_db(study, layer, constellation=orbits, limit=limit, **options | SHORT)
            for orbits, limit in ((few, low), (few, high), (many, low))
        )
        assert (higher < base).all() and (more <= base + 0.01).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_an_unaimed_link_is_not_cleared_if_any_azimuth_needs_coordination(seed):
    rng = np.random.default_rng(seed)
    link = links(rng, 1, "is1143-digital-45m", (25, 42)).drop(columns="azimuth_deg")
    options = {"constellation": LEO, "limit": "mss-2170mhz"} | SHORT
    fine = geosharing.ngso(receivers=link, azimuth_step_deg=0.1, **options).layers["receivers"]
    most = fine.fdp_percent.item()
    result = geosharing.ngso(receivers=link, fdp_criterion_percent=0.999 * most, **options)
    assert result.exceeded
    assert result.layers["receivers"].fdp_percent.item() == pytest.approx(most, rel=0.02)


def test_an_unaimed_analogue_route_takes_the_worst_trend_line():
    """At 45° N the centre's FDP is worst near 300°, but the route's noise near 65° and 290°."""
    link = {"lon": 0, "lat": 45, "preset": "is1143-analogue"}
    receivers = pd.DataFrame([link, *(link | {"azimuth_deg": a} for a in (65, 110, 300))])
    options = {"constellation": LEO, "limit": "mss-2170mhz", "system": "analogue"}
    unaimed, *aimed = margins_db(
        geosharing.ngso, receivers=receivers, duration_days=1, time_step_s=90, **options
    )
    assert unaimed <= min(aimed) + 0.2


def test_a_route_that_lost_a_hop_is_not_compliant():
    options = {"constellation": LEO, "limit": "mss-2170mhz", "threshold_db": 5} | SHORT
    whole = geosharing.ngso_route(hops=HOPS, **options)
    short = geosharing.ngso_route(hops=HOPS.assign(height_m=[30, -1]), skip_invalid=True, **options)
    assert set(whole.layers["objectives"].verdict) == {"compliant"}
    assert set(short.layers["objectives"].verdict) == {"incomplete"}


@pytest.mark.parametrize("criterion_db, named", [(-20, True), (0, False)])
def test_a_receiver_that_misses_its_own_criterion_is_named(criterion_db, named):
    link = {"lon": 0, "lat": 40, "preset": "is1143-digital-45m", "azimuth_deg": 0}
    receivers = pd.DataFrame([link | {"criterion_db": criterion_db}])
    result = geosharing.ngso(receivers=receivers, constellation=LEO, limit="mss-2170mhz", **SHORT)
    assert 1 < result.layers["receivers"].fdp_percent.item() < 100
    assert ("own-criterion-exceeded" in {each.code for each in result.messages}) == named


def test_a_skipped_receiver_leaves_the_arc_incomplete():
    receivers = links(np.random.default_rng(0), 2, "f1669-link").assign(lat=84, height_m=[30, -1])
    result = geosharing.gso_arc(receivers=receivers, skip_invalid=True)
    assert result.exceeded and len(result.layers["skipped_rows"]) == 1
