"""A layout's text must never stand beside the map of another result.

The map is locked to its result's layers, so a rerun into a new file does not touch it. Only
replacing the result's own file can.
"""

from __future__ import annotations

import json

from qgis.core import (
    QgsExpression,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QRectF, Qt

from .language import tr
from .layout_text import OURS, Paragraph, label

_LAYERS, _IS_REPLACED = "geosharing/layers", "geosharing/is_replaced"
_NOTICE = Paragraph("", 16, True, "#b30000")


def tie(
    layout: QgsPrintLayout,
    box: QRectF,
    layers: list[QgsMapLayer],
    record: QgsMapLayer | None,
    created: str,
) -> None:
    """Note whose layout it is. A label that is blank until then tells even a QGIS without us."""
    layout.setCustomProperty(_LAYERS, json.dumps([each.id() for each in layers]))
    if record is None:
        return
    quoted = QgsExpression.quotedString
    row = f"get_feature({quoted(record.id())}, 'key', 'created')"
    is_replaced = f"try(attribute({row}, 'value') <> {quoted(json.dumps(created))}, false)"
    layout.setCustomProperty(_IS_REPLACED, is_replaced)
    stamp = _notice(layout, box)
    stamp.setText(f"[% if({is_replaced}, {quoted(stamp.text())}, '') %]")
    stamp.setLocked(True)


def blank_outdated(project: QgsProject) -> list[str]:
    """Take the map and the words off each layout whose result is gone. Returns their names."""
    outdated = [each for each in project.layoutManager().printLayouts() if _is_outdated(each)]
    for layout in outdated:
        layout.removeCustomProperty(_LAYERS)
        for item in layout.items():
            if isinstance(item, QgsLayoutItem) and item.customProperty(OURS):
                layout.removeLayoutItem(item)
        _notice(layout, layout.pageCollection().page(0).rect().adjusted(30, 30, -30, -30))
    return [each.name() for each in outdated]


def _is_outdated(layout: QgsPrintLayout) -> bool:
    if not (ids := json.loads(layout.customProperty(_LAYERS, "[]"))):
        return False
    if all(layout.project().mapLayer(each) is None for each in ids):
        return True
    is_replaced = QgsExpression(layout.customProperty(_IS_REPLACED, "false"))
    return bool(is_replaced.evaluate(layout.createExpressionContext()))


def _notice(layout: QgsPrintLayout, box: QRectF) -> QgsLayoutItemLabel:
    text = tr("Out of date: this layout's result was replaced or removed. Make a new layout.")
    item = label(layout, _NOTICE._replace(text=text), box)
    item.setId("outdated")
    item.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    item.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    return item
