"""The search for the worst point on rough ground with lone spikes, against every node."""

import numpy as np
import pytest
import shapely
from scipy.ndimage import gaussian_filter

import geosharing
from geosharing.analysis.scenario.places import Sites
from geosharing.options.border_check import Options
from geosharing.runtime import journal
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.stations import read_scenario
from support.scenes import CLIMATE, at, boxes, table, write_ground

BOUNDS, SHAPE, OTHER = (19.5, 49.8, 20.5, 50.2), (241, 601), (20.2, 49.9, 20.4, 50.1)
BORDERS = boxes(Home=(18, 49, 20.2, 51), Other=OTHER)
LIMIT = {"name": "own", "angle_deg": [0, 25], "pfd_dbw_m2": [-150, -130], "bandwidth_khz": 4}
LIMIT |= {"height_m": 3}
RADIO = {"power_dbw": 0, "frequency_mhz": 3500, "bandwidth_mhz": 20, "height_m": 30}
ANTENNAS = (
    {"pattern": "isotropic"},
    {"pattern": "f1336-sector", "gain_dbi": 17, "azimuth_beamwidth_deg": 65, "elevation_deg": -4},
    {"pattern": "f699", "gain_dbi": 48, "elevation_deg": 0.5},
)


def rough_ground(folder, random):
    hills = sum(gaussian_filter(random.normal(size=SHAPE), s) * s * s for s in (1, 4, 25))
    heights_m = (hills - hills.min()) * random.choice([1, 10, 30]) + 150
    heights_m[tuple(random.integers(0, SHAPE, (60, 2)).T)] += random.uniform(20, 120, 60)
    return write_ground(folder / "rough.tif", BOUNDS, lambda lon, lat: heights_m)


def transmitter(random, antenna):
    place = random.uniform([19.6, 49.9], [19.9, 50.1])
    return at(*place, azimuth_deg=random.uniform(80, 100), **RADIO, **ANTENNAS[antenna])


def margins_db(scene, lon, lat):
    """The link budget of the widest check at each place, with no search."""
    with journal.recording():
        options = Options(**scene)
        study = read_border_study(options, *read_scenario(options))
        [check] = study.of(len(study.groups) - 1).searched
        sites = Sites.at(check.search.ground, lon, lat, check.limit.height_m)
        return check.search.pfd_margin(check.limit).margin_db(sites)


def nodes():
    west, south, east, north = OTHER
    lon, lat = np.meshgrid(np.linspace(west, east, 121), np.linspace(south, north, 121))
    return lon[1:-1, 1:-1].ravel(), lat[1:-1, 1:-1].ravel()


def least_db(scene):
    layers = geosharing.border_check(**scene).layers
    return layers.get("summed_verdicts", layers["verdicts"]).margin_db.min()


def on_rough_ground(folder, random, **more):
    terrain = [rough_ground(folder, random)]
    return {"borders": BORDERS, "terrain": terrain, "limit": [LIMIT], **CLIMATE} | more


@pytest.mark.parametrize(
    ("seed", "antennas", "time_percent"), [(1, [0], 50), (2, [2], 0.01), (3, [1, 2], 20)]
)
def test_no_node_is_worse_than_the_worst_point(tmp_path, seed, antennas, time_percent):
    random = np.random.default_rng(seed)
    stations = table(*(transmitter(random, antenna) for antenna in antennas))
    limit = LIMIT | {"time_percent": time_percent, "pfd_dbw_m2": [-70, -50]}
    scene = on_rough_ground(tmp_path, random, transmitters=stations, limit=[limit])
    assert least_db(scene) <= margins_db(scene, *nodes()).min() + 0.02


def test_no_point_of_a_line_is_worse_under_a_narrow_beam(tmp_path):
    random = np.random.default_rng(4)
    dish = table(transmitter(random, 2) | {"gain_dbi": 58, "power_dbw": -80})
    limit = LIMIT | {"place": "border"}
    scene = on_rough_ground(tmp_path, random, transmitters=dish, limit=[limit])
    line = shapely.get_coordinates(shapely.box(*OTHER).boundary.segmentize(1e-4))
    assert least_db(scene) <= margins_db(scene, *line.T).min() + 0.02


@pytest.mark.parametrize("seed", [5, 6])
def test_no_node_is_worse_under_a_low_platform_with_narrow_beams(tmp_path, seed):
    random = np.random.default_rng(seed)
    aims = random.uniform(OTHER[:2], OTHER[2:], (3, 2))
    beams = table(*(at(*aim, power_dbw=-90, gain_dbi=58) for aim in aims))
    haps = table(at(18.2, 50, "m1456-cdma", altitude_km=10))
    scene = on_rough_ground(tmp_path, random, haps=haps, beams=beams)
    assert least_db(scene) <= margins_db(scene, *nodes()).min() + 0.02


