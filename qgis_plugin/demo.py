"""The engine's demo, on the map."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsBilinearRasterResampler,
    QgsHillshadeRenderer,
    QgsLayerTreeNode,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.gui import QgisInterface

from . import engine, results, window
from .tasks import Task

_METRES_PER_DEGREE = 111_000


def start(iface: QgisInterface) -> None:
    folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
    hint = "Running the demo. The first run is slower, while the engine compiles its loops."
    iface.messageBar().pushMessage("geosharing", hint, Qgis.MessageLevel.Info, 20)
    work = partial(engine.run, ["demo", f"--out={folder}"])
    Task(
        "geosharing demo", work, partial(_show, iface, folder), partial(window.complain, iface)
    ).start()


def _show(iface: QgisInterface, folder: Path, printed: str) -> None:
    """The first study is ticked; the others wait below it, over their terrain."""
    project = QgsProject.instance()
    paths = sorted(folder.glob("*.gpkg"), key=lambda path: path.stat().st_mtime)
    if not project.count():
        window.add_world_map(iface)
    for tile in (line for line in printed.splitlines() if line.endswith(".hgt.zip")):
        project.layerTreeRoot().insertLayer(0, project.addMapLayer(_relief(tile), False))
    for path in reversed(paths[1:]):
        group = results.load(path, project, announced=False)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        group.visibilityChanged.connect(partial(_on_tick, iface, results.record_of(path)))
    results.load(paths[0], project)


def _on_tick(iface: QgisInterface, record: dict[str, Any], node: QgsLayerTreeNode) -> None:
    """The studies differ widely in size, so the map goes to the one that is ticked."""
    if node.parent().parent() is None and node.itemVisibilityChecked():
        node.setExpanded(True)
        window.announce(iface, node, record)


def _relief(tile: str) -> QgsRasterLayer:
    layer = QgsRasterLayer(tile, "Demo terrain", "gdal")
    shade = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
    shade.setZFactor(1 / _METRES_PER_DEGREE)
    shade.setOpacity(0.6)
    layer.setRenderer(shade)
    layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    return layer
