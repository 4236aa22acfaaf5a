"""Installing the engine, from the wheel in the plugin's zip, into a private environment."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

from . import child, engine, pythons
from .declarations import FOLDER
from .language import tr


def wheel() -> Path | None:
    return next(FOLDER.glob("geosharing-*.whl"), None)


def home() -> Path:
    """Outside the plugin's folder, which QGIS deletes at each upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "geosharing-engine"


def install(feedback: QgsProcessingFeedback) -> str:
    """The Python of the new environment. A failure leaves no environment behind."""
    if child.has_socks_proxy():
        feedback.pushConsoleInfo(child.no_socks())
    engine.stop()  # it may be running from the files that are about to be replaced
    try:
        python = _environment(feedback)
        pip = [python, "-m", "pip", "install", "--only-binary=:all:", "--disable-pip-version-check"]
        _step([*pip, "--no-input", "--progress-bar=off", str(wheel())], feedback)
        engine.check(python, feedback)
    except BaseException:
        shutil.rmtree(home(), ignore_errors=True)
        raise
    return python


def _environment(feedback: QgsProcessingFeedback) -> str:
    """From the first Python that can make one."""

    def run(command: list[str]) -> str | None:
        try:
            status, output = child.run(command, feedback, lambda line: None)
        except QgsProcessingException:
            return None
        return None if status else output

    for base in pythons.candidates():
        if python := pythons.make_environment(base, home(), run):
            feedback.pushConsoleInfo(tr("Made an environment from {python}").format(python=base))
            return python
    raise QgsProcessingException(
        tr(
            "The engine needs Python 3.11 or later, with its venv module, and none was found. "
            "Install it from python.org (on Debian and Ubuntu, the package python3-venv), then try "
            "again."
        )
    )


def _step(command: list[str], feedback: QgsProcessingFeedback) -> None:
    if child.run(command, feedback, feedback.pushConsoleInfo, all_output=True)[0]:
        raise QgsProcessingException(
            tr(
                "The engine could not be installed; the log says why. It needs 1 GB of disk and "
                "the internet. Behind a proxy, give an HTTP proxy in Settings > Options > Network, "
                "then try again."
            )
        )
