"""A terrain profile, drawn."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from .language import tr

_GROUND, _CLUTTER, _SEA, _RAY, _GRID = "#b9ab8c", "#009e73", "#0072b2", "#d55e00", "#e2e2e2"
_SKY_M = 500  # the ray from a platform leaves the picture, so that the ground stays readable
_Align = Qt.AlignmentFlag


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low) / 6
    decade = 10 ** math.floor(math.log10(rough))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade >= rough)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


class ProfilePlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(320, 170)
        self.points: list[dict[str, Any]] = []

    def show_profile(self, points: list[dict[str, Any]]) -> None:
        """Rows of the layer `profile`."""
        self.points = points
        self.update()

    def paintEvent(self, event: Any) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            if self.points and self.points[-1]["distance_km"] > 0:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._fit()
                self._draw_axes(painter)
                self._draw_path(painter)

    def _ray(self) -> list[dict[str, Any]]:
        return [point for point in self.points if isinstance(point["ray_m"], float)]

    def _fit(self) -> None:
        line = self.fontMetrics().height()
        self.frame = QRectF(self.rect()).adjusted(4 * line, line / 2, -line, -2.5 * line)
        low = min(point["height_m"] for point in self.points)
        high = max(point["height_m"] + point["clutter_m"] for point in self.points)
        ray = max((point["ray_m"] for point in self._ray()), default=high)
        high = max(high, min(ray, high + max(high - low, _SKY_M)))
        spare = max(0.08 * (high - low), 2)
        self.low_m, self.high_m = low - spare, high + spare
        self.length_km = self.points[-1]["distance_km"]

    def _at(self, distance_km: float, altitude_m: float) -> QPointF:
        up = (altitude_m - self.low_m) / (self.high_m - self.low_m)
        return QPointF(
            self.frame.left() + self.frame.width() * distance_km / self.length_km,
            self.frame.bottom() - self.frame.height() * up,
        )

    def _draw_axes(self, painter: QPainter) -> None:
        line = self.fontMetrics().height()

        def write(x: float, y: float, width: float, align: Any, text: str) -> None:
            painter.setPen(QColor("black"))
            painter.drawText(QRectF(x, y, width, line), align, text)

        for altitude_m in _ticks(self.low_m, self.high_m):
            start = self._at(0, altitude_m)
            painter.setPen(QColor(_GRID))
            painter.drawLine(start, self._at(self.length_km, altitude_m))
            write(0, start.y() - line / 2, start.x() - 4, _Align.AlignRight, f"{altitude_m:g} m")
        for distance_km in _ticks(0, self.length_km):
            foot = self._at(distance_km, self.low_m)
            painter.setPen(QColor(_GRID))
            painter.drawLine(foot, self._at(distance_km, self.high_m))
            write(foot.x() - 40, foot.y() + 2, 80, _Align.AlignHCenter, f"{distance_km:g}")
        legend = tr("km from the transmitter; the orange line is the ray")
        write(0, self.height() - line - 2, self.width(), _Align.AlignHCenter, legend)

    def _draw_path(self, painter: QPainter) -> None:
        painter.setClipRect(self.frame)
        painter.setPen(Qt.PenStyle.NoPen)
        floor = [self.frame.bottomRight(), self.frame.bottomLeft()]
        ground = [self._at(p["distance_km"], p["height_m"]) for p in self.points]
        tops = [self._at(p["distance_km"], p["height_m"] + p["clutter_m"]) for p in self.points]
        for colour, outline in ((_CLUTTER, tops + ground[::-1]), (_GROUND, ground + floor)):
            painter.setBrush(QColor(colour))
            painter.drawPolygon(QPolygonF(outline))
        painter.setPen(QPen(QColor(_SEA), 3))
        for start, end, point in zip(ground, ground[1:], self.points):
            if point["zone"] == "B":
                painter.drawLine(start, end)
        painter.setPen(QPen(QColor(_RAY), 2))
        ray = [self._at(point["distance_km"], point["ray_m"]) for point in self._ray()]
        painter.drawPolyline(QPolygonF(ray))
