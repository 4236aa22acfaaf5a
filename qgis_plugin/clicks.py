"""What a click on the map can reach."""

from __future__ import annotations

from qgis.core import QgsFeatureIterator, QgsPointXY, QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapTool

_REACH_PX = 12


def features_near(tool: QgsMapTool, layer: QgsVectorLayer, click: QgsPointXY) -> QgsFeatureIterator:
    side = 2 * _REACH_PX * tool.canvas().mapUnitsPerPixel()
    around = QgsRectangle.fromCenterAndSize(click, side, side)
    return layer.getFeatures(tool.toLayerCoordinates(layer, around))
