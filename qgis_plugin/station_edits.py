"""Changes to the user's layers. Each is one step of QGIS's Undo, and is saved only by the user."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import qgis.utils
from qgis.core import QgsField, QgsGeometry, QgsPointXY, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

from .language import tr
from .stamps import is_derived
from .wording import figures


class Cell(NamedTuple):
    layer: QgsVectorLayer
    feature_id: int
    column: str
    value: float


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
    qgis.utils.iface.setActiveLayer(layer)  # on which Edit > Undo acts


def moved(point: QgsGeometry, place: QgsPointXY) -> QgsGeometry:
    """It keeps its type, and its own Z and M."""
    point = QgsGeometry(point)
    point.moveVertex(place.x(), place.y(), 0)
    return point


def move(layer: QgsVectorLayer, feature_ids: list[int], place: QgsPointXY) -> None:
    with _one_edit(layer, tr("Move a station")):
        for each in feature_ids:
            if not layer.changeGeometry(each, moved(layer.getGeometry(each), place)):
                raise _refusal(layer)


def set_cells(cells: list[Cell], title: str) -> None:
    """All of them, or none. A column that a layer lacks is added."""
    with ExitStack() as edits:
        for layer in {cell.layer.id(): cell.layer for cell in cells}.values():
            edits.enter_context(_one_edit(layer, title))
        for cell in cells:
            _set(*cell)


def _set(layer: QgsVectorLayer, feature_id: int, column: str, value: float) -> None:
    if layer.fields().lookupField(column) < 0:
        _add_column(layer, column)
    fields = layer.fields()
    index = fields.lookupField(column)
    held = _as_held(fields.at(index), value)
    is_lost = 0 < value < 1 and held == 0  # such as 0.2 W, in a column of whole numbers
    if is_lost or is_derived(fields, index):
        raise _column_refusal(layer, column, value)
    if not layer.changeAttributeValue(feature_id, index, held):
        raise _refusal(layer)


def _column_refusal(layer: QgsVectorLayer, column: str, value: float) -> QgsProcessingException:
    problem = tr(
        "{layer}: {column} cannot take the value {value}. It needs to be an ordinary column of "
        "decimal numbers."
    )
    number = figures(f"{value:g}")
    return QgsProcessingException(problem.format(layer=layer.name(), column=column, value=number))


def _add_column(layer: QgsVectorLayer, column: str) -> None:
    # A shapefile would cut the name short when it is saved, and the value would then be lost.
    is_cut = layer.storageType() == "ESRI Shapefile" and len(column) > 10
    if is_cut or not layer.addAttribute(number_field(column)):
        raise _refusal(layer)


def _is_whole(field: QgsField) -> bool:
    return field.type() in (QVariant.Int, QVariant.UInt, QVariant.LongLong, QVariant.ULongLong)


def _as_held(field: QgsField, value: float) -> float | str:
    """Rounded down to what the column can hold, so that a cut in power is never too small."""
    if not field.isNumeric():
        return repr(value)
    if _is_whole(field):
        return math.floor(value)
    scale = 10 ** field.precision()
    return math.floor(round(value * scale, 6)) / scale if field.precision() > 0 else value
