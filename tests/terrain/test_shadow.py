import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import gaussian_filter

from geosharing.geometry import earth
from geosharing.terrain.heights import Lattice
from geosharing.terrain.shadow import Ground
from support.elevation import GEOD


def mountains(lon, lat, base_m):
    noise = gaussian_filter(np.random.default_rng(4).normal(size=(401, 401)), 5)
    noise *= np.outer(*[np.hanning(401) ** 0.3] * 2)
    lon_step = 0.001 / np.cos(np.radians(lat))
    values = (base_m + 300 * np.maximum(noise / noise.std(), 0)).astype("float32")
    return Lattice(values, lon - 200 * lon_step, lat + 0.2, lon_step, 0.001)


def horizon_deg(heights, lon, lat, altitude_m, azimuth_deg, radius_m):
    """By plain trigonometry, every 10 m along the geodesic, and more often close by."""
    lons, lats = heights.lonlat_deg(np.arange(401), np.arange(401))
    surface = RegularGridInterpolator((lats, lons), heights.values, "linear", False, -np.inf)
    distance_m = np.append(np.geomspace(5, 5000, 4000), np.arange(5000, 60_000, 10.0))
    x, y, _ = GEOD.fwd(*np.broadcast_arrays(lon, lat, azimuth_deg, distance_m))
    from_centre_m = radius_m + np.maximum(surface((y, (x - lons[0]) % 360 + lons[0])), -1e4)
    angle = distance_m / radius_m
    rise_m = from_centre_m * np.cos(angle) - radius_m - altitude_m
    sea = -np.arccos(radius_m / (radius_m + max(altitude_m, 0)))
    return np.degrees(max(np.arctan2(rise_m, from_centre_m * np.sin(angle)).max(), sea))


def sees(ground, lon, lat, altitude_m, azimuth_deg, elevation_deg):
    a, e = np.radians(azimuth_deg), np.radians(elevation_deg)
    local = np.array([np.sin(a) * np.cos(e), np.cos(a) * np.cos(e), np.sin(e)]).T
    direction = [earth.local_axes(x, y).T @ v for x, y, v in zip(lon, lat, local, strict=True)]
    return ground.sees(earth.normals(lon, lat), altitude_m, np.transpose(direction), elevation_deg)


@pytest.mark.parametrize(
    ("lon0", "lat0", "base_m", "refraction"),
    [
        (17, 50, 0, True),
        (180, -17, 0, True),
        (0, 0, 0, False),
        (16, 78, 0, True),
        (35, 31, -400, True),
    ],
)
def test_shadows_begin_at_the_horizon_found_by_brute_force(lon0, lat0, base_m, refraction):
    heights, random = mountains(lon0, lat0, base_m), np.random.default_rng(5)
    lon, lat = heights.lonlat_deg(*random.uniform(20, 380, (2, 80)))
    lon, azimuth_deg = earth.wrap_deg(lon), random.uniform(0, 360, 80)
    altitude_m = heights.at(lon, lat) + random.choice([10, 60, 1500], 80)
    radius_m = 6_371_000 * (4 / 3 if refraction else 1)
    rays = lon, lat, altitude_m, azimuth_deg
    expected_deg = np.array(
        [horizon_deg(heights, *ray, radius_m) for ray in zip(*rays, strict=True)]
    )
    assert expected_deg.min() < -0.8 < 5 < expected_deg.max()
    ground, slack_deg = Ground(heights, refraction, 10), 0.005 + 0.003 * abs(expected_deg)
    assert sees(ground, *rays, expected_deg + slack_deg).all()
    assert not sees(ground, *rays, expected_deg - slack_deg).any()


def test_a_sharp_crest_hides_wherever_it_falls_between_the_steps():
    values = np.full((401, 401), 100, "float32")
    values[:, 200] = 160
    heights = Lattice(values, 17, 50.2, 0.001, 0.001)
    lon = 17.2 - np.random.default_rng(6).uniform(0.0012, 0.01, 50)
    lat, east_deg = np.full(50, 50.0), np.full(50, 90.0)
    crest_deg = np.degrees(np.arctan2(55, GEOD.inv(lon, lat, np.full(50, 17.2), lat)[2]))
    ground = Ground(heights)
    assert sees(ground, lon, lat, 105, east_deg, crest_deg + 0.02).all()
    assert not sees(ground, lon, lat, 105, east_deg, crest_deg - 0.02).any()


def test_the_zenith_is_always_seen_and_the_smooth_earth_hides_what_is_below_its_horizon():
    place = np.full(2, 17.0), np.full(2, 50.0)
    ground = Ground(mountains(17, 50, 0))
    assert sees(ground, *place, ground.height_m(*place), np.zeros(2), np.array([90, 89.9999])).all()
    dip_deg = np.degrees(np.arccos(6371 / 6372))
    seen = sees(Ground(None, False), *place, 1000, np.zeros(2), -dip_deg + np.array([1e-3, -1e-3]))
    assert seen.tolist() == [True, False]
