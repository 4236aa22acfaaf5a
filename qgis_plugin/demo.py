"""The engine's demo, on the map."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsHillshadeRenderer,
    QgsLayerTreeNode,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.gui import QgisInterface

from . import engine, layer_tree, results, window
from .language import tr
from .tasks import Task

_METRES_PER_DEGREE = 111_000


def start(iface: QgisInterface) -> None:
    folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
    hint = tr("Running the demo. The first run is slower, while the engine compiles its loops.")
    iface.messageBar().pushMessage("geosharing", hint, Qgis.MessageLevel.Info, 20)
    work = partial(engine.run, ["demo", f"--out={folder}"])
    Task(
        tr("geosharing demo"), work, partial(_show, iface, folder), partial(window.complain, iface)
    ).start()


def _show(iface: QgisInterface, folder: Path, printed: str) -> None:
    """The first study is ticked; the others wait below it, over their terrain."""
    project = QgsProject.instance()
    paths = sorted(folder.glob("*.gpkg"), key=lambda path: path.stat().st_mtime)
    if not project.count():
        window.add_world_map(iface)
    for tile in (line for line in printed.splitlines() if line.endswith(".hgt.zip")):
        parent, position = layer_tree.below_stations(project)
        parent.insertLayer(position, project.addMapLayer(_relief(tile), False))
    waiting = []
    for path in reversed(paths[1:]):
        group = results.load(path, project, announced=False)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        waiting.append(group)
    first = results.load(paths[0], project)
    for group, path in zip([first, *reversed(waiting)], paths):
        group.visibilityChanged.connect(partial(_on_tick, iface, results.record_of(path)))


def _on_tick(iface: QgisInterface, record: dict[str, Any], node: QgsLayerTreeNode) -> None:
    """The studies differ widely in size, so the map goes to the one that is ticked."""
    if node.customProperty(results.STUDY) and node.itemVisibilityChecked():
        node.setExpanded(True)
        window.announce(iface, node, record)


def _relief(tile: str) -> QgsRasterLayer:
    layer = QgsRasterLayer(tile, tr("Demo terrain"), "gdal")
    shade = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
    shade.setZFactor(1.5 / _METRES_PER_DEGREE)
    shade.setOpacity(0.6)
    layer.setRenderer(shade)
    # Smooth heights, rather than a smoothed picture of stepped ones.
    provider = layer.dataProvider()
    provider.setZoomedInResamplingMethod(provider.ResamplingMethod.Cubic)
    provider.setZoomedOutResamplingMethod(provider.ResamplingMethod.Bilinear)
    layer.setResamplingStage(Qgis.RasterResamplingStage.Provider)
    return layer
