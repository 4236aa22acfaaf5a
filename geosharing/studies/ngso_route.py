"""ngso-route: a real route's C/(N+I) against its objectives."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link import totals
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.satellites.downlink import Downlink
from geosharing.analysis.satellites.hops import Hop, routes
from geosharing.analysis.satellites.route_performance import (
    RoutePerformance,
    performance,
    unfaded_db,
)
from geosharing.analysis.satellites.simulation import Simulation
from geosharing.analysis.satellites.terminals import all_terminals
from geosharing.arrays import to_db
from geosharing.geometry.orbits import DAY_S
from geosharing.geometry.plane import Plane
from geosharing.io.stations.links import paired, read_links
from geosharing.io.tables.records import read_records
from geosharing.messages import Message, phrase
from geosharing.options.ngso_route import CDF, HOPS, OBJECTIVES, RECEIVERS, Options
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units_unless_few
from geosharing.studies.inputs.constellation import check_polarization, read_simulation
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.fixed_links import warn_of_unused_criteria
from geosharing.studies.inputs.satellite_masks import check_masks, warn_of_flat_spectrum
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.satellites import Objective

_USUAL_DN1 = -400.0
_USUAL_PERCENT = 0.015  # severely errored seconds, ITU-R F.697


def run(options: Options) -> Result:
    environment, simulation = read_environment(options), read_simulation(options)
    stations = read_links(options, "hops", environment)
    hops_skipped = bool(journal.current().skipped)
    given = options.objectives is not None
    listed = read_records(options.objectives, "objectives", Objective) if given else []
    if any(each.noise_pw0p for each in listed):
        stations = [each.as_analogue() for each in stations]
    check_masks(stations, simulation.downlink.limits)
    check_polarization(stations, options, simulation.downlink)
    terminals = all_terminals(stations, environment)
    simulation.check_size(simulation.step_s(terminals), len(terminals))
    terminal_of = {id(each.station): each for each in terminals}
    links = [(terminal_of[id(a)], terminal_of[id(b)]) for a, b in paired(stations)]
    air = Atmosphere(given_vapour_g_m3=options.water_vapour_g_m3)
    chains = routes(links, _USUAL_DN1 if options.dn1 is None else options.dn1, air)
    wanted = {name: listed or [_objective(options, hops)] for name, hops in chains.items()}
    found = _performances(simulation, chains, wanted)
    rows = [
        row for name, each in found.items() for row in _objective_rows(name, each, hops_skipped)
    ]
    worst = min(rows, key=lambda row: (row["verdict"] == "compliant", row["margin_db"]))
    ends = pd.DataFrame(_receiver_rows(found, rows))
    layers = {
        "objectives": layer(rows, OBJECTIVES),
        "receivers": layer(ends, RECEIVERS),
        "hops": _hop_layer(ends),
        "cdf": _cdf_layer(found),
        "budget": budget_layer(worst["name"], _budget(found[worst["name"]], worst)),
    }
    _warn(options, found, rows)
    _warn_of_receivers(found.values(), simulation.downlink)
    missed = sum(row["verdict"] != "compliant" for row in rows)
    return Result(layers, {}, _summary(missed, len(rows), worst), missed > 0, "objectives")


def _performances(
    simulation: Simulation,
    chains: Mapping[Message, Sequence[Hop]],
    wanted: Mapping[Message, Sequence[Objective]],
) -> dict[Message, RoutePerformance]:
    names = list(chains)

    def unit(number: int) -> RoutePerformance:
        name = names[number]
        # A checkpoint holds no station.
        return replace(performance(simulation, chains[name], wanted[name], name), hops=[])

    found = in_units_unless_few(unit, len(names), phrase("Simulating"))
    return {name: replace(each, hops=chains[name]) for name, each in zip(names, found, strict=True)}


def _summary(missed: int, count: int, worst: dict[str, Any]) -> list[Message]:
    return [
        Message(
            "objectives-missed",
            "Exceeded: {missed} of {count} objectives are not shown to hold.",
            missed=missed,
            count=count,
        )
        if missed
        else Message(
            "objectives-hold", "Compliant: {count} of {count} objectives hold.", count=count
        ),
        Message(
            "worst-route",
            "The worst is {route}: C/(N+I) is below {level_db:.1f} dB for {percent:.3g} % of the "
            "worst month, where {allowed_percent:g} % is allowed. Without the satellites it is "
            "{without_percent:.3g} %.",
            route=worst["name"],
            level_db=worst["c_over_n_i_db"],
            percent=worst["below_percent"],
            allowed_percent=worst["time_percent"],
            without_percent=worst["below_percent_without"],
        ),
    ]


def _objective(options: Options, hops: Sequence[Hop]) -> Objective:
    threshold_db = options.threshold_db
    if threshold_db is None:
        stations = [hop.receiver.station for hop in hops]
        if bare := [each for each in stations if each.threshold_dbw is None]:
            raise bare[0].refuse(
                "threshold-missing",
                "threshold_dbw is missing; fill that column, or give {--threshold-db} or "
                "{--objectives}",
            )
        threshold_db = max(each.needed("threshold_dbw") - each.noise_dbw for each in stations)
    percent = options.time_percent or _USUAL_PERCENT
    return Objective.model_construct(
        name="threshold", c_over_n_i_db=threshold_db, time_percent=percent
    )


def _objective_rows(
    name: Message, found: RoutePerformance, hops_skipped: bool
) -> Iterator[dict[str, Any]]:
    """A skipped row may have been a hop of any route, and would have added to its noise."""
    for k, objective in enumerate(found.objectives):
        below, error = found.below_percent[k], found.error_percent[k]
        margin_db = -float(to_db(below / objective.time_percent))
        in_doubt = hops_skipped or found.bunched_percent[k] + error > objective.time_percent
        yield {
            "name": name,
            "objective": objective.name or phrase("objective {number}", number=k + 1),
            "c_over_n_i_db": found.levels_db[k],
            "below_percent": below,
            "below_percent_without": found.without_percent[k],
            "time_percent": objective.time_percent,
            "error_percent": error,
            "margin_db": margin_db,
            "verdict": verdict_of(margin_db, in_doubt),
            "duration_days": round(found.steps * found.step_s / DAY_S, 2),
            "time_step_s": found.step_s,
        }


def _receiver_rows(
    found: dict[Message, RoutePerformance], objectives: list[dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    """Each has the margin of the route that it receives."""
    for name, each in found.items():
        own = [row for row in objectives if row["name"] == name]
        margin_db = min(row["margin_db"] for row in own)
        verdict = _worst_of(row["verdict"] for row in own)
        for hop, fdp_percent in zip(each.hops, each.fdp_percent, strict=True):
            terminal = hop.receiver
            yield {
                "name": terminal.station.name,
                "link": terminal.station.link,
                "route": name,
                "verdict": verdict,
                "length_km": hop.length_km,
                "azimuth_deg": terminal.azimuth_deg,
                "elevation_deg": terminal.elevation_deg,
                "received_dbw": hop.carrier_dbw,
                "c_over_n_db": hop.c_over_n_db,
                "fade_occurrence_percent": hop.occurrence_percent,
                "fdp_percent": fdp_percent,
                "margin_db": margin_db,
                "geometry": terminal.point,
            }


def _worst_of(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=("compliant", "incomplete", "exceeded").index)


def _hop_layer(ends: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for link, both in ends.groupby("link", sort=False):
        (lon, lat), far = shapely.get_coordinates(both.geometry.to_numpy())
        plane = Plane(lon, lat)
        line = plane.to_lonlat(shapely.LineString([(0, 0), np.ravel(plane.xy_m(*far))]))
        worse = {"fdp_percent": both.fdp_percent.max(), "margin_db": both.margin_db.min()}
        worse["verdict"] = _worst_of(both.verdict)
        rows.append({"name": link, "length_km": both.length_km.max(), "geometry": line} | worse)
    return layer(rows, HOPS)


def _cdf_layer(found: dict[Message, RoutePerformance]) -> pd.DataFrame:
    frames = []
    for name, each in found.items():
        columns = {
            "name": name,
            "c_over_n_i_db": each.levels_db,
            "below_percent": each.below_percent,
            "below_percent_without": each.without_percent,
        }
        frames.append(pd.DataFrame(columns)[len(each.objectives) :])
    return layer(pd.concat(frames), CDF)


def _budget(found: RoutePerformance, row: dict[str, Any]) -> list[BudgetLine]:
    lines: list[BudgetLine] = []
    for hop, fdp_percent in zip(found.hops, found.fdp_percent, strict=True):
        name = hop.receiver.station.name
        lines += [
            (phrase("{station}: unfaded C/N", station=name), hop.c_over_n_db, "dB"),
            (phrase("{station}: FDP", station=name), fdp_percent, "%"),
        ]
    return [
        *lines,
        (phrase("Unfaded C/N of the route"), unfaded_db(found.hops), "dB"),
        (phrase("C/(N+I) needed"), row["c_over_n_i_db"], "dB"),
        (phrase("Time below it without the satellites"), row["below_percent_without"], "%"),
        (phrase("Time below it with them"), row["below_percent"], "%"),
        (phrase("Time allowed"), row["time_percent"], "%"),
        (totals.MARGIN_OF_TIMES, row["margin_db"], "dB"),
    ]


def _warn(
    options: Options, found: dict[Message, RoutePerformance], rows: list[dict[str, Any]]
) -> None:
    stations = [hop.receiver.station for each in found.values() for hop in each.hops]
    if any(each.fade_occurrence_percent is None for each in stations):
        journal.warn(
            "multipath-unconfirmed",
            "The multipath constants are unconfirmed: they have not been checked against ITU-R "
            "P.530. A fade_occurrence_percent column sets each hop's own factor.",
        )
        if options.dn1 is None:
            journal.note(
                "usual-dn1",
                "{--dn1} was not given, so {dn1:g} stands for the local climate.",
                dn1=_USUAL_DN1,
            )
    if options.objectives is None and options.time_percent is None:
        journal.warn(
            "route-objective-unconfirmed",
            "The objective of {percent} % is unconfirmed: it has not been checked against ITU-R "
            "F.697. {--time-percent} sets it.",
            percent=_USUAL_PERCENT,
        )
    if any(each.received_dbw is None for each in stations):
        journal.warn(
            "hop-taken-as-clear",
            "Without received_dbw, a hop was taken to be clear of obstacles.",
        )
    if alone := [row["name"] for row in rows if row["below_percent_without"] > row["time_percent"]]:
        names = list(dict.fromkeys(alone))
        journal.warn(
            "missed-without-satellites",
            "{routes}: an objective is missed even without the satellites.",
            routes=names,
        )
    if rough := [name for name, each in found.items() if not each.converged]:
        journal.warn(
            "route-not-converged",
            "{routes}: error_percent is wide. Lengthen {--duration-days}.",
            routes=rough,
        )


def _warn_of_receivers(found: Collection[RoutePerformance], downlink: Downlink) -> None:
    warn_of_unused_criteria(
        (hop.receiver.station, fdp_percent)
        for each in found
        for hop, fdp_percent in zip(each.hops, each.fdp_percent, strict=True)
    )
    open_ones = [
        hop.receiver.station for each in found if each.hinges_on_flat_spectrum for hop in each.hops
    ]
    rises_db = {each.name: downlink.unbounded_density_db(each) for each in open_ones}
    warn_of_flat_spectrum({name: rise_db for name, rise_db in rises_db.items() if rise_db})
