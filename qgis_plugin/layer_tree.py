"""Where a result goes among the user's layers, and what the user was working on before it came."""

from __future__ import annotations

from typing import NamedTuple

import qgis.utils
from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool
from qgis.PyQt import sip

OURS = "geosharing"  # a custom property of a result's group, and of the groups within it
LIVE = "geosharing/live"  # of the live panel's group; on its layers, their own ids
OPTIONS = "geosharing/options"  # of that group too: as JSON, for the profile tool
TABLE = "geosharing/table"  # of a result's layer


def below_stations(project: QgsProject) -> tuple[QgsLayerTreeGroup, int]:
    """A group and a position in it: under the user's points, but never under a picture."""
    parent, position = project.layerTreeRoot(), 0
    for node in parent.findLayers():
        layer, group = node.layer(), node.parent()
        is_result = group.customProperty(OURS) or group.customProperty(LIVE)
        if layer is None or is_result or not node.isVisible():
            continue
        if not isinstance(layer, QgsVectorLayer):
            break
        if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
            parent, position = group, group.children().index(node) + 1
    return parent, position


def put_away(group: QgsLayerTreeGroup) -> None:
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)


def is_in_use(group: QgsLayerTreeGroup, project: QgsProject) -> bool:
    """Whether the user has put a layer in it, is editing one, or has one on a print layout."""
    layers = [node.layer() for node in group.findLayers() if node.layer() is not None]
    items = (item for layout in project.layoutManager().printLayouts() for item in layout.items())
    maps = (each for each in items if isinstance(each, QgsLayoutItemMap))
    printed = {layer.id() for each in maps for layer in each.layers()}
    return any(
        not layer.customProperty(TABLE) or layer.isEditable() or layer.id() in printed
        for layer in layers
    )


class Focus(NamedTuple):
    """The view, the active layer and its editing tool, which QGIS changes as layers come and go."""

    extent: QgsRectangle | None = None
    layer_id: str = ""
    table: str = ""  # if that layer is a result's
    tool: QgsMapTool | None = None

    @classmethod
    def now(cls, with_view: bool) -> Focus:
        if (iface := qgis.utils.iface) is None:  # as in qgis_process
            return cls()
        extent, layer = iface.mapCanvas().extent() if with_view else None, iface.activeLayer()
        if layer is None:
            return cls(extent)
        return cls(extent, layer.id(), layer.customProperty(TABLE, ""), iface.mapCanvas().mapTool())

    def restore(self, successor: QgsLayerTreeGroup | None = None) -> None:
        """If the layer has been replaced, its like in `successor` becomes active."""
        if (iface := qgis.utils.iface) is None:
            return
        layer = QgsProject.instance().mapLayer(self.layer_id) or self._like(successor)
        if layer is not None and layer != iface.activeLayer():
            iface.setActiveLayer(layer)
        has_tool = layer is not None and self.tool is not None and not sip.isdeleted(self.tool)
        if has_tool and self.tool != iface.mapCanvas().mapTool():
            iface.mapCanvas().setMapTool(self.tool)
        if self.extent is not None and self.extent != iface.mapCanvas().extent():
            iface.mapCanvas().setExtent(self.extent)
            iface.mapCanvas().refresh()

    def _like(self, group: QgsLayerTreeGroup | None) -> QgsMapLayer | None:
        layers = [node.layer() for node in group.findLayers()] if group is not None else []
        return next((each for each in layers if each.customProperty(TABLE) == self.table), None)
