"""The quick way for many paths, against the full analysis of each path."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from geosharing.geometry import earth
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.clear_air.sparse_profile import EvenProfile, _find_tops, _peak, _View
from geosharing.propagation.model import Antennas, PathSetup
from geosharing.propagation.p452.model import P452
from geosharing.propagation.p1812.model import P1812
from geosharing.terrain.heights import Lattice
from geosharing.terrain.landscape import Landscape, Site


def rough(rng, site, cluttered):
    """Crags on hills among seas, 60 km each way. The longest paths run off its edge."""

    def noise(width):
        values = gaussian_filter(rng.normal(size=(401, 401)), width)
        return values / values.std()

    lat_step = 300 / earth.METRES_PER_DEGREE
    lon_step = lat_step / np.cos(np.radians(site.lat_deg))
    corner = site.lon_deg - 200 * lon_step, site.lat_deg + 200 * lat_step
    land = noise(25) + rng.uniform(0, 1.5)
    heights = np.maximum(land + 0.2 * noise(1), 0) * rng.choice([20, 150, 900])
    layers = heights, np.digitize(land, [0, 1]), 15 * (noise(2) > 0) * cluttered
    lattices = (Lattice(each.astype("float32"), *corner, lon_step, lat_step) for each in layers)
    return Landscape(*lattices, cluttered)


@pytest.mark.parametrize("seed", range(24))
def test_the_losses_are_those_of_the_whole_profiles(seed):
    rng = np.random.default_rng(seed)
    lon, lat = [(17.0, 50.0), (179.9, -17.0), (15.0, 78.0)][seed % 3]
    site = Site(lon, lat, rng.choice([2.0, 30.0, 300.0]), receives=seed % 4 > 0)
    air = Atmosphere(delta_n=rng.choice([30, 45, 130]), worst_month=seed % 5 == 0)
    model = P1812(air, location_percent=90) if seed % 8 > 5 else P452(air)
    ground = rough(rng, site, cluttered=seed % 2 == 1), rng.choice([30.0, 90.0, 500.0])
    percent = rng.choice([10, 20, 50]) if isinstance(model, P1812) else rng.choice([0.1, 20, 50])
    setups = [
        PathSetup(site, *signal, percent, *ground)
        for signal in ((3500, "vertical"), (450, "horizontal"), (5800, "vertical"))
    ]
    distance_m = np.append(rng.uniform(0, 90_000, 140), [0, 1, 10, 49, 51, 120, 250, 600, 2e5, 9e5])
    places = earth.travel(lon, lat, rng.uniform(0, 360, 150), distance_m)
    antennas = Antennas(*places, rng.choice([1.5, 10, 60], 150))
    pairs = np.tile(np.arange(150), 2), rng.integers(0, 3, 300)

    quick = model.to_carriers(setups, antennas, *pairs, of_many=True)
    whole = model.to_carriers(setups, antennas, *pairs, of_many=False)
    # The two place their points within a centimetre of each other, which a near horizon can show.
    difference_db = abs(quick.loss_db(40) - whole.loss_db(40))
    assert difference_db.max() < 0.05 and np.median(difference_db) < 0.001
    for angle in ("azimuth_deg", "back_azimuth_deg", "elevation_deg", "back_elevation_deg"):
        assert getattr(quick, angle) == pytest.approx(getattr(whole, angle), abs=0.02)


def test_no_block_that_its_bound_passes_over_holds_the_peak():
    rng, profile = np.random.default_rng(1), EvenProfile.empty(700)
    for _ in range(2000):
        n, step = int(rng.integers(2, 699)), rng.uniform(0.03, 0.5)
        heights = rng.normal(0, rng.choice([0.1, 5, 60]), n + 1).cumsum()
        profile.bare.height_m[: n + 1] = heights
        _find_tops(profile.bare, n)
        first, last = sorted(rng.integers(1, n, 2).tolist())
        origin, is_slope = int(rng.choice([0, n])), bool(rng.integers(2))
        level_m = heights[origin] + rng.choice([1, 30, 1000])
        fall = rng.choice([0, 0.026, 0.06]) if is_slope else rng.normal(0, 5)
        x = abs(np.arange(first, last + 1) - origin) * step
        values = (heights[first : last + 1] - level_m) / (x if is_slope else 1) - fall * x
        found = _peak(profile.bare, _View(origin, level_m, fall, is_slope), first, last, step)
        assert found == (first + values.argmax(), pytest.approx(values.max()))
