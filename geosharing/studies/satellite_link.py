"""satellite-link: whether each VSAT sees its satellite, and how much of the time its link holds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import pandas as pd

from geosharing.analysis.earth_stations.downlink import Downlink
from geosharing.analysis.earth_stations.skyline import (
    Surroundings,
    ground_all_round,
    ground_towards_satellites,
)
from geosharing.analysis.link.interferers import Interferers, paths_to_receivers
from geosharing.analysis.scenario.environment import Environment
from geosharing.messages.message import phrase
from geosharing.options.base import warn_if_given
from geosharing.options.satellite_link import ARC, LINKS, SIGHT_LINES, SKYLINE, Options
from geosharing.result import Result
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.earth_stations import outage_percent_of_year, read_earth_stations
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.stations import read_emitters, with_paths_and_skyline
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.link_findings import link_findings, warn_of_links
from geosharing.studies.layers.link_interference import NO_INTERFERENCE, LinkInterference, as_victim
from geosharing.studies.layers.links import JudgedLink, Objective, judged_link
from geosharing.studies.layers.receivers import warn_if_far_apart
from geosharing.studies.layers.skylines import sight_line, skyline_and_arc
from geosharing.studies.layers.table import layer
from geosharing.systems.earth_stations import EarthStation
from geosharing.systems.transmitters import Emitter

_NEAR_DEG, _MOST_IN_A_UNIT = 0.5, 50  # stations this near one another share their terrain


def run(options: Options) -> Result:
    environment, emitters = _read_scenario(options)
    stations = read_earth_stations(options, environment)
    has_rain = stations[0].rain_rate_mm_h is not None
    if not has_rain:
        warn_if_given(options, "skew")
    if not has_rain and options.transmitters is None:
        warn_if_given(options, "worst_month")
    outage_percent = outage_percent_of_year(options) if has_rain else None
    objective = Objective(options.required_db, outage_percent, options.worst_month, options.skew)
    paths = None
    if emitters:
        warn_if_far_apart(emitters, stations)
        interferers, victims = Interferers.of(emitters, environment), list(map(as_victim, stations))
        radio_paths = paths_to_receivers(environment, interferers, victims, not options.no_gases)
        paths = LinkInterference(interferers, radio_paths)

    work, groups = _Work(environment, paths, objective), _neighbours(stations)
    found = in_units(lambda n: work.links(groups[n]), len(groups), phrase("Working out the links"))
    links = sorted(chain.from_iterable(found), key=lambda each: each.order)
    by_name = {each.name: each for each in stations}
    worst = [by_name[each.row["name"]] for each in links[: options.skylines]]
    traced = in_units(lambda n: work.skyline(worst[n]), len(worst), phrase("Tracing the skylines"))
    skylines, arcs = zip(*traced, strict=True)

    table = layer([each.row for each in links], LINKS)
    layers = {
        "links": table,
        "sight_lines": layer([sight_line(each.row) for each in links], SIGHT_LINES),
        "skyline": layer(pd.concat(skylines), SKYLINE),
        "arc": layer(pd.concat(arcs), ARC),
        "budget": budget_layer(worst[0].name, links[0].budget),
    }
    warn_of_links(links, emitters)
    return Result(layers, {}, link_findings(links, objective), not table.compliant.all(), "links")


def _read_scenario(options: Options) -> tuple[Environment, list[Emitter]]:
    environment = read_environment(options)
    emitters = read_emitters(options, environment)
    if options.transmitters is None:  # it still bears on the rain
        options = options.model_copy(update={"worst_month": False})
    return with_paths_and_skyline(emitters, environment, options), emitters


def _neighbours(stations: Sequence[EarthStation]) -> list[list[EarthStation]]:
    cells = defaultdict(list)
    for each in stations:
        cells[math.floor(each.lon / _NEAR_DEG), math.floor(each.lat / _NEAR_DEG)].append(each)
    return [
        near[start : start + _MOST_IN_A_UNIT]
        for near in cells.values()
        for start in range(0, len(near), _MOST_IN_A_UNIT)
    ]


@dataclass(frozen=True, eq=False)
class _Work:
    environment: Environment
    paths: LinkInterference | None
    objective: Objective

    def links(self, stations: Sequence[EarthStation]) -> list[JudgedLink]:
        environment, links = self.environment, []
        ground = ground_towards_satellites(stations, environment)
        for station in stations:
            sight = Surroundings(station, ground, environment).sight()
            link = Downlink(station, sight, environment.atmosphere)
            heard = NO_INTERFERENCE
            if self.paths:
                heard = self.paths.at(station, self.objective.room_in(link))
            links.append(judged_link(link, heard, self.objective))
        return links

    def skyline(self, station: EarthStation) -> tuple[pd.DataFrame, pd.DataFrame]:
        ground = ground_all_round(station, self.environment)
        return skyline_and_arc(Surroundings(station, ground, self.environment))
