"""Doing in QGIS what a user does."""

import time
from contextlib import contextmanager, suppress
from pathlib import Path

import processing
from geosharing_qgis import engine
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface, plugins

project = QgsProject.instance()


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.infos, self.warnings, self.stages, self.commands = [], [], [], []
        self.errors = []

    def reportError(self, text, fatalError=False):
        self.errors.append(text)

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def setProgressText(self, text):
        self.stages.append(text)

    def pushCommandInfo(self, text):
        self.commands.append(text)


def reset():
    QTest.qWait(10)
    iface.mapCanvas().waitWhileRendering()
    for layer in project.mapLayers().values():
        if layer.isEditable():
            layer.rollBack()
    project.clear()
    QgsSettings().remove("geosharing/last_run")
    iface.messageBar().clearWidgets()
    plugins["geosharing_qgis"].live.close()  # which would leave the next test a narrower map


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
        QTest.qWait(10)


def run(study, form, feedback=None):
    return processing.run(f"geosharing:{study}", form, feedback=feedback or Log())


def refusal(study, form):
    try:
        run(study, form)
    except QgsProcessingException as error:
        return str(error)
    raise AssertionError("it was accepted")


def menu_action(text):
    [menu] = [a.menu() for a in iface.pluginMenu().actions() if a.text() == "geosharing"]
    [action] = [each for each in menu.actions() if each.text().startswith(text)]
    return action


def add_station(layer, x, y, **columns):
    feature = QgsFeature(layer.fields())
    feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
    for name, value in columns.items():
        feature[name] = value
    assert (layer if layer.isEditable() else layer.dataProvider()).addFeature(feature)


def platforms(*places, crs="EPSG:4326", **columns):
    fields = "&field=name:string&field=preset:string&field=altitude_km:double"
    layer = project.addMapLayer(QgsVectorLayer(f"Point?crs={crs}{fields}", "Mis HAPS", "memory"))
    for number, (x, y) in enumerate(places or [(6.45, 43.95)], 1):
        add_station(layer, x, y, name=f"Peña {number}", preset="m1456-cdma", **columns)
    return layer


def processes_naming(text):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            found += [path.parent.name] * (text.encode() in path.read_bytes())
    return found


@contextmanager
def other_engine(program):
    usual = engine.chosen()
    engine.choose(str(program))
    try:
        yield
    finally:
        engine.choose(usual)
