"""A register's stations as a layer of the project."""

from __future__ import annotations

import json
import shutil
import tempfile
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsFeatureRequest,
    QgsMarkerSymbol,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QFont, QFontMetrics

from . import engine, station_layers, window
from .declarations import declared
from .language import tr
from .register_words import advice, titled

_KINDS = {"transmitters": "FWA", "receivers": "VSAT", "haps": "HAPS"}
_KEPT, _LEFT_OUT = "kept_", "left_out"  # as the engine names these columns
_FEW_STATIONS, _SMALL_MARKER_MM = 30, 2.6
_CLOSEST_SCALE = 250_000
Made = tuple[QgsVectorLayer, dict[str, Any]]


def made(command: list[str], feedback: QgsProcessingFeedback) -> Made:
    """In a task: the layer, in memory, and the engine's review of what it holds."""
    folder = tempfile.mkdtemp(prefix="geosharing-")
    try:
        path = str(Path(folder) / "stations.gpkg")
        review = json.loads(engine.run([*command, f"--out={path}"], feedback))
        written = QgsVectorLayer(path, "", "ogr", QgsVectorLayer.LayerOptions(False))
        if not written.isValid():
            raise QgsProcessingException(tr("QGIS cannot open the stations that were read."))
        names = [name for name in written.fields().names() if name != "fid"]
        layer = written.materialize(
            QgsFeatureRequest().setSubsetOfAttributes(names, written.fields())
        )
        del written  # which closes the file
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    if layer.featureCount() != review["good_count"] + review["bad_count"]:
        raise QgsProcessingException(tr("QGIS cannot open the stations that were read."))
    layer.moveToThread(QgsApplication.instance().thread())
    return layer, review


def show(iface: QgisInterface, layer: QgsVectorLayer, review: dict[str, Any], name: str) -> None:
    layer.setName(name)
    _dress(layer, review)
    project = QgsProject.instance()
    if not project.count():
        window.add_world_map(iface)
    project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
    iface.setActiveLayer(layer)
    layer_id = layer.id()
    QTimer.singleShot(0, lambda: _go_to(iface, layer_id))  # after QGIS has set up a first layer
    text = tr("Stations: {n}. To keep the layer, choose Make Permanent.")
    text, level = text.format(n=review["good_count"]), Qgis.MessageLevel.Info
    if review["bad_count"]:
        left_out = tr("Rows left out: {n}. Studies of the layer will be incomplete.")
        text, level = f"{left_out.format(n=review['bad_count'])} {text}", Qgis.MessageLevel.Warning
    iface.messageBar().pushMessage(escape(name), text, level, 15)


def _dress(layer: QgsVectorLayer, review: dict[str, Any]) -> None:
    table, names = layer.attributeTableConfig(), layer.fields().names()
    for index, name in enumerate(names):
        kept = tr("{column} (not read)").format(column=name[len(_KEPT) :])
        layer.setFieldAlias(index, alias := kept if name.startswith(_KEPT) else titled(name))
        table.setColumnWidth(index, max(QFontMetrics(QFont()).horizontalAdvance(alias) + 30, 110))
    layer.setAttributeTableConfig(table)
    ours = declared()["columns"]["haps" if review["role"] == "haps" else "ground"]
    stand_ins = [name for name in names if name in review["choices"] and name not in ours]
    station_layers.give_form(layer, _KINDS[review["role"]], [*stand_ins, _LEFT_OUT])
    layer.setDisplayExpression('"name"')
    marker = layer.renderer().symbol().clone()
    if layer.featureCount() > _FEW_STATIONS:
        marker.setSize(_SMALL_MARKER_MM)
    layer.renderer().setSymbol(marker.clone())
    if review["bad_count"]:
        cross = {"name": "cross2", "size": "3", "outline_color": "#d55e00", "outline_width": "0.6"}
        rule, is_station = QgsRuleBasedRenderer.Rule, f"coalesce(\"{_LEFT_OUT}\", '') = ''"
        root = rule(None)
        root.appendChild(rule(marker, 0, 0, is_station, tr("Station")))
        root.appendChild(rule(QgsMarkerSymbol.createSimple(cross), 0, 0, "ELSE", tr("Left out")))
        layer.setRenderer(QgsRuleBasedRenderer(root))
    # A study of the layer no longer sees the file, so what was said of that stays with the layer.
    metadata = layer.metadata()
    metadata.setHistory(list(map(advice, review["messages"])))
    layer.setMetadata(metadata)


def _go_to(iface: QgisInterface, layer_id: str) -> None:
    canvas, layer = iface.mapCanvas(), QgsProject.instance().mapLayer(layer_id)
    if layer is None:
        return
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
    canvas.setCenter(extent.center())
    canvas.zoomScale(_CLOSEST_SCALE)
    extent.scale(1.25)  # the message bar covers the top
    extent.combineExtentWith(canvas.extent())
    canvas.setExtent(extent)
    canvas.refresh()
