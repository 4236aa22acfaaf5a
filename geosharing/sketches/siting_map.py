"""siting-map in coarse cells. No area or candidate is called allowed."""

import numpy as np

from geosharing.analysis.contours.masts import mast_sources
from geosharing.analysis.contours.own_satellite import OwnSatellite
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.scenario.places import Cells
from geosharing.messages.message import Message
from geosharing.options.siting_map import NOT_ALLOWED, Options
from geosharing.result import Result
from geosharing.sketches.coarse_ground import CoarseEnvironment
from geosharing.sketches.effort import MOST_SOURCES, coarser, source_count
from geosharing.studies.inputs.maps import map_grid, usual_radius_km
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.table import layer
from geosharing.studies.siting_map import check_satellite, read_scene, siting_rasters
from geosharing.systems.transmitters import platforms_in

_EFFORT, _TURNING_EFFORT = 1.5, 6  # one that turns seeks its worst pointing among several sources


def sketch(options: Options) -> Result | None:
    exact, emitters, receiver = read_scene(options)
    if (count := source_count(emitters)) > MOST_SOURCES:
        return None
    platforms = platforms_in(emitters)
    grid = map_grid(options, [each.station for each in emitters], usual_radius_km(platforms))
    check_satellite(receiver.given, grid, [])
    seeks = count > 1 and receiver.exposed_to([b for each in emitters for b in each.bands]).turns
    grid = coarser(grid, count * (_TURNING_EFFORT if seeks else _EFFORT))
    environment = CoarseEnvironment.of(exact)
    paths = paths_to_area(environment, grid.plane, grid.outline, emitters, not options.no_gases)
    cells = Cells(grid, paths.ground, receiver.given.height_m)
    rasters, excess_db = siting_rasters(mast_sources(paths, emitters), cells, receiver)
    if satellite := OwnSatellite.of(receiver.given):
        seen = satellite.seen_from(cells.sites(slice(0, cells.count)), paths.ground)
        excess_db = np.where(seen, excess_db, abs(excess_db))
    finding = Message(
        "coarse-forbidden-share",
        "Coarse answer: {station} cannot stand on about {percent:.0f}% of the map. The rest is "
        "not yet shown to be allowed.",
        station=receiver.given.name,
        percent=100 * float((excess_db > 0).mean()),
    )
    over = grid.area_above(excess_db.reshape(grid.shape), 0)
    forbidden = layer([{"receiver": receiver.given.name, "geometry": over}], NOT_ALLOWED)
    return Result({"forbidden": forbidden, **coverage_layers(platforms)}, rasters, [finding])
