"""`geosharing qgis install` and `package`, which need no QGIS."""

import ast
import configparser
import io
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

import pytest
from click.testing import CliRunner

from geosharing.cli.qgis import qgis
from geosharing.errors import InputError
from geosharing.options import STUDIES
from geosharing.version import __version__

ROOT = Path(__file__).parents[2]
PLUGIN = Path("python/plugins/geosharing_qgis")
WHEEL = f"geosharing_qgis/geosharing-{__version__}-py3-none-any.whl"
PUBLISHER = ["--email=maps@example.org", "--repository=https://example.org/a%20b"]


def command(*words):
    return CliRunner().invoke(qgis, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def data_home(tmp_path, monkeypatch):
    monkeypatch.delenv("QGIS_CUSTOM_CONFIG_PATH", raising=False)
    for name in ("XDG_DATA_HOME", "APPDATA", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    path = tmp_path_factory.mktemp("package") / "plugin.zip"
    command("package", "--out", path, *PUBLISHER)
    return path


@pytest.mark.parametrize(
    ("platform", "settings"),
    [
        ("linux", "QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
        ("win32", "QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
        ("darwin", "Library/Application Support/QGIS/QGIS3/profiles/default/qgis.org/QGIS3.ini"),
    ],
)
def test_install_works_before_qgis_has_ever_run(data_home, monkeypatch, platform, settings):
    command("install", "--profile", data_home / "elsewhere")  # with its imports, on this platform
    monkeypatch.setattr(sys, "platform", platform)
    command("install")
    assert "geosharing_qgis=true" in (data_home / settings).read_text()
    assert ((data_home / settings).parents[1] / PLUGIN / "metadata.txt").is_file()


def test_install_serves_each_qgis_and_keeps_other_settings(data_home):
    three, four = (data_home / "QGIS" / name / "profiles" for name in ("QGIS3", "QGIS4"))
    for path in (three / "work" / "QGIS", three / "work" / PLUGIN, four / "default"):
        path.mkdir(parents=True)
    (three / "profiles.ini").write_text("[core]\ndefaultProfile=work\n")
    (three / "work" / PLUGIN / "dropped.py").touch()
    settings = three / "work" / "QGIS" / "QGIS3.ini"
    others = b"[UI]\nengine=@ByteArray(\\0\xff\x85%)\n\n[PythonPlugins]\n"
    settings.write_bytes(others + b"geosharing_qgis=false\nother=true\n")
    settings.chmod(0o600)
    command("install")
    once = settings.read_bytes()
    command("install")
    assert settings.read_bytes() == once and settings.stat().st_mode & 0o777 == 0o600
    assert once.startswith(others + b"geosharing_qgis=true\nother=true\n")
    assert not (three / "work" / PLUGIN / "dropped.py").exists()
    assert sys.executable in (four / "default" / "QGIS" / "QGIS4.ini").read_text()


def test_install_refuses_an_unknown_or_unwritable_profile(data_home):
    (data_home / "QGIS" / "QGIS3" / "profiles" / "work").mkdir(parents=True)
    with pytest.raises(InputError, match="no profile 'wrok'; it has: work"):
        command("install", "--profile=wrok")
    (data_home / "file").touch()
    with pytest.raises(InputError, match="cannot be put there"):
        command("install", "--profile", data_home / "file")


def test_the_zip_is_fit_for_the_plugin_repository(package):
    archive, metadata = ZipFile(package), configparser.ConfigParser()
    metadata.read_string(archive.read("geosharing_qgis/metadata.txt").decode())
    general = metadata["general"]
    needed = ("name", "description", "about", "author", "email", "homepage", "tracker")
    assert all(general[key] for key in needed) and general["version"] == __version__
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert package.stat().st_size < 25e6
    assert b"MIT License" in archive.read("geosharing_qgis/LICENSE")
    described = json.loads(archive.read("geosharing_qgis/describe.en.json"))
    assert list(described["studies"]) == [*STUDIES]
    assert {name.split("/")[0] for name in archive.namelist()} == {"geosharing_qgis"}
    names = archive.namelist() + ZipFile(io.BytesIO(archive.read(WHEEL))).namelist()
    assert not {Path(name).suffix for name in names} & {".pyc", ".so", ".dll", ".nbi", ".nbc"}
    with pytest.raises(InputError) as caught:
        command("package", "--out", package)
    assert caught.value.message.code == "output-exists"


def test_the_carried_wheel_installs_and_packs_the_same_zip_again(package, tmp_path):
    wheel, site = ZipFile(package).extract(WHEEL, tmp_path), tmp_path / "site"
    pip = ["pip", "install", "--no-index", "--no-deps", "--no-compile", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", *pip], check=True, capture_output=True)
    metadata = next(site.glob("*.dist-info/METADATA")).read_text("utf-8")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert all(f"Requires-Dist: {each}\n" in metadata for each in project["dependencies"])
    for words in (["package", "--out=again.zip", *PUBLISHER], ["install", "--profile=./profile"]):
        subprocess.run(
            [sys.executable, "-m", "geosharing", "qgis", *words],
            env=os.environ | {"PYTHONPATH": str(site)},
            cwd=tmp_path,
            check=True,
        )
    assert (tmp_path / "again.zip").read_bytes() == package.read_bytes()
    assert (tmp_path / "profile" / PLUGIN / "icons" / "geosharing.svg").is_file()


@pytest.mark.parametrize("path", sorted(ROOT.glob("qgis_plugin/*.py")), ids=lambda path: path.name)
def test_the_plugin_imports_only_qgis_and_the_standard_library(path):
    imported = set()
    for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module)
    qgis = {"qgis", "processing"}  # the second comes with QGIS, and has its dialogs
    assert {name.partition(".")[0] for name in imported} <= {*qgis, *sys.stdlib_module_names}


@pytest.mark.parametrize(("policy", "chosen"), [("", "año"), ("selectionPolicy=1", "work")])
def test_install_takes_the_profile_that_qgis_starts_with(data_home, policy, chosen):
    home = data_home / "QGIS" / "QGIS3" / "profiles"
    for name in ("work", "año"):
        (home / name).mkdir(parents=True)
    settings = f"[core]\ndefaultProfile=work\nlastProfile=a\\xf1o\n{policy}\n"
    (home / "profiles.ini").write_text(settings)
    command("install")
    assert [each.name for each in home.iterdir() if (each / PLUGIN).exists()] == [chosen]


def test_a_flatpak_gets_the_wheel_for_an_engine_of_its_own(data_home):
    profile = data_home / ".var/app/org.qgis.qgis/data/QGIS/QGIS3/profiles/default"
    profile.mkdir(parents=True)
    assert "Set up the engine" in command("install").output
    assert (profile / PLUGIN.parent / WHEEL).is_file()
    assert "engine=" not in (profile / "QGIS" / "QGIS3.ini").read_text()
