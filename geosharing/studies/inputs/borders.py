"""The borders, the neighbours and the limits that a study's options name."""

import math
from collections.abc import Sequence

from geosharing.analysis.compliance.border_study import BorderStudy, square_of
from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError, suggestion
from geosharing.io import catalogue
from geosharing.io.borders import read_borders
from geosharing.options.border_check import BorderOptions
from geosharing.rules.applicable import limits_for, usual_limits
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.transmitters import Emitter


def read_border_study(
    options: BorderOptions, environment: Environment, emitters: Sequence[Emitter]
) -> BorderStudy:
    borders = read_borders(options.borders)
    homes = {each: borders.home_of(each.station) for each in emitters}
    limits = _read_limits(options, sorted(emitters, key=lambda each: square_of(each.station)))
    neighbours = [_neighbour(borders, name) for name in options.neighbour]
    if neighbours and all(set(neighbours) == {home} for home in homes.values()):
        raise InputError(
            "neighbour-is-home",
            "{--neighbour} names the stations' own administration. Name another.",
        )
    radius_m = 1000 * (options.radius_km or math.inf)
    return BorderStudy(environment, borders, homes, limits, neighbours, radius_m)


def _read_limits(options: BorderOptions, emitters: Sequence[Emitter]) -> dict[Emitter, list[Limit]]:
    """The limits named in the options; without any, the usual ones for each station's band."""
    bundled = list(catalogue.limits().values())
    usual = {} if options.limit else {each: usual_limits(each, bundled) for each in emitters}
    names = list(dict.fromkeys(name for own in usual.values() for name in own))
    limits = catalogue.read_limits(options.limit or names)
    if all(own == names for own in usual.values()):  # else a repeat would check each against all
        journal.resolve("limit", catalogue.as_option(limits))
    timed = [limit.name for limit in limits if limit.time_percent]
    if timed and options.worst_month and options.transmitters is not None:
        journal.note(
            "limit-on-worst-month",
            "{limits}: with {--worst-month} the limit's own share of the time was taken as of the "
            "worst month, which is stricter than of the year.",
            limits=timed,
        )
    # A repeat gives every option, so only a value other than the default was really asked for.
    asked = options.time_percent != type(options).model_fields["time_percent"].default
    return limits_for(emitters, limits, usual, options.time_percent if asked else None)


def _neighbour(borders: Borders, name: str) -> Administration:
    if (found := borders.named(name)) is None:
        known = (each.name.lower() for each in borders.administrations)
        raise InputError(
            "unknown-neighbour",
            "{--neighbour}: the borders have no {name!r}{suggestion}. Use a name or an ISO code "
            "from them.",
            name=name,
            suggestion=suggestion(name, known),
        )
    return found
