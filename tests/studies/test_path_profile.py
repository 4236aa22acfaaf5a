import numpy as np
import pytest

import geosharing
from support import plain
from support.scenes import CLIMATE, at, away, hill, own_path_loss, table, write_ground

OMNI = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 1, "height_m": 10}
EAR = OMNI | {"noise_figure_db": 3, "criterion_db": -10}


def profile(distance_km, power_dbw=0, transmitter_height_m=10, **options):
    mast = table(
        at(
            *away(20, 50, 90, distance_km),
            power_dbw=power_dbw,
            **OMNI | {"height_m": transmitter_height_m},
        )
    )
    return geosharing.path_profile(transmitter=mast, receiver=table(at(20, 50, **EAR)), **options)


def test_the_mechanisms_and_horizons_are_those_of_p452(tmp_path):
    height_m = hill(*away(20, 50, 90, 4), 400, 1)
    ground = write_ground(tmp_path / "hill.tif", (19.9, 49.9, 20.3, 50.1), height_m, 1 / 3600)
    layers = profile(12, terrain=ground, profile_step_m=20, **CLIMATE).layers
    expected = own_path_loss(height_m, (*away(20, 50, 90, 12), 10), (20, 50, 10), 20)
    found = layers["mechanisms"].set_index("mechanism").loss_db
    assert [found["diffraction"], found["troposcatter"], found["overall"]] == pytest.approx(
        [expected.diffraction_db, expected.troposcatter_db, expected.loss_db], abs=0.2
    )
    assert layers["path"].rx_horizon_km[0] == pytest.approx(4, abs=0.03)
    clearance_m = layers["profile"].ray_m - layers["profile"].height_m
    assert clearance_m.min() == pytest.approx(0, abs=1e-3) and list(
        clearance_m.iloc[[0, -1]]
    ) == pytest.approx([10, 10], abs=1e-3)


def test_the_screen_gives_the_missing_isolation_by_p526():
    [row] = (
        profile(5, -10, propagation="free-space", no_gases=True, screen_distance_m=8)
        .layers["path"]
        .itertuples()
    )
    missing_db = -10 - plain.free_space_db(5000, 3500) + 143.93 - 3 + 10
    nu = row.screen_above_antenna_m * np.sqrt(2 / (299.79 / 3500) * (1 / 8 + 1 / 4992))
    assert row.isolation_needed_db == pytest.approx(missing_db, abs=0.01)
    assert 6.9 + 20 * np.log10(np.hypot(nu - 0.1, 1) + nu - 0.1) == pytest.approx(
        missing_db, abs=0.01
    )
    assert row.screen_height_m == pytest.approx(10 + row.screen_above_antenna_m)


@pytest.mark.parametrize(
    ("metres", "rise_m"), [(0, 20), (10, 0), (49, 0), (51, 0), (250, 0), (50, 300)]
)
def test_short_paths_are_finite_and_never_below_free_space(metres, rise_m):
    loss_db = profile(metres / 1000, transmitter_height_m=10 + rise_m).layers["path"].loss_db[0]
    assert 0 <= loss_db - plain.free_space_db(np.hypot(metres, rise_m), 3500) + 0.06 < 1


def test_stations_on_one_spot_are_refused():
    with pytest.raises(geosharing.InputError, match="same spot"):
        profile(0)


def test_a_platform_can_be_the_source_and_the_horizon_hides_it():
    options = {
        "haps": table(at(20, 50, "f1609-haps-28ghz")),
        "receiver": "f1609-base-b-28ghz",
        "receiver_lat": 50,
    }
    near, far = (
        geosharing.path_profile(**options, receiver_lon=lon, no_gases=True) for lon in (21, 32)
    )
    range_m = plain.look(21, 50, 10, plain.ecef(20, 50, 20_000))[2]
    assert near.layers["path"].loss_db[0] == pytest.approx(
        plain.free_space_db(range_m, 28_000), abs=0.01
    )
    assert near.layers["profile"].ray_m[0] == pytest.approx(20_000)
    assert far.summary[0].startswith("Nothing from") and not far.exceeded
