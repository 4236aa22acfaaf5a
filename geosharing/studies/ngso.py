"""ngso: FDP or analogue noise, the worst azimuth, and the verdict on coordination."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.satellites import analogue_route, latitudes
from geosharing.analysis.satellites.analogue_route import worst_route
from geosharing.analysis.satellites.coordination import SHORT_TERM_PW0P, Assessment, Criteria
from geosharing.analysis.satellites.degradation import simulate_degradation
from geosharing.analysis.satellites.simulation import WANTED_ERROR, Simulation
from geosharing.analysis.satellites.terminals import TerminalAreas
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import from_db
from geosharing.io.stations.links import read_links
from geosharing.messages import Country, Message, phrase
from geosharing.options.ngso import (
    ANALOGUE_SUMMARY,
    AZIMUTH_SCAN,
    CDF,
    LATITUDES,
    RECEIVERS,
    REFERENCE_ROUTES,
    Options,
)
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units_unless_few
from geosharing.studies.inputs.constellation import check_polarization, read_simulation
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.fixed_links import (
    find_administration,
    note_unaimed,
    reference_receivers,
    warn_of_unused_criteria,
)
from geosharing.studies.inputs.satellite_masks import check_masks, warn_of_flat_spectrum
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import cut_territory_layers
from geosharing.systems.links import LinkEnd


class _Outcome(NamedTuple):
    """Of one receiver. Checkpoints pickle it, so it holds no station, antenna or terrain."""

    row: dict[str, Any]
    scan: pd.DataFrame
    cdf: pd.DataFrame
    route: list[dict[str, Any]]  # its stations; none for a digital system
    budget: list[BudgetLine]
    as_the_worst: Message
    converged: bool
    may_exceed: bool  # within the run's error
    unbounded_density_db: float

    @classmethod
    def of(cls, found: Assessment) -> "_Outcome":
        return cls(
            found.row,
            _scan(found),
            _cdf(found),
            _route_rows(found),
            found.budget(),
            found.as_the_worst(),
            found.degradation.converged,
            found.may_exceed(),
            found.unbounded_density_db,
        )


def run(options: Options) -> Result:
    environment, simulation = read_environment(options), read_simulation(options)
    if options.administration is None:
        stations = read_links(options, "receivers", environment)
        note_unaimed(stations)
    else:
        country = find_administration(options)
        parallels = latitudes.parallels(country.territory, options.latitude_step_deg)
        stations = reference_receivers(options, parallels, simulation.downlink.limits)
    is_analogue = options.system == "analogue"
    if is_analogue:
        stations = [each.as_analogue() for each in stations]
    check_masks(stations, simulation.downlink.limits)
    check_polarization(stations, options, simulation.downlink)
    outcomes = _outcomes(options, simulation, stations, environment)
    worst = min(outcomes, key=lambda each: each.row["margin_db"])
    rows = [each.row for each in outcomes]
    layers = {
        "receivers": layer(rows, RECEIVERS),
        "azimuth_scan": layer(pd.concat(each.scan for each in outcomes), AZIMUTH_SCAN),
        "cdf": layer(pd.concat(each.cdf for each in outcomes), CDF),
        "budget": budget_layer(worst.row["name"], worst.budget),
    }
    if is_analogue:
        on_routes = [row for each in outcomes for row in each.route]
        layers["reference_routes"] = layer(on_routes, REFERENCE_ROUTES)
    administration = None
    if options.administration is not None:
        administration = Country(country.name) if options.borders is None else country.name
        lines = [
            row | {"geometry": line} for row, line in zip(rows, parallels.values(), strict=True)
        ]
        layers["latitudes"] = layer(lines, LATITUDES)
        layers |= cut_territory_layers({country.name: country.territory})
    _warn(outcomes, stations, options)
    needed = sum(row["coordination_required"] for row in rows)
    shown = (ANALOGUE_SUMMARY if is_analogue else RECEIVERS.summary).split()
    summary = [_verdict(needed, len(rows), administration), worst.as_the_worst]
    return Result(layers, {}, summary, needed > 0, "receivers", shown)


def _verdict(over: int, count: int, administration: str | None) -> Message:
    if administration is None and over:
        return Message(
            "coordination-required",
            "Coordination is required: {over:,} of {count:,} receivers do not keep to the "
            "criterion.",
            over=over,
            count=count,
        )
    if administration is None:
        return Message(
            "coordination-not-required",
            "Coordination is not required: {count:,} of {count:,} receivers keep to the criterion.",
            count=count,
        )
    if over:
        return Message(
            "coordination-with-required",
            "Coordination with {administration} is required: {over:,} of {count:,} latitudes do "
            "not keep to the criterion.",
            administration=administration,
            over=over,
            count=count,
        )
    return Message(
        "coordination-with-not-required",
        "Coordination with {administration} is not required: {count:,} of {count:,} latitudes "
        "keep to the criterion.",
        administration=administration,
        count=count,
    )


def _outcomes(
    options: Options, simulation: Simulation, stations: list[LinkEnd], environment: Environment
) -> list[_Outcome]:
    is_analogue = options.system == "analogue"
    criteria = Criteria(
        options.fdp_criterion_percent,
        options.long_term_pw0p,
        options.short_term_pw0p or SHORT_TERM_PW0P,
        options.short_term_percent,
    )
    simulated = len(stations) * (analogue_route.STATIONS if is_analogue else 1)
    areas = TerminalAreas(stations, environment)
    order = [(area, number) for area, numbers in enumerate(areas.numbers) for number in numbers]

    def unit(turn: int) -> _Outcome:
        area, number = order[turn]
        terminals = areas.terminals(area)
        # The first answers for its whole area, so that a run too large is refused at once.
        sized = [*terminals.values()] if number == areas.numbers[area][0] else [terminals[number]]
        simulation.check_size(simulation.step_s(sized), simulated)
        found = simulate_degradation(
            simulation, terminals[number], options.azimuth_step_deg, phrase("Simulating")
        )
        route = worst_route(simulation, found, criteria.objectives) if is_analogue else None
        unbounded_db = simulation.downlink.unbounded_density_db(stations[number])
        return _Outcome.of(Assessment(criteria, found, route, unbounded_db))

    found = in_units_unless_few(unit, len(order), phrase("Receivers"))
    by_number = {number: each for (_, number), each in zip(order, found, strict=True)}
    return [by_number[number] for number in range(len(stations))]


def _scan(found: Assessment) -> pd.DataFrame:
    columns = {
        "name": found.row["name"],
        "azimuth_deg": found.degradation.azimuth_deg,
        "fdp_percent": found.degradation.fdp_percent,
        "fdp_error_percent": found.degradation.error_percent,
        "criterion_percent": None if found.route else found.criteria.fdp_percent,
    }
    return pd.DataFrame(columns)


def _cdf(found: Assessment) -> pd.DataFrame:
    """For an analogue system, I/N is the sum over its route."""
    level_db, percent = (found.route or found.degradation).distribution.curve()
    columns = {"i_over_n_db": level_db, "exceeded_percent": percent}
    if found.route:
        columns["noise_pw0p"] = analogue_route.THERMAL_PW0P * from_db(level_db)
    return pd.DataFrame({"name": found.row["name"]} | columns)


def _route_rows(found: Assessment) -> list[dict[str, Any]]:
    return [
        {"name": found.row["name"], "station": number, "azimuth_deg": terminal.azimuth_deg}
        | {"geometry": terminal.point}
        for number, terminal in enumerate(found.route.terminals if found.route else [], 1)
    ]


def _warn(outcomes: Sequence[_Outcome], stations: Sequence[LinkEnd], options: Options) -> None:
    if rough := [each.row["name"] for each in outcomes if not each.converged]:
        journal.warn(
            "mean-not-converged",
            "The mean is not known within {error:.0%} at {stations}; fdp_error_percent says how "
            "well. A longer {--duration-days} narrows it.",
            error=WANTED_ERROR,
            stations=rough,
        )
    warn_of_unused_criteria(
        zip(stations, (each.row["fdp_percent"] for each in outcomes), strict=True)
    )
    open_ones = [each for each in outcomes if each.row["verdict"] == "incomplete"]
    warn_of_flat_spectrum(
        {each.row["name"]: each.unbounded_density_db for each in open_ones if not each.may_exceed}
    )
    if close := [each.row["name"] for each in open_ones if each.may_exceed]:
        journal.warn(
            "within-run-error",
            "The criterion is met by less than the run's error at {stations}, which counts as "
            "requiring coordination. A longer {--duration-days} may settle it.",
            stations=close,
        )
    if lucky := [
        each.row["name"]
        for each in outcomes
        if each.route and 0 <= each.row["margin_db"] < analogue_route.DRAW_SCATTER_DB
    ]:
        journal.warn(
            "hinges-on-route-draw",
            "{stations}: the margin is so small that another draw of the route's azimuths may "
            "exceed the objectives. Try several values of {--seed}.",
            stations=lucky,
        )
    if options.system == "analogue" and options.short_term_pw0p is None:
        journal.warn(
            "short-term-objective-unconfirmed",
            "The short-term objective of {noise_pw0p:,.0f} pW0p is unconfirmed: it has not been "
            "checked against ITU-R SF.357. {--short-term-pw0p} sets it.",
            noise_pw0p=SHORT_TERM_PW0P,
        )
