"""What a result's map shows, and what a rerun does to the window."""

import gc
from pathlib import Path

import processing
from driving import Log, add_station, platforms, project
from geosharing_qgis import results
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutItemMap,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtXml import QDomDocument
from qgis.utils import iface


def _rerun(haps, out="TEMPORARY_OUTPUT"):
    form = {"haps": haps, "radius_km": 20, "resolution_m": 4000, "out": str(out)}
    processing.runAndLoadResults("geosharing:pfd-map", form, feedback=Log())
    QTest.qWait(30)
    gc.collect()  # which breaks a connection that only Python's half of a group holds
    return [(each.name(), each.isVisible()) for each in results.groups(project)]


def _said():
    return [each.title() for each in iface.messageBar().items() if "pfd map" in each.title()]


def check_a_rerun_takes_its_predecessors_place_and_leaves_the_user_where_they_were(folder):
    haps, canvas, root = platforms(), iface.mapCanvas(), project.layerTreeRoot()
    QTest.qWait(30)
    canvas.setExtent(QgsRectangle(0, 0, 1, 1))
    iface.setActiveLayer(haps)
    assert _rerun(haps) == [("pfd map", True)]
    assert canvas.extent().contains(6.45, 43.95) and canvas.extent().height() < 1
    canvas.setExtent(QgsRectangle(6.4, 43.9, 6.42, 43.92))
    view, count = canvas.extent(), project.count()
    haps.startEditing()
    iface.actionAddFeature().trigger()
    assert _rerun(haps) == [("pfd map", True)] and project.count() == count
    assert iface.activeLayer() == haps
    assert iface.actionAddFeature().isChecked()

    saved = [("pfd map (kept)", True)]
    assert _rerun(haps, folder / "kept.gpkg") == saved
    iface.setActiveLayer(*project.mapLayersByName("Platform's coverage"))
    assert _rerun(haps, folder / "kept.gpkg") == saved
    assert iface.activeLayer().name() == "Platform's coverage"
    assert _rerun(haps) == [("pfd map", True), ("pfd map (kept)", False)]
    assert _said() == ["pfd map"] and canvas.extent() == view
    assert root.children()[0].layer() == haps
    assert Path(results.groups(project)[1].customProperty(results.PATH)) == folder / "kept.gpkg"
    results.hide_earlier("pfd-map", project)
    assert not _said()


def check_a_temporary_result_that_was_renamed_or_laid_out_is_only_hidden(folder):
    haps = platforms()
    _rerun(haps)
    results.groups(project)[0].setName("First try")
    _rerun(haps)
    layout = QgsPrintLayout(project)
    item = QgsLayoutItemMap(layout)
    item.setLayers([results.groups(project)[0].findLayers()[0].layer()])
    layout.addLayoutItem(item)
    project.layoutManager().addLayout(layout)
    assert _rerun(haps) == [("pfd map", True), ("pfd map", False), ("First try", False)]


def painted(qml, rows):
    """The labels, and the colour at the origin, when verdicts that all lie there are drawn."""
    kinds = {str: "string", float: "double", bool: "boolean"}
    fields = "".join(f"&field={name}:{kinds[type(value)]}" for name, value in rows[0].items())
    layer = QgsVectorLayer(f"Point?crs=EPSG:4326{fields}", "", "memory")
    for row in rows:
        add_station(layer, 0, 0, **row)
    document = QDomDocument()
    document.setContent(qml)
    layer.importNamedStyle(document)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    settings.setExtent(QgsRectangle(-1, -1, 1, 1))
    settings.setOutputSize(QSize(601, 601))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    placed = job.takeLabelingResults()
    labels = sorted(each.labelText for each in placed.labelsWithinRect(settings.extent()))
    return labels, job.renderedImage().pixelColor(300, 300).name()
