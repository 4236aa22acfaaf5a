"""A result in the project: one named group, styled and ordered as the file says."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from . import layer_tree, result_styles
from .child import on_main_thread
from .declarations import label
from .language import tr
from .layer_tree import LIVE

_FORMAT_VERSIONS = (1, 2)
PATH, STUDY = "geosharing/path", "geosharing/study"  # custom properties of a result's group


class _Events(QObject):
    loaded = pyqtSignal(object, object, bool)  # the group, its record, and whether the view stays


events = _Events()


def address(path: Path, table: str) -> str:
    return f"{path}|layername={table}"


def _vector(path: Path, table: str) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(False)  # without the default style
    return QgsVectorLayer(address(path, table), label(table), "ogr", options)


def _raster(path: Path, table: str, format_version: int) -> QgsRasterLayer:
    layer = QgsRasterLayer(f"GPKG:{path}:{table}", label(table), "gdal")
    if format_version == 1:
        layer.setCrs(_own_crs(path, table))
    return layer


def _own_crs(path: Path, table: str) -> QgsCoordinateReferenceSystem:
    """Format 1's rasters are in metres, but from GDAL 3.12 on QGIS takes them to be in degrees."""
    query = (
        "SELECT table_name, definition "
        "FROM gpkg_tile_matrix_set JOIN gpkg_spatial_ref_sys USING (srs_id)"
    )
    options = QgsVectorLayer.LayerOptions(False)
    found = QgsVectorLayer(f"{path}|subset={query}", "", "ogr", options)
    definitions = {row["table_name"]: row["definition"] for row in found.getFeatures()}
    crs = QgsCoordinateReferenceSystem.fromWkt(definitions.get(table, ""))
    if not crs.isValid():
        raise QgsProcessingException(
            tr("{path}: the raster {table} is missing or damaged.").format(path=path, table=table)
        )
    return crs


def rows(path: Path, table: str) -> list[dict[str, Any]]:
    """A table's rows, read through QGIS: a second SQLite in this process would upset its locks."""
    layer = _vector(path, table)
    names = layer.fields().names()
    return [{name: feature[name] for name in names} for feature in layer.getFeatures()]


def record_of(path: Path) -> dict[str, Any]:
    """Empty, unless the file is a result."""
    try:
        record = {row["key"]: json.loads(row["value"]) for row in rows(path, "study")}
    except (KeyError, TypeError, ValueError):
        return {}
    return record if "format_version" in record else {}


def check_replaceable(path: Path, project: QgsProject | None) -> None:
    if path.exists() and path.stat().st_size and not record_of(path):
        raise QgsProcessingException(
            tr(
                "{path}: it exists and is not a result, so it is not replaced. Choose another name."
            ).format(path=path)
        )
    in_use = _layers_from(path, project)
    if in_use and (not on_main_thread() or any(layer.isEditable() for layer in in_use)):
        raise QgsProcessingException(
            tr(
                "{path}: it is in use in this project. Remove its layers, or choose another name."
            ).format(path=path)
        )


def loaded_layers(project: QgsProject) -> list[QgsMapLayer]:
    nodes = project.layerTreeRoot().findLayers()
    return [node.layer() for node in nodes if node.parent().customProperty(layer_tree.OURS)]


def study_groups(parent: QgsLayerTreeGroup) -> Iterator[QgsLayerTreeGroup]:
    """The results' groups and the live panel's, from the top down."""
    for group in parent.findGroups():
        yield from [group] if group.customProperty(STUDY) else study_groups(group)


def groups(project: QgsProject, study: str = "") -> list[QgsLayerTreeGroup]:
    """The groups of the loaded results, from the top down: all, or those of one study."""
    return [
        group
        for group in study_groups(project.layerTreeRoot())
        if study in ("", group.customProperty(STUDY)) and not group.customProperty(LIVE)
    ]


def hide_earlier(study: str, project: QgsProject) -> None:
    """Untick and fold the study's results, so that a newer answer stands alone."""
    for group in groups(project, study):
        layer_tree.put_away(group)


