"""The child process: cancelling it, and engines that are missing or wrong."""

import json
import os
import signal
import time
from pathlib import Path

from driving import Log, other_engine, platforms, processes_naming, refusal, run, wait_until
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
    """It says its version, reads one request, and does the `work`."""
    path = folder / "stand-in"
    said = json.dumps({"version": version or declared()["version"]})
    path.write_text(f"#!/bin/sh\necho '{said}'\nread -r request\n{work}\n")
    path.chmod(0o755)
    return other_engine(path)


def _long_run(out, log, is_midway):
    """The task, once it is midway, and a list that will say whether it succeeded."""
    form = {"haps": platforms(), "radius_km": 200, "resolution_m": 100, "out": str(out)}
    study = QgsApplication.processingRegistry().algorithmById("geosharing:pfd-map")
    context, ends = QgsProcessingContext(), []
    task = QgsProcessingAlgRunnerTask(study, form, context, log)
    task.executed.connect(lambda succeeded, outputs: ends.append((succeeded, context)[0]))
    QgsApplication.taskManager().addTask(task)
    wait_until(lambda: ends or is_midway())
    return task, ends


def _quick_run(out):
    form = {"haps": platforms(), "radius_km": 20, "resolution_m": 2000, "out": str(out)}
    assert "The highest pfd" in run("pfd-map", form)["summary"]


def _engine_id():
    return engine.warm().process.pid


def check_one_engine_serves_a_run_beside_a_long_one_and_outlives_its_cancel(folder):
    _quick_run(folder / "a.gpkg")  # which compiles
    log, first = Log(), _engine_id()
    task, ends = _long_run(folder / "out" / "r.gpkg", log, lambda: log.stages)
    _quick_run(folder / "b.gpkg")
    assert not ends
    task.cancel()
    wait_until(lambda: ends, 20)
    assert ends == [False] and not list((folder / "out").iterdir())
    assert _engine_id() == first
    files = [path.readlink().name for path in Path(f"/proc/{first}/fd").iterdir() if path.exists()]
    assert not [name for name in files if name.startswith("socket:")]


def check_killing_the_engine_costs_one_run(folder):
    log = Log()
    _, ends = _long_run(folder / "out" / "r.gpkg", log, lambda: log.stages)
    os.kill(_engine_id(), signal.SIGKILL)
    wait_until(lambda: ends, 20)
    assert ends == [False] and not list((folder / "out").iterdir())
    assert "The engine stopped with status -9" in log.errors[0]
    _quick_run(folder / "a.gpkg")


def check_cancel_ends_a_deaf_engine_and_its_worker_in_mid_write(folder):
    work = r"""out=$(printf %s "$request" | sed 's/.*"--out=\([^"]*\)".*/\1/')
    sh -c 'echo half > "$0"; sleep 60; :' "$out" & wait"""
    out = folder.with_name("plain") / "r.gpkg"  # JSON spells it as it is
    with _stand_in(folder, work):
        task, ends = _long_run(out, Log(), lambda: list(out.parent.rglob("r.gpkg")))
        assert processes_naming(str(out.parent))
        task.cancel()
        wait_until(lambda: ends, 20)
    wait_until(lambda: not processes_naming(str(out.parent)), 1)
    assert ends == [False] and not list(out.parent.iterdir())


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
