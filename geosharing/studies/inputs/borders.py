"""The borders, the neighbours and the limits that a study's options name."""

import math
from collections.abc import Sequence

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError
from geosharing.io.borders import read_borders
from geosharing.options.border_check import LimitOptions
from geosharing.studies.inputs.rules import administration_named, read_consents, read_rules
from geosharing.systems.transmitters import Emitter


def read_border_study(
    options: LimitOptions, environment: Environment, emitters: Sequence[Emitter]
) -> BorderStudy:
    borders = read_borders(options.borders, options.borders_field)
    homes = {each: borders.home_of(each.station) for each in emitters}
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
