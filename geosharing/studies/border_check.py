"""border-check: verdicts, exceeded areas and samples along the border."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.compliance.border_check import BorderCheck, needed_anywhere_db
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.geometry.earth import area_km2
from geosharing.geometry.shapes import polygons_of
from geosharing.messages.message import Message, phrase
from geosharing.options.border_check import BORDER_SAMPLES, EXCEEDANCES, Options
from geosharing.options.layers.verdicts import SUMMED_VERDICTS, VERDICTS
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.stations import read_scenario
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import territory_layer
from geosharing.studies.layers.verdicts import (
    summed_finding,
    verdict_finding,
    verdict_layer,
    warn_of_gaps,
)
from geosharing.systems.transmitters import platforms_in

_GROUND_SAMPLES_WITHIN_DB = 40  # of the limit, or of the worst point


@dataclass
class _Findings:
    """Of one party."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    exceedances: list[dict[str, Any]] = field(default_factory=list)
    samples: list[pd.DataFrame] = field(default_factory=list)
    budget: tuple[float, Message | str, list[BudgetLine]] = np.inf, "", []


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    cases = read_border_study(options, environment, emitters)
    groups = cases.groups
    found = list(
        in_units(lambda n: _check(cases.of(n), options), len(groups), phrase("Checking stations"))
    )
    alone, summed = (
        [each for each, group in zip(found, groups, strict=True) if group.is_sum == is_sum]
        for is_sum in (False, True)
    )
    verdicts = verdict_layer([row for each in alone for row in each.rows], VERDICTS)
    samples = [frame for each in alone for frame in each.samples]
    exceedances = [row for each in found for row in each.exceedances]
    layers = {
        "verdicts": verdicts,
        "exceedances": layer(exceedances, EXCEEDANCES),
        "border_samples": layer(pd.concat(samples) if samples else [], BORDER_SAMPLES),
        "budget": budget_layer(*min((each.budget for each in alone), key=lambda b: b[0])[1:]),
        "territories": territory_layer(cases.borders, [each.station for each in emitters]),
    }
    if platforms := platforms_in(emitters):
        layers["beams"] = beam_layer(platforms)
    summary = [verdict_finding(verdicts, cases)]
    if summed:
        sums = layers["summed_verdicts"] = verdict_layer(
            [row for each in summed for row in each.rows], SUMMED_VERDICTS
        )
        summary.append(summed_finding(sums, cases))
        if verdicts.compliant.all() and not sums.compliant.all():
            journal.warn(
                "sum-exceeded", "Each station complies, as the limits ask, but their sum does not."
            )
    warn_of_gaps(verdicts, emitters, cases.borders)
    return Result(layers, {}, summary, not verdicts.compliant.all(), "verdicts")


def _check(cases: list[BorderCheck], options: Options) -> _Findings:
    found = _Findings()
    anywhere_db: dict[str, float] = {}
    for case in journal.track(cases, phrase("Searching the neighbours")):
        if case.worst.margin_db < 0:
            found.exceedances.append(_exceedance(case, options.resolution_m))
        if not case.group.is_sum:
            found.samples.append(_samples(case, options.sample_step_m))
            if case.limit.name not in anywhere_db:
                anywhere_db[case.limit.name] = needed_anywhere_db(case)
        at_home = {"attenuation_needed_anywhere_db": anywhere_db.get(case.limit.name)}
        found.rows.append(case.row() | at_home)
    if cases and np.isfinite((worst := min(cases, key=lambda case: case.worst)).worst.margin_db):
        found.budget = worst.worst.margin_db, *worst.budget()
    return found


def _exceedance(case: BorderCheck, resolution_m: float | None) -> dict[str, Any]:
    search, area, point = case.search, case.area_with_terrain, case.worst.point
    suspects, pad_m = search.suspects(area, case.limit)
    grid = search.grid_over(np.append(suspects, point), pad_m, resolution_m)
    # The worst point is marked even where the excess is smaller than a cell.
    spot = shapely.Point(point.real, point.imag).buffer(grid.resolution_m / 2, quad_segs=2)
    over = grid.area_above(-search.margin_map(grid, case.limit), 0) | search.plane.to_lonlat(spot)
    over = polygons_of(over & search.plane.to_lonlat(area))
    return case.names | {"area_km2": area_km2(over), "summed": case.group.is_sum, "geometry": over}


def _samples(case: BorderCheck, step_m: float) -> pd.DataFrame:
    """Points in view along the neighbour's outline, its pieces laid end to end."""
    lines = shapely.get_parts(case.territory.border)
    lines = lines[shapely.length(lines) > 0]
    points, along_m, start_m = [np.empty(0, complex)], [np.empty(0)], 0.0
    for line in lines:
        xy = shapely.get_coordinates(line) @ [1, 1j]
        vertex_m = np.concatenate([[0], np.cumsum(abs(np.diff(xy)))])
        steps_m = np.arange(0, vertex_m[-1], step_m)
        points.append(np.interp(steps_m, vertex_m, xy))
        along_m.append(start_m + steps_m)
        start_m += vertex_m[-1]
    sites = case.search.sites(np.concatenate(points), case.limit)
    reading = case.search.pfd_margin(case.limit).read(sites)
    columns = {
        "along_km": np.concatenate(along_m) / 1000,
        "pfd_dbw_m2": reading.pfd_dbw_m2,
        "limit_dbw_m2": reading.limit_dbw_m2,
        "margin_db": reading.margin_db,
        "arrival_angle_deg": reading.arrival_deg,
    }
    frame = pd.DataFrame(case.names | columns | {"geometry": shapely.points(*sites.lonlat_deg)})
    if case.group.kind == "ground":  # some signal arrives everywhere
        return frame[reading.margin_db < max(0, case.worst.margin_db) + _GROUND_SAMPLES_WITHIN_DB]
    return frame[np.isfinite(reading.margin_db)]
