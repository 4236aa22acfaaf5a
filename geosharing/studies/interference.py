"""interference: each receiver against the sum of all sources, on its channel and beside it."""

from geosharing.options.interference import Options
from geosharing.result import Result
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import can_receive, read_ground_stations, read_scenario
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.interference import interference_result
from geosharing.studies.layers.receivers import warn_if_far_apart
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.transmitters import platforms_in


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    platforms = platforms_in(emitters)
    stations = read_ground_stations(options, "receivers", environment, can_receive, platforms)
    warn_if_far_apart(emitters, stations)
    victims = [receiver_of(station, options) for station in stations]
    result = interference_result(
        environment,
        emitters,
        victims,
        not options.no_gases,
        options.radius_km,
        options.paths_per_receiver,
    )
    result.layers |= coverage_layers(platforms) | backdrop_layers(stations)
    return result
