"""ngso: FDP or analogue noise, the worst azimuth, and the verdict on coordination."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from geosharing.analysis.satellites import analogue, latitudes
from geosharing.analysis.satellites.coordination import SHORT_TERM_PW0P, Finding
from geosharing.analysis.satellites.degradation import degradation
from geosharing.analysis.satellites.masks import check_masks
from geosharing.analysis.satellites.simulation import WANTED_ERROR, Simulation
from geosharing.analysis.satellites.sites import (
    sites_by_area,
    warn_of_unaimed,
    warn_of_unused_criteria,
)
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import from_db
from geosharing.geometry.shapes import polygons_of
from geosharing.io.stations.links import read_links
from geosharing.options.ngso import Options
from geosharing.result import Result, layer
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.layers.budget import budget_layer
from geosharing.systems.links import LinkEnd

_VERDICT = {"margin_db": float, "coordination_required": bool, "verdict": str}
_NOISES = dict.fromkeys(("long_term_pw0p", "short_term_pw0p"), float)
_FDP = dict.fromkeys(("fdp_percent", "fdp_error_percent"), float)
_DETAILS = dict.fromkeys(("azimuth_deg", "elevation_deg", "worst_azimuth_deg"), float)
_DETAILS |= dict.fromkeys(("worst_fdp_percent", "peak_i_over_n_db"), float)
_DETAILS |= dict.fromkeys(("duration_days", "time_step_s"), float)


def run(options: Options) -> Result:
    environment, simulation = read_environment(options), Simulation.read(options)
    if options.administration is None:
        stations = read_links(options, "receivers")
        warn_of_unaimed(stations)
    else:
        country = latitudes.find_administration(options)
        parallels = latitudes.parallels(country.territory, options.latitude_step_deg)
        stations = latitudes.reference_receivers(options, parallels, simulation.limits)
    check_masks(stations, simulation.limits)
    warn_of_unused_criteria(stations)
    is_analogue = options.system == "analogue"
    judged = _findings(options, simulation, stations, environment)
    by_number = dict(journal.track(judged, "Receivers", len(stations)))
    findings = [by_number[number] for number in range(len(stations))]
    worst = min(findings, key=lambda each: each.row["margin_db"])
    rows, measures = [each.row for each in findings], _FDP | (_NOISES if is_analogue else {})
    layers = {
        "receivers": layer(rows, "Point", name=str, link=str, **measures, **_VERDICT, **_DETAILS),
        "azimuth_scan": _scan_layer(findings, options),
        "cdf": _cdf_layer(findings, is_analogue),
        "budget": budget_layer(worst.row["name"], worst.budget()),
    }
    if is_analogue:
        layers["reference_routes"] = _route_layer(findings)
    subject, counted = "", "receivers"
    if options.administration is not None:
        subject, counted = f" with {country.name}", "latitudes"
        lines = [
            row | {"geometry": line} for row, line in zip(rows, parallels.values(), strict=True)
        ]
        columns = {"name": str, "latitude_deg": float, "worst_azimuth_deg": float} | measures
        layers["latitudes"] = layer(lines, "MultiLineString", **columns, **_VERDICT)
        outline = {"name": country.name, "geometry": polygons_of(country.territory)}
        layers["territories"] = layer([outline], "MultiPolygon", name=str)
    _warn(findings, options)
    needed = sum(row["coordination_required"] for row in rows)
    verdict = (
        f"Coordination{subject} is required: {needed:,} of {len(rows):,} {counted} do not keep"
        if needed
        else f"Coordination{subject} is not required: {len(rows):,} of {len(rows):,} {counted} keep"
    )
    shown = ["name", *(_NOISES if is_analogue else _FDP), "azimuth_deg", "worst_azimuth_deg"]
    shown += ["margin_db", "coordination_required"]
    summary = [f"{verdict} to the criterion.", worst.sentence()]
    return Result(layers, {}, summary, needed > 0, "receivers", shown)


def _findings(
    options: Options, simulation: Simulation, stations: list[LinkEnd], environment: Environment
) -> Iterator[tuple[int, Finding]]:
    is_analogue = options.system == "analogue"
    simulated = len(stations) * (analogue.STATIONS if is_analogue else 1)
    for area in sites_by_area(stations, environment):
        simulation.check_size(simulation.step_s(list(area.values())), simulated)
        for number, site in area.items():
            found = degradation(simulation, site, options.azimuth_step_deg, "Simulating")
            # Findings must not hold a whole country's terrain in memory.
            found = replace(found, site=replace(found.site, ground=environment.plain()))
            route = analogue.reference_route(simulation, found) if is_analogue else None
            yield number, Finding(options, found, route)


def _scan_layer(findings: Sequence[Finding], options: Options) -> pd.DataFrame:
    columns = ("azimuth_deg", *_FDP, "criterion_percent")
    criterion = options.fdp_criterion_percent if options.system == "digital" else None
    frames = []
    for each in findings:
        values = each.found.azimuth_deg, each.found.fdp_percent, each.found.error_percent, criterion
        named = dict(zip(columns, values, strict=True))
        frames.append(pd.DataFrame({"name": each.row["name"]} | named))
    return layer(pd.concat(frames), None, name=str, **dict.fromkeys(columns, float))


def _cdf_layer(findings: Sequence[Finding], is_analogue: bool) -> pd.DataFrame:
    """For an analogue system, I/N is the sum over its route."""
    frames = []
    for each in findings:
        level_db, percent = (each.route or each.found).distribution.curve()
        columns = {"i_over_n_db": level_db, "exceeded_percent": percent}
        if is_analogue:
            columns["noise_pw0p"] = analogue.THERMAL_PW0P * from_db(level_db)
        frames.append(pd.DataFrame({"name": each.row["name"]} | columns))
    return layer(pd.concat(frames), None, name=str, **dict.fromkeys(columns, float))


def _route_layer(findings: Sequence[Finding]) -> pd.DataFrame:
    rows = [
        {"name": each.row["name"], "station": number, "azimuth_deg": site.azimuth_deg}
        | {"geometry": site.point}
        for each in findings
        if each.route
        for number, site in enumerate(each.route.sites, 1)
    ]
    return layer(rows, "Point", name=str, station=int, azimuth_deg=float)


def _warn(findings: Sequence[Finding], options: Options) -> None:
    if rough := [each.row["name"] for each in findings if not each.found.converged]:
        journal.warn(
            f"The mean is not known within {WANTED_ERROR:.0%} at {journal.some(rough)}; "
            "fdp_error_percent says how well. A longer --duration-days narrows it."
        )
    if close := [each.row["name"] for each in findings if each.row["verdict"] == "incomplete"]:
        journal.warn(
            f"The criterion is met by less than the run's error at {journal.some(close)}, which "
            "counts as requiring coordination. A longer --duration-days may settle it."
        )
    if lucky := [
        each.row["name"]
        for each in findings
        if each.route and 0 <= each.row["margin_db"] < analogue.DRAW_SCATTER_DB
    ]:
        journal.warn(
            f"{journal.some(lucky)}: the margin is so small that another draw of the route's "
            "azimuths may exceed the objectives. Try several values of --seed."
        )
    if options.system == "analogue" and options.short_term_pw0p is None:
        journal.warn(
            f"The short-term objective of {SHORT_TERM_PW0P:,.0f} pW0p is unconfirmed: it has not "
            "been checked against ITU-R SF.357. --short-term-pw0p sets it."
        )
