"""The live panel's group of layers, whose contents are replaced in place."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
    QgsFeature,
    QgsGeometry,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomElement

from . import layer_tree, result_styles, results
from .declarations import label
from .language import current, tr

Answer = dict[str, Any]
Drawn = dict[str, Any]  # one of an answer's layers

_BACKDROP = ("territories", "border_lines")  # which a coarse answer does not draw again
_FADED = 0.25
_NO_RASTER = (
    '<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand dataType="Float32" band="1">'
    "<NoDataValue>0</NoDataValue></VRTRasterBand></VRTDataset>"
)


def prepare(answer: Answer) -> None:
    """Make the features, which any thread can do."""
    for drawn in answer["layers"]:
        if "rows" in drawn:
            drawn["features"] = list(map(_feature, drawn.pop("rows"), drawn.pop("shapes")))


def _feature(cells: list[Any], shape: str | None) -> QgsFeature:
    feature, geometry = QgsFeature(), QgsGeometry()
    if shape:
        geometry.fromWkb(bytes.fromhex(shape))
    feature.setGeometry(geometry)
    feature.setAttributes(cells)
    return feature


def remove_all(project: QgsProject) -> None:
    """Also the empty layers that a saved project brings back."""
    project.removeMapLayers([key for key, layer in project.mapLayers().items() if _is_live(layer)])
    for group in _live_groups(project):
        if not group.children():
            group.parent().removeChildNode(group)
        else:  # the user has put a layer there
            group.setName(label(group.customProperty(results.STUDY)))
            for key in (layer_tree.LIVE, layer_tree.OURS, results.STUDY):
                group.removeCustomProperty(key)


def _live_groups(project: QgsProject) -> list[QgsLayerTreeGroup]:
    groups = project.layerTreeRoot().findGroups(True)
    return [each for each in groups if each.customProperty(layer_tree.LIVE)]


def _is_live(layer: QgsMapLayer) -> bool:
    """A duplicate has the property too, but is the user's."""
    return bool(layer.customProperty(layer_tree.LIVE) == layer.id())


def save_without_file(layer: QgsMapLayer, element: QDomElement, _: Any) -> None:
    """In a project file. The raster's own will be gone when that is opened."""
    if _is_live(layer) and isinstance(layer, QgsRasterLayer):
        element.firstChildElement("datasource").firstChild().setNodeValue(_NO_RASTER)


