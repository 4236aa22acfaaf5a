"""Sliders for one station's power, height, pointing and shielding."""

from __future__ import annotations

import math
from html import escape
from typing import Any

from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QGridLayout, QLabel, QSlider, QWidget

from .declarations import label

Control = dict[str, Any]  # a column, its value, and whether that is in watts

# For each kind: a slider's step, and its ends about a value. Watts slide in decibels.
_SCALES: dict[str, tuple[float, Any]] = {
    "power": (0.5, lambda db: (db - 40, db + 20)),
    "altitude": (0.1, lambda km: (min(km, 15), max(km, 30))),
    "height": (1, lambda m: (0, max(100, 2 * m))),
    "height_amsl": (1, lambda m: (m - 50, m + 100)),
    "azimuth": (1, lambda deg: (min(deg, 0), 360)),
    "satellite": (0.5, lambda deg: (max(deg - 60, -180), min(deg + 60, 360))),
    "shielding": (0.5, lambda db: (0, max(60, db))),
}
_WIDEST = 1e9  # a typed number is for the engine to judge


class Slider(QObject):
    dragged = pyqtSignal(float)
    dropped = pyqtSignal(float)

    def __init__(self, kind: str, grid: QGridLayout) -> None:
        super().__init__(grid)
        self.step, self.ends = _SCALES[kind]
        self.control: Control = {}
        self.name = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.bar = QSlider(Qt.Orientation.Horizontal, tracking=False, minimumWidth=90)
        self.box = QDoubleSpinBox(
            decimals=2, keyboardTracking=False, minimum=-_WIDEST, maximum=_WIDEST
        )
        self.box.setFixedWidth(self.box.fontMetrics().horizontalAdvance("-00000.00") + 24)
        row = grid.rowCount()
        grid.addWidget(self.name, row, 0, 1, 2)
        grid.addWidget(self.bar, row + 1, 0)
        grid.addWidget(self.box, row + 1, 1)
        self.bar.sliderMoved.connect(self._moved)
        self.bar.sliderReleased.connect(self._released)
        self.bar.valueChanged.connect(self._stepped)
        self.box.valueChanged.connect(self._typed)
        self._was_moved = False

    def show_control(self, control: Control | None, is_new_station: bool) -> None:
        for widget in (self.name, self.bar, self.box):
            widget.setVisible(control is not None)
        if control is None or self.bar.isSliderDown():
            return
        self.control = control
        self.name.setText(label(control["column"]))
        self.bar.setToolTip(f"<tt>{escape(control['column'])}</tt>")
        value = control["value"]
        place = self._place(value or 0)
        self.bar.blockSignals(True)
        if (
            is_new_station
            or not self.bar.minimum() <= round(place / self.step) <= self.bar.maximum()
        ):
            self.bar.setRange(*(round(end / self.step) for end in self.ends(place)))
        self.bar.setValue(round(place / self.step))
        self.bar.blockSignals(False)
        self._show_value(value)

    def _show_value(self, value: float | None) -> None:
        self.box.blockSignals(True)
        is_small = self.control["is_watts"] and 0 < (value or 0) < 1
        self.box.setDecimals(2 - math.floor(self._place(value or 0) / 10) if is_small else 2)
        self.box.setSpecialValueText("–" if value is None else "")  # as of an unaimed antenna
        self.box.setMinimum(-1 if value is None else -_WIDEST)
        self.box.setValue(-1 if value is None else value)
        self.box.blockSignals(False)

    def _place(self, value: float) -> float:
        return 10 * math.log10(max(value, 1e-9)) if self.control["is_watts"] else value

    def _value(self, ticks: int) -> float:
        place = round(ticks * self.step, 6)
        return float(f"{10 ** (place / 10):.3g}") if self.control["is_watts"] else place

    def _moved(self, ticks: int) -> None:
        self._was_moved = True
        self._show_value(self._value(ticks))
        self.dragged.emit(self._value(ticks))

    def _released(self) -> None:
        """Also where it started, since the trial must end."""
        if self._was_moved:
            self._was_moved = False
            self.bar.blockSignals(True)
            self.bar.setValue(self.bar.sliderPosition())
            self.bar.blockSignals(False)
            self._stepped(self.bar.value())

    def _stepped(self, ticks: int) -> None:
        self._show_value(self._value(ticks))
        self.dropped.emit(self._value(ticks))

    def _typed(self, value: float) -> None:
        self.dropped.emit(value)


class Sliders(QWidget):
    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        self.by_kind = {kind: Slider(kind, grid) for kind in _SCALES}
        self.show_controls({}, True)

    def show_controls(self, controls: dict[str, Control], is_new_station: bool) -> None:
        for kind, slider in self.by_kind.items():
            slider.show_control(controls.get(kind), is_new_station)
