"""A workspace changes nothing but the time that a study takes."""

import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import rasterio.shutil
from scipy.ndimage import gaussian_filter

import geosharing
from geosharing.propagation.registry import model_class
from geosharing.runtime import journal
from support import elevation
from support.scenes import at, away, boxes, table

HERE = 20, 50
MAST, DISH = at(*away(*HERE, 70, 2), "sf1486-central-omni"), at(*HERE, "sf1486-vsat-1.8m")
BORDERS = boxes(Home=(19.9, 49.9, 20.05, 50.1), Abroad=(20.05, 49.98, 20.08, 50.02))
PATTERN = "angle_deg,gain_dbi\n0,36\n2,20\n20,{}\n180,-10\n"


def settled(*files):
    """As if written long ago: a workspace does not trust the time of a file that is brand new."""
    for file in files:
        os.utime(file, (1e9, 1e9))
    return files[0]


def write_ground(folder, name="ground.tif", seed=1, **options):
    """Rough, with a void and a spike, so that reading it has something to say."""
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(361, 361)), 4)
    heights_m = 500 + 25 * noise / noise.std()
    heights_m[175, 186], heights_m[186, 176] = np.nan, 3000
    file = elevation.write_around(folder / name, lambda x, y: heights_m, *HERE, **options)
    return settled(file, folder)


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    return write_ground(tmp_path_factory.mktemp("terrain"))


def zone(terrain, dish=(), interferer=(), **options):
    return geosharing.exclusion_zone(
        receivers=table(DISH | {"azimuth_deg": 90, "shielding_db": 30} | dict(dish)),
        interferer=table({"preset": "sf1486-terminal"} | dict(interferer)),
        terrain=terrain,
        **{"radius_km": 4, "resolution_m": 40} | options,
    )


def interference(terrain, mast=(), dish=(), **options):
    masts = table(MAST | dict(mast), MAST | {"lat": 50.03})
    return geosharing.interference(
        transmitters=masts, receivers=table(DISH | dict(dish)), terrain=terrain, **options
    )


def studies(terrain):
    ground = {"transmitters": table(MAST), "terrain": terrain, "radius_km": 3}
    platform = {"haps": table(at(*HERE, "m1456-cdma", coverage_radius_km=3)), "terrain": terrain}
    victim = {"shielding_db": 40, "resolution_m": 300}
    return [
        lambda: zone(terrain),
        lambda: zone(terrain, {"shielding_db": 48}, {"power_dbw": -9}),
        lambda: zone(terrain, resolution_m=400, time_percent=0.001, worst_month=True),
        lambda: interference(terrain),
        lambda: interference(terrain, {"height_m": 0.5}, time_percent=1),
        lambda: interference(terrain, {"frequency_mhz": 3500.05}, delta_n=60),
        lambda: geosharing.border_check(**ground, borders=BORDERS, limit="ecc-15-01"),
        lambda: geosharing.siting_map(**ground, **victim, receiver=DISH["preset"]),
        lambda: geosharing.pfd_map(**platform, radius_km=5, resolution_m=200),
    ]


def assert_identical(one, other):
    assert one.record() | {"created": ""} == other.record() | {"created": ""}
    for name, layer in one.layers.items():
        pd.testing.assert_frame_equal(layer, other.layers[name], check_exact=True, obj=name)
        if "geometry" in layer:
            assert list(layer.geometry.to_wkb()) == list(other.layers[name].geometry.to_wkb())
    for name, raster in one.rasters.items():
        np.testing.assert_array_equal(raster.values, other.rasters[name].values)


def vandalise(result):
    for raster in result.rasters.values():
        raster.values[:] = 0
    for layer in result.layers.values():
        for name in layer.select_dtypes("float"):
            layer.loc[:, name] = 0.0
    for message in result.messages:
        message.values.update(dict.fromkeys(message.values, 0))


@pytest.fixture
def paths(monkeypatch):
    """How many paths each call asks of the propagation model."""
    model, counts = model_class("p452"), []

    def counting(method):
        def counted(*arguments):
            found = method(*arguments)
            counts.append(len(found.distance_m))
            return found

        counted.__name__ = method.__name__
        return counted

    for name in ("to_points", "to_carriers", "along_radials", "on_rays", "on_map"):
        monkeypatch.setattr(model, name, counting(getattr(model, name)))
    return counts


def test_results_are_those_from_outside_in_any_order_whatever_is_done_to_them(terrain):
    pairs = [(study, study()) for study in studies(terrain)]
    said = {message.code for _, result in pairs for message in result.messages}
    assert said > {"voids-filled", "terrain-spikes", "natural-earth-credit"}
    assert said > {"antenna-on-the-ground", "worst-month-beyond-model"}
    for order in (pairs + pairs, pairs[::-1]):
        with geosharing.Workspace():
            for study, outside in order:
                assert_identical(inside := study(), outside)
                vandalise(inside)


@pytest.mark.parametrize(
    "change",
    [
        {"interferer": {"power_dbw": 4}},
        {"dish": {"shielding_db": 38}},
        {"dish": {"gain_dbi": 40, "diameter_m": 3}, "interferer": {"gain_dbi": 21}},
    ],
)
def test_another_power_antenna_or_shielding_repeats_no_propagation(terrain, paths, change):
    with geosharing.Workspace():
        first = zone(terrain)
        paths.clear()
        second = zone(terrain, **change)
    assert sum(paths) <= 2  # the budget's own, to the new edge of the zone
    assert second.layers["zones"].area_km2[0] != first.layers["zones"].area_km2[0]
    assert_identical(second, zone(terrain, **change))


