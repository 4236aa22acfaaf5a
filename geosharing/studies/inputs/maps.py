"""The map that a study's options ask for."""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.analysis.scenario.extents import grid_around
from geosharing.errors import InputError
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.options.common import MapOptions
from geosharing.runtime import journal
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import turns
from geosharing.systems.rows import Place
from geosharing.systems.transmitters import Emitter

_PENCIL_BEAM_DBI = 36  # such a beam is narrower than a cell for the first 20 cells


def map_grid(options: MapOptions, stations: Sequence[Place], default_radius_km: float) -> Grid:
    """The map that the options ask for."""
    plane = None
    if options.centre_lon is not None and options.centre_lat is not None:
        plane = Plane(options.centre_lon, options.centre_lat)
    elif options.centre_lon is not None or options.centre_lat is not None:
        raise InputError(
            "half-a-centre", "{--centre-lon} and {--centre-lat} go together. Give both."
        )
    radius_km = journal.resolve("radius_km", options.radius_km or default_radius_km)
    grid = grid_around(stations, radius_km * 1000, options.resolution_m, plane)
    journal.resolve("resolution_m", grid.resolution_m)
    return grid


def warn_if_cells_miss_beams(grid: Grid, emitters: Sequence[Emitter]) -> None:
    """A map holds the values at its cells' centres."""

    def is_too_fine(each: Emitter) -> bool:
        if isinstance(each, Platform):
            spot_m = 2000 * each.station.altitude_km * math.radians(each.finest_detail_deg)
            return each.station.pattern != "isotropic" and spot_m < grid.resolution_m
        antenna = each.station.antenna
        return antenna.peak_dbi > _PENCIL_BEAM_DBI and not turns(each.station)

    if narrow := [each.station.name for each in emitters if is_too_fine(each)]:
        journal.warn(
            "beams-finer-than-cells",
            "The beams of {stations} are in places narrower than a cell, so the map can miss "
            "their peak. Lower {--resolution-m}, or check single sites.",
            stations=narrow,
        )


def usual_radius_km(platforms: Sequence[Platform]) -> float:
    """For a map: twice as far as any beam is aimed, and at least 50."""
    aims_m = (np.hypot(*each.plane.xy_m(*each.aims_lonlat_deg)).max() for each in platforms)
    return max(50, 10 * round(max(aims_m, default=0) / 5000))
