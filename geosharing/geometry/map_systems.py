"""Coordinate systems, as users name them."""

import re

from pyproj import CRS
from pyproj.exceptions import CRSError


def map_system(text: str) -> CRS | None:
    """The geographic or projected system of a code, a PROJ string or WKT. None for all else."""
    # PROJ would take any word for the first system with a name like it.
    if not (re.search(r"[:=\[]|^\d+$", text) or text.upper().replace(" ", "") == "WGS84"):
        return None
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        return None
    return crs if crs.is_geographic or crs.is_projected else None
