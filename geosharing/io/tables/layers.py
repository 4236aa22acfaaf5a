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
from geosharing.io.tables import sizes
from geosharing.messages import phrase
from geosharing.runtime import journal

# What GDAL adds to every placemark.
_KML_FIELDS = "id timestamp begin end altitudeMode tessellate extrude visibility drawOrder icon"
_FAILURES = (DataSourceError, DataLayerError, GEOSException, ProjError, ValueError, IndexError)


def read_layer(
    path: Path, layer: str | None, role: str, members: list[str]
) -> tuple[pd.DataFrame, str]:
    """The layer that is named, or called `role`, or the only one; and its name.

    `members` are the files within `path`, if it is a zip archive.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = _layers(path, members)
            if path.suffix.lower() in (".kml", ".kmz") and not layer:
                return _placemarks(path, list(found)), "placemarks"
            wanted = [layer] if layer else [role, f"input_{role}", *list(found)[: len(found) == 1]]
            if (name := next((name for name in wanted if name in found), None)) is None:
                raise InputError(
                    "which-layer",
                    "{path}: say which layer holds the {role}, as '{path}|layername=NAME'. It has: "
                    "{layers:50}.",
                    path=path,
                    role=role,
                    layers=list(found) or phrase("none"),
                )
            return _read(found[name], name, path), name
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


def _layers(path: Path, members: list[str]) -> dict[str, str | Path]:
    """Each layer, with the address at which GDAL finds it."""
    if shapefiles := [member for member in members if member.lower().endswith(".shp")]:
        return {Path(m).stem: f"/vsizip/{{{path.resolve()}}}/{m}" for m in shapefiles}
    if path.suffix.lower() == ".shp":  # its values and its CRS lie in other files
        journal.used_file(path.with_suffix(".dbf"))
        journal.used_file(path.with_suffix(".prj"))
    return {name: path for name, _ in pyogrio.list_layers(path) if name != "layer_styles"}


def _read(address: str | Path, layer: str, path: Path) -> pd.DataFrame:
    sizes.check_rows(pyogrio.read_info(address, layer=layer)["features"], path)
    return pyogrio.read_dataframe(address, layer=layer, force_2d=True)


def _placemarks(path: Path, folders: list[str]) -> pd.DataFrame:
    frames = []
    for index in range(len(folders)):  # folders may share a name
        frame = pyogrio.read_dataframe(path, layer=index, force_2d=True)
        frames.append(frame.drop(columns=_KML_FIELDS.split(), errors="ignore"))
    return pd.concat(frames, ignore_index=True).dropna(axis=1, how="all")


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
