"""The map tool: click a station, then a point."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from .clicks import features_near
from .language import tr
from .profile_ends import Station, station_from
from .profile_panel import ProfilePanel
from .station_layers import holds_stations


class ProfileTool(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, panel: ProfilePanel) -> None:
        super().__init__(canvas)
        self.panel = panel
        self.start = QgsPointXY()
        self.line = QgsRubberBand(canvas)
        self.line.setColor(QColor("#d55e00"))
        self.line.setWidth(3)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def activate(self) -> None:
        super().activate()
        self._forget()

    def deactivate(self) -> None:
        self.line.reset()
        super().deactivate()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self.panel.station is not None and self.panel.point is None:
            self._draw_to(event.mapPoint())

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        self.panel.setUserVisible(True)
        try:
            if event.button() == Qt.MouseButton.RightButton:
                self._forget()
            elif self.panel.station is None:
                self._pick_station(event.mapPoint())
            else:
                self._pick_end(event.mapPoint())
        except QgsCsException:
            self.panel.say(tr("That point is not on the Earth. Click inside the map."))

    def _forget(self) -> None:
        self.line.reset()
        self.panel.set_station(None)

    def _draw_to(self, end: QgsPointXY) -> None:
        self.line.setToGeometry(QgsGeometry.fromPolylineXY([self.start, end]), None)

    def _in_degrees(self, point: QgsPointXY) -> QgsPointXY:
        map_crs = self.canvas().mapSettings().destinationCrs()
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        return QgsCoordinateTransform(map_crs, degrees, QgsProject.instance()).transform(point)

    def _pick_station(self, click: QgsPointXY) -> None:
        if (found := self._station_at(click)) is None:
            return self.panel.say(tr("There is no station here. Click one in a visible layer."))
        self.start = found[0]
        self.panel.set_station(found[1])

    def _pick_end(self, click: QgsPointXY) -> None:
        self._draw_to(click)
        found = self._station_at(click)
        other = found[1] if found and found[0].distance(self.start) else None
        self.panel.set_point(self._in_degrees(click), other)

    def _station_at(self, click: QgsPointXY) -> tuple[QgsPointXY, Station] | None:
        found = [
            (self.toMapCoordinates(layer, each.geometry().centroid().asPoint()), layer, each.id())
            for layer in filter(holds_stations, self.canvas().layers())
            for each in features_near(self, layer, click)
        ]
        if not found:
            return None
        place, layer, feature_id = min(found, key=lambda each: each[0].distance(click))
        return place, station_from(layer, feature_id)
