"""The part of the live panel that changes stations: their list, the sliders, and dragging."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from qgis.core import QgsPointXY, QgsProcessingException, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from . import station_edits
from .declarations import label, title
from .drag_tool import DragTool, Movable
from .language import tr
from .live_inputs import Scene, Trial
from .live_session import LiveSession
from .live_sliders import Control, Sliders

_HEIGHTS = ("height", "height_amsl", "altitude")  # which change every path


class Station(NamedTuple):
    name: str
    role: str
    feature_id: int | None  # None for a preset, or a file that is not in the project
    controls: dict[str, Control]
    place: list[float] | None  # unless columns give it, so that dragging would change nothing


class Stations(QWidget):
    refused = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.session: LiveSession | None = None
        self.stations: list[Station] = []
        self._chosen: Station | None = None  # which outlasts an empty list
        self._are_ids_stale = False
        self.list, self.sliders = QComboBox(), Sliders()
        self.list.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.list.currentIndexChanged.connect(lambda: self._show_controls(True))
        self.drag = QPushButton(tr("Drag on the map"), checkable=True)
        self.drag.setToolTip(tr("Drag a station to move it. Drag anywhere else to pan."))
        self.drag.clicked.connect(lambda is_on: self.use_tool(is_on))
        self.tool = DragTool(canvas, self._movable)
        self.tool.setButton(self.drag)
        self.tool.picked.connect(self._pick)
        self.tool.dragged.connect(self._try_place)
        self.tool.dropped.connect(self._move)
        self.tool.abandoned.connect(self._end_trial)
        for kind, slider in self.sliders.by_kind.items():
            slider.dragged.connect(partial(self._tune, kind, is_final=False))
            slider.dropped.connect(partial(self._tune, kind, is_final=True))
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.list, 1)
        row.addWidget(self.drag)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        layout.addWidget(self.sliders)

    def follow(self, session: LiveSession | None) -> None:
        self.tool.abandon()
        self.session, self.stations, self._chosen = session, [], None
        self.list.clear()
        self.use_tool(session is not None)
        if session is not None:
            session.stations_read.connect(self._list)
            session.inputs.renumbered.connect(lambda: self._distrust_ids(True))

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

    def _movable(self) -> Movable:
        if self.session is None:
            return []
        inputs, points = self.session.inputs, QgsWkbTypes.GeometryType.PointGeometry
        by_columns = {each.role for each in self.stations if each.place is None}
        return [
            (layer, partial(inputs.takes, role))
            for role, layer in inputs.layers.items()
            if layer.geometryType() == points and layer in self.canvas.layers()
            if role not in by_columns
        ]

    def _distrust_ids(self, are_stale: bool) -> None:
        """Saving a shapefile, for one, gives a deleted feature's id to the next."""
        self._are_ids_stale = are_stale
        self.sliders.setEnabled(not are_stale)

    def _list(self, found: list[dict[str, Any]] | None, scene: Scene) -> None:
        if self.session is None or self.session.is_dragging:  # a held slider keeps its station
            return
        before, position = self._chosen, max(self.list.currentIndex(), 0)
        if found is None:  # a preset's sliders stay, as nothing else can take them back
            self.stations = [each for each in self.stations if each.feature_id is None]
        else:
            self.stations = [_station(each, scene) for each in found]
        same = _successor(before, self.stations, self._are_ids_stale)
        if same is None and before and found is not None and self._is_a_bad_row(before, scene):
            # Else the value that is typed to mend it would go to another station.
            self.stations.insert(position, same := before)
        texts = list(map(_caption, self.stations))
        self.list.blockSignals(True)
        if texts != [self.list.itemText(k) for k in range(self.list.count())]:
            self.list.clear()
            self.list.addItems(texts)
        self.list.setCurrentIndex(self.stations.index(same) if same else 0)
        self.list.blockSignals(False)
        self._distrust_ids(False)
        self._show_controls(same is None)

    def _is_a_bad_row(self, missing: Station, scene: Scene) -> bool:
        if missing.feature_id is None:
            return True
        return (
            not self._are_ids_stale and missing.feature_id in scene.copies[missing.role].feature_ids
        )

    def _current(self) -> Station | None:
        index = self.list.currentIndex()
        return self.stations[index] if 0 <= index < len(self.stations) else None

    def _show_controls(self, is_new_station: bool) -> None:
        station = self._current()
        self._chosen = station or self._chosen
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

    def _try_place(self, layer: QgsVectorLayer, feature_ids: list[int], place: QgsPointXY) -> None:
        self._try(Trial(layer.id(), feature_ids, place), is_tuning=False)

    def _end_trial(self) -> None:
        self._try(None, is_tuning=False)

    def _move(self, layer: QgsVectorLayer, feature_ids: list[int], place: QgsPointXY) -> None:
        self._edit(lambda: station_edits.move(layer, feature_ids, place))

    def _tune(self, kind: str, value: float, is_final: bool) -> None:
        is_tuning = kind not in _HEIGHTS
        if is_final:
            self._try(None, is_tuning)
        if (station := self._current()) is None or self.session is None or self._are_ids_stale:
            return
        layer, inputs = self.session.inputs.layers.get(station.role), self.session.inputs
        if (control := station.controls.get(kind)) is None:
            return
        column = control["column"]
        if layer is None or station.feature_id is None:
            self.session.is_dragging, self.session.is_tuning = not is_final, is_tuning
            control["value"] = value
            return inputs.adjust(station.role, column, value)
        if not is_final:
            trial = Trial(layer.id(), [station.feature_id], None, column, value)
            return self._try(trial, is_tuning)
        cell = station_edits.Cell(layer, station.feature_id, column, value)
        if self._edit(lambda: station_edits.set_cells([cell], f"{station.name}: {label(column)}")):
            control["value"] = value

    def _edit(self, change: Callable[[], None]) -> bool:
        try:
            change()
        except QgsProcessingException as error:
            self.refused.emit(str(error))
            self._show_controls(False)
            return False
        return True


def _station(found: dict[str, Any], scene: Scene) -> Station:
    role, name, controls, place = (found[key] for key in ("role", "name", "controls", "place"))
    if role in scene.copies:
        return Station(name, role, scene.copies[role].feature_ids[found["row"]], controls, place)
    return Station(name, role, None, controls if title(name) != name else {}, place)


def _successor(was: Station | None, found: list[Station], are_ids_stale: bool) -> Station | None:
    """The same station, in a newer list."""
    if was is None:
        return None
    own = [each for each in found if each.role == was.role]
    if was.feature_id is None:
        return next((each for each in own if each.name == was.name), None)
    if not are_ids_stale:
        return next((each for each in own if each.feature_id == was.feature_id), None)
    alike = [each for each in own if each.place == was.place or each.name == was.name]
    return max(
        alike,  # a namesake's name holds its row, which may have changed too
        key=lambda each: (
            each.place == was.place,
            each.controls == was.controls,
            each.name == was.name,
        ),
        default=None,
    )


def _caption(station: Station) -> str:
    if station.feature_id is not None:
        return station.name
    return f"{label(station.role)}: {title(station.name)}"
