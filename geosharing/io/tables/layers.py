"""Vector layers, through GDAL."""

import warnings
from pathlib import Path

import geopandas
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS
from pyproj.exceptions import ProjError
from shapely.errors import GEOSException

from geosharing.errors import InputError, Words
from geosharing.io.parsing import datums
from geosharing.io.tables import kml, sizes
from geosharing.messages import phrase
from geosharing.runtime import journal

_FAILURES = (DataSourceError, DataLayerError, GEOSException, ProjError, ValueError, IndexError)


def read_layer(
    path: Path, layer: str | None, role: str, members: list[str], encoding: str | None = None
) -> tuple[pd.DataFrame, str]:
    """The layer that is named, or called `role`, or the only one; and its name.

    `members` are the files within `path`, if it is a zip archive.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if path.suffix.lower() in (".kml", ".kmz") and not layer:
                return kml.placemarks(path, members, encoding), "placemarks"
            found = _layers(path, members)
            usual = [role, f"input_{role}", *list(found)[: len(found) == 1]]
            if role == "transmitters" and "plan" in found:  # the result of a plan
                usual.append("sites")
            wanted = [layer] if layer else usual
            if (name := next((name for name in wanted if name in found), None)) is None:
                raise InputError(
                    "which-layer",
                    "{path}: say which layer holds the {role}, as '{path}|layername=NAME'. It has: "
                    "{layers:50}.",
                    path=path,
                    role=role,
                    layers=list(found) or phrase("none"),
                )
            return _read(found[name], name, path, encoding), name
    except InputError:
        raise
    except _FAILURES:
        if path.suffix.lower() == ".shp":
            raise InputError(
                "shapefile-unreadable",
                "{path}: it cannot be read as a table or vector layer. Save it as GeoPackage or "
                "CSV. A shapefile needs its .shx and .dbf beside it.",
                path=path,
            ) from None
        raise InputError(
            "layer-unreadable",
            "{path}: it cannot be read as a table or vector layer. Save it as GeoPackage or CSV.",
            path=path,
        ) from None


def has_layer(path: Path, name: str) -> bool:
    return path.suffix.lower() == ".gpkg" and name in pyogrio.list_layers(path)[:, 0]


def layer_names(path: Path, members: list[str]) -> list[str]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(_layers(path, members))
    except _FAILURES:
        return []


def _layers(path: Path, members: list[str]) -> dict[str, str | Path]:
    """Each layer, with the address at which GDAL finds it."""
    if shapefiles := [member for member in members if member.lower().endswith(".shp")]:
        return {Path(m).stem: f"/vsizip/{{{path.resolve()}}}/{m}" for m in shapefiles}
    if path.suffix.lower() == ".shp":  # its values and its CRS lie in other files
        journal.used_file(path.with_suffix(".dbf"))
        journal.used_file(path.with_suffix(".prj"))
    return {name: path for name, _ in pyogrio.list_layers(path) if name != "layer_styles"}


def _read(address: str | Path, layer: str, path: Path, encoding: str | None) -> pd.DataFrame:
    sizes.check_rows(pyogrio.read_info(address, layer=layer)["features"], path)
    is_legacy = str(address).lower().endswith((".shp", ".dbf", ".mif"))  # the others are Unicode
    encoding = encoding if is_legacy else None
    return pyogrio.read_dataframe(address, layer=layer, force_2d=True, encoding=encoding)


def in_degrees(
    geometry: geopandas.GeoSeries, origin: Words, crs: CRS | None
) -> geopandas.GeoSeries:
    """Shapes in WGS84. `crs` stands in if they have no coordinate system of their own."""
    if not _has_crs(geometry) and crs is not None:
        geometry = geometry.set_crs(crs, allow_override=True)
    elif crs is not None and not crs.equals(geometry.crs, ignore_axis_order=True):
        journal.warn(
            "own-crs-kept",
            "{origin} states its own coordinate system, so {--crs} was not applied.",
            origin=origin,
        )
    if _has_crs(geometry):
        if geometry.crs.is_projected and (geometry.geom_type != "Point").any():
            # An edge straight in the layer's projection is not straight in degrees.
            geometry = geometry.segmentize(1000)
        is_points = (geometry.geom_type == "Point").all() and not geometry.is_empty.any()
        if is_points and datums.is_local(geometry.crs):
            x, y = geometry.get_coordinates().to_numpy().T
            lon, lat = datums.to_wgs84(x, y, geometry.crs, origin)
            return geopandas.GeoSeries.from_xy(lon, lat, index=geometry.index, crs=4326)
        return geometry.to_crs(4326)
    west, south, east, north = geometry.total_bounds
    if max(-west, east) > 360 or max(-south, north) > 90:
        raise InputError(
            "layer-lacks-crs",
            "{origin}: the layer has no coordinate system and is not in degrees. Assign its CRS; "
            "for stations, {--crs} does that.",
            origin=origin,
        )
    journal.warn(
        "wgs84-assumed",
        "{origin} has no coordinate system; WGS84 longitude and latitude were assumed.",
        origin=origin,
    )
    return geometry.set_crs(4326, allow_override=True)


def _has_crs(geometry: geopandas.GeoSeries) -> bool:
    return geometry.crs is not None and (geometry.crs.is_geographic or geometry.crs.is_projected)
