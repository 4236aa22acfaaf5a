"""coverage in coarse cells. No area or premises is called served."""

from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.scenario.places import Cells
from geosharing.analysis.service.coverage_map import CLOSE_FREQUENCIES, coverage_map
from geosharing.messages.message import Message
from geosharing.options.coverage import Options
from geosharing.result import Result
from geosharing.sketches.coarse_ground import CoarseEnvironment
from geosharing.sketches.effort import MOST_SOURCES, coarser, source_count
from geosharing.studies.coverage import read_network, service_radius_km
from geosharing.studies.inputs.maps import map_grid
from geosharing.studies.layers.coverage import coverage_rasters
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.systems.transmitters import platforms_in

_EFFORT, _BEAMS_PER_SOURCE = 2, 50  # each beam is tried as the server of each cell


def sketch(options: Options) -> Result | None:
    exact, service = read_network(options)
    emitters, platforms = [*service.own, *service.foreign], platforms_in(service.own)
    if (count := source_count(emitters)) > MOST_SOURCES:
        return None
    beams = sum(len(each.beam_names) for each in platforms)
    grid = map_grid(options, [each.station for each in service.own], service_radius_km(service.own))
    grid = coarser(grid, _EFFORT * count + beams / _BEAMS_PER_SOURCE)
    environment = CoarseEnvironment.of(exact)
    paths = paths_to_area(environment, grid.plane, grid.outline, emitters, not options.no_gases)
    origins = service.origins(paths, options.interference_time_percent, CLOSE_FREQUENCIES)
    cells = Cells(grid, paths.ground, service.terminal.given.height_m)
    found = coverage_map(service, origins, cells)
    rasters = coverage_rasters(service, grid, found)
    del rasters["best_server"]  # its colours follow the layer `servers`
    finding = Message(
        "coarse-covered-share",
        "Coarse answer: about {percent:.0f}% of the map may have a C/(N+I) of {required_db:g} dB "
        "or more.",
        percent=100 * float((found.c_over_n_plus_i_db >= options.required_db).mean()),
        required_db=options.required_db,
    )
    return Result(coverage_layers(platforms), rasters, [finding])
