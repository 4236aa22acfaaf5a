"""Installing the engine, from the wheel in the plugin's zip, into a private environment."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

from . import child, engine
from .declarations import FOLDER

_IS_FIT = "import sys, ssl, venv, ensurepip; sys.exit(sys.version_info < (3, 11))"
# A desktop launch has a bare PATH.
_USUAL_FOLDERS = (
    "/usr/bin",
    "/usr/local/bin",
    "/opt/homebrew/bin",
    "/Library/Frameworks/Python.framework/Versions/Current/bin",
)


def wheel() -> Path | None:
    return next(FOLDER.glob("geosharing-*.whl"), None)


def home() -> Path:
    """Outside the plugin's folder, which QGIS deletes at each upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "geosharing-engine"


def install(feedback: QgsProcessingFeedback) -> str:
    """The Python of the new environment. A failure leaves no environment behind."""
    base = _base_python(feedback)
    python = str(home() / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    pip = [python, "-m", "pip", "install", "--only-binary=:all:", "--disable-pip-version-check"]
    try:
        _step([base, "-m", "venv", "--clear", str(home())], feedback)
        _step([*pip, "--no-input", "--progress-bar=off", str(wheel())], feedback)
        engine.checked_command(python, feedback)
    except BaseException:
        shutil.rmtree(home(), ignore_errors=True)
        raise
    return python


def _base_python(feedback: QgsProcessingFeedback) -> str:
    # On Windows and macOS sys.executable is QGIS itself, with its Python nearby.
    own = [Path(sys.base_prefix), Path(sys.executable).parent]
    folders = [*own, *(each / "bin" for each in own), *os.get_exec_path(), *_USUAL_FOLDERS]
    names = ("python3", "python", "py", "python3.13", "python3.12", "python3.11")
    found = (shutil.which(name, path=str(folder)) for folder in folders for name in names)
    for python in dict.fromkeys(filter(None, found)):
        try:
            if child.run([python, "-c", _IS_FIT], feedback, lambda line: None)[0] == 0:
                return python
        except QgsProcessingException:
            continue
    raise QgsProcessingException(
        "The engine needs Python 3.11 or later, with its venv module, and none was found. Install "
        "it from python.org (on Debian and Ubuntu, the package python3-venv), then try again."
    )


def _step(command: list[str], feedback: QgsProcessingFeedback) -> None:
    if child.run(command, feedback, feedback.pushConsoleInfo, all_output=True)[0]:
        raise QgsProcessingException(
            "The engine could not be installed; the log says why. It needs 1 GB of disk and the "
            "internet. Behind a proxy, fill in Settings > Options > Network, then try again."
        )
