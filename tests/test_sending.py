"""A saved result names none of its author's folders, and still finds its terrain."""

import shutil
import sqlite3
from contextlib import closing

import pytest

import geosharing
from geosharing.report.maps import relief
from support.scenes import write_ground

PRIVATE = ("Ana's client", "masts of 2031", "heights-bought", "dishes-", "lost-disk")
PATTERN = "GAIN {}\nHORIZONTAL\n0 0\n90 9\n180 20\n270 9\nVERTICAL\n0 0\n90 20\n180 20\n270 20\n"
MASTS = """name,lon,lat,height_m,frequency_mhz,bandwidth_mhz,power_dbw,azimuth_deg,pattern
A,20.01,50,30,3500,10,0,270,../dishes-1/panel.msi
B,20.02,50,30,3500,10,0,270,../dishes-2/panel.msi
C,20.03,50,30,3500,10,0,270,
D,20.04,50,30,3500,10,0,270,C:\\lost-disk\\gone.msi
"""


@pytest.fixture
def made(tmp_path, monkeypatch):
    home = tmp_path / PRIVATE[0]
    for name in (*PRIVATE[1:3], "dishes-1", "dishes-2", "results"):
        (home / name).mkdir(parents=True)
    (home / "dishes-1" / "panel.msi").write_text(PATTERN.format(10))
    (home / "dishes-2" / "panel.msi").write_text(PATTERN.format(15))
    (home / PRIVATE[1] / "masts.csv").write_text(MASTS)
    write_ground(home / PRIVATE[2] / "g.tif", (19.9, 49.9, 20.1, 50.1), lambda x, y: 100)
    monkeypatch.chdir(tmp_path)
    return geosharing.pfd_map(
        transmitters=f"{PRIVATE[0]}/{PRIVATE[1]}/masts.csv",
        terrain=home / PRIVATE[2],
        set=f"pattern={home}/dishes-1/panel.msi",
        skip_invalid=True,
        propagation="free-space",
        radius_km=2,
        resolution_m=500,
        out=home / "results" / "r.gpkg",
    )


@pytest.fixture
def received(made, tmp_path, monkeypatch):
    monkeypatch.setenv("GEOSHARING_CACHE", str(tmp_path / "another cache"))
    (inbox := tmp_path / "far" / "inbox").mkdir(parents=True)
    return shutil.copy(made.path, inbox / "r.gpkg")


def assert_no_folders(path, tmp_path):
    with closing(sqlite3.connect(path)) as database:
        texts = path.read_bytes().decode("latin-1") + "".join(database.iterdump())
    assert [name for name in (*PRIVATE, tmp_path.name) if name in texts] == []


def same_map(one, other):
    return one.rasters["pfd"].values.tobytes() == other.rasters["pfd"].values.tobytes()


def test_only_its_author_sees_the_folders(made, tmp_path):
    assert_no_folders(made.path, tmp_path)
    assert made.options["terrain"] == [str(tmp_path / PRIVATE[0] / PRIVATE[2])]
    moved = made.path.rename(tmp_path / "moved.gpkg")
    opened = geosharing.open_result(moved)
    assert (opened.options, opened.checksums) == (made.options, made.checksums)
    patterns = [list(each.layers["input_transmitters"].pattern) for each in (opened, made)]
    assert patterns[0] == patterns[1]
    again = geosharing.run(moved, out=tmp_path / "again.gpkg")
    assert same_map(made, again)
    assert_no_folders(again.path, tmp_path)


def test_the_paths_of_trials_that_are_gone_do_not_pile_up(made, tmp_path, monkeypatch):
    monkeypatch.setenv("GEOSHARING_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("geosharing.io.output.kept_paths._MOST_TRIALS", 2)
    made.rasters.clear()
    stays = made.save(tmp_path / "stays.gpkg")
    for number in range(5):
        made.save(tmp_path / f"trial {number}.gpkg").unlink()
    assert len(list((tmp_path / "cache").rglob("*.json"))) == 3
    assert geosharing.open_result(stays).options == made.options


def test_elsewhere_it_asks_for_its_terrain_and_takes_no_namesake(made, received, tmp_path):
    other = write_ground(received.with_name("g.tif"), (19.9, 49.9, 20.1, 50.1), lambda x, y: 900)
    with pytest.raises(geosharing.InputError, match=r"unchanged: g\.tif\. .* or give terrain"):
        geosharing.run(received)
    given = geosharing.run(received, terrain=made.options["terrain"])
    assert same_map(made, given)
    for result, expected in ((given, False), (geosharing.run(received, terrain=other), True)):
        assert ("inputs-changed" in [each.code for each in result.messages]) == expected


def test_terrain_sent_along_is_found(made, received, tmp_path):
    sent = (tmp_path / PRIVATE[0] / PRIVATE[2]).rename(received.with_name("tiles"))
    assert same_map(made, geosharing.run(received))
    opened = geosharing.open_result(received)
    assert opened.options["terrain"] == ["g.tif"] and relief._files(opened) == [sent / "g.tif"]
