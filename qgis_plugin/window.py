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
    QgsLayerTreeNode,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.gui import QgisInterface, QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer

from . import result_styles
from .language import tr
from .messages import Said
from .results import STUDY

_AROUND_ONE_PLACE = 1_000_000  # a scale


def complain(iface: QgisInterface, problem: str) -> None:
    iface.messageBar().pushMessage("geosharing", escape(problem), Qgis.MessageLevel.Critical, 0)


def announce(
    iface: QgisInterface, group: QgsLayerTreeGroup, record: dict[str, Any], keep_view: bool = False
) -> None:
    """Say what a result found and what it warns of, and bring it into view."""
    _say(iface.messageBar(), group, record)
    if keep_view:
        return
    nodes = group.findLayers()
    drawn = [node.layer() for node in nodes if node.isVisible() and node.layer().isSpatial()]
    if drawn and len(nodes) == QgsProject.instance().count():
        add_world_map(iface)
    ids = [each.id() for each in drawn]
    QTimer.singleShot(0, lambda: zoom(iface, ids))  # after QGIS has set up a first layer


def _say(bar: QgsMessageBar, group: QgsLayerTreeGroup, record: dict[str, Any]) -> None:
    """The message goes when its result is hidden or removed, so that it never belies the map."""
    findings, warnings, notes = Said.in_record(record)
    count = [tr("Warnings: {count}.").format(count=len(warnings))] * bool(warnings)
    rest = [tr("Warning: {text}").format(text=each) for each in warnings]
    rest += [tr("Note: {text}").format(text=each) for each in notes]
    more = "\n\n".join(findings[1:] + rest)  # shown as plain text
    needs_attention = record["exceeded"] or warnings
    level = Qgis.MessageLevel.Warning if needs_attention else Qgis.MessageLevel.Info
    text = escape(" ".join(findings[:1] + count), False)
    bar.pushMessage(escape(group.name()), text, more, level, 0)
    message = bar.currentItem()

    # It must not hold `group`: Python would collect that cycle, and the connection with it.
    def dismiss_if_hidden(node: QgsLayerTreeNode) -> None:
        is_hidden = node.customProperty(STUDY) and not node.itemVisibilityChecked()
        if is_hidden and not sip.isdeleted(message):
            message.dismiss()

    group.visibilityChanged.connect(dismiss_if_hidden)
    group.destroyed.connect(message.dismiss)


def zoom(iface: QgisInterface, layer_ids: list[str]) -> None:
    """To what the layers' styles say that a first view should hold."""
    canvas, corners = iface.mapCanvas(), []
    for layer in filter(None, map(QgsProject.instance().mapLayer, layer_ids)):
        if (frame := result_styles.frame(layer)) is not None:
            box = canvas.mapSettings().layerExtentToOutputExtent(layer, frame)
            corners += [(box.xMinimum(), box.yMinimum()), (box.xMaximum(), box.yMaximum())]
    if not corners:
        return
    xs, ys = zip(*corners)
    whole = QgsRectangle(min(xs), min(ys), max(xs), max(ys))
    if whole.width() > 0 or whole.height() > 0:
        whole.scale(1.25)  # the message bar covers the top
        whole.grow(max(whole.width(), whole.height()) / 100)  # a row of points has no area
        canvas.setExtent(whole)
    else:
        canvas.setCenter(whole.center())
        canvas.zoomScale(_AROUND_ONE_PLACE)
    canvas.refresh()


def add_world_map(iface: QgisInterface) -> None:
    """Something to click on in an empty project, in a projection that keeps circles round."""
    project = QgsProject.instance()
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    options = QgsVectorLayer.LayerOptions(False)
    world = QgsVectorLayer(f"{path}|layername=countries", tr("World (indicative)"), "ogr", options)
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
