"""The child process: cancelling it, and engines that are missing or wrong."""

import json
import os
import time
from pathlib import Path

from driving import Log, other_engine, platforms, processes_naming, refusal, wait_until
from geosharing_qgis import child, engine, installer
from geosharing_qgis.declarations import FOLDER, declared
from geosharing_qgis.engine_dialog import EngineDialog
from qgis.core import (
    QgsApplication,
    QgsNetworkAccessManager,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtNetwork import QNetworkProxy


def _stand_in(folder, work="", version=None):
    path = folder / "stand-in"
    said = f"geosharing, version {version or declared()['version']}"
    path.write_text(f'#!/bin/sh\n[ "$1" = --version ] && echo {said} && exit\n{work}\n')
    path.chmod(0o755)
    return other_engine(path)


def _cancel_midway(out, log, is_midway):
    form = {"haps": platforms(), "radius_km": 200, "resolution_m": 100, "out": str(out)}
    study = QgsApplication.processingRegistry().algorithmById("geosharing:pfd-map")
    context, ends = QgsProcessingContext(), []
    task = QgsProcessingAlgRunnerTask(study, form, context, log)
    task.executed.connect(lambda succeeded, outputs: ends.append(succeeded))
    QgsApplication.taskManager().addTask(task)
    wait_until(lambda: ends or is_midway())
    assert processes_naming(str(out.parent))
    task.cancel()
    wait_until(lambda: ends, 20)
    assert ends == [False]
    wait_until(lambda: not processes_naming(str(out.parent)), 1)
    assert not list(out.parent.iterdir())


def check_cancel_leaves_no_process_or_file(folder):
    log = Log()
    _cancel_midway(folder / "r.gpkg", log, lambda: log.stages)


def check_cancel_ends_a_deaf_engine_and_its_worker_in_mid_write(folder):
    work = """trap '' TERM
    for word; do case $word in --out=*) out=${word#--out=};; esac; done
    sh -c 'echo half > "$0"; sleep 60; :' "$out" & wait"""
    with _stand_in(folder, work):
        _cancel_midway(folder / "out" / "r.gpkg", Log(), lambda: list(folder.rglob("r.gpkg")))


def check_the_window_lives_while_a_study_runs_on_its_thread(folder):
    ticks, timer = [], QTimer()
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start(50)
    with _stand_in(folder, "sleep 1; kill -9 $$"):
        message = refusal("pfd-map", {"haps": platforms(), "out": f"{folder}/r.gpkg"})
    timer.stop()
    assert len(ticks) > 3 and "The engine stopped" in message


def check_a_missing_or_mismatched_engine_gets_a_remedy(folder):
    form = {"haps": platforms(), "out": f"{folder}/out/r.gpkg"}
    cases = {
        "is not installed yet": other_engine(""),
        "is not at": other_engine(folder / "gone"),
        "cannot be started": other_engine(FOLDER / "metadata.txt"),
        "is not a working engine": other_engine("/bin/true"),
        "has 0.0.1": _stand_in(folder, version="0.0.1"),
    }
    for problem, setting in cases.items():
        with setting:
            message = refusal("pfd-map", form)
        assert problem in message and "Plugins > geosharing > Engine" in message
    assert not list((folder / "out").iterdir())


def check_the_child_gets_the_proxy_and_none_of_qgis_libraries(folder):
    manager = QgsNetworkAccessManager.instance()
    usual, http = QNetworkProxy(manager.fallbackProxy()), QNetworkProxy.ProxyType.HttpProxy
    manager.setFallbackProxyAndExcludes(QNetworkProxy(http, "localhost", 9, "ana", "p@ss"), [], [])
    os.environ["DYLD_LIBRARY_PATH"] = str(folder)
    names = ["https_proxy", "PYTHONPATH", "DYLD_LIBRARY_PATH"]
    show = f"import json, os; print(json.dumps(list(map(os.getenv, {names}))))"
    try:
        seen = json.loads(child.run([engine.chosen(), "-c", show], Log(), print)[1])
    finally:
        manager.setFallbackProxyAndExcludes(usual, [], [])
        del os.environ["DYLD_LIBRARY_PATH"]
    assert "PYTHONPATH" in os.environ and seen == ["http://ana:p%40ss@localhost:9", None, None]


def check_an_existing_engine_can_be_named_under_any_path(folder):
    command = folder / "geosharing"
    command.symlink_to(Path(engine.chosen()).with_name("geosharing"))
    with other_engine(""):
        dialog = EngineDialog(None)
        for program, expected in (("/bin/true", ""), (str(command), str(command))):
            dialog.use(program)
            wait_until(lambda: dialog.task is None)
            assert engine.chosen() == expected


def check_a_failed_installation_says_why_and_leaves_nothing(folder):
    wheel, usual = FOLDER / "geosharing-0-py3-none-any.whl", engine.chosen()
    wheel.write_text("cut short")
    try:
        dialog = EngineDialog(None)
        dialog.install.click()
        wait_until(lambda: dialog.task is None)
    finally:
        wheel.unlink()
    status = dialog.status.text()
    assert "is invalid" in dialog.log.toPlainText() or "python3-venv" in status
    assert "try again" in status and not installer.home().exists() and engine.chosen() == usual


def read_setting(path):
    from qgis.PyQt.QtCore import QSettings

    settings = QSettings(path, QSettings.Format.IniFormat)
    return {key: settings.value(key) for key in settings.allKeys()}
