"""The result that a command is meant for, and what of the project belongs on its map."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsLayerTree,
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsLayerTreeView

from . import results
from .language import tr
from .layer_tree import LIVE, TABLE


class Chosen(NamedTuple):
    """By the ids of its layers, which may be gone by the time that the engine answers."""

    name: str
    study: str
    path: Path
    created: str  # as its loaded record has it, if that is still in the project
    record_id: str
    layer_ids: list[str]  # those ticked, from the top down


def group_of(node: QgsLayerTreeNode | None) -> QgsLayerTreeGroup | None:
    """The result's group, or the live panel's, that holds this node."""
    while node is not None and not any(map(node.customProperty, (results.STUDY, LIVE))):
        node = node.parent()
    return node


def chosen(view: QgsLayerTreeView, project: QgsProject) -> Chosen:
    """The selected result, or else the topmost that is ticked."""
    shown = [each for each in project.layerTreeRoot().findLayers() if each.isVisible()]
    shown += [each for each in results.groups(project) if each.isVisible()]  # of tables alone
    holders = map(group_of, view.selectedNodes() + shown)
    if (group := next((each for each in holders if each is not None), None)) is None:
        raise QgsProcessingException(
            tr("There is no result on the map. Run a study, or select a result's group.")
        )
    if group.customProperty(LIVE):
        raise QgsProcessingException(
            tr("The live panel's map is not a result yet. Press Keep in the panel first.")
        )
    path, created, record_id = Path(group.customProperty(results.PATH)), "", ""
    for layer in (node.layer() for node in group.findLayers()):
        if layer is not None and layer.isValid() and layer.customProperty(TABLE) == "study":
            # QGIS finds a layer again when a project has moved, which the group's path does not.
            path, record_id = Path(layer.source().rpartition("|")[0]), layer.id()
            rows = layer.getFeatures("key = 'created'")
            created = next((json.loads(row["value"]) for row in rows), "")
    if not path.is_file():
        raise QgsProcessingException(
            tr("{file}: the result's file is gone. Run the study again.").format(file=path)
        )
    ids = [each.id() for each in _ticked_within(group) if each.customProperty(TABLE)]
    return Chosen(group.name(), group.customProperty(results.STUDY), path, created, record_id, ids)


def _ticked_within(group: QgsLayerTreeGroup) -> list[QgsMapLayer]:
    """Whether the group itself is ticked or not."""
    layers = []
    for node in (each for each in group.children() if each.itemVisibilityChecked()):
        layers += _ticked_within(node) if QgsLayerTree.isGroup(node) else [node.layer()]
    return [each for each in layers if each is not None and each.isSpatial()]


def background(project: QgsProject) -> list[QgsMapLayer]:
    """What else is shown, but for other results, and points: a station may have moved since."""
    nodes = [n for n in project.layerTreeRoot().findLayers() if n.isVisible()]
    layers = [n.layer() for n in nodes if group_of(n) is None and n.layer() is not None]
    return [each for each in layers if each.isSpatial() and not _is_points(each)]


def _is_points(layer: QgsMapLayer) -> bool:
    point = QgsWkbTypes.GeometryType.PointGeometry
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == point
