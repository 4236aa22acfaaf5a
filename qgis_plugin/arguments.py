"""From a filled form to the engine's command line."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSource,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProperty,
)

from . import forms, inputs, typed_lists
from .declarations import label, presets
from .fields import values_in
from .forms import Option
from .language import tr


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


class Arguments:
    """Read on the main thread, which owns the layers; `written` may be called on any other."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, form: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self.algorithm, self.form, self.context = algorithm, form, context
        self.words: list[str] = []
        self.unsaved: list[tuple[str, QgsFeatureSource]] = []
        self.folders: dict[str, Path | None] = {}  # of their layers' files, by option
        self.layer_names: dict[str, str] = {}  # of the copies that the engine will name

    def add(self, option: Option) -> None:
        name = option["name"]
        if option["type"] == "flag":
            if self.algorithm.parameterAsBoolean(self.form, name, self.context):
                self.words.append(flag(name))
            return
        for value in self._values(option):
            if isinstance(value, QgsFeatureSource):
                self.unsaved.append((name, value))
            elif not _is_default(value, option):  # so that the result records it as one
                self.words.append(f"{flag(name)}={value}")

    def written(self, feedback: QgsProcessingFeedback) -> list[str]:
        words = list(self.words)
        for name, source in self.unsaved:
            path = QgsProcessingUtils.generateTempFilename(f"{name}.gpkg")
            transforms = self.context.transformContext()
            inputs.export(source, path, transforms, feedback, self.folders[name])
            self.layer_names[str(Path(path))] = source.sourceName()
            words.append(f"{flag(name)}={path}")
        return words

    def in_users_terms(self, message: str) -> str:
        for path, name in self.layer_names.items():
            message = message.replace(path, name)
        return message

    def _given(self, name: str) -> list[Any]:
        value = self.form.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return values_in(value)

    def _values(self, option: Option) -> list[Any]:
        name, kind = option["name"], option["type"]
        given = [value for slot in forms.slots(option) for value in self._given(slot)]
        if kind in forms.LAYER_TYPES:
            return [self._features(name, each) for each in given]
        if kind == "rasters":
            given += self._given(f"{name}_folder") + self._given(f"{name}_download")
            return [self._raster(each) for each in given]
        if kind == "station":
            name = f"{name}_layer" if self._given(f"{name}_layer") else name
            offered = presets("ground")
            return [
                each if str(each) in offered else self._features(name, each)
                for each in self._given(name)
            ]
        if kind == "text" and option["offers"]:
            return self._given(f"{name}_own") or given
        if option["many"] and kind not in ("file", "folder"):
            given = [piece for each in given for piece in _pieces(str(each), option)]
        return given + (self._given(f"{name}_file") if kind == "limit" else [])

    def _layer(self, value: Any) -> QgsMapLayer | None:
        """A layer that QGIS has open, where it may differ from its file."""
        if isinstance(value, QgsMapLayer):
            return value
        return QgsProcessingUtils.mapLayerFromString(str(value), self.context, False)

    def _features(self, name: str, value: Any) -> str | QgsFeatureSource:
        if not isinstance(value, QgsProcessingFeatureSourceDefinition):  # no selection or limit
            layer = self._layer(value)
            if layer is None:
                return str(value)
            if inputs.is_as_on_disk(layer):
                return layer.source()
        source = self.algorithm.parameterAsSource({name: value}, name, self.context)
        if source is None:
            title = self.algorithm.parameterDefinition(name).description()
            raise QgsProcessingException(
                tr("{field}: this is not a vector layer. Choose one.").format(field=title)
            )
        is_defined = isinstance(value, QgsProcessingFeatureSourceDefinition)
        layer = self._layer(value.source.staticValue() if is_defined else value)
        self.folders[name.removesuffix("_layer")] = inputs.folder_of(layer)
        return source

    def _raster(self, value: Any) -> str:
        layer = self._layer(value)
        return str(value) if layer is None else inputs.raster_address(layer)


def _pieces(text: str, option: Option) -> list[str]:
    if option["type"] == "limit" and Path(text).is_file():
        return [text]
    if option["type"] in ("number", "integer"):
        return typed_lists.numbers(text, label(option["name"]))
    pieces = re.split(f"[;{forms.separator(option)}]", text)
    return [piece.strip() for piece in pieces if piece.strip()]


def _is_default(value: Any, option: Option) -> bool:
    if option["type"] in ("number", "integer") and isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            return False
    return bool(value == option["default"])
