"""One real QGIS window on a virtual screen, with the plugin installed as a user installs it."""

import json
import os
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

_PATIENCE_S = 400  # a first run compiles
# QGIS would otherwise look for news, updates and fonts. The keys have moved between releases.
_OFFLINE = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[qgis]
checkVersion=false
[plugin-manager]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
"""
# A conda environment whose QGIS is tested in place of the one on PATH.
_PREFIX = os.environ.get("GEOSHARING_TEST_QGIS")


def _launch_variables():
    """A desktop launch has a bare PATH, by which QGIS finds its own Python."""
    if not _PREFIX:
        return {"PATH": os.defpath}
    prefix = Path(_PREFIX).resolve()
    # What activating the environment sets, which must not reach the tests' own GDAL and PROJ.
    return {
        "PATH": f"{prefix}/bin:{os.defpath}",
        "QGIS_PREFIX_PATH": str(prefix),
        "QT_PLUGIN_PATH": f"{prefix}/plugins",
        "PYTHONPATH": f"{prefix}/share/qgis/python/plugins:{prefix}/share/qgis/python",
        "GDAL_DATA": f"{prefix}/share/gdal",
        "GDAL_DRIVER_PATH": f"{prefix}/lib/gdalplugins",
        "PROJ_DATA": f"{prefix}/share/proj",
    }


@pytest.fixture(scope="session")
def qgis_program():
    """Finds one of QGIS's programs. Debian's wrappers add flags of their own."""

    def find(name):
        if _PREFIX and name.startswith("qgis"):
            program = Path(_PREFIX).resolve() / "bin" / name
            assert program.is_file(), f"GEOSHARING_TEST_QGIS is set, but there is no {program}"
            return program
        if program := shutil.which(f"{name}.bin") or shutil.which(name):
            return program
        pytest.skip(f"{name} is not installed; on Debian: apt-get install qgis python3-qgis xvfb")

    return find


@pytest.fixture(scope="session")
def qgis_environment(tmp_path_factory, qgis_program):
    qgis_program("qgis")
    home = tmp_path_factory.mktemp("qgis") / "Núria's home"
    settings = home / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(_OFFLINE)
    environment = os.environ | {
        "QGIS_CUSTOM_CONFIG_PATH": str(home),
        "QT_QPA_PLATFORM": "offscreen",
        "LC_ALL": "C.UTF-8",
        "PIP_NO_INDEX": "1",
    }
    install = [sys.executable, "-m", "geosharing", "qgis", "install"]
    subprocess.run(install, env=environment, check=True, capture_output=True)
    return environment | _launch_variables()


@pytest.fixture(scope="session")
def screen(qgis_program):
    command = [qgis_program("Xvfb"), "-displayfd", "1", "-screen", "0", "1280x960x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


@pytest.fixture(scope="session")
def in_qgis(tmp_path_factory, qgis_program, qgis_environment, screen):
    """Calls a function of a module in inside/, in QGIS's own Python, and returns its answer."""
    inside = Path(__file__).parent / "inside"
    log = tmp_path_factory.mktemp("qgis") / "log.txt"
    answers, writing_end = os.pipe()
    python_path = filter(None, [str(inside), _launch_variables().get("PYTHONPATH")])
    driven = {"ANSWER_FD": str(writing_end), "PYTHONPATH": os.pathsep.join(python_path)}
    with log.open("w") as output:
        process = subprocess.Popen(
            [qgis_program("qgis"), "--nologo", "--noversioncheck", "--code", inside / "serve.py"],
            env=qgis_environment | screen | driven,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            pass_fds=[writing_end],
        )
    os.close(writing_end)

    def call(name, *arguments):
        assert process.poll() is None, "QGIS ended in an earlier test"
        process.stdin.write(json.dumps([name, arguments], default=str).encode() + b"\n")
        line = replies.readline() if select.select([replies], [], [], _PATIENCE_S)[0] else ""
        if not line:
            process.kill()
            pytest.fail(f"QGIS crashed or hung:\n{log.read_text()[-3000:]}", pytrace=False)
        answer, failure = json.loads(line)
        if failure:
            pytest.fail(failure, pytrace=False)
        return answer

    with os.fdopen(answers) as replies, process:
        yield call
        process.kill()


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "Estudio año 2º & más"
    path.mkdir()
    return path
