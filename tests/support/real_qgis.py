"""A real QGIS window on a virtual screen, with the plugin installed as a user installs it."""

import json
import os
import select
import shutil
import subprocess
import sys
from contextlib import contextmanager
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


def program(name):
    """One of QGIS's programs. Debian's wrappers add flags of their own."""
    if _PREFIX and name.startswith("qgis"):
        path = Path(_PREFIX).resolve() / "bin" / name
        assert path.is_file(), f"GEOSHARING_TEST_QGIS is set, but there is no {path}"
        return path
    if path := shutil.which(f"{name}.bin") or shutil.which(name):
        return path
    pytest.skip(f"{name} is not installed; on Debian: apt-get install qgis python3-qgis xvfb")


def installed(folder):
    """The environment of a QGIS whose profile, in that folder, has the plugin."""
    program("qgis")
    home = folder / "Núria's home"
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


@contextmanager
def screen():
    command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1280x960x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()


@contextmanager
def window(environment, log):
    """Calls a function of a module in inside/, in QGIS's own Python, and returns its answer."""
    inside = Path(__file__).parents[1] / "qgis_plugin" / "inside"
    answers, writing_end = os.pipe()
    python_path = filter(None, [str(inside), _launch_variables().get("PYTHONPATH")])
    driven = {"ANSWER_FD": str(writing_end), "PYTHONPATH": os.pathsep.join(python_path)}
    with log.open("w") as output:
        process = subprocess.Popen(
            [program("qgis"), "--nologo", "--noversioncheck", "--code", inside / "serve.py"],
            env=environment | driven,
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
        try:
            yield call
        finally:
            process.kill()
