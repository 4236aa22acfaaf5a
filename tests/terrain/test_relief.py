import numpy as np
import pytest

from geosharing.terrain.heights import Lattice
from geosharing.terrain.relief import relief_within, worn_down

RANDOM = np.random.default_rng(0)
HEIGHTS = Lattice(RANDOM.uniform(100, 900, (90, 120)).astype("float32"), 20.0, 50.0, 0.001, 0.001)
LON, LAT = RANDOM.uniform(20.03, 20.09, 50), RANDOM.uniform(49.93, 49.98, 50)


def sampled_m(reach_m):
    east, north = np.meshgrid(*2 * [np.linspace(-reach_m, reach_m, 101) / 111_195])
    lon = LON[:, None] + east.ravel() / np.cos(np.radians(LAT))[:, None]
    return HEIGHTS.at(lon, LAT[:, None] + north.ravel())


@pytest.mark.parametrize("reach_m", [20, 150])
def test_the_relief_is_that_of_dense_samples(reach_m):
    relief, samples_m = relief_within(HEIGHTS, LON, LAT, reach_m), sampled_m(reach_m)
    for spare_m in relief.top_m - samples_m.max(axis=1), samples_m.min(axis=1) - relief.floor_m:
        assert spare_m.min() > -0.01 and spare_m.max() < 25


@pytest.mark.parametrize("reach_m", [150, 900])
def test_worn_ground_is_below_the_ground_nearby(reach_m):
    worn_m = worn_down(HEIGHTS, reach_m).at(LON, LAT)
    assert (worn_m <= sampled_m(reach_m).min(axis=1) + 0.01).all() and worn_m.min() >= 100
