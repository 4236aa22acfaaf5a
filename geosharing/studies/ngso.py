"""ngso: FDP or analogue noise, the worst azimuth, and the verdict on coordination."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from geosharing.analysis.satellites import analogue_route, latitudes
from geosharing.analysis.satellites.analogue_route import worst_route
from geosharing.analysis.satellites.coordination import SHORT_TERM_PW0P, Assessment, Criteria
from geosharing.analysis.satellites.degradation import simulate_degradation
from geosharing.analysis.satellites.simulation import WANTED_ERROR, Simulation
from geosharing.analysis.satellites.terminals import terminals_by_area
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import from_db
from geosharing.geometry.shapes import polygons_of
from geosharing.io.stations.links import read_links
from geosharing.messages import Country, Message, phrase
from geosharing.options.layers.shared import TERRITORIES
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
from geosharing.systems.links import LinkEnd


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
    judged = _assessments(options, simulation, stations, environment)
    by_number = dict(journal.track(judged, phrase("Receivers"), len(stations)))
    assessments = [by_number[number] for number in range(len(stations))]
    worst = min(assessments, key=lambda each: each.row["margin_db"])
    rows = [each.row for each in assessments]
    layers = {
        "receivers": layer(rows, RECEIVERS),
        "azimuth_scan": _scan_layer(assessments, options),
        "cdf": _cdf_layer(assessments, is_analogue),
        "budget": budget_layer(worst.row["name"], worst.budget()),
    }
    if is_analogue:
        layers["reference_routes"] = _route_layer(assessments)
    administration = None
    if options.administration is not None:
        administration = Country(country.name) if options.borders is None else country.name
        lines = [
            row | {"geometry": line} for row, line in zip(rows, parallels.values(), strict=True)
        ]
        layers["latitudes"] = layer(lines, LATITUDES)
        outline = {"name": country.name, "geometry": polygons_of(country.territory)}
        layers["territories"] = layer([outline], TERRITORIES)
    _warn(assessments, options)
    needed = sum(row["coordination_required"] for row in rows)
    shown = (ANALOGUE_SUMMARY if is_analogue else RECEIVERS.summary).split()
    summary = [_verdict(needed, len(rows), administration), worst.as_the_worst()]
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


def _assessments(
    options: Options, simulation: Simulation, stations: list[LinkEnd], environment: Environment
) -> Iterator[tuple[int, Assessment]]:
    is_analogue = options.system == "analogue"
    criteria = Criteria(
        options.fdp_criterion_percent,
        options.long_term_pw0p,
        options.short_term_pw0p or SHORT_TERM_PW0P,
        options.short_term_percent,
    )
    simulated = len(stations) * (analogue_route.STATIONS if is_analogue else 1)
    for area in terminals_by_area(stations, environment):
        simulation.check_size(simulation.step_s(list(area.values())), simulated)
        for number, terminal in area.items():
            found = simulate_degradation(
                simulation, terminal, options.azimuth_step_deg, phrase("Simulating")
            )
            # Assessments must not hold a whole country's terrain in memory.
            found = replace(found, terminal=replace(found.terminal, ground=environment.plain()))
            route = worst_route(simulation, found, criteria.objectives) if is_analogue else None
            unbounded_db = simulation.downlink.unbounded_density_db(terminal.station)
            yield number, Assessment(criteria, found, route, unbounded_db)


def _scan_layer(assessments: Sequence[Assessment], options: Options) -> pd.DataFrame:
    criterion = options.fdp_criterion_percent if options.system == "digital" else None
    frames = []
    for each in assessments:
        columns = {
            "name": each.row["name"],
            "azimuth_deg": each.degradation.azimuth_deg,
            "fdp_percent": each.degradation.fdp_percent,
            "fdp_error_percent": each.degradation.error_percent,
            "criterion_percent": criterion,
        }
        frames.append(pd.DataFrame(columns))
    return layer(pd.concat(frames), AZIMUTH_SCAN)


def _cdf_layer(assessments: Sequence[Assessment], is_analogue: bool) -> pd.DataFrame:
    """For an analogue system, I/N is the sum over its route."""
    frames = []
    for each in assessments:
        level_db, percent = (each.route or each.degradation).distribution.curve()
        columns = {"i_over_n_db": level_db, "exceeded_percent": percent}
        if is_analogue:
            columns["noise_pw0p"] = analogue_route.THERMAL_PW0P * from_db(level_db)
        frames.append(pd.DataFrame({"name": each.row["name"]} | columns))
    return layer(pd.concat(frames), CDF)


def _route_layer(assessments: Sequence[Assessment]) -> pd.DataFrame:
    rows = [
        {"name": each.row["name"], "station": number, "azimuth_deg": terminal.azimuth_deg}
        | {"geometry": terminal.point}
        for each in assessments
        if each.route
        for number, terminal in enumerate(each.route.terminals, 1)
    ]
    return layer(rows, REFERENCE_ROUTES)


def _warn(assessments: Sequence[Assessment], options: Options) -> None:
    if rough := [each.row["name"] for each in assessments if not each.degradation.converged]:
        journal.warn(
            "mean-not-converged",
            "The mean is not known within {error:.0%} at {stations}; fdp_error_percent says how "
            "well. A longer {--duration-days} narrows it.",
            error=WANTED_ERROR,
            stations=rough,
        )
    warn_of_unused_criteria(
        (each.degradation.terminal.station, each.row["fdp_percent"]) for each in assessments
    )
    open_ones = [each for each in assessments if each.row["verdict"] == "incomplete"]
    warn_of_flat_spectrum(
        {each.row["name"]: each.unbounded_density_db for each in open_ones if not each.may_exceed()}
    )
    if close := [each.row["name"] for each in open_ones if each.may_exceed()]:
        journal.warn(
            "within-run-error",
            "The criterion is met by less than the run's error at {stations}, which counts as "
            "requiring coordination. A longer {--duration-days} may settle it.",
            stations=close,
        )
    if lucky := [
        each.row["name"]
        for each in assessments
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
