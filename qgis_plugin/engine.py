"""Finding the engine and talking to it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsFeedback, QgsProcessingException, QgsProcessingFeedback, QgsSettings

from . import child
from .declarations import declared

SETTING = "geosharing/engine"
_REMEDY = (
    "Choose Plugins > geosharing > Engine to install it or to name another; "
    "or run `geosharing qgis install` and restart QGIS."
)
_BAD_INPUT = 2


def chosen() -> str:
    """The geosharing command, or a Python that has the package."""
    return QgsSettings().value(SETTING, "", type=str)


def choose(program: str) -> None:
    QgsSettings().setValue(SETTING, program)


def checked_command(program: str, feedback: QgsFeedback) -> list[str]:
    """How to start this engine, provided that it is the one the forms were made for."""
    if not program:
        raise QgsProcessingException(f"The geosharing engine is not installed yet. {_REMEDY}")
    if not Path(program).is_file():
        raise QgsProcessingException(f"The geosharing engine is not at {program}. {_REMEDY}")
    is_python = Path(program).name.lower().startswith("python")
    command = [program, "-m", "geosharing"] if is_python else [program]
    said: list[str] = []
    try:
        status, output = child.run([*command, "--version"], feedback, said.append)
    except QgsProcessingException as error:
        raise QgsProcessingException(f"{error} {_REMEDY}") from None
    name, _, version = output.strip().partition(", version ")
    if status or name != "geosharing":
        why = f" ({said[-1]})" if said else ""
        raise QgsProcessingException(f"{program} is not a working engine{why}. {_REMEDY}")
    if version != declared()["version"]:
        raise QgsProcessingException(
            f"This plugin needs version {declared()['version']} of the engine, but {program} has "
            f"{version}. {_REMEDY}"
        )
    return command


def run(arguments: Sequence[str], feedback: QgsProcessingFeedback) -> str:
    """The engine's standard output. Its refusal is raised in its own words."""
    command = checked_command(chosen(), feedback)
    if child.has_socks_proxy() and any("=copernicus" in each for each in arguments):
        feedback.pushWarning(child.NO_SOCKS)
    listener = _Listener(feedback)
    status, output = child.run([*command, *arguments], feedback, listener.hear)
    text = "\n".join(listener.other_lines)
    if status == _BAD_INPUT and "Error: " in text:
        raise QgsProcessingException(text.partition("Error: ")[2])
    if text:
        feedback.pushConsoleInfo(text)
    if status:
        why = listener.other_lines[-1] if text else "it may have run out of memory"
        raise QgsProcessingException(f"The engine stopped with status {status}: {why}")
    return output


class _Listener:
    """Passes the lines of `--progress json` on to QGIS."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.stage = ""
        self.other_lines: list[str] = []

    def hear(self, line: str) -> None:
        if not line.startswith(('{"progress"', '{"notice"')) or not line.endswith("}"):
            self.other_lines += [line] if line else []
            return
        event = json.loads(line)
        if "notice" in event:
            self.feedback.pushInfo(event["notice"])
            return
        if event["progress"] != self.stage:
            self.stage = event["progress"]
            self.feedback.setProgressText(self.stage)
        self.feedback.setProgress(100 * event["done"] / max(event["total"], 1))
