"""Finding a Python on Windows and macOS, tried on stand-ins for their folders and programs."""

import os
import runpy
import shlex
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

pythons = SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "qgis_plugin/pythons.py"))


def run(command):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    command = [*command, "--version"] if command[-1] == "ensurepip" else command  # it is slow
    done = subprocess.run(command, env=clean, capture_output=True, text=True)
    return None if done.returncode else done.stdout


def registry(values):
    """As `winreg`, over a mapping of each key's path to its values."""

    def below(key):
        inner = (path.removeprefix(f"{key}\\") for path in values if path.startswith(f"{key}\\"))
        return sorted({path.partition("\\")[0] for path in inner})

    def opened(hive, path):
        if (key := f"{hive}\\{path}") not in values and not below(key):
            raise FileNotFoundError(key)
        return nullcontext(key)

    def value(key, name):
        if name not in values[key]:
            raise FileNotFoundError(name)
        return values[key][name], 1

    return SimpleNamespace(
        HKEY_CURRENT_USER="user",
        HKEY_LOCAL_MACHINE="machine",
        OpenKey=opened,
        QueryValueEx=value,
        QueryInfoKey=lambda key: (len(below(key)), 0, 0),
        EnumKey=lambda key, number: below(key)[number],
    )


def test_registered_pythons_are_found_off_the_path(monkeypatch):
    keys = {
        r"user\Software\Python\PythonCore\3.12\InstallPath": {"ExecutablePath": "C:/a/python.exe"},
        r"user\Software\Python\PythonCore\3.11\Help": {},
        r"machine\Software\Python\Other\3.13\InstallPath": {"": "C:/b"},
    }
    monkeypatch.setitem(sys.modules, "winreg", registry(keys))
    assert pythons.candidates()[-2:] == ["C:/a/python.exe", "C:/b/python.exe"]


def test_an_environment_from_osgeo4w_finds_its_dlls(tmp_path, monkeypatch):
    root, home, added = tmp_path / "QGIS 3.44 é", tmp_path / "engine", []
    (root / "bin").mkdir(parents=True)
    (root / "bin" / "o4w_env.bat").touch()
    site = home / "Lib" / "site-packages"
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)

    def on_windows(command):
        if "venv" in command:
            site.mkdir(parents=True)
        if not Path(command[0]).is_relative_to(home):
            return ""
        for file in site.glob("*.pth"):
            exec(file.read_text("ascii"))  # as `site` does with a line that starts with import
        return "" if str(root / "bin") in added else None

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        base = str(root / "apps" / "Python312" / "python.exe")
        python = pythons.make_environment(base, home, on_windows)
    assert python == str(home / "Scripts" / "python.exe")


def test_an_environment_is_made_from_a_python_that_needs_its_wrapper(tmp_path):
    bundle = tmp_path / "QGIS 4.app" / "MacOS"
    # A false landmark, so that on its own this copy finds no standard library.
    (library := bundle / "lib" / "python{}.{}".format(*sys.version_info)).mkdir(parents=True)
    (library / "os.py").touch()
    program = shutil.copy(Path(sys.executable).resolve(), bundle / "python3.x")
    wrapper = bundle / "python"
    home, own = shlex.quote(sys.base_prefix), shlex.quote(str(program))
    wrapper.write_text(f'#!/bin/sh\nPYTHONHOME={home} exec {own} "$@"\n')
    wrapper.chmod(0o755)
    if run([wrapper, "-c", "import ensurepip"]) is None:
        pytest.skip("this Python cannot be copied, or lacks ensurepip")
    assert pythons.make_environment(str(program), tmp_path / "engine", run) is None
    python = pythons.make_environment(str(wrapper), tmp_path / "engine", run)
    packages = run([python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"])
    assert packages.startswith(f"{tmp_path}/engine")
