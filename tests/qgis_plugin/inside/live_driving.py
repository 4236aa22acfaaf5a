"""Working the live panel as a user does."""

import qgis.utils
from driving import project, wait_until
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsRectangle
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

LEFT = Qt.MouseButton.LeftButton


def panel():
    return qgis.utils.plugins["geosharing_qgis"].live


def go_live(study, form, around=None):
    """`around` is a box in degrees for the map to show."""
    panel().setUserVisible(True)
    panel().start(study, form)
    settle()
    if around:
        project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
        iface.mapCanvas().setExtent(QgsRectangle(*around))
    return panel()


def settle():
    """Wait for the exact answer and its sliders, or for a refusal."""
    QTest.qWait(1)
    live = panel()
    wait_until(lambda: live.again.isVisible() or live.keep.isEnabled())
    wait_until(lambda: not live.session._questions)
    return live.answer


def pixel(lon, lat):
    at = iface.mapCanvas().getCoordinateTransform().transform(QgsPointXY(lon, lat))
    return QPoint(round(at.x()), round(at.y()))


def press(at):
    QTest.mousePress(iface.mapCanvas().viewport(), LEFT, pos=at)


def move_to(at):
    none = Qt.MouseButton.NoButton, LEFT, Qt.KeyboardModifier.NoModifier
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(at), *none)
    QApplication.sendEvent(iface.mapCanvas().viewport(), event)


def release(at):
    QTest.mouseRelease(iface.mapCanvas().viewport(), LEFT, pos=at)


def drag(start, end):
    press(pixel(*start))
    move_to(pixel(*end))
    release(pixel(*end))


def slider(kind):
    return panel().stations.sliders.by_kind[kind]


def slide(kind, value, and_drop=True):
    own = slider(kind)
    own.bar.setSliderDown(True)
    own.bar.setSliderPosition(round(value / own.step))
    if and_drop:
        own.bar.setSliderDown(False)


def live_rows(table):
    layer = panel().map.layers()[table]
    return [{name: each[name] for name in layer.fields().names()} for each in layer.getFeatures()]