def test_a_larger_change_works_out_only_new_ground(terrain, paths):
    """The map is wide enough to be searched in two sectors."""

    def counted(shielding_db):
        paths.clear()
        return zone(terrain, {"shielding_db": shielding_db}, radius_km=5), sum(paths)

    outside, all_paths = counted(45)
    with geosharing.Workspace(ahead_db=0):
        counted(42)
        inside, new_paths = counted(45)
        assert 100 < new_paths < (all_paths - 251**2) / 2  # the map's own cells apart
        assert counted(42)[1] == counted(45)[1] == 0
    assert_identical(inside, outside)


def test_troposcatter_follows_the_gains(paths):
    def budget(masts, gain_dbi):
        dish = DISH | {"gain_dbi": gain_dbi, "diameter_m": 3, "azimuth_deg": 0, "elevation_deg": 0}
        return geosharing.interference(
            transmitters=table(*masts), receivers=table(dish), time_percent=50
        )

    masts = [at(*away(*HERE, 0, km), MAST["preset"], power_dbw=50) for km in (150, 160)]
    with geosharing.Workspace():
        budget(masts, 30)
        assert paths
        paths.clear()
        higher = budget(masts, 41)
        assert not paths
    assert_identical(higher, budget(masts, 41))


def test_changed_added_and_removed_terrain_is_noticed(tmp_path):
    folder, workspace, seen = tmp_path / "terrain", geosharing.Workspace(), []

    def look():
        with workspace:
            inside = interference(folder)
        assert_identical(inside, interference(folder))
        seen.append(inside.layers["receivers"].margin_db[0])

    file = write_ground(folder)
    look()
    write_ground(folder, seed=2)  # the same size, and even the same time
    look()
    finer = elevation.write_ground(
        folder / "finer.tif", lambda x, y: 500, 19.95, 50.05, (1 / 2400,) * 2, (241, 241)
    )
    settled(finer, folder)
    look()
    finer.unlink()
    look()
    beside = file.with_name("ground.tif.aux.xml")
    beside.write_text(
        '<PAMDataset><PAMRasterBand band="1"><Scale>0.5</Scale></PAMRasterBand></PAMDataset>'
    )
    settled(beside, folder)
    look()
    assert len(set(seen)) == 4 and seen[3] == seen[1]
    shutil.rmtree(folder)
    with workspace, pytest.raises(geosharing.InputError, match="no such file"):
        interference(folder)


def test_a_changed_member_of_a_mosaic_is_noticed(tmp_path):
    member, mosaic = write_ground(tmp_path / "tiles"), tmp_path / "mosaic.vrt"
    rasterio.shutil.copy(member, mosaic, driver="VRT")
    settled(mosaic, tmp_path)
    with geosharing.Workspace():
        first = interference(mosaic)
        write_ground(tmp_path / "tiles", seed=2)
        second = interference(mosaic)
    assert first.layers["receivers"].margin_db[0] != second.layers["receivers"].margin_db[0]


def test_a_changed_pattern_is_noticed(tmp_path):
    file, margins_db = tmp_path / "dish.csv", []
    with geosharing.Workspace():
        for side_lobe_dbi in (1, 5):
            file.write_text(PATTERN.format(side_lobe_dbi))
            dish = {"pattern": str(settled(file)), "azimuth_deg": 0, "elevation_deg": 20}
            result = geosharing.interference(
                transmitters=table(at(*away(*HERE, 0, 1), MAST["preset"], height_m=10)),
                receivers=table(DISH | dish),
            )
            margins_db.append(result.layers["receivers"].margin_db[0])
    assert margins_db[0] - margins_db[1] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("memory_mb", [0, 2])
def test_it_keeps_within_its_memory(terrain, memory_mb):
    outside = zone(terrain)
    with geosharing.Workspace(memory_mb) as workspace:
        for height_m in (12, 10):
            inside = zone(terrain, {"height_m": height_m})
            assert memory_mb / 10 <= workspace.held_mb <= memory_mb
    assert inside.layers["zones"].geometry[0].equals_exact(outside.layers["zones"].geometry[0], 0)
    workspace.clear()
    assert workspace.held_mb == 0


@pytest.mark.parametrize("name", ["memory_mb", "ahead_db"])
@pytest.mark.parametrize("value", [-1, float("nan"), "1 GB", None])
def test_a_bad_setting_is_refused(name, value):
    with pytest.raises(geosharing.InputError, match=name):
        geosharing.Workspace(**{name: value})


def test_a_call_outside_the_block_neither_uses_it_nor_is_cancelled(terrain, paths):
    with geosharing.Workspace() as workspace:
        interference(terrain)
        first, held_mb = sum(paths), workspace.held_mb
        workspace.cancel()
    interference(terrain)
    assert first and (sum(paths), workspace.held_mb) == (2 * first, held_mb)
    with workspace:
        interference(terrain)


def test_a_run_is_cancelled_from_another_thread_and_the_next_is_whole(terrain, tmp_path):
    sweeping, cancelled, steps = threading.Event(), threading.Event(), []

    class Watcher(journal.Listener):
        def progress(self, label, done, total):
            if label == "Sweeping the terrain" and done and not cancelled.is_set():
                steps.append((done, total))
                sweeping.set()
                cancelled.wait(60)

    def runs():
        with workspace, journal.recording(Watcher()):
            with pytest.raises(geosharing.Cancelled):
                zone(terrain, out=tmp_path / "zone.gpkg")
            return zone(terrain)

    workspace = geosharing.Workspace()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(runs)
        sweeping.wait(120)
        workspace.cancel()
        cancelled.set()
        assert_identical(running.result(), zone(terrain))
    assert steps[0][1] > 10 and not list(tmp_path.iterdir())
