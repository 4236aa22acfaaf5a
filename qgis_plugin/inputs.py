"""Layers as the user sees them, in files that the engine can read."""

from __future__ import annotations

import re

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeedback,
    QgsFields,
    QgsMapLayer,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from .child import Cancelled

_PLAIN_ADDRESS = re.compile(r"(?!/vsi)[^|]+\.(gpkg|geojson|shp|csv)(\|layername=[^|]+)?", re.I)


def is_as_on_disk(layer: QgsMapLayer) -> bool:
    """No filter, unsaved edit, join, virtual field or reassigned CRS."""
    return (
        isinstance(layer, QgsVectorLayer)
        and layer.providerType() == "ogr"
        and bool(_PLAIN_ADDRESS.fullmatch(layer.source()))
        and not layer.isEditable()
        and not layer.subsetString()
        and layer.fields().count() == layer.dataProvider().fields().count()
        and layer.crs() == layer.dataProvider().crs()
    )


def raster_address(layer: QgsMapLayer) -> str:
    if not isinstance(layer, QgsRasterLayer) or layer.providerType() != "gdal":
        raise QgsProcessingException(
            f"{layer.name()} is not a raster file. Export its values as a GeoTIFF and use that."
        )
    provider = layer.dataProvider()
    if layer.crs() != provider.crs() or provider.userNoDataValues(1):
        raise QgsProcessingException(
            f"{layer.name()} has a CRS or a no-data value that was set in QGIS, and the engine "
            "reads the file. Export the layer as a GeoTIFF and use that."
        )
    return layer.source().removeprefix("/vsizip/")  # which QGIS puts before a zipped tile


def export(
    source: QgsProcessingFeatureSource,
    path: str,
    transforms: QgsCoordinateTransformContext,
    feedback: QgsFeedback,
) -> None:
    fields = QgsFields()
    for field in source.fields():
        if field.name().lower() != "fid":  # a GeoPackage's own key, which unsaved rows lack
            fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    writer = QgsVectorFileWriter.create(
        path, fields, source.wkbType(), source.sourceCrs(), transforms, options
    )
    # Processing could be set to drop an invalid polygon, and a neighbour with it.
    every_feature = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest(), every_feature):
        if feedback.isCanceled():
            raise Cancelled
        row = QgsFeature(fields)
        row.setGeometry(feature.geometry())
        row.setAttributes([feature[name] for name in fields.names()])
        if not writer.addFeature(row):
            break
    problem = writer.errorMessage()
    del writer  # which closes the file
    if problem:
        raise QgsProcessingException(f"{source.sourceName()} cannot be copied: {problem}")
