"""border-check: verdicts, exceeded areas and samples along the border."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing import journal
from geosharing.analysis.applicable import limits_for
from geosharing.analysis.fleet import beam_layer, read_platforms
from geosharing.analysis.scene import Scene
from geosharing.analysis.territories import territory_layer
from geosharing.analysis.verdicts import (
    VERDICT_COLUMNS,
    Case,
    cases,
    parties,
    verdict_layer,
    verdict_sentences,
)
from geosharing.geometry.earth import area_km2
from geosharing.geometry.plane import disc
from geosharing.geometry.shapes import polygons_of
from geosharing.io.borders import read_borders
from geosharing.options.border_check import Options
from geosharing.result import Result, layer

_NAMES = dict.fromkeys(("station", "administration", "limit"), str)
_SAMPLE_COLUMNS = ("along_km", "pfd_dbw_m2", "limit_dbw_m2", "margin_db", "arrival_angle_deg")


def run(options: Options) -> Result:
    scene = Scene(options)
    platforms = read_platforms(options, scene)
    limits, borders = limits_for(platforms, options.limit), read_borders(options.borders)
    singles, sums = parties(platforms, borders)
    rows: list[dict[str, Any]] = []
    summed_rows: list[dict[str, Any]] = []
    exceedances, samples = [], []
    at_home: dict[tuple[str, str], float] = {}
    for party in journal.track(singles + sums, "Checking stations"):
        own_cases = list(cases(party, borders, limits, scene, options.radius_km))
        for case in journal.track(own_cases, "Searching the neighbours"):
            (rows if party in singles else summed_rows).append(case.row())
            if case.worst.margin_db < 0:
                exceedances.append(_exceedance(case, options.resolution_m))
            if party in singles:
                samples.append(_samples(case, options.sample_step_m))
                key = party.name, case.limit.name
                if case.limit.protected_mhz and key not in at_home:
                    at_home[key] = _needed_anywhere_db(case)
    verdicts = verdict_layer(rows)
    verdicts["attenuation_needed_anywhere_db"] = np.array(
        [at_home.get(key, np.nan) for key in zip(verdicts.station, verdicts.limit, strict=True)]
    )
    layers = {
        "verdicts": verdicts,
        "exceedances": layer(exceedances, "MultiPolygon", **_NAMES, area_km2=float, summed=bool),
        "border_samples": layer(
            pd.concat(samples) if samples else [],
            "Point",
            **_NAMES,
            **dict.fromkeys(_SAMPLE_COLUMNS, float),
        ),
        "beams": beam_layer(platforms),
        "territories": territory_layer(borders, [each.station for each in platforms]),
    }
    summary = verdict_sentences(verdicts)
    if sums:
        layers["summed_verdicts"] = verdict_layer(summed_rows)
        summary.append(f"Summed: {verdict_sentences(layers['summed_verdicts'])[0]}")
        if verdicts.compliant.all() and not layers["summed_verdicts"].compliant.all():
            journal.warn("Each station complies, as the limits ask, but their sum does not.")
    _warn_of_gaps(verdicts)
    exceeded = not verdicts.compliant.all()
    return Result(layers, {}, summary, exceeded, "verdicts", VERDICT_COLUMNS)


def _exceedance(case: Case, resolution_m: float | None) -> dict[str, Any]:
    search, area = case.search, case.territory.searched
    grid, margin_db = search.exceeded_map(area, case.limit, case.worst, resolution_m)
    # The worst point is marked even where the excess is smaller than a cell.
    spot = shapely.Point(case.worst.point.real, case.worst.point.imag).buffer(
        grid.resolution_m / 2, quad_segs=2
    )
    over = grid.area_above(-margin_db, 0) | search.plane.to_lonlat(spot)
    over = polygons_of(over & search.plane.to_lonlat(area))
    summed = len(case.party.platforms) > 1
    return case.names | {"area_km2": area_km2(over), "summed": summed, "geometry": over}


def _samples(case: Case, step_m: float) -> pd.DataFrame:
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
    reading = case.search.gauge(case.limit).read(sites)
    values = (
        np.concatenate(along_m) / 1000,
        reading.pfd_dbw_m2,
        reading.limit_dbw_m2,
        reading.margin_db,
        reading.arrival_deg,
    )
    columns = dict(zip(_SAMPLE_COLUMNS, values, strict=True))
    frame = pd.DataFrame(case.names | columns | {"geometry": shapely.points(*sites.lonlat_deg)})
    return frame[np.isfinite(reading.margin_db)]


def _needed_anywhere_db(case: Case) -> float:
    """M.1456's out-of-band limits hold everywhere, in the platform's own country too."""
    found = case.search.worst_in(disc(case.search.radius_m), case.limit)
    needed_db = case.attenuation_needed_db(found.margin_db)
    if found.margin_db < 0:
        journal.warn(
            f"{case.party.name}: to meet {case.limit.name} everywhere, its own territory included, "
            f"it needs {needed_db:.1f} dB of out-of-band attenuation."
        )
    return needed_db


def _warn_of_gaps(verdicts: pd.DataFrame) -> None:
    if verdicts.empty:
        journal.warn("No neighbour's territory is in view. Check the stations and the borders.")
    if len(clipped := verdicts.administration[verdicts.clipped].unique()):
        journal.warn(
            f"The search was clipped by --radius-km: parts of {journal.some(clipped)} may be in "
            "view beyond it. margin_beyond_db is the least margin that ground there could have."
        )