def test_a_spike_smaller_than_a_cell_is_found_and_drawn(tmp_path):
    """A ridge hides all the neighbour but two nodes. The farther one is not the worst point."""
    spikes = [(20.3, 50.05), (20.35, 49.95)]

    def height_m(lon, lat):
        heights_m = 200 + 60 * (abs(lon - 20.1) < 0.004)
        for x, y in spikes:
            heights_m = heights_m + 150 * (np.hypot(lon - x, lat - y) < 1e-4)
        return heights_m

    terrain = write_ground(tmp_path / "spikes.tif", BOUNDS, height_m)
    mast = table(at(19.6, 50, **RADIO, **ANTENNAS[0]))
    scene = {"borders": BORDERS, "terrain": terrain, "limit": LIMIT, **CLIMATE}
    layers = geosharing.border_check(transmitters=mast, **scene, resolution_m=1500).layers
    [row], [area] = layers["verdicts"].itertuples(), layers["exceedances"].itertuples()
    assert row.verdict == "exceeded" and row.geometry.distance(shapely.Point(spikes[0])) < 0.002
    assert area.geometry.covers(shapely.MultiPoint(spikes)) and area.area_km2 < 12


def test_a_verdict_that_rests_on_a_ridge_says_so(tmp_path):
    mast = table(at(20.05, 50, **RADIO | {"power_dbw": -12}, **ANTENNAS[0]))
    scene = {"transmitters": mast, "borders": BORDERS, "limit": "rr-5.430a", **CLIMATE}
    ridge, plain = (
        geosharing.border_check(**scene, terrain=write_ground(tmp_path / name, BOUNDS, height_m))
        for name, height_m in (
            ("ridge.tif", lambda lon, lat: 200 + 100 * (abs(lon - 20.12) < 0.004)),
            ("plain.tif", lambda lon, lat: 200),
        )
    )
    [behind], [clear] = (each.layers["verdicts"].itertuples() for each in (ridge, plain))
    assert clear.obstacle_loss_db < 0.1 and (behind.verdict, clear.verdict) == (
        "compliant",
        "exceeded",
    )
    assert behind.obstacle_loss_db == pytest.approx(behind.margin_db - clear.margin_db, abs=1)
    assert behind.obstacle_from_tx_km == pytest.approx(4.8, abs=0.3)  # the ridge's near edge
    assert "limit-met-behind-obstacle" in [each.code for each in ridge.messages]


def test_splitting_rows_changes_nothing_and_more_power_never_helps(tmp_path):
    random = np.random.default_rng(7)
    one, other = (transmitter(random, antenna) | {"power_dbw": -80} for antenna in (1, 0))
    scene = on_rough_ground(tmp_path, random)
    shares_db = 10 * np.log10(random.dirichlet(np.ones(3)))
    parts = [one | {"power_dbw": -80 + share_db} for share_db in shares_db]
    whole_db = least_db(scene | {"transmitters": table(one)})
    split = geosharing.border_check(**scene, transmitters=table(*parts)).layers["verdicts"]
    assert split.margin_db.values == pytest.approx(whole_db, abs=0.01)
    stronger_db = least_db(scene | {"transmitters": table(one | {"power_dbw": -79})})
    assert stronger_db == pytest.approx(whole_db - 1, abs=0.01)
    assert least_db(scene | {"transmitters": table(one, other)}) <= whole_db + 0.005


@pytest.mark.parametrize("place", ["border", "territory"])
def test_verdicts_only_leaves_out_the_areas_and_samples_and_nothing_else(tmp_path, place):
    random = np.random.default_rng(8)
    stations = table(*(transmitter(random, antenna) for antenna in (0, 1)))
    limit = LIMIT | {"place": place, "pfd_dbw_m2": [-190, -170]}
    scene = on_rough_ground(tmp_path, random, transmitters=stations, limit=[limit])
    full = geosharing.border_check(**scene, resolution_m=500)
    quick = geosharing.border_check(**scene, verdicts_only=True)
    assert set(full.layers) - set(quick.layers) == {"exceedances", "border_samples"}
    assert len(full.layers["exceedances"]) and quick.summary == full.summary
    for name in ("verdicts", "summed_verdicts", "rules", "budget"):
        assert quick.layers[name].equals(full.layers[name])
    if place == "border":
        geosharing.write_report(quick, tmp_path / "report.html")
        assert "Samples along the border" not in (tmp_path / "report.html").read_text("utf-8")


def test_a_sum_of_many_counts_even_those_too_weak_to_steer_its_search(tmp_path):
    random = np.random.default_rng(9)
    stations = [transmitter(random, n % 2) | {"power_dbw": -3.0 * n} for n in range(24)]
    limit = LIMIT | {"place": "border"}
    scene = on_rough_ground(tmp_path, random, transmitters=table(*stations), limit=[limit])
    [row] = (
        geosharing.border_check(**scene, verdicts_only=True).layers["summed_verdicts"].itertuples()
    )
    line = shapely.get_coordinates(shapely.box(*OTHER).boundary.segmentize(1e-3))
    there_db, *along_db = margins_db(scene, *np.vstack([row.geometry.coords, line]).T)
    assert row.margin_db == pytest.approx(there_db, abs=1e-3) and there_db < min(along_db) + 0.02
