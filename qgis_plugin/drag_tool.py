"""The map tool that drags a station. Anywhere else it pans the map."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from qgis.core import QgsCsException, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsMapToolPan, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from .clicks import features_near

_SLIP_PX = 3

Movable = list[tuple[QgsVectorLayer, Callable[[int], bool]]]  # with a test of a feature's id


def stations_at(
    tool: QgsMapTool, layers: Movable, click: QgsPointXY
) -> tuple[QgsVectorLayer, list[int]] | None:
    """The movable feature nearest a click, and the others there, such as the sectors of a mast."""
    found = [
        (tool.toMapCoordinates(layer, QgsPointXY(points[0])), layer, each.id(), may_move(each.id()))
        for layer, may_move in layers
        for each in features_near(tool, layer, click)
        if len(points := list(each.geometry().vertices())) == 1
    ]
    if not (movable := [(at, layer) for at, layer, _, may_move in found if may_move]):
        return None
    place, layer = min(movable, key=lambda each: each[0].distance(click))
    return layer, sorted({number for at, own, number, _ in found if own is layer and at == place})


class DragTool(QgsMapToolPan):
    picked = pyqtSignal(object, object)  # a layer, and its features
    dragged = pyqtSignal(object, object, object)  # and their place
    dropped = pyqtSignal(object, object, object)
    abandoned = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, layers: Callable[[], Movable]) -> None:
        super().__init__(canvas)
        self.layers = layers
        self.held: tuple[QgsVectorLayer, list[int]] | None = None
        self.start = QPoint()
        self.marker: QgsVertexMarker | None = None
        canvas.keyPressed.connect(self._heed_escape)  # a tool hears no keys while a button is down

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        self.abandon()
        if event.button() == Qt.MouseButton.LeftButton:
            with suppress(QgsCsException):
                self.held = stations_at(self, self.layers(), event.mapPoint())
        if self.held is None:
            return super().canvasPressEvent(event)
        self.start = event.pixelPoint()
        self.picked.emit(*self.held)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self.held is None:
            return super().canvasMoveEvent(event)
        if self.marker is None and (event.pixelPoint() - self.start).manhattanLength() > _SLIP_PX:
            self.marker = QgsVertexMarker(self.canvas())
            self.marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
            self.marker.setFillColor(QColor("#1a1a1a"))
            self.marker.setColor(QColor("white"))
            self.marker.setIconSize(14)
        if self.marker is not None and (place := self._place(event)) is not None:
            self.marker.setCenter(event.mapPoint())
            self.dragged.emit(*self.held, place)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if self.held is None:
            if self.isDragging():  # a mere click would centre the map
                super().canvasReleaseEvent(event)
        elif self.marker is not None and (place := self._place(event)) is not None:
            self.dropped.emit(*self.held, place)
        self.abandon()

    def _heed_escape(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.abandon()

    def deactivate(self) -> None:
        self.abandon()
        super().deactivate()

    def abandon(self) -> None:
        self.held = None
        if self.marker is not None:
            self.canvas().scene().removeItem(self.marker)
            self.marker = None
            self.abandoned.emit()

    def _place(self, event: QgsMapMouseEvent) -> QgsPointXY | None:
        """In the layer's coordinates. None off the Earth."""
        assert self.held is not None  # nosec B101
        try:
            return self.toLayerCoordinates(self.held[0], event.mapPoint())
        except QgsCsException:
            return None
