"""Each bound of the ground search, against the full calculation on random rough terrain."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.analysis.worst_point.gain_bound import highest_gain_dbi
from geosharing.analysis.worst_point.patch_bound import PatchBound, PatchGround
from geosharing.analysis.worst_point.search_paths import SearchPaths
from geosharing.analysis.worst_point.sum_bound import SumBound
from geosharing.geometry import earth
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.model import Discs
from geosharing.propagation.registry import model_class
from geosharing.rules.limits import Limit
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing, Ray
from geosharing.systems.transmitters import Transmitter
from geosharing.terrain.heights import Lattice
from geosharing.terrain.landscape import Landscape
from geosharing.terrain.pyramids import Box, ground_extremes, pyramid_of
from geosharing.terrain.shadow import Ground

SHAPE, STEP_DEG = (501, 801), 1 / 600
POINTS = 24  # in each disc, half of them on its rim
ANTENNAS = (
    {"pattern": "isotropic"},
    {"pattern": "f1336-omni", "gain_dbi": 15, "elevation_deg": -3},
    {"pattern": "f1336-sector", "gain_dbi": 17, "azimuth_beamwidth_deg": 65, "elevation_deg": -9},
    {"pattern": "f1336-sector", "gain_dbi": 18, "sector_count": 3, "electrical_tilt_deg": 4},
    {"pattern": "f699", "gain_dbi": 48, "elevation_deg": 0.5},
    {"pattern": "s580", "gain_dbi": 42, "elevation_deg": 12},
    {"pattern": "f1245", "gain_dbi": 36, "azimuth_deg": None},
    {"pattern": "m2101", "elevation_deg": -6},
)
SCENES = (
    {"percent": 50},
    {"percent": 20},
    {"percent": 20, "corner": (179.4, -16.0)},
    {"percent": 10, "worst_month": True},
    {"percent": 1, "corner": (15.0, 78.5)},
    {"percent": 0.01},
    {"percent": 10, "model": "p1812"},
    {"model": "free-space"},
)


def rough_paths(random, model="p452", percent=20, corner=(19.5, 50.4), **air):
    """Hills of any height with lone spikes; in some, a sea, or clutter."""
    hills = sum(gaussian_filter(random.normal(size=SHAPE), s) * s * s for s in (1, 4, 25))
    heights_m = hills * random.choice([0.1, 3, 30]) + random.choice([0, 60, 900])
    heights_m[tuple(random.integers(0, SHAPE, (300, 2)).T)] += random.uniform(20, 120, 300)
    heights = Lattice(heights_m.clip(0).astype("float32"), *corner, STEP_DEG, STEP_DEG)
    zones = heights._replace(values=np.digitize(heights_m, [0, 40]).astype("float32"))
    clutter = heights._replace(values=random.choice([0, 0, 15], SHAPE).astype("float32"))
    landscape = Landscape(heights, zones, clutter, bool(random.random() < 0.3))
    ground = Ground(heights, step_m=random.choice([30.0, 92.7]))
    model = model_class(model)(Atmosphere(**air))
    return TerrestrialPaths(model, percent, ground=ground, landscape=landscape)


def station(random, paths, antenna=0, **columns):
    lon, lat = paths.ground.heights.lonlat_deg(*random.uniform(0, SHAPE))
    place = {"name": "Mast", "lon": float(earth.wrap_deg(lon)), "lat": float(lat)}
    radio = {"power_dbw": 0, "frequency_mhz": random.choice([450, 3500]), "bandwidth_mhz": 20}
    mount = {"height_m": random.choice([2, 30, 300]), "azimuth_deg": random.uniform(0, 360)}
    return GroundStation(**place | radio | mount | ANTENNAS[antenna] | columns)


def discs_and_points(random, mast, count, height_m):
    """Some discs hold the mast, and some reach beyond the terrain."""
    distance_m = np.exp(random.uniform(np.log([50, 30e3] * (count // 2)), np.log(400e3)))
    radius_m = np.minimum(distance_m * 10 ** random.uniform(-3.5, 0.2, count), 8000)
    discs = Discs(random.uniform(0, 360, count), distance_m, radius_m, height_m)
    middles = np.array(earth.travel(mast.lon, mast.lat, *discs[:2]))
    out_m = radius_m[:, None] * random.uniform(0, 2, (count, POINTS)).clip(0, 1)
    return (
        discs,
        middles,
        earth.travel(*middles[..., None], random.uniform(0, 360, out_m.shape), out_m),
    )


def test_a_box_holds_nothing_beyond_its_extremes():
    random = np.random.default_rng(1)
    heights = rough_paths(random).ground.heights
    for size in 10 ** random.uniform(-1, 3, 300):
        north, west = random.uniform(-20, SHAPE)
        box = Box(north, north + size * random.random(), west, west + size)
        places = random.uniform(*box[:2], 500), random.uniform(*box[2:], 500)
        inside_m = heights.at(*heights.lonlat_deg(*places))
        floor_m, top_m = ground_extremes(pyramid_of(heights), box)
        assert floor_m - 1e-3 <= inside_m.min() and inside_m.max() <= top_m + 1e-3


@pytest.mark.parametrize("seed", range(len(SCENES)))
def test_no_path_to_a_disc_breaks_the_bounds_by_horizons(seed):
    random, scene = np.random.default_rng(seed), SCENES[seed % len(SCENES)]
    paths, slack_db = rough_paths(random, **scene), []
    for height_m in (1.0, 3.0, 40.0):
        mast = station(random, paths)
        discs, _, points = discs_and_points(random, mast, 120, height_m)
        bounds = paths.to_discs(mast, discs)
        full = paths.losses(mast, site_of(mast), Sites.at(paths.ground, *points, height_m))
        loss_db, up_deg, back_deg = (
            each.reshape(-1, POINTS)
            for each in (full.loss_db(-100), full.elevation_deg, full.back_elevation_deg)
        )
        slack_db.append(loss_db.min(axis=1) - bounds.least_loss_db)
        assert (up_deg.min(axis=1) > bounds.lowest_deg - 1e-3).all()
        assert (up_deg.max(axis=1) < bounds.highest_deg + 1e-3).all()
        assert (back_deg.min(axis=1) > bounds.lowest_back_deg - 1e-3).all()
    assert np.min(slack_db) > -1e-3
    assert np.percentile(slack_db, 10) < 0.5  # a bound of no loss at all would pass the rest


@pytest.mark.parametrize("antenna", range(len(ANTENNAS)))
def test_no_direction_has_more_gain_than_its_bound(antenna):
    random = np.random.default_rng(antenna)
    place = {"name": "Mast", "lon": 20, "lat": 50, "frequency_mhz": 3500, "azimuth_deg": 350}
    aim = Pointing.of(GroundStation(height_m=30, **place | ANTENNAS[antenna]), None)
    off_deg = random.choice([-1, 1], (2, 2000)) * 10 ** random.uniform(
        -2, [[2.25], [1.8]], (2, 2000)
    )
    azimuth_deg, up_deg = (350 + off_deg[0]) % 360, (aim.elevation_deg or 0) + off_deg[1]
    half_deg = 10 ** random.uniform(-3, [[2], [1]], (2, 2000))
    ranges = azimuth_deg, half_deg[0], up_deg - half_deg[1], up_deg + half_deg[1]
    tried_deg = [[azimuth_deg], [up_deg]] + half_deg[:, None] * random.uniform(-1, 1, (2, 20, 2000))
    gain_dbi = aim.radiated_gain_dbi(Ray(*tried_deg.reshape(2, -1))).reshape(20, -1)
    slack_db = highest_gain_dbi(aim, *ranges) - gain_dbi.max(axis=0)
    assert slack_db.min() > -1e-3 and np.median(slack_db) < 3.5


@pytest.mark.parametrize(
    "tighter", [[], [PatchBound.by_horizons], [PatchBound.by_horizons, PatchBound.from_above]]
)
@pytest.mark.parametrize(("seed", "percent"), [(11, 50), (12, 20), (13, 1)])
def test_no_point_of_a_patch_has_less_margin_than_its_floor(seed, percent, tighter):
    """Two sectors of a mast and a dish elsewhere, under a mask that depends on the angle."""
    random = np.random.default_rng(seed)
    paths = rough_paths(random, percent=percent)
    mask = {"angle_deg": [0, 25], "pfd_dbw_m2": [-150, -130], "bandwidth_khz": 4, "height_m": 3}
    limit, mast = Limit(name="own", **mask), station(random, paths, 2, frequency_mhz=3500)
    sector = mast.model_copy(update={"azimuth_deg": (mast.azimuth_deg + 120) % 360})
    stations = mast, sector, station(random, paths, 4, frequency_mhz=3500)
    sources = [GroundSource(Transmitter(each), paths) for each in stations]
    shared = SearchPaths.of(paths)
    bound = SumBound([PatchBound(replace(each, terrestrial=shared), limit) for each in sources])
    discs, middles, points = discs_and_points(random, mast, 50, 3.0)
    floor_db = bound.floors(PatchGround(*middles, discs.radius_m, paths), np.inf, tighter, True)[0]
    sites = Sites.at(paths.ground, *points, 3.0)
    margin_db = PfdMargin(sources, limit).margin_db(sites)
    assert (floor_db < margin_db.reshape(-1, POINTS).min(axis=1) + 1e-3).all()
    # The search's quicker profiles lie a centimetre aside, and in a few places the loss jumps.
    assert np.percentile(abs(bound.pfd_margin.margin_db(sites) - margin_db), 99) < 0.02
    far = discs.distance_m > 3000  # as mere points, these share their discs
    points = PatchGround(*middles[:, far], np.zeros(far.sum()), paths)
    margin_db = PfdMargin(sources, limit).margin_db(Sites.at(paths.ground, *middles[:, far], 3.0))
    assert (bound.floors(points, np.inf, tighter[:1], True)[0] < margin_db + 1e-3).all()
