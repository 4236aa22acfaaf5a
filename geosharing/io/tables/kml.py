"""The placemarks of a KML or KMZ file, whatever folders they are in.

GDAL makes a layer of each folder, and parses the whole file again for each layer.
"""

import re
import zipfile
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import geopandas
import pandas as pd
import shapely

from geosharing.errors import InputError
from geosharing.io.tables import sizes, text

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_COLLECTIONS = {
    "Point": shapely.MultiPoint,
    "LineString": shapely.MultiLineString,
    "Polygon": shapely.MultiPolygon,
}


def placemarks(path: Path, members: list[str], encoding: str | None) -> pd.DataFrame:
    """`members` are the files within `path`, if it is a zip archive."""
    if members:
        with zipfile.ZipFile(path) as archive:
            documents = [archive.read(name) for name in members if name.lower().endswith(".kml")]
    else:
        documents = [sizes.read_bytes(path)]
    found = [each for raw in documents for each in _tree(raw, path, encoding).iter("Placemark")]
    sizes.check_rows(len(found), path)
    frame = pd.DataFrame([_fields(each) for each in found]).dropna(axis=1, how="all")
    return geopandas.GeoDataFrame(frame, geometry=[_shape(each) for each in found], crs=4326)


def _tree(raw: bytes, path: Path, encoding: str | None) -> Element:
    """Without namespaces, which many programs use and do not declare."""
    if encoding is None and (declared := _DECLARED_ENCODING.match(raw)):
        encoding = text.known_encoding(declared[1].decode())
        encoding = None if str(encoding).startswith("utf") else encoding
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, given: builder.start(tag.rpartition(":")[2], given)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.decoded(raw, path, encoding)[0].lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            "kml-unreadable",
            "{path}, line {line}: it is not well-formed KML. Export it again.",
            path=path,
            line=error.lineno,
        ) from None
    return builder.close()


def _fields(placemark: Element) -> dict[str, Any]:
    fields = {tag: placemark.findtext(tag) for tag in ("name", "description")}
    data = [(each.get("name"), each.findtext("value")) for each in placemark.iter("Data")]
    data += [(each.get("name"), each.text) for each in placemark.iter("SimpleData")]
    for name, value in data:
        key = str(name).lower() if str(name).lower() in ("name", "description") else str(name)
        fields[key] = fields.get(key) or value
    return {name: value or None for name, value in fields.items()}


def _shape(placemark: Element) -> shapely.Geometry | None:
    parts = [shapely.Point(xy[0]) for each in placemark.iter("Point") if (xy := _vertices(each))]
    parts += [shapely.LineString(_vertices(each)) for each in placemark.iter("LineString")]
    for polygon in placemark.iter("Polygon"):
        outer = _vertices(polygon.find("outerBoundaryIs"))
        holes = [_vertices(each) for each in polygon.iterfind("innerBoundaryIs/LinearRing")]
        parts.append(shapely.Polygon(outer, holes))
    if len(parts) < 2:
        return parts[0] if parts else None
    kinds = {each.geom_type for each in parts}
    return (_COLLECTIONS[kinds.pop()] if len(kinds) == 1 else shapely.GeometryCollection)(parts)


def _vertices(element: Element | None) -> list[tuple[float, float]]:
    listed = "" if element is None else element.findtext(".//coordinates", "")
    points = (each.split(",") for each in re.sub(" ?, ?", ",", " ".join(listed.split())).split())
    return [(float(point[0]), float(point[1])) for point in points]
