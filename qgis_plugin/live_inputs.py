"""What the live panel asks about: a form's settings, and its layers as they are at this moment."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsApplication,
    QgsDataProvider,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeedback,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from . import inputs, stamps
from .arguments import Arguments, flag
from .declarations import declared, label
from .fields import project_layer, values_in
from .forms import LAYER_TYPES
from .language import tr
from .layer_tree import LIVE
from .station_edits import moved, number_field

_LOOK_MS = 500  # between looks for changes that QGIS does not announce


class Trial(NamedTuple):
    """A change that is being dragged, and is not yet in its layer."""

    layer_id: str
    feature_ids: list[int]
    place: QgsPointXY | None = None
    column: str = ""
    value: float = 0


class Copy:
    """A layer as it is now. Any thread may then write it."""

    def __init__(self, layer: QgsVectorLayer, is_selection: bool, trial: Trial | None) -> None:
        self.trial = trial if trial and trial.layer_id == layer.id() else None
        self.source, self.request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
        if is_selection:
            self.request.setFilterFids(layer.selectedFeatureIds())
        fields = layer.fields()
        if self.trial and self.trial.column and fields.lookupField(self.trial.column) < 0:
            fields.append(number_field(self.trial.column))
        folder = inputs.folder_of(layer)
        self.layout = inputs.Layout(layer.name(), fields, layer.wkbType(), layer.crs(), folder)
        self.transforms = QgsProject.instance().transformContext()
        self.path: Path | None = None  # once it is written
        self.feature_ids: list[int] = []  # by row
        self.source_stamp = stamps.of_source(layer)
        self.derived_stamp = stamps.of_derived_columns(layer)
        self._writing = threading.Lock()

    def write(self, path: Path) -> None:
        with self._writing:
            if self.path is None:
                self.feature_ids, rows = [], self._rows()
                inputs.write_copy(rows, self.layout, str(path), self.transforms, QgsFeedback())
                self.path, self.source = path, None

    def _rows(self) -> Iterator[QgsFeature]:
        fields = self.layout.fields
        for feature in self.source.getFeatures(self.request):
            self.feature_ids.append(feature.id())
            cells = feature.attributes()
            feature.setFields(fields)
            feature.setAttributes(cells + [None] * (fields.count() - len(cells)))
            if self.trial and feature.id() in self.trial.feature_ids:
                if self.trial.place is not None:
                    feature.setGeometry(moved(feature.geometry(), self.trial.place))
                else:
                    feature[self.trial.column] = self.trial.value
            yield feature


class Scene(NamedTuple):
    """All the inputs at one moment."""

    settings: list[str]
    copies: dict[str, Copy]  # by option
    taken_ns: int

    def words(self) -> list[str]:
        return [*self.settings, *(f"{flag(n)}={copy.path}" for n, copy in self.copies.items())]

    def in_users_terms(self, text: str) -> str:
        for copy in self.copies.values():
            text = text.replace(str(copy.path), copy.layout.name)
        return text


class LiveInputs(QObject):
    changed = pyqtSignal()
    renumbered = pyqtSignal()  # a feature's id may now be another's

    def __init__(self, study: str, form: dict[str, Any]) -> None:
        super().__init__()
        self.layers: dict[str, QgsVectorLayer] = {}  # by option
        self.adjusted: dict[str, float] = {}  # by ROLE.COLUMN, for a station that is a preset
        self.trial: Trial | None = None
        self._selections: set[str] = set()
        self._copies: dict[str, Copy] = {}
        self._files: dict[Path, stamps.FileStamp] = {}
        self._words = self._read(study, form)
        self._connections = [
            (signal, signal.connect(partial(self._touch, layer.id())))
            for name, layer in self.layers.items()
            for signal in _signals(layer, name in self._selections)
        ] + [
            (signal, signal.connect(self.renumbered))
            for layer in self.layers.values()
            for signal in (layer.afterCommitChanges, layer.editingStopped, layer.dataChanged)
        ]
        self._looking = QTimer(self, interval=_LOOK_MS, timeout=self._look)
        self._looking.start()

    def _read(self, study: str, form: dict[str, Any]) -> list[str]:
        """Note the layers to follow. Returns the words for all else."""
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        algorithm = QgsApplication.processingRegistry().algorithmById(f"geosharing:{study}")
        arguments = Arguments(algorithm, form, context)
        for option in declared()["studies"][study]["options"]:
            name = option["name"]
            field = name if option["type"] in LAYER_TYPES else f"{name}_layer"
            [given] = values_in(form.get(field)) or [None]
            layer = (
                given
                if given is None or isinstance(given, QgsVectorLayer)
                else project_layer(given)
            )
            if not isinstance(layer, QgsVectorLayer):
                arguments.add(option)
            elif layer.customProperty(LIVE) == layer.id():
                problem = tr(
                    "The live panel's map is not a result yet. Press Keep in the panel first."
                )
                raise QgsProcessingException(f"{label(name)}: {problem}")
            else:
                self.layers[name] = layer
            if getattr(given, "selectedFeaturesOnly", False):
                self._selections.add(name)
            if arguments.unsaved or _is_limited(given):
                problem = tr("{field}: the live panel takes a whole layer, or its selection.")
                raise QgsProcessingException(problem.format(field=label(name)))
        return arguments.words

    def close(self) -> None:
        self._looking.stop()
        for signal, connection in self._connections:
            signal.disconnect(connection)
        self._connections = []

    def try_out(self, trial: Trial | None) -> None:
        """None ends the trial."""
        earlier, self.trial = self.trial, trial
        for layer_id in {each.layer_id for each in (earlier, trial) if each}:
            self._touch(layer_id)

    def adjust(self, role: str, column: str, value: float) -> None:
        self.adjusted[f"{role}.{column}"] = value
        self.changed.emit()

    def _touch(self, layer_id: str, *_: Any) -> None:
        for name, layer in self.layers.items():
            if layer.id() == layer_id:
                self._copies.pop(name, None)
        self.changed.emit()

    def read_again(self) -> None:
        self._copies.clear()
        self.changed.emit()

    def watch(self, files: Iterable[str], scene: Scene) -> None:
        """Those that the answer for a scene was made from, such as antenna files and terrain."""
        copies = {copy.path.resolve() for copy in scene.copies.values() if copy.path}
        self._files = {path: stamps.of_file(path) for path in {*map(Path, files)} - copies}
        now_ns = time.time_ns()
        if any(scene.taken_ns < each.modified_ns <= now_ns for each in self._files.values()):
            self.read_again()

    def _look(self) -> None:
        for name, copy in list(self._copies.items()):
            layer = self.layers[name]
            if stamps.of_source(layer) != copy.source_stamp:
                if not layer.isEditable():
                    _reopen(layer)
                self.renumbered.emit()
                self._touch(layer.id())
            elif stamps.of_derived_columns(layer) != copy.derived_stamp:
                self._touch(layer.id())
        if (files := {path: stamps.of_file(path) for path in self._files}) != self._files:
            self._files = files
            self.read_again()

    def takes(self, name: str, feature_id: int) -> bool:
        return name not in self._selections or feature_id in self.layers[name].selectedFeatureIds()

    def scene(self) -> Scene:
        """Only the layers that have changed are copied again."""
        return self._completed(self._copies)

    def own_scene(self) -> Scene:
        """With copies that no other scene shares."""
        return self._completed({})

    def _completed(self, copies: dict[str, Copy]) -> Scene:
        for name, layer in self.layers.items():
            if name not in copies:
                copies[name] = Copy(layer, name in self._selections, self.trial)
        replaced = tuple(f"--set={key}=" for key in self.adjusted)
        settings = [word for word in self._words if not word.startswith(replaced)]
        settings += [f"--set={key}={value}" for key, value in self.adjusted.items()]
        return Scene(settings, dict(copies), time.time_ns())


def _reopen(layer: QgsVectorLayer) -> None:
    if layer.providerType() == "delimitedtext":  # else 3.5 is NULL where whole numbers once stood
        crs, options = layer.crs(), QgsDataProvider.ProviderOptions()
        layer.setDataSource(layer.source(), layer.name(), layer.providerType(), options)
        layer.setCrs(crs)
    layer.reload()
    layer.triggerRepaint()


def _is_limited(given: Any) -> bool:
    """By the advanced options of Processing's field."""
    return getattr(given, "featureLimit", -1) >= 0 or bool(getattr(given, "filterExpression", ""))


def _signals(layer: QgsVectorLayer, is_selection: bool) -> list[Any]:
    return [
        layer.geometryChanged,
        layer.attributeValueChanged,
        layer.featureAdded,
        layer.featureDeleted,
        layer.updatedFields,
        layer.afterRollBack,
        layer.afterCommitChanges,  # which numbers new features afresh
        layer.editingStopped,
        layer.dataChanged,
        layer.subsetStringChanged,
        layer.crsChanged,
        *([layer.selectionChanged] if is_selection else []),
    ]
