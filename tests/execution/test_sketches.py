"""Coarse answers, against the exact studies that they stand in for."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

import geosharing
from geosharing.geometry.shapes import iso_lines
from geosharing.sketches import sketch
from geosharing.terrain import copernicus
from geosharing.terrain.dem import Dem
from support.scenes import EXAMPLES, at, boxes, table

TERRAIN = EXAMPLES.parent / "data" / "demo" / "N44E005.hgt.zip"
BORDERS = boxes(West=(4, 43, 5.6, 46), East=(5.6, 43, 7, 46), Far=(8, 43, 9, 46))
PLATFORM = at(5.3, 44.4, "m1456-cdma", coverage_radius_km=30)
DISH = at(5.45, 44.4, frequency_mhz=3550, bandwidth_mhz=20, power_dbw=0, height_m=30) | {
    "pattern": "f699",
    "gain_dbi": 42,
    "azimuth_deg": 71.4,
    "elevation_deg": 0,
}
VSAT = at(5.62, 44.24, "sf1486-vsat-1.8m", satellite_lon_deg=-27.5)
MAST = at(5.47, 44.39, "sf1486-central-omni")
ON_TERRAIN = {"terrain": [TERRAIN], "radius_km": 12}
MAP = ON_TERRAIN | {"resolution_m": 100}
ZONE = {"receivers": table(VSAT), "interferer": "sf1486-terminal", "shielding_db": [20, 30]}
SCENES = {
    "platform": ("border-check", {"haps": table(PLATFORM), "borders": BORDERS}),
    "weak platform": (
        "border-check",
        {"haps": table(PLATFORM | {"lon": 4.5}), "borders": BORDERS, "limit": ["m1456-cochannel"]},
    ),
    "dish": ("border-check", {"transmitters": table(DISH), "borders": BORDERS, "radius_km": 25}),
    "inside": (
        "border-check",
        {"transmitters": table(DISH), "borders": BORDERS, "radius_km": 25, "limit": ["ecc-15-01"]},
    ),
    "pfd": ("pfd-map", {"haps": table(PLATFORM), "resolution_m": 200, "limit": ["in-force"]}),
    "pfd on terrain": ("pfd-map", {"transmitters": table(MAST)} | MAP),
    "zone": ("exclusion-zone", ZONE | {"radius_km": 60, "resolution_m": 400}),
    "zone on terrain": ("exclusion-zone", ZONE | MAP),
    "contour": ("coordination-contour", {"haps": table(PLATFORM)}),
    "contour on terrain": (
        "coordination-contour",
        {"transmitters": table(MAST), "victim": "sf1486-vsat-1.8m", "shielding_db": 40}
        | ON_TERRAIN,
    ),
    "siting": (
        "siting-map",
        {"transmitters": table(MAST), "receiver": "sf1486-vsat-1.8m", "shielding_db": 30}
        | {"satellite_lon_deg": -27.5, "radius_km": 20, "resolution_m": 200},
    ),
    "coverage": (
        "coverage",
        {"transmitters": EXAMPLES / "coverage" / "masts.csv", "required_db": 10}
        | {"receiver": EXAMPLES / "coverage" / "terminal.csv"}
        | MAP
        | {"radius_km": 5},
    ),
}


@cache
def both(scene):
    study, values = SCENES[scene]
    return sketch(study, values), getattr(geosharing, study.replace("-", "_"))(**values)


@pytest.mark.parametrize("scene", SCENES)
def test_it_fits_the_exact_results_layers_and_is_never_an_all_clear(scene):
    coarse, exact = both(scene)
    assert coarse.study == exact.study and coarse.options.keys() == exact.options.keys()
    assert coarse.headline in (exact.headline, None) and (coarse.layers or coarse.rasters)
    for name, layer in coarse.layers.items():
        assert layer.dtypes.to_dict() == exact.layers[name].dtypes.to_dict()
    for name, raster in coarse.rasters.items():
        assert raster.unit == exact.rasters[name].unit
        assert raster.lower_is_worse == exact.rasters[name].lower_is_worse
    assert list(coarse.rasters)[:1] == list(exact.rasters)[:1]

    assert coarse.exceeded and not coarse.warnings
    assert [each.code.split("-")[0] for each in coarse.messages if each.severity == "finding"] == [
        "coarse"
    ]
    assert not {"allowed", "covered", "candidates", "premises"} & coarse.layers.keys()
    if (verdicts := coarse.layers.get("verdicts")) is not None:
        assert set(verdicts.verdict) <= {"exceeded", "incomplete"} and not verdicts.compliant.any()


@pytest.mark.parametrize("scene", ["platform", "weak platform", "dish", "inside"])
def test_margins_and_exceeded_areas_are_near_the_exact_ones(scene):
    coarse, exact = both(scene)
    assert exact.exceeded == (scene != "weak platform")
    keys = ["administration", "limit"]
    own, true = (each.layers["verdicts"].set_index(keys) for each in (coarse, exact))
    true = true.margin_db[true.pfd_dbw_m2.notna()]
    assert set(own.index) == set(true.index)
    assert (own.margin_db - true).between(-0.1, 1.2).all()
    own_km2, true_km2 = (each.layers["exceedances"].area_km2.sum() for each in (coarse, exact))
    assert own_km2 == pytest.approx(true_km2, rel=0.1, abs=1)


@pytest.mark.parametrize(
    ("scene", "layer", "least"),
    [
        ("zone", "zones", 0.97),
        ("zone on terrain", "zones", 0.6),
        ("contour", "contours", 0.97),
        ("contour on terrain", "contours", 0.5),
    ],
)
def test_zones_and_contours_are_near_the_exact_ones(scene, layer, least):
    coarse, exact = (each.layers[layer] for each in both(scene))
    for column in ("area_km2", "max_distance_km"):
        assert (coarse[column] / exact[column]).between(least, 1.05).all()
    for own, true in zip(coarse.geometry, exact.geometry, strict=True):
        assert (own & true).area > 0.85 * own.area


@pytest.mark.parametrize(
    "scene", ["pfd", "pfd on terrain", "zone on terrain", "siting", "coverage"]
)
def test_half_of_a_maps_cells_are_within_half_a_db(scene):
    coarse, exact = both(scene)
    for name, raster in coarse.rasters.items():
        rows, columns = np.indices(raster.values.shape).reshape(2, -1)[:, ::7]
        to_lonlat = Transformer.from_crs(raster.crs, 4326, always_xy=True).transform
        lon, lat = to_lonlat(*raster.transform * (columns + 0.5, rows + 0.5))
        error_db = raster.values[rows, columns] - exact.rasters[name].at(lon, lat)
        assert np.isfinite(error_db).mean() > 0.9 and np.nanmedian(abs(error_db)) < 0.5


def test_the_forbidden_ground_is_near_the_exact_one():
    own, true = (each.layers["forbidden"].geometry[0] for each in both("siting"))
    assert (own ^ true).area < 0.05 * true.area


def test_a_station_that_moves_a_few_km_reads_no_terrain_again(monkeypatch):
    reads, read = [], Dem._read
    monkeypatch.setattr(Dem, "_read", lambda *args: reads.append(1) or read(*args))

    def zone_at(lon):
        values = ZONE | ON_TERRAIN | {"receivers": table(VSAT | {"lon": lon})}
        return sketch("exclusion-zone", values).layers["zones"]

    with geosharing.Workspace():
        zone_at(5.5)
        before = len(reads)
        moved = zone_at(5.62)
        assert len(reads) == before > 0
    alone = both("zone on terrain")[0].layers["zones"]
    assert moved.area_km2.tolist() == pytest.approx(alone.area_km2.tolist(), rel=1e-3)


def test_only_the_tiles_under_the_map_are_downloaded(monkeypatch):
    asked, tiles = set(), Dem.open([TERRAIN]).rasters.tiles
    monkeypatch.setattr(copernicus, "tiles_for", lambda squares, _: asked.update(squares) or tiles)
    found = sketch("exclusion-zone", ZONE | MAP | {"terrain": ["copernicus-90"]})
    assert asked == {(5, 44)}
    pd.testing.assert_frame_equal(found.layers["zones"], both("zone on terrain")[0].layers["zones"])


def test_a_neighbour_that_has_agreed_is_left_out():
    study, values = SCENES["dish"]
    assert sketch(study, values | {"agreed": ["East"]}) is None


@pytest.mark.parametrize(
    ("study", "values"),
    [
        ("fleet", {"centre_lon": 5, "centre_lat": 44}),
        ("border-check", {"haps": table(PLATFORM | {"lon": 179.5, "lat": -16.5})}),
        ("border-check", {"haps": table(at(6.6, 44.4, "f1609-haps-28ghz"))}),  # no pfd limit
        ("pfd-map", {"transmitters": table(*(MAST | {"lon": 5 + n / 50} for n in range(9)))}),
        ("coordination-contour", {"haps": table(PLATFORM), "method": "closed-form"}),
    ],
)
def test_some_studies_and_scenes_have_no_quick_way(study, values):
    assert sketch(study, values) is None


@pytest.mark.parametrize("change", [{"radius_km": 50}, {"radius_km": -1}, {"interferer": "none"}])
def test_bad_input_is_refused_as_the_study_refuses_it(change):
    values = ZONE | ON_TERRAIN | change
    with pytest.raises(geosharing.InputError) as coarse:
        sketch("exclusion-zone", values)
    with pytest.raises(geosharing.InputError) as exact:
        geosharing.exclusion_zone(**values)
    assert str(coarse.value) == str(exact.value)


def test_it_is_cancelled_like_a_study_and_the_next_one_runs():
    with geosharing.Workspace() as workspace:
        workspace.cancel()
        with pytest.raises(geosharing.Cancelled):
            sketch(*SCENES["platform"])
        assert sketch(*SCENES["platform"])


def test_a_lone_cell_exactly_at_a_level_gives_no_contour():
    values = np.array([[1.0, 1, 1], [1, 0, 1], [1, 1, 1]])
    at_level, around = iso_lines(np.arange(3.0), np.arange(3.0), values, [0, 0.5])
    assert at_level.is_empty and around.length == pytest.approx(4 * np.hypot(0.5, 0.5))
