"""back-off for ground transmitters, and for receivers, against the studies that check them."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from geosharing.errors import InputError
from support.scenes import EXAMPLES, at, boxes, hill, table, write_ground

BORDERS = boxes(Home=(4.7, 44.8, 5.2, 45.2), East=(5.2, 44.8, 5.4, 45.2))
SECTOR = at(5, 45, frequency_mhz=3550, bandwidth_mhz=100, power_dbw=20, gain_dbi=17, height_m=30)
SECTOR |= {"pattern": "f1336-sector", "azimuth_beamwidth_deg": 65, "elevation_deg": -3}
MAST = table(*(SECTOR | {"azimuth_deg": azimuth_deg} for azimuth_deg in (80, 200, 320)))
ON_THREE_CHANNELS = MAST.assign(frequency_mhz=[3450, 3500, 3550], bandwidth_mhz=50)
SCENE = {"borders": BORDERS, "limit": "rr-5.430a"}


def test_each_sector_is_cut_by_its_own_excess_over_terrain(tmp_path):
    terrain = write_ground(tmp_path / "dem.tif", (4.6, 44.7, 5.5, 45.3), hill(5.2, 45.05, 700, 5))
    scene = SCENE | {"terrain": terrain}
    result = geosharing.back_off(transmitters=ON_THREE_CHANNELS, **scene, out=tmp_path / "r.gpkg")
    before = geosharing.border_check(transmitters=ON_THREE_CHANNELS, **scene).layers["verdicts"]
    excess_db = -before.sort_values("station").margin_db.values
    assert result.layers["transmitters"].back_off_db.values == pytest.approx(excess_db, abs=0.02)
    after = geosharing.border_check(transmitters=result.path, **scene)
    assert after.layers["verdicts"].margin_db.between(0, 0.02).all()
    assert not [each for each in after.warnings if "column" in each]
    assert geosharing.run(result.path).summary == result.summary


def test_together_the_sectors_share_the_limit():
    result = geosharing.back_off(transmitters=MAST, **SCENE, together=True)
    after = geosharing.border_check(transmitters=result.layers["transmitters"], **SCENE)
    assert after.layers["summed_verdicts"].margin_db.between(0, 0.03).all()


@pytest.mark.parametrize("together", [False, True])
def test_a_clipped_search_ends_compliant(together):
    scene = SCENE | {"radius_km": 10}
    result = geosharing.back_off(transmitters=MAST, **scene, together=together)
    after = geosharing.border_check(transmitters=result.layers["transmitters"], **scene)
    verdicts = after.layers["summed_verdicts" if together else "verdicts"]
    assert verdicts.compliant.all() and verdicts.margin_beyond_db.between(0, 0.03).all()


def test_a_station_that_cannot_comply_does_not_stop_the_others():
    result = geosharing.back_off(
        transmitters=ON_THREE_CHANNELS.assign(max_back_off_db=[3, None, None]), **SCENE
    )
    verdicts = result.layers["verdicts"].set_index("station")
    assert result.exceeded and "s0 (Home) exceeds rr-5.430a" in result.summary[0]
    assert verdicts.margin_db[["s1", "s2"]].between(0, 0.02).all()


def test_a_standoff_needs_a_platform():
    with pytest.raises(InputError, match="standoff moves platforms"):
        geosharing.back_off(transmitters=MAST, **SCENE, standoff=True)


LAX = {"name": "lax", "angle_deg": [0], "pfd_dbw_m2": [0], "bandwidth_khz": 1000}
ALONE = {"borders": boxes(Home=(0, 40, 10, 50)), "limit": LAX}
LISTENER = at(5.1, 45, frequency_mhz=3550, bandwidth_mhz=10, noise_figure_db=5, criterion_db=-10)
LISTENER |= {"height_m": 20, "pattern": "isotropic"}


def assert_agrees_with_interference(result, before, after):
    ours = result.layers["receivers"].set_index("name").sort_index()
    before, after = (
        each.layers["receivers"].set_index("name").sort_index() for each in (before, after)
    )
    assert not before.compliant.all() and after.compliant.all() and not result.exceeded
    assert after.margin_db.min() < 0.03
    for column, expected in (("i_over_n_before_db", before), ("i_over_n_db", after)):
        assert ours[column].values == pytest.approx(
            expected.i_over_n_db.values, abs=0.01, nan_ok=True
        )


def test_fair_shares_a_receivers_criterion_by_weight():
    """With one constraint, the least weighted sum in dB gives each a part like its weight."""
    stations, receivers = MAST.assign(weight=[1, 2, 5]), table(LISTENER | {"name": "r"})
    result = geosharing.back_off(transmitters=stations, receivers=receivers, **ALONE)
    before, after = (
        geosharing.interference(transmitters=each, receivers=receivers)
        for each in (stations, result.layers["transmitters"])
    )
    assert_agrees_with_interference(result, before, after)
    shares = after.layers["paths"].sort_values("transmitter").share_percent
    assert shares.values == pytest.approx([12.5, 25, 62.5], abs=0.1)


def test_a_dish_with_no_pointing_is_protected_from_every_side():
    dish = table(LISTENER | {"name": "r", "pattern": "f699", "gain_dbi": 35})
    places = [(5, 45), (5.1, 45.1), (5.18, 44.95)]
    stations = table(*(SECTOR | {"lon": x, "lat": y, "azimuth_deg": 0} for x, y in places))
    result = geosharing.back_off(transmitters=stations, receivers=dish, **ALONE)
    before, after = (
        geosharing.interference(transmitters=each, receivers=dish)
        for each in (stations, result.layers["transmitters"])
    )
    assert_agrees_with_interference(result, before, after)


@pytest.mark.parametrize("objective", ["fair", "total-power"])
def test_receivers_are_protected_from_two_platforms_with_reuse(objective):
    scene = {"haps": EXAMPLES / "platforms-28ghz.csv", "pointing": "worst-case"}
    scene["receivers"] = pd.read_csv(EXAMPLES / "fwa-28ghz.csv")
    result = geosharing.back_off(**scene, **ALONE, objective=objective)
    before = geosharing.interference(**scene)
    after = geosharing.interference(**scene, beams=result.layers["beams"])
    assert_agrees_with_interference(result, before, after)


def test_a_receiver_that_cannot_be_protected_is_named():
    receivers = table(
        LISTENER | {"name": "Near"}, LISTENER | {"name": "Deaf", "frequency_mhz": 900}
    )
    result = geosharing.back_off(transmitters=MAST, receivers=receivers, **ALONE, max_back_off_db=3)
    assert result.exceeded and "the criterion of Near is exceeded" in result.summary[0]
    assert list(result.layers["receivers"].verdict) == ["exceeded", "compliant"]
    assert np.isnan(result.layers["receivers"].i_over_n_db[1])
