"""A verdict that rests on an obstacle says so."""

import numpy as np
import pytest

import geosharing
from support import plain
from support.scenes import at, away, hill, own_path_loss, table, write_ground

BOUNDS = 19.7, 51.8, 20.3, 52.2
HERE = 20, 52
MAST = at(*away(*HERE, 90, 12), "sf1486-central-omni", name="Mast")
VSAT = table(at(*HERE, "sf1486-vsat-1.8m", name="VSAT"))
HILL = hill(*away(*HERE, 90, 3), 600, 1)


def note_in(result):
    return next((m for m in result.messages if m.code == "verdict-rests-on-obstacle"), None)


def plain_ground(lon, lat):
    return 200 + 0 * (lon + lat)


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    path = write_ground(tmp_path_factory.mktemp("hill") / "hill.tif", BOUNDS, HILL)
    return {"terrain": path, "profile_step_m": 50}


def test_both_studies_give_the_loss_owed_to_a_hill_and_its_place(hilly):
    summed = geosharing.interference(transmitters=table(MAST), receivers=VSAT, **hilly)
    single = geosharing.path_profile(transmitter=table(MAST), receiver=VSAT, **hilly)
    level_db = own_path_loss(plain_ground, (MAST["lon"], MAST["lat"], 30), (*HERE, 10), 50).loss_db
    for result, paths, receivers in ((summed, "paths", "receivers"), (single, "path", "path")):
        path, receiver = result.layers[paths].iloc[0], result.layers[receivers].iloc[0]
        assert path.obstacle_loss_db == pytest.approx(path.loss_db - level_db, abs=0.1)
        assert (path.obstacle_from_tx_km, path.obstacle_from_rx_km) == pytest.approx(
            (9, 3), abs=0.1
        )
        assert receiver.unobstructed_margin_db == pytest.approx(
            receiver.margin_db - path.obstacle_loss_db, abs=0.01
        )
        assert not result.exceeded and note_in(result).stations == ("VSAT",)


def test_a_hidden_mast_is_found_behind_many_that_arrive_stronger(hilly):
    weak = [
        at(*away(*HERE, 200 + 5 * k, 12), "sf1486-central-omni", power_dbw=-55) for k in range(20)
    ]
    north = VSAT.assign(azimuth_deg=0)
    result = geosharing.interference(transmitters=table(*weak, MAST), receivers=north, **hilly)
    assert result.layers["paths"].transmitter.iloc[-1] == "Mast"
    assert note_in(result).values["transmitter"] == "Mast"


def test_no_note_where_the_verdict_holds_without_the_hill(hilly):
    quiet = table(MAST | {"power_dbw": -60})
    result = geosharing.interference(transmitters=quiet, receivers=VSAT, **hilly)
    assert result.layers["paths"].obstacle_loss_db[0] > 30 and note_in(result) is None


def test_the_earths_bulge_is_no_obstacle(tmp_path):
    ground = write_ground(tmp_path / "plain.tif", (19.9, 51.9, 22, 52.1), plain_ground, 1 / 60)
    far = table(at(*away(*HERE, 90, 120), "sf1486-central-omni"))
    result = geosharing.interference(transmitters=far, receivers=VSAT, terrain=ground)
    path = result.layers["paths"].iloc[0]
    assert path.loss_db > plain.free_space_db(120_000, 3500) + 30
    assert path.obstacle_loss_db == pytest.approx(0, abs=0.01) and np.isnan(
        path.obstacle_from_rx_km
    )
    assert not result.exceeded and note_in(result) is None


def test_a_wood_on_level_ground_is_placed(tmp_path):
    def wood_m(lon, lat):
        return 60 * (abs(lon - away(*HERE, 90, 2)[0]) < 0.002) + 0 * lat

    clutter = write_ground(tmp_path / "wood.tif", BOUNDS, wood_m)
    result = geosharing.path_profile(transmitter=table(MAST), receiver=VSAT, clutter=clutter)
    path = result.layers["path"].iloc[0]
    assert path.obstacle_loss_db > 20 and path.obstacle_from_rx_km == pytest.approx(2, abs=0.2)


def test_terminal_clutter_stands_at_the_transmitter():
    terminal = table(MAST | {"preset": "sf1486-terminal"})
    path = geosharing.interference(
        transmitters=terminal, receivers=VSAT, terminal_clutter="urban"
    ).layers["paths"]
    assert path.obstacle_loss_db[0] == pytest.approx(16.1, abs=0.05)  # SF.1486, eq. (4)
    assert path.obstacle_from_tx_km[0] == 0


def test_a_ridge_before_a_platform(hilly):
    haps = table(at(*away(*HERE, 90, 200), "m1456-cdma"))
    ear = table(at(*HERE, "m1456-handset", frequency_mhz=2140, bandwidth_mhz=5))
    shaded = geosharing.interference(haps=haps, receivers=ear, no_gases=True, **hilly)
    path = shaded.layers["paths"].iloc[0]
    free_db = plain.free_space_db(np.hypot(200_400, 21_800), 2140)
    assert path.obstacle_loss_db == pytest.approx(path.loss_db - free_db, abs=0.7)
    assert path.obstacle_loss_db > 20 and path.obstacle_from_rx_km == pytest.approx(3, abs=0.1)
