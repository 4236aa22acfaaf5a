"""Layers as the user sees them, in files that the engine can read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeedback,
    QgsFields,
    QgsMapLayer,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from .child import Cancelled
from .language import tr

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
        problem = tr("{layer} is not a raster file. Export its values as a GeoTIFF and use that.")
        raise QgsProcessingException(problem.format(layer=layer.name()))
    provider = layer.dataProvider()
    if layer.crs() != provider.crs() or provider.userNoDataValues(1):
        problem = tr(
            "{layer} has a CRS or a no-data value that was set in QGIS, and the engine reads the "
            "file. Export the layer as a GeoTIFF and use that."
        )
        raise QgsProcessingException(problem.format(layer=layer.name()))
    return layer.source().removeprefix("/vsizip/")  # which QGIS puts before a zipped tile


def file_of(layer: QgsMapLayer) -> Path | None:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return Path(parts["path"]) if parts.get("path") else None


def folder_of(layer: QgsMapLayer | None) -> Path | None:
    """Of the layer's file, if it is one."""
    path = None if layer is None else file_of(layer)
    return path and path.parent


class Layout(NamedTuple):
    """What a copy needs to know of its layer."""

    name: str
    fields: QgsFields
    shape: Any
    crs: QgsCoordinateReferenceSystem
    folder: Path | None = None  # in which the antenna files that its cells name may lie


def export(
    source: QgsProcessingFeatureSource,
    path: str,
    transforms: QgsCoordinateTransformContext,
    feedback: QgsFeedback,
    folder: Path | None = None,
) -> None:
    # Processing could be set to drop an invalid polygon, and a neighbour with it.
    every_feature = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    layout = Layout(
        source.sourceName(), source.fields(), source.wkbType(), source.sourceCrs(), folder
    )
    features = source.getFeatures(QgsFeatureRequest(), every_feature)
    write_copy(features, layout, path, transforms, feedback)


def write_copy(
    features: Iterable[QgsFeature],
    layout: Layout,
    path: str,
    transforms: QgsCoordinateTransformContext,
    feedback: QgsFeedback,
) -> None:
    fields = QgsFields()
    for field in layout.fields:
        if field.name().lower() != "fid":  # a GeoPackage's own key, which unsaved rows lack
            fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    options.layerOptions = ["SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(path, fields, layout.shape, layout.crs, transforms, options)
    names, found = fields.names(), cache(partial(_in_folder, layout.folder))
    for feature in features:
        if feedback.isCanceled():
            raise Cancelled
        row = QgsFeature(fields)
        row.setGeometry(feature.geometry())
        cells = (feature[name] for name in names)
        row.setAttributes([found(each) if isinstance(each, str) else each for each in cells])
        if not writer.addFeature(row):
            break
    problem = writer.errorMessage()
    del writer  # which closes the file
    if problem:
        failure = tr("{layer} cannot be copied: {problem}")
        raise QgsProcessingException(failure.format(layer=layout.name, problem=problem))


def _in_folder(folder: Path | None, cell: str) -> str:
    """A copy lies elsewhere, so a file named from the layer's folder gets its whole path."""
    with suppress(OSError, ValueError):
        if folder is not None and Path(cell).suffix and (folder / cell).is_file():
            return str(folder / cell)
    return cell
