"""Reading administrations' territories, or the lines of their borders."""

from collections import defaultdict
from typing import Any

import geopandas
import shapely
from shapely.affinity import translate

from geosharing.errors import InputError, Words
from geosharing.geometry.shapes import lines_of, polygons_of
from geosharing.io import border_names, countries
from geosharing.io.tables.table import Table, read_table
from geosharing.messages import phrase
from geosharing.runtime import journal, keeping
from geosharing.systems.borders import Administration, Borders
from geosharing.terrain import land


def read_borders(source: Any, field: str | None = None) -> Borders:
    """The user's shapes, merged by country or by `field`; without a source, the bundled ones."""
    if source is None:
        if field:
            raise InputError(
                "borders-field-needs-borders",
                "{--borders-field} names a column of your own borders. Give {--borders} too.",
            )
        journal.add(land.CREDIT)
        journal.note(
            "borders-indicative",
            "The bundled borders are indicative: off by up to about 1 km, and without small "
            "islands. A filing needs official borders ({--borders}).",
        )
        return Borders(keeping.shared(_bundled), indicative=True, iso_code=countries.iso_code)
    found = _administrations(read_table(source, "borders"), field)
    columns = {
        "name": [each.name for each in found],
        "codes": [" ".join(sorted(c.replace(" ", "_") for c in each.codes)) for each in found],
    }
    shapes = [each.territory for each in found]
    journal.keep_input("borders", geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326))
    return Borders(found, indicative=False, iso_code=countries.iso_code)


def _bundled() -> list[Administration]:
    rows = land.countries()[["name", "geometry", "iso_a2", "iso_a3"]].to_numpy().tolist()
    return [
        Administration(
            name,
            _mended(shape, name),
            frozenset(code.casefold() for code in codes if countries.is_given(code)),
        )
        for name, shape, *codes in rows
    ]


def _administrations(table: Table, field: str | None) -> list[Administration]:
    if table.geometry is None:
        raise InputError(
            "borders-lack-geometry",
            "{origin}: it has no geometry. Borders must be a layer of polygons or lines.",
            origin=table.origin,
        )
    shapes = [
        keeping.shared(_mended, each, table.where(n)) for n, each in enumerate(table.geometry)
    ]
    are_lines = bool((shapely.get_dimensions(shapes) == 1).all())
    names = border_names.names_by_row(table, field, are_lines)
    parts = defaultdict(list)
    for own, shape in zip(names, shapes, strict=True):
        for name in own:
            parts[name].append(shape)
    codes = border_names.other_names(table, names)
    return [
        Administration(name, keeping.shared(_merged, own, name, table.origin), codes[name])
        for name, own in parts.items()
    ]


def _merged(shapes: list[shapely.Geometry], name: str, origin: Words) -> shapely.Geometry:
    dimensions = set(shapely.get_dimensions(shapes))
    if len(dimensions) > 1:
        raise InputError(
            "border-lines-and-polygons",
            "{origin}: {name} has both polygons and lines. Keep only one kind.",
            origin=origin,
            name=name,
        )
    if len(shapes) == 1:
        return shapes[0]
    return (lines_of if dimensions == {1} else polygons_of)(shapely.union_all(shapes))


def _mended(shape: shapely.Geometry | None, where: Words) -> shapely.Geometry:
    """Valid, and split at 180°."""
    if shape is None or not shape.length:
        said = phrase("no geometry")
        if shape is not None and not shape.is_empty:
            said = phrase("a {kind}", kind=shape.geom_type)
        raise InputError(
            "border-not-a-polygon",
            "{where}: it has {shape}. Borders must be polygons or lines.",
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
    if shapely.get_dimensions(shape) == 1:
        own_kind, whole = lines_of, lines_of(shapely.GeometryCollection(parts))
    else:
        own_kind = polygons_of
        whole = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
        if not whole.is_valid:
            whole = polygons_of(shapely.make_valid(whole, method="structure"))
    west, _, east, _ = whole.bounds
    if west >= -180 and east <= 180:
        return whole
    world = shapely.box(-180, -90, 180, 90)
    turns = [own_kind(translate(whole, turn) & world) for turn in (-360, 0, 360)]
    return own_kind(shapely.union_all(turns))


def _continuous(part: shapely.Geometry) -> shapely.Geometry:
    """A polygon or line drawn across 180° without being split, with its longitudes running on."""
    lon = shapely.get_coordinates(part.exterior if part.geom_type == "Polygon" else part)[:, 0]
    jumps = abs(lon[1:] - lon[:-1])
    # An edge along the whole width of the map, as Antarctica has, is no crossing.
    if not ((jumps > 270) & (jumps < 360 - 1e-6)).any():
        return part
    return shapely.transform(part, lambda x, y: (x % 360, y), interleaved=False)
