"""Where QGIS puts a result's rasters."""

from pathlib import Path

import qgis.utils
from driving import project
from geosharing_qgis import results
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPointXY,
    QgsProviderRegistry,
    QgsProviderSublayerDetails,
    QgsRasterLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize, Qt
from qgis.utils import iface

DEGREES = QgsCoordinateReferenceSystem("EPSG:4326")


def gdal_version():
    return [int(part) for part in gdal.VersionInfo("RELEASE_NAME").split(".")[:2]]


def _as_a_file(path, name):
    return [QgsRasterLayer(path)]


def _as_a_table(path, name):
    tables = name, f"{name}_east_of_180"
    layers = [QgsRasterLayer(f"GPKG:{path}:{table}", table, "gdal") for table in tables]
    return [layer for layer in layers if layer.isValid()]


def _dragged(path, name):
    """What QGIS adds when a file is dropped on it."""
    offered = QgsProviderRegistry.instance().querySublayers(path)
    options = QgsProviderSublayerDetails.LayerOptions(project.transformContext())
    rasters = [each for each in offered if each.providerKey() == "gdal"]
    return [each.toLayer(options) for each in rasters if each.name().startswith(name)]


def _in_the_project(name):
    nodes = [
        each
        for each in project.layerTreeRoot().findLayers()
        if each.layer().providerType() == "gdal"
    ]
    nodes = [each for each in nodes if each.layer().source().rpartition(":")[2].startswith(name)]
    assert len({each.isVisible() for each in nodes}) == 1
    return [each.layer() for each in nodes]


def _through_the_plugin(path, name):
    results.load(Path(path), project, announced=False)
    return _in_the_project(name)


def _in_a_reopened_project(path, name):
    _through_the_plugin(path, name)
    saved = str(Path(path).with_suffix(".qgz"))
    assert project.write(saved)
    project.clear()
    assert project.read(saved)
    return _in_the_project(name)


_WAYS = {
    "file": _as_a_file,
    "table": _as_a_table,
    "dragged": _dragged,
    "plugin": _through_the_plugin,
    "reopened": _in_a_reopened_project,
}


def _value_at(layers, lon, lat):
    for layer in layers:
        to_layer = QgsCoordinateTransform(DEGREES, layer.crs(), project)
        value, is_there = layer.dataProvider().sample(to_layer.transform(QgsPointXY(lon, lat)), 1)
        if is_there:
            return value
    return None


def _is_drawn_at(layers, lon, lat):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    around = f"+proj=stere +lon_0={lon} +lat_0={lat} +datum=WGS84"
    settings.setDestinationCrs(QgsCoordinateReferenceSystem.fromProj(around))
    settings.setExtent(QgsRectangle(-70_000, -70_000, 70_000, 70_000))
    settings.setOutputSize(QSize(401, 401))
    settings.setBackgroundColor(Qt.GlobalColor.transparent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage().pixelColor(200, 200).alpha() > 0


def seen(way, path, name, places):
    """The raster's value at each longitude and latitude, and whether the map is painted there."""
    layers = _WAYS[way](path, name)
    assert layers and all(layer.isValid() for layer in layers)
    values = [_value_at(layers, *place) for place in places]
    return values, [_is_drawn_at(layers, *place) for place in places]


def complaint_on_opening(path):
    qgis.utils.plugins["geosharing_qgis"].open_results([Path(path)])
    assert not project.layerTreeRoot().children()
    return iface.messageBar().currentItem().text()
