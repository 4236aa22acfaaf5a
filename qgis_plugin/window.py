"""What the plugin does to QGIS's window: messages, and a map that shows what was loaded."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QTimer

from .messages import Said

_BACKDROPS = ("territories",)  # they reach far beyond the findings


def complain(iface: QgisInterface, problem: str) -> None:
    iface.messageBar().pushMessage("geosharing", escape(problem), Qgis.MessageLevel.Critical, 0)


def announce(iface: QgisInterface, group: QgsLayerTreeGroup, record: dict[str, Any]) -> None:
    """Bring a result into view, and say what it found and what it warns of."""
    findings, warnings, notes = Said.in_record(record)
    text = "".join(findings[:1]) + f" Warnings: {len(warnings)}." * bool(warnings)
    rest = [*(f"Warning: {each}" for each in warnings), *(f"Note: {each}" for each in notes)]
    more = "\n\n".join(findings[1:] + rest)  # shown as plain text
    needs_attention = record["exceeded"] or warnings
    level = Qgis.MessageLevel.Warning if needs_attention else Qgis.MessageLevel.Info
    iface.messageBar().pushMessage(escape(group.name()), escape(text, False), more, level, 0)
    nodes = group.findLayers()
    drawn = [node.layer() for node in nodes if node.isVisible() and node.layer().isSpatial()]
    if drawn and len(nodes) == QgsProject.instance().count():
        add_world_map(iface)
    ids = [each.id() for each in drawn if not each.source().endswith(_BACKDROPS)]
    QTimer.singleShot(0, lambda: _zoom(iface, ids))  # after QGIS has set up a first layer


def _zoom(iface: QgisInterface, layer_ids: list[str]) -> None:
    canvas, whole = iface.mapCanvas(), QgsRectangle()
    for layer in filter(None, map(QgsProject.instance().mapLayer, layer_ids)):
        if not layer.extent().isNull():
            extent = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
            whole.combineExtentWith(extent)
    if whole.width() > 0:
        whole.scale(1.25)  # the message bar covers the top
        canvas.setExtent(whole)
        canvas.refresh()


def add_world_map(iface: QgisInterface) -> None:
    """Something to click on in an empty project, in a projection that keeps circles round."""
    project = QgsProject.instance()
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    options = QgsVectorLayer.LayerOptions(False)
    world = QgsVectorLayer(f"{path}|layername=countries", "World (indicative)", "ogr", options)
    if not world.isValid():
        return
    look = {"color": "#f3f0e8", "outline_color": "#a8a8a8", "outline_width": "0.2"}
    world.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    world.setReadOnly(True)
    project.layerTreeRoot().addLayer(project.addMapLayer(world, False))

    def show_the_world() -> None:
        project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
        iface.mapCanvas().setExtent(QgsRectangle(-1.7e7, -7e6, 1.9e7, 1.1e7))

    QTimer.singleShot(0, show_the_world)
