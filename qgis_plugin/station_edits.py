"""Changes to the user's layers. Each is one step of QGIS's Undo, and is saved only by the user."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import QgsField, QgsGeometry, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

from .language import tr

Cells = dict[tuple[int, str], float]  # by feature and column


def number_field(name: str) -> QgsField:
    return QgsField(name, QVariant.Double)


def _refusal(layer: QgsVectorLayer) -> QgsProcessingException:
    problem = tr("{layer} cannot be edited in that way. Export it as a GeoPackage and use that.")
    return QgsProcessingException(problem.format(layer=layer.name()))


@contextmanager
def _one_edit(layer: QgsVectorLayer, title: str) -> Iterator[None]:
    if not (layer.isEditable() or layer.startEditing()):
        raise _refusal(layer)
    layer.beginEditCommand(title)
    try:
        yield
    except BaseException:
        layer.destroyEditCommand()
        raise
    layer.endEditCommand()
    layer.triggerRepaint()


def move(layer: QgsVectorLayer, feature_ids: list[int], place: QgsGeometry) -> None:
    with _one_edit(layer, tr("Move a station")):
        if not all(layer.changeGeometry(each, place) for each in feature_ids):
            raise _refusal(layer)


def set_cells(layer: QgsVectorLayer, cells: Cells, title: str) -> None:
    """A column that the layer lacks is added."""
    with _one_edit(layer, title):
        for (feature_id, column), value in cells.items():
            if layer.fields().lookupField(column) < 0:
                _add_column(layer, column)
            index = layer.fields().lookupField(column)
            held = _as_held(layer.fields().at(index), value)
            if not layer.changeAttributeValue(feature_id, index, held):
                raise _refusal(layer)


def _add_column(layer: QgsVectorLayer, column: str) -> None:
    # A shapefile would cut the name short when it is saved, and the value would then be lost.
    is_cut = layer.storageType() == "ESRI Shapefile" and len(column) > 10
    if is_cut or not layer.addAttribute(number_field(column)):
        raise _refusal(layer)


def is_whole(field: QgsField) -> bool:
    return field.type() in (QVariant.Int, QVariant.UInt, QVariant.LongLong, QVariant.ULongLong)


def _as_held(field: QgsField, value: float) -> float | str:
    """Rounded down to what the column can hold, so that a cut in power is never too small."""
    if not field.isNumeric():
        return repr(value)
    if is_whole(field):
        return math.floor(value)
    scale = 10 ** field.precision()
    return math.floor(round(value * scale, 6)) / scale if field.precision() > 0 else value
