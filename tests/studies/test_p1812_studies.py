"""P.1812 as the model of a study."""

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

import geosharing
from geosharing.report.html.sources import method_of
from support.scenes import CLIMATE, at, away, boxes, own_path_loss, table, write_ground

OMNI = {"pattern": "isotropic", "gain_dbi": 0, "frequency_mhz": 800, "bandwidth_mhz": 5}
MAST = at(23.44, 52.5, power_dbw=32.15, height_m=30, **OMNI)  # 1 kW e.r.p.
LISTENER = at(*away(23.44, 52.5, 90, 40), height_m=3, noise_temperature_k=300, **OMNI)
NODES_M = np.random.default_rng(0).uniform(150, 230, (40, 80))
SIGMA_AT_3_M_DB = 1.370  # 0.7 × (0.52 + 0.024 × 0.8) × 100^0.28


def rolling_m(lon, lat):
    """Hills that a raster holds exactly: bilinear between nodes 0.01° apart."""
    return map_coordinates(
        NODES_M, [*np.broadcast_arrays(lat * 100 - 5230, lon * 100 - 2310)], order=1
    )


def codes(result):
    return {each.code for each in result.messages}


def link(mast=MAST, listener=LISTENER, **options):
    return geosharing.path_profile(
        transmitter=table(mast),
        receiver=table(listener | {"criterion_db": -6}),
        **{"propagation": "p1812"} | CLIMATE | options,
    )


@pytest.mark.parametrize("location_percent", [50, 5])
def test_an_agreement_is_judged_on_the_field_strength_of_eq_70(tmp_path, location_percent):
    result = geosharing.border_check(
        transmitters=table(MAST),
        borders=boxes(Poland=(23.3, 52.45, 23.5, 52.55), Lithuania=(23.5, 52.45, 23.7, 52.55)),
        limit="ecc-11-04-border",
        terrain=write_ground(tmp_path / "hills.tif", (23.2, 52.35, 23.8, 52.65), rolling_m),
        profile_step_m=50,
        radius_km=8,
        resolution_m=500,
        propagation="p1812",
        location_percent=location_percent,
        **CLIMATE,
    )

    def field_dbuv_m(lon, lat):
        path = own_path_loss(
            *(rolling_m, (23.44, 52.5, 30), (lon, lat, 3), 50, geosharing.p1812_loss),
            frequency_mhz=800,
            time_percent=10,
            location_percent=location_percent,
            location_sigma_db=SIGMA_AT_3_M_DB,
        )
        return 199.36 + 20 * np.log10(0.8) - path.loss_db

    [verdict] = result.layers["verdicts"].itertuples()
    strongest = max(field_dbuv_m(23.5, lat) for lat in np.linspace(52.45, 52.55, 301))
    assert 59 - verdict.margin_db == pytest.approx(strongest, abs=0.05)


def test_more_than_half_the_locations_is_warned_of_where_interference_is_judged():
    few, half, most = (link(location_percent=percent) for percent in (10, 50, 90))
    loss_db = [each.layers["path"].loss_db[0] for each in (few, half, most)]
    assert np.diff(loss_db) == pytest.approx(1.2816 * SIGMA_AT_3_M_DB, abs=0.01)
    assert most.layers["path"].location_db[0] == pytest.approx(loss_db[2] - loss_db[1], abs=0.01)
    assert "locations-understate-interference" in codes(most) - codes(half) - codes(few)
    assert any("P.1812-8" in str(clause) for clause in method_of(half))


def test_p452_says_that_it_knows_no_locations():
    result = link(propagation="p452", location_percent=90)
    assert "options-without-effect" in codes(result)
    assert "locations-understate-interference" not in codes(result)


def test_short_steps_through_clutter_are_warned_of(tmp_path):
    woods = write_ground(tmp_path / "woods.tif", (23.3, 52.4, 24.2, 52.6), lambda x, y: 15 + 0 * x)
    short, usual = (codes(link(clutter=woods, profile_step_m=step_m)) for step_m in (10, 30))
    assert "clutter-steps-too-short" in short - usual


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"mast": MAST | {"frequency_mhz": 6100}}, "P.1812-8 holds from 30 MHz and ends at 6 GHz"),
        ({"time_percent": 0.5}, "holds for 1 to 50 % of the time"),
        ({"time_percent": 1, "worst_month": True}, "of the year here"),
        ({"listener": LISTENER | {"height_m": 0.5}}, "0.5 m above the ground"),
        ({"mast": MAST | {"lat": 81}, "listener": LISTENER | {"lat": 81}}, "ends at 80°"),
        ({"listener": LISTENER | {"lat": 20}}, "ends at 3000 km"),
    ],
)
def test_outside_its_range_a_study_is_refused(wrong, words):
    with pytest.raises(geosharing.InputError, match=words):
        link(**wrong)
