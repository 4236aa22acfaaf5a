"""The part of the live panel that changes stations: their list, the sliders, and dragging."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from qgis.core import QgsGeometry, QgsProcessingException, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from . import station_edits
from .declarations import label, title
from .drag_tool import DragTool
from .language import tr
from .live_inputs import Scene, Trial
from .live_session import LiveSession
from .live_sliders import Control, Sliders


class Station(NamedTuple):
    name: str
    role: str
    feature_id: int | None  # None for a preset, or a file that is not in the project
    controls: dict[str, Control]


class Stations(QWidget):
    refused = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.session: LiveSession | None = None
        self.stations: list[Station] = []
        self.list, self.sliders = QComboBox(), Sliders()
        self.list.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.list.currentIndexChanged.connect(lambda: self._show_controls(True))
        self.drag = QPushButton(tr("Drag on the map"), checkable=True)
        self.drag.setToolTip(tr("Drag a station to move it. Drag anywhere else to pan."))
        self.drag.clicked.connect(lambda is_on: self.use_tool(is_on))
        self.tool = DragTool(canvas, self._point_layers)
        self.tool.setButton(self.drag)
        self.tool.picked.connect(self._pick)
        self.tool.dragged.connect(self._try_place)
        self.tool.dropped.connect(self._move)
        self.tool.abandoned.connect(self._end_trial)
        for slider in self.sliders.by_kind.values():
            slider.dragged.connect(partial(self._tune, is_final=False))
            slider.dropped.connect(partial(self._tune, is_final=True))
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.list, 1)
        row.addWidget(self.drag)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        layout.addWidget(self.sliders)

    def follow(self, session: LiveSession | None) -> None:
        self.tool.abandon()
        self.session, self.stations = session, []
        self.list.clear()
        self.use_tool(session is not None)
        if session is not None:
            session.stations_read.connect(self._list)

    def use_tool(self, is_on: bool) -> None:
        (self.canvas.setMapTool if is_on else self.canvas.unsetMapTool)(self.tool)

    def go_to(self, names: list[str]) -> None:
        """Put the first on the sliders, and show them all on the map."""
        found = [each for each in self.stations if each.name in names]
        if found:
            self.list.setCurrentIndex(self.stations.index(found[0]))
        for role, layer in self.session.inputs.layers.items() if self.session else ():
            if ids := [each.feature_id for each in found if each.role == role]:
                self.canvas.panToFeatureIds(layer, ids, False)
                self.canvas.flashFeatureIds(layer, ids)

    def _point_layers(self) -> list[QgsVectorLayer]:
        layers = self.session.inputs.layers.values() if self.session else ()
        points = QgsWkbTypes.GeometryType.PointGeometry
        return [x for x in layers if x.geometryType() == points and x in self.canvas.layers()]

    def _list(self, found: list[dict[str, Any]], scene: Scene) -> None:
        before = self._current()
        self.stations = [_station(each, scene) for each in found]
        keys = [each[1:3] for each in self.stations]
        is_there = before is not None and before[1:3] in keys
        texts = list(map(_caption, self.stations))
        self.list.blockSignals(True)
        if texts != [self.list.itemText(k) for k in range(self.list.count())]:
            self.list.clear()
            self.list.addItems(texts)
        self.list.setCurrentIndex(keys.index(before[1:3]) if before and is_there else 0)
        self.list.blockSignals(False)
        self._show_controls(not is_there)

    def _current(self) -> Station | None:
        index = self.list.currentIndex()
        return self.stations[index] if 0 <= index < len(self.stations) else None

    def _show_controls(self, is_new_station: bool) -> None:
        station = self._current()
        self.sliders.show_controls(station.controls if station else {}, is_new_station)

    def _pick(self, layer: QgsVectorLayer, feature_ids: list[int]) -> None:
        layers = self.session.inputs.layers if self.session else {}
        for index, each in enumerate(self.stations):
            if each.feature_id in feature_ids and layers.get(each.role) is layer:
                return self.list.setCurrentIndex(index)

    def _try(self, trial: Trial | None, is_tuning: bool) -> None:
        if self.session is not None:
            self.session.is_dragging, self.session.is_tuning = trial is not None, is_tuning
            self.session.inputs.try_out(trial)

    def _try_place(self, layer: QgsVectorLayer, feature_ids: list[int], place: QgsGeometry) -> None:
        self._try(Trial(layer.id(), feature_ids, place), is_tuning=False)

    def _end_trial(self) -> None:
        self._try(None, is_tuning=False)

    def _move(self, layer: QgsVectorLayer, feature_ids: list[int], place: QgsGeometry) -> None:
        self._edit(lambda: station_edits.move(layer, feature_ids, place))

    def _tune(self, column: str, value: float, is_final: bool) -> None:
        if (station := self._current()) is None or self.session is None:
            return
        layer, inputs = self.session.inputs.layers.get(station.role), self.session.inputs
        is_tuning = not column.startswith(("height", "altitude"))  # which changes every path
        if layer is None or station.feature_id is None:
            self.session.is_dragging, self.session.is_tuning = not is_final, is_tuning
            return inputs.adjust(station.role, column, value)
        if not is_final:
            return self._try(
                Trial(layer.id(), [station.feature_id], None, column, value), is_tuning
            )
        self._try(None, is_tuning)
        cell, words = {(station.feature_id, column): value}, f"{station.name}: {label(column)}"
        self._edit(lambda: station_edits.set_cells(layer, cell, words))

    def _edit(self, change: Callable[[], None]) -> None:
        try:
            change()
        except QgsProcessingException as error:
            self.refused.emit(str(error))
            self._show_controls(False)


def _station(found: dict[str, Any], scene: Scene) -> Station:
    role, name, controls = found["role"], found["name"], found["controls"]
    if role in scene.copies:
        return Station(name, role, scene.copies[role].feature_ids[found["row"]], controls)
    return Station(name, role, None, controls if title(name) != name else {})


def _caption(station: Station) -> str:
    if station.feature_id is not None:
        return station.name
    return f"{label(station.role)}: {title(station.name)}"
