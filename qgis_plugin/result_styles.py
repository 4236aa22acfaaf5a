"""A stored style on its layer, with what it says of the layer's tick and of the first view."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayer, QgsRectangle
from qgis.PyQt.QtXml import QDomDocument

from . import legends
from .layer_tree import TABLE

_FRAME = "geosharing/frame"


def apply(layer: QgsMapLayer, qml: str, title: str, record: dict[str, Any]) -> bool | None:
    """Style and name a layer, in QGIS's language. Returns whether it should start ticked.

    The styles of earlier releases do not say.
    """
    document = QDomDocument()
    document.setContent(qml)
    title = legends.translate(document, title, layer, record)
    layer.importNamedStyle(document)
    layer.setName(title)
    about = document.documentElement().firstChildElement("geosharing")
    is_backdrop = layer.customProperty(TABLE) == "territories"  # it reaches far beyond the rest
    layer.setCustomProperty(_FRAME, about.attribute("frame", "none" if is_backdrop else "all"))
    return None if about.isNull() else about.attribute("ticked") == "1"


def frame(layer: QgsMapLayer) -> QgsRectangle | None:
    """The part of a layer that a first view should hold, in the layer's CRS."""
    stated = layer.customProperty(_FRAME, "all")
    if stated == "none" or not layer.isSpatial():
        return None
    if stated != "all":
        return QgsRectangle(*map(float, stated.split()))
    extent = layer.extent()
    return None if extent.isNull() or not extent.isFinite() else extent
