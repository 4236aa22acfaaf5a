"""Reading administrations' territories."""

from collections import defaultdict
from typing import Any

import geopandas
import shapely
from shapely.affinity import translate

from geosharing.errors import InputError
from geosharing.geometry.shapes import polygons_of
from geosharing.io.tables.table import Table, read_table
from geosharing.messages import Message, phrase
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.terrain import land

# Ours, then those of Natural Earth, GADM, Eurostat and geoBoundaries.
_NAME_COLUMNS = (
    "administration",
    "name",
    "admin",
    "name_en",
    "country",
    "name_0",
    "name_engl",
    "cntr_name",
    "shapename",
)
_CODE_COLUMNS = ("iso_a2", "iso_a3", "adm0_a3", "gid_0", "cntr_id")


def read_borders(source: Any) -> Borders:
    """The user's polygons, merged by name; without a source, the bundled countries."""
    if source is None:
        journal.add(land.CREDIT)
        journal.note(
            "borders-indicative",
            "The bundled borders are indicative: off by up to about 1 km, and without small "
            "islands. A filing needs official borders ({--borders}).",
        )
        return Borders(_administrations(read_table(land.countries(), "borders")), indicative=True)
    found = _administrations(read_table(source, "borders"))
    columns = {
        "name": [each.name for each in found],
        "codes": [" ".join(sorted(each.codes)) for each in found],
    }
    shapes = [each.territory for each in found]
    journal.keep_input("borders", geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326))
    return Borders(found, indicative=False)


def _administrations(table: Table) -> list[Administration]:
    if table.geometry is None:
        raise InputError(
            "borders-lack-geometry",
            "{origin}: it has no geometry. Borders must be a polygon layer.",
            origin=table.origin,
        )
    column = next((name for name in _NAME_COLUMNS if name in table.columns), None)
    if column is None:
        raise InputError(
            "borders-lack-names",
            "{origin}: no column names the administrations. Add `name`.",
            origin=table.origin,
        )
    parts = defaultdict(list)
    codes: dict[str, set[str]] = defaultdict(set)
    for index, (row, shape) in enumerate(zip(table.rows, table.geometry, strict=True)):
        if column not in row:
            raise InputError(
                "administration-unnamed",
                "{where}: {column} is empty. Name the administration.",
                where=table.where(index),
                column=column,
            )
        name = str(row[column])
        parts[name].append(_territory(shape, table.where(index)))
        codes[name] |= {str(row[code]).casefold() for code in _CODE_COLUMNS if code in row}
        codes[name] |= set(str(row.get("codes", "")).casefold().split())
    return [
        Administration(
            name,
            shapes[0] if len(shapes) == 1 else polygons_of(shapely.union_all(shapes)),
            frozenset(codes[name]),
        )
        for name, shapes in parts.items()
    ]


def _territory(shape: shapely.Geometry | None, where: Message) -> shapely.Geometry:
    if shape is None or shape.is_empty or shapely.get_dimensions(shape) < 2:
        said = phrase("no geometry")
        if shape is not None and not shape.is_empty:
            said = phrase("a {kind}", kind=shape.geom_type)
        raise InputError(
            "border-not-a-polygon",
            "{where}: it has {shape}. Borders must be polygons.",
            where=where,
            shape=said,
        )
    if not abs(shapely.get_coordinates(shape)).max() <= 540:
        raise InputError(
            "border-beyond-crs",
            "{where}: its coordinates do not fit the layer's CRS. Correct the CRS.",
            where=where,
        )
    parts = [_continuous(part) for part in shapely.get_parts(shapely.get_parts(shape))]
    area = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
    if not area.is_valid:
        area = polygons_of(shapely.make_valid(area, method="structure"))
    west, _, east, _ = area.bounds
    if west >= -180 and east <= 180:
        return area
    world = shapely.box(-180, -90, 180, 90)
    turns = [polygons_of(translate(area, turn) & world) for turn in (-360, 0, 360)]
    return polygons_of(shapely.union_all(turns))


def _continuous(polygon: shapely.Geometry) -> shapely.Geometry:
    """A polygon drawn across 180° without being split, with its longitudes running on."""
    lon = shapely.get_coordinates(shapely.get_exterior_ring(polygon))[:, 0]
    jumps = abs(lon[1:] - lon[:-1])
    # An edge along the whole width of the map, as Antarctica has, is no crossing.
    if not ((jumps > 270) & (jumps < 360 - 1e-6)).any():
        return polygon
    return shapely.transform(polygon, lambda x, y: (x % 360, y), interleaved=False)
