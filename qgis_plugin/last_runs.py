"""What each study's dialog held at its last run, kept in QGIS's settings."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsSettings,
)

from .fields import project_layer, values_in

_SETTING = "geosharing/last_run/{study}"
_OF_LAYERS = ("source", "multilayer")  # among Processing's types of parameter


class LastRun(NamedTuple):
    form: dict[str, Any]
    lost: dict[str, list[str]]  # by parameter: the layers and files that are no longer there


def keep(study: QgsProcessingAlgorithm, form: dict[str, Any]) -> None:
    """But for the files to write: the next run must not replace a result that was named."""
    kept: dict[str, Any] = {}
    for name, value in form.items():
        parameter = study.parameterDefinition(name)
        if parameter.isDestination() or not values_in(value):
            continue
        if parameter.type() in _OF_LAYERS:
            kept[name] = [_described(each) for each in values_in(value)]
        elif isinstance(value, (str, int, float)) and value != parameter.defaultValue():
            kept[name] = value
    QgsSettings().setValue(_SETTING.format(study=study.name()), json.dumps(kept))


def forget(study: QgsProcessingAlgorithm) -> None:
    QgsSettings().remove(_SETTING.format(study=study.name()))


def recall(study: QgsProcessingAlgorithm) -> LastRun:
    last = LastRun({}, {})
    kept = QgsSettings().value(_SETTING.format(study=study.name()), "{}", type=str)
    for name, value in json.loads(kept).items():
        if (parameter := study.parameterDefinition(name)) is None:  # of another version
            continue
        if parameter.type() not in _OF_LAYERS:
            last.form[name] = value
            continue
        found = [(each["name"], _found(each)) for each in value]
        if lost := [title for title, each in found if each is None]:
            last.lost[name] = lost
        if left := [each for _, each in found if each is not None]:
            last.form[name] = left if parameter.type() == "multilayer" else left[0]
    return last


def _described(value: Any) -> dict[str, Any]:
    is_defined = isinstance(value, QgsProcessingFeatureSourceDefinition)
    if (layer := project_layer(value)) is None:
        return {"name": str(value.source.staticValue() if is_defined else value)}
    selected = is_defined and value.selectedFeaturesOnly
    return {"name": layer.name(), "id": layer.id(), "selected": selected}


def _found(described: dict[str, Any]) -> Any:
    if "id" not in described:
        name = described["name"]
        return name if Path(name.partition("|")[0]).exists() else None
    if (layer := QgsProject.instance().mapLayer(described["id"])) is None:
        return None
    if described["selected"] and layer.selectedFeatureCount():
        return QgsProcessingFeatureSourceDefinition(layer.id(), True)
    return layer.id()
