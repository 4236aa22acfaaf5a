"""Finding the engine, keeping it warm, and running commands in it."""

from __future__ import annotations

import json
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

from . import child
from .declarations import FOLDER
from .engine_process import EngineProcess, with_remedy
from .language import tr

SETTING, _COMPILED = "geosharing/engine", "geosharing/compiled"
_BAD_INPUT, _REFUSAL = 2, "Error: "  # not shown

_warm: list[EngineProcess] = []  # one, or none
_starting = threading.Lock()


def chosen() -> str:
    """The geosharing command, or a Python that has the package."""
    return QgsSettings().value(SETTING, "", type=str)


def choose(program: str) -> None:
    QgsSettings().setValue(SETTING, program)


def _started(program: str) -> EngineProcess:
    if not program:
        raise with_remedy(tr("The geosharing engine is not installed yet."))
    if not Path(program).is_file():
        raise with_remedy(tr("The geosharing engine is not at {program}.").format(program=program))
    return EngineProcess(program, child.environment())


def check(program: str, feedback: QgsProcessingFeedback) -> str:
    """The program, provided that it works and is the engine that the forms were made for."""
    process = _started(program)
    try:
        run_in(process, ["--version"], feedback)
    finally:
        process.stop()
    return program


def warm() -> EngineProcess:
    """The engine, which is started if need be. Another proxy takes another, once it is idle."""
    with _starting:
        for each in _warm:
            is_current = each.is_busy or each.variables == child.environment()
            if each.is_alive and each.program == chosen() and is_current:
                return each
        stop()
        _warm.append(_started(chosen()))
        return _warm[0]


def stop() -> None:
    while _warm:
        _warm.pop().stop()


def _set_up() -> str:
    """It changes when the plugin or the engine is installed again."""
    paths = Path(chosen()), FOLDER / "metadata.txt"
    return " ".join(f"{path} {path.lstat().st_mtime:.0f}" for path in paths)


def is_compiled() -> bool:
    return QgsSettings().value(_COMPILED, "", type=str) == _set_up()


def warm_up() -> None:
    """In the background, load its libraries; after set-up, compile its kernels too."""
    with suppress(QgsProcessingException, OSError):  # the first study will say what is wrong
        if not (process := warm()).is_busy:
            process.set_going(["--version" if is_compiled() else "rehearse"])
            QgsSettings().setValue(_COMPILED, _set_up())


def run(arguments: Sequence[str], feedback: QgsProcessingFeedback) -> str:
    """A command's standard output. Its refusal is raised in its own words."""
    if child.has_socks_proxy() and any("=copernicus" in each for each in arguments):
        feedback.pushWarning(child.no_socks())
    return run_in(warm(), arguments, feedback)


def run_in(
    process: EngineProcess, arguments: Sequence[str], feedback: QgsProcessingFeedback, **how: bool
) -> str:
    listener = _Listener(feedback)
    status, output = process.run(arguments, feedback, listener.hear, **how)
    text = "\n".join(listener.other_lines)
    if status == _BAD_INPUT and _REFUSAL in text:
        raise QgsProcessingException(text.partition(_REFUSAL)[2])
    if text:
        feedback.pushConsoleInfo(text)
    if status:
        problem = tr("The engine failed: {why}")
        raise QgsProcessingException(problem.format(why="".join(listener.other_lines[-1:])))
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
