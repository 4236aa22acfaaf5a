"""The small tables of the GSO study: listed satellites, and an I/N mask."""

from typing import Any

import numpy as np

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.io.tables.records import read_records
from geosharing.radio.arc_criteria import ArcMask
from geosharing.systems.satellites import GsoSatellite, MaskPoint


def read_longitudes_deg(source: Any) -> Floats:
    satellites = read_records(source, "satellites", GsoSatellite)
    return np.array([each.satellite_lon_deg for each in satellites])


def read_arc_mask(source: Any) -> ArcMask:
    points = sorted(read_records(source, "mask", MaskPoint), key=lambda point: point.offset_deg)
    if points[0].offset_deg > 0:
        raise InputError(
            "mask-lacks-zero", "{--mask}: its least offset_deg is above 0. Add a row for 0."
        )
    offsets_deg, levels_db = zip(*((p.offset_deg, p.i_over_n_db) for p in points), strict=True)
    return ArcMask("own", offsets_deg, levels_db)
