"""The borders, the neighbours and the limits that a study's options name."""

import math
from collections.abc import Sequence

import shapely

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.station_groups import Homes
from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError
from geosharing.io.borders import read_borders
from geosharing.options.border_check import LimitOptions
from geosharing.rules.neighbours import country_code
from geosharing.rules.regions import country_at
from geosharing.runtime import journal
from geosharing.studies.inputs.rules import administration_named, read_consents, read_rules
from geosharing.systems.borders import Borders
from geosharing.systems.transmitters import Emitter

_ON_THE_LINE_DEG = 0.03  # nearer than this, the bundled outlines cannot tell the side


def read_border_study(
    options: LimitOptions, environment: Environment, emitters: Sequence[Emitter]
) -> BorderStudy:
    borders = read_borders(options.borders, options.borders_field)
    homes = {each: borders.home_of(each.station) for each in emitters}
    _warn_of_stations_behind_lines(borders, homes)
    rules = read_rules(options.limit, options, environment, homes)
    limits = {each: own.limits for each, own in rules.items()}
    consents = read_consents(options.agreed, borders, rules)
    neighbours = [administration_named(borders, name, "neighbour") for name in options.neighbour]
    if neighbours and all(set(neighbours) == {home} for home in homes.values()):
        raise InputError(
            "neighbour-is-home",
            "{--neighbour} names the stations' own administration. Name another.",
        )
    radius_m = 1000 * (options.radius_km or math.inf)
    return BorderStudy(environment, borders, homes, limits, neighbours, radius_m, rules, consents)


def _warn_of_stations_behind_lines(borders: Borders, homes: Homes) -> None:
    """A line has no inside, so only the bundled outlines can show that a station is behind it."""
    if not (lines := [each for each in borders.administrations if each.is_line]):
        return
    countries = {each: country_at(each.station.lon, each.station.lat) for each in homes}
    for line in filter(country_code, lines):
        behind = [
            each.station
            for each, home in homes.items()
            if home is not line and countries[each] == country_code(line)
        ]
        if names := [
            each.name
            for each in behind
            if line.territory.distance(shapely.Point(each.lon, each.lat)) > _ON_THE_LINE_DEG
        ]:
            journal.warn(
                "station-behind-line",
                "The bundled outlines put {stations} in {country}, which was checked as a "
                "neighbour, and only at its line. Check the coordinates and the column "
                "administration.",
                stations=names,
                country=line.name,
            )
