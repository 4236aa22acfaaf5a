"""How a borders layer is understood, as plain data for the command."""

from typing import Any

import shapely

from geosharing.geometry.earth import GEOD
from geosharing.io.borders import read_borders
from geosharing.systems.borders import Administration


def border_facts(address: str, field: str | None) -> dict[str, Any]:
    found = read_borders(address, field).administrations
    return {
        "administrations": [each.name for each in found],
        "details": [_details(each) for each in found],
    }


def _details(administration: Administration) -> dict[str, Any]:
    shape = shapely.orient_polygons(administration.territory)
    is_line = administration.is_line
    area_m2 = None if is_line else GEOD.geometry_area_perimeter(shape)[0]
    return {
        "name": administration.name,
        "also_called": sorted(administration.codes),
        "shape": "line" if is_line else "area",
        "parts": int(shapely.get_num_geometries(shape)),
        "area_km2": area_m2 and round(area_m2 / 1e6, 1),
        "border_km": round(GEOD.geometry_length(shape if is_line else shape.boundary) / 1000, 1),
    }