def _layers_from(path: Path, project: QgsProject | None) -> list[QgsMapLayer]:
    def file_of(source: str) -> Path:
        raster = source.startswith("GPKG:")
        return Path(source[5:].rpartition(":")[0] if raster else source.partition("|")[0])

    layers = project.mapLayers().values() if project else []
    local = [layer for layer in layers if layer.providerType() in ("ogr", "gdal")]
    return [layer for layer in local if file_of(layer.source()).resolve() == path.resolve()]


def close(path: Path, project: QgsProject | None) -> None:
    """Take a file's layers out of the project, with the groups that this leaves empty."""
    if project is None:
        return
    root = project.layerTreeRoot()
    for layer in _layers_from(path, project):
        node = root.findLayer(layer.id())
        group = node.parent() if node is not None else root
        project.removeMapLayer(layer.id())
        while group.customProperty(layer_tree.OURS) and not group.children():
            emptied, group = group, group.parent()
            group.removeChildNode(emptied)


def load(
    path: Path,
    project: QgsProject,
    record_layer: QgsMapLayer | None = None,
    announced: bool = True,
    keep_view: bool = False,
) -> QgsLayerTreeGroup:
    """Below the user's stations. The study's earlier results are hidden."""
    record = record_of(path)
    if not record:
        raise QgsProcessingException(
            tr("{path}: this is not a result of geosharing.").format(path=path)
        )
    if record["format_version"] not in _FORMAT_VERSIONS:
        raise QgsProcessingException(
            tr("{path}: a later geosharing made it. Upgrade to open it.").format(path=path)
        )
    layers = {name: _vector(path, name) for name in record["layers"]}
    layers["study"] = record_layer if record_layer is not None else _vector(path, "study")
    layers["study"].setName(tr("Study record"))
    styles = rows(path, "layer_styles")
    tables = {style["f_table_name"] for style in styles if _raster_name(style) in record["rasters"]}
    tables.update(record["rasters"])
    layers |= {table: _raster(path, table, record["format_version"]) for table in tables}
    hide_earlier(record["study"], project)
    title = label(record["study"]) + f" ({path.stem})" * (path.stem not in ("out", record["study"]))
    group = _group(*layer_tree.below_stations(project), title)
    group.setCustomProperty(PATH, str(path))
    group.setCustomProperty(STUDY, record["study"])
    stray = project.layerTreeRoot().findLayer(layers["study"].id())  # where Processing put it
    _fill(group, layers, styles, record, project)
    if stray is not None:
        stray.parent().removeChildNode(stray)
    for is_expanded in (False, True):  # QGIS 3.22 may show a new group folded, until it changes
        group.setExpanded(is_expanded)
    if announced:
        events.loaded.emit(group, record, keep_view)
    return group


def _fill(
    group: QgsLayerTreeGroup,
    layers: dict[str, QgsMapLayer],
    styles: list[dict[str, Any]],
    record: dict[str, Any],
    project: QgsProject,
) -> None:
    """The styled layers in their order, and then the rest in a group of their own."""
    for table, layer in layers.items():
        layer.setCustomProperty(layer_tree.TABLE, table)
    rest, first_raster = dict(layers), next(iter(record["rasters"]), None)
    for style in styles:
        if (layer := rest.pop(style["f_table_name"], None)) is not None:
            ticked = result_styles.apply(layer, style["styleQML"], style["description"], record)
            if ticked is None:  # two translucent rasters would match neither legend
                ticked = isinstance(layer, QgsVectorLayer) or _raster_name(style) == first_raster
            node = group.addLayer(project.addMapLayer(layer, False))
            node.setItemVisibilityChecked(ticked)
            node.setExpanded(ticked and style["f_table_name"] == _raster_name(style))
    details = _group(group, -1, tr("Tables and details"))
    details.setExpanded(not group.findLayers())
    for layer in rest.values():
        project.addMapLayer(layer, False)
        details.addLayer(layer).setItemVisibilityChecked(False)


def _raster_name(style: dict[str, Any]) -> str:
    """A raster across 180° is in two tables."""
    return style["f_table_name"].removesuffix("_east_of_180")


def _group(parent: QgsLayerTreeGroup, position: int, title: str) -> QgsLayerTreeGroup:
    group = parent.insertGroup(position, title)
    group.setCustomProperty(layer_tree.OURS, True)
    return group