class LiveMap:
    def __init__(self, study: str) -> None:
        self.study, self.project = study, QgsProject.instance()
        self.files: set[Path] = set()
        self._ids: dict[str, str] = {}  # by table
        self._styles: dict[str, str] = {}  # by layer id
        self._fields: dict[str, dict[str, str]] = {}
        self._unticked: set[str] = set()  # rasters that the last answer lacked
        self._opacities: dict[str, float] = {}  # of those that are faded
        self._unlabelled: set[str] = set()

    @property
    def group(self) -> QgsLayerTreeGroup | None:
        """Looked for each time, since QGIS replaces a group that the user moves."""
        return next(iter(_live_groups(self.project)), None)

    def layers(self) -> dict[str, QgsMapLayer]:
        found = {table: self.project.mapLayer(each) for table, each in self._ids.items()}
        return {table: layer for table, layer in found.items() if layer is not None}

    def show(self, answer: Answer) -> None:
        focus, group = layer_tree.Focus.now(with_view=False), self._made_group()
        self._come_forward()
        group.setCustomProperty(layer_tree.OPTIONS, json.dumps(answer["record"]["options"]))
        self._name(tr("live, coarse") if answer["is_coarse"] else tr("live"))
        self._unfade()
        position, known = 0, self.layers()
        for drawn in answer["layers"]:
            layer = self._filled(known.pop(drawn["table"], None), drawn)
            # A translated label holds the names of the features, which may have changed.
            if self._styles.get(layer.id()) != drawn["qml"] or current() != "en":
                self._styles[layer.id()] = drawn["qml"]
                result_styles.apply(layer, drawn["qml"], drawn["title"], answer["record"])
            if layer.id() not in self._ids.values():
                self._add(layer, drawn["table"], position)
            nodes = [getattr(each, "layerId", str)() for each in group.children()]
            position = nodes.index(layer.id()) + 1 if layer.id() in nodes else position
            self._tick(layer, True)
            layer.triggerRepaint()
        stays = _BACKDROP if answer["is_coarse"] else ()
        self._empty([layer for table, layer in known.items() if table not in stays])
        self.files = {Path(x.source()) for x in self.layers().values() if _is_raster(x)}
        focus.restore()

    def mark_outdated(self) -> None:
        self._name(tr("live, out of date"))
        self._come_forward()

    def _come_forward(self) -> None:
        """A kept result, and its message, would pass for the present answer."""
        if self.group is not None:
            results.hide_earlier(self.study, self.project)
            self.group.setItemVisibilityChecked(True)

    def fade(self) -> None:
        """For want of a coarse answer to replace it with."""
        for layer in self.layers().values():
            layer.setOpacity(_FADED * self._opacities.setdefault(layer.id(), layer.opacity()))
            if not _is_raster(layer) and layer.labelsEnabled():  # which do not fade with it
                self._unlabelled.add(layer.id())
                layer.setLabelsEnabled(False)
            layer.triggerRepaint()

    def _unfade(self) -> None:
        for layer in self.layers().values():
            if layer.id() in self._opacities:
                layer.setOpacity(self._opacities.pop(layer.id()))
            if layer.id() in self._unlabelled:
                layer.setLabelsEnabled(True)
        self._unlabelled.clear()

    def clear(self) -> None:
        self._name(tr("live, no answer"))
        self._empty(list(self.layers().values()))

    def _name(self, state: str) -> None:
        if self.group is not None:
            self.group.setName(f"{label(self.study)} ({state})")

    def _made_group(self) -> QgsLayerTreeGroup:
        if self.group is None:
            parent, position = layer_tree.below_stations(self.project)
            group = parent.insertGroup(position, "")
            for key in (layer_tree.OURS, layer_tree.LIVE):
                group.setCustomProperty(key, True)
            group.setCustomProperty(results.STUDY, self.study)
        return self.group

    def _add(self, layer: QgsMapLayer, table: str, position: int) -> None:
        self._ids[table] = layer.id()
        layer.setCustomProperty(layer_tree.LIVE, layer.id())
        layer.setCustomProperty("skipMemoryLayersCheck", 1)  # QGIS would offer to save it
        self._made_group().insertLayer(position, self.project.addMapLayer(layer, False))

    def _filled(self, layer: QgsMapLayer | None, drawn: Drawn) -> QgsMapLayer:
        if "file" in drawn:
            if layer is None:
                return QgsRasterLayer(drawn["file"], "", "gdal")
            layer.setDataSource(
                drawn["file"], layer.name(), "gdal", QgsDataProvider.ProviderOptions()
            )
            return layer
        if layer is None:
            layer = QgsVectorLayer(f"{drawn['geometry']}?crs=EPSG:4326", "", "memory")
            layer.setReadOnly(True)
            layer.setCustomProperty(layer_tree.TABLE, drawn["table"])
        provider = layer.dataProvider()
        provider.truncate()
        if list(self._fields.get(layer.id(), {}).items()) != list(drawn["fields"].items()):
            self._fields[layer.id()] = drawn["fields"]
            typed = "&".join(f"field={name}:{kind}" for name, kind in drawn["fields"].items())
            provider.deleteAttributes(provider.attributeIndexes())
            provider.addAttributes(QgsVectorLayer(f"None?{typed}", "", "memory").fields())
            layer.updateFields()
        provider.addFeatures(drawn["features"])
        layer.updateExtents()
        return layer

    def _empty(self, layers: list[QgsMapLayer]) -> None:
        for layer in layers:
            if _is_raster(layer):
                self._tick(layer, False)
            else:
                layer.dataProvider().truncate()
                layer.triggerRepaint()

    def _tick(self, layer: QgsMapLayer, is_wanted: bool) -> None:
        """Only what was unticked here is ticked again: the user's own choice stands."""
        node = self.project.layerTreeRoot().findLayer(layer.id())
        if node is None:
            return
        if not is_wanted and node.itemVisibilityChecked():
            self._unticked.add(layer.id())
            node.setItemVisibilityChecked(False)
        elif is_wanted and layer.id() in self._unticked:
            self._unticked.remove(layer.id())
            node.setItemVisibilityChecked(True)


def _is_raster(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsRasterLayer)
