"""One clear path, on files that once hid it. On the true ground I/N is +13.2 dB."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import geosharing
from geosharing.errors import InputError
from geosharing.io.inspection import inspected
from geosharing.options.reading import ReadingOptions
from support.scenes import command

CASES = Path(__file__).parents[1] / "cases" / "terrain"
CLEAR_DB = pytest.approx(13.2, abs=0.05)


def study(*terrain, **options):
    """The I/N, and the warnings by their codes."""
    stations = {name: CASES / f"{name}.csv" for name in ("transmitters", "receivers")}
    result = geosharing.interference(**stations, terrain=[CASES / t for t in terrain], **options)
    warned = {each.code: str(each) for each in result.messages if each.severity == "warning"}
    return result.layers["receivers"].i_over_n_db[0], warned


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("ground.tif", {}),
        ("product", {}),
        ("decimetres.tif", {"terrain_unit": "dm"}),
        ("N50E017.hgt.gz", {}),
        ("no-crs.asc", {"terrain_crs": "EPSG:2180"}),
        ("ground.tif", {"terrain_crs": "EPSG:2180"}),
    ],
)
def test_sound_ground_in_any_form_leaves_the_path_clear(name, options):
    assert study(name, **options) == (CLEAR_DB, {})


def test_a_spike_shields_nothing():
    level_db, warned = study("spike.tif")
    assert level_db == CLEAR_DB
    assert "3,200 m on ground of 200 m in spike.tif (longitude 17.3" in warned["terrain-spikes"]


def test_water_in_a_canopy_model_is_not_trees():
    level_db, warned = study("ground.tif", clutter=CASES / "canopy.tif")
    assert level_db == CLEAR_DB
    assert "101" in warned["clutter-codes"]


def test_other_terrain_shows_through_a_collar():
    level_db, warned = study("zero-collar.tif", "N50E017.hgt.gz")
    assert (level_db, set(warned)) == (CLEAR_DB, {"terrain-fill"})


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        (["zero-collar.tif"], {}, "N50E017. zero-collar.tif: inland pixels of exactly 0 m"),
        (["decimetres.tif"], {}, 'decimetres.tif: .* 11,060, .* in metres.*terrain_unit="dm"'),
        (["no-crs.asc"], {}, "no-crs.asc: .*x = 370000.*terrain_crs"),
        (["no-crs.asc"], {"terrain_crs": "Poland"}, "no coordinate system for maps"),
        (["no-crs.asc"], {"terrain_crs": "EPSG:4326"}, "do not fit its coordinate system, WGS 84"),
        (["product/tile_AMP.tif"], {}, "tile_AMP.tif: it does not seem to hold heights"),
    ],
)
def test_refusals_name_the_file_and_the_cause(names, options, words):
    with pytest.raises(InputError, match=words):
        study(*names, **options)


def test_an_image_under_any_name_contradicts_the_heights_beside_it(tmp_path):
    for old, new in (("tile_AMP", "a"), ("tile_DEM", "b")):
        shutil.copy(CASES / "product" / f"{old}.tif", tmp_path / f"{new}.tif")
    with pytest.raises(InputError, match=r"a\.tif and b\.tif cover the same ground"):
        study(tmp_path)


@pytest.mark.parametrize("name", ["N50E017.hgt.gz", "ground.tif", "no-crs.asc"])
def test_gzipped_tiles_in_a_folder(tmp_path, name):
    content, file = (CASES / name).read_bytes(), tmp_path / f"{name.removesuffix('.gz')}.gz"
    file.write_bytes(content if name.endswith(".gz") else gzip.compress(content))
    assert study(tmp_path, terrain_crs="2180")[0] == CLEAR_DB
    assert list(tmp_path.iterdir()) == [file]
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 3])
    with pytest.raises(InputError, match=f"{file.name}: it cannot be read"):
        study(tmp_path, terrain_crs="2180")


@pytest.mark.parametrize(
    ("name", "options", "facts", "codes"),
    [
        ("spike.tif", {}, {"highest_m": 206, "west_deg": 17.1996}, ["terrain-spikes"]),
        ("product", {}, {"names": ["tile_DEM.tif"]}, ["terrain-layers-left-out"]),
        ("zero-collar.tif", {}, {"void_percent": round(100 * 51 / 241, 4)}, ["terrain-fill"]),
        ("decimetres.tif", {"unit": "dm"}, {"lowest_m": 1094, "units": ["dm"]}, []),
        ("N50E017.hgt.gz", {}, {"surface_model": True, "rasters": 1}, []),
    ],
)
def test_inspect_describes_terrain(name, options, facts, codes):
    found, messages = inspected(str(CASES / name), None, ReadingOptions(), **options)
    assert found.items() >= (facts | {"kind": "terrain"}).items()
    assert [each.code for each in messages] == codes


def test_inspect_takes_the_system_from_the_command_line():
    done = command("inspect", CASES / "no-crs.asc", "--terrain-crs", "EPSG:2180", "--json")
    assert json.loads(done.stdout)["finest_spacing_m"] == pytest.approx(400, abs=1)
