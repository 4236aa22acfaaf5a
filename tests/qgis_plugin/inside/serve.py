"""Run by `qgis --code`: answers the calls of the `in_qgis` fixture."""

import faulthandler
import json
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path

import qgis.utils
from qgis.PyQt.QtCore import QTimer


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except Exception as error:
        failures.append(traceback.format_exc())
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        plain = (str, int, float)
        failures.append(repr({k: v for k, v in frame.f_locals.items() if isinstance(v, plain)}))


def call(name, arguments):
    module, function = name.split(".")
    given = map(Path, arguments) if function.startswith("check_") else arguments
    return getattr(import_module(module), function)(*given)


def serve():
    # QGIS would show an error in a slot or a paint event in a window, and wait.
    sys.excepthook = lambda *error: failures.extend(traceback.format_exception(*error))
    with os.fdopen(int(os.environ["ANSWER_FD"]), "w", 1) as answers, os.fdopen(0) as calls:
        for line in calls:
            answer = attempt(call, *json.loads(line))
            attempt(call, "driving.reset", [])
            answers.write(json.dumps([answer, "".join(failures)]) + "\n")
            failures.clear()
    os._exit(0)


failures = []
faulthandler.enable(2)  # so that the log of a crash says where each thread was
sys.dont_write_bytecode = True
qgis.utils.iface.mainWindow().resize(1200, 900)
QTimer.singleShot(0, serve)
