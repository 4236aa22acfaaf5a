"""Marks that differ once an input has changed in a way that QGIS does not announce."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsApplication, QgsFields, QgsProject, QgsVectorLayer

from . import inputs
from .layer_tree import TABLE


class FileStamp(NamedTuple):
    modified_ns: int = 0
    size: int = 0


def of_file(path: Path) -> FileStamp:
    try:
        status = path.stat()
    except OSError:
        return FileStamp()
    # Merely reading a GeoPackage can make an empty journal.
    return FileStamp(status.st_mtime_ns, status.st_size) if status.st_size else FileStamp()


def of_source(layer: QgsVectorLayer) -> list[FileStamp]:
    """Another program may write to the layer's file."""
    if (path := inputs.file_of(layer)) is None or not path.name:
        return []
    return [of_file(each) for each in (path, path.with_suffix(".dbf"), Path(f"{path}-wal"))]


def is_derived(fields: QgsFields, index: int) -> bool:
    origin = QgsFields.FieldOrigin
    return fields.fieldOrigin(index) in (origin.OriginJoin, origin.OriginExpression)


def of_derived_columns(layer: QgsVectorLayer) -> list[Any]:
    """A joined or a virtual column may draw on any other layer, and on variables."""
    project, fields = QgsProject.instance(), layer.fields()
    derived = [index for index in range(fields.count()) if is_derived(fields, index)]
    if not derived:
        return []
    others = [
        (each.id(), each.undoStack().index(), each.subsetString(), of_source(each))
        for each in project.mapLayers().values()
        if isinstance(each, QgsVectorLayer) and not each.customProperty(TABLE)  # no result's
    ]
    variables = [
        QgsApplication.customVariables(),
        project.customVariables(),
        layer.customProperty("variableValues"),
    ]
    return [[layer.expressionField(index) for index in derived], others, variables]
