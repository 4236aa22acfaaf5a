"""border-check from a few thousand points, for the pfd limits alone and each station alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.station_groups import StationGroup, whole_stations
from geosharing.analysis.compliance.territories import country_label, plain_box
from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.link.verdict import verdict_of
from geosharing.geometry import earth
from geosharing.geometry.shapes import polygons_of
from geosharing.messages.message import Message, phrase
from geosharing.options.border_check import EXCEEDANCES, Options
from geosharing.options.layers.verdicts import VERDICTS
from geosharing.result import Result
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import protects
from geosharing.runtime import cancelling
from geosharing.sketches.border_trials import Trials
from geosharing.sketches.coarse_ground import CoarseEnvironment
from geosharing.sketches.effort import HIGH_GROUND_M, MOST_SOURCES, source_count
from geosharing.sketches.neighbours import neighbours_in
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.stations import read_scenario
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.verdicts import verdict_layer
from geosharing.systems.transmitters import platforms_in

Row = dict[str, Any]

_GROUND_REACH_M = 200_000.0


def sketch(options: Options) -> Result | None:
    environment, emitters = read_scenario(options)
    if source_count(emitters) > MOST_SOURCES:
        return None
    study = read_border_study(options, CoarseEnvironment.of(environment), emitters)
    verdicts: list[Row] = []
    areas: list[Row] = []
    for group in whole_stations(study.homes, study.limits):
        if (trials := _trials(study, group)) is None:
            return None
        for limit in group.limits if trials.neighbours else ():
            cancelling.check()
            for row, area in _checks(study, trials, limit, not options.verdicts_only):
                verdicts.append(row)
                areas += area
    if not verdicts:
        return None
    layers = {
        "verdicts": verdict_layer(verdicts, VERDICTS),
        **coverage_layers(platforms_in(emitters)),
    }
    if not options.verdicts_only:
        layers["exceedances"] = layer(areas, EXCEEDANCES)
    worst = layers["verdicts"].iloc[0]
    finding = Message(
        "coarse-least-margin",
        "Coarse answer: the least pfd margin is about {margin_db:.1f} dB, in {neighbour}.",
        margin_db=float(worst.margin_db),
        neighbour=country_label(study.borders, worst.administration),
    )
    return Result(layers, {}, [finding], headline="verdicts")


def _trials(study: BorderStudy, group: StationGroup) -> Trials | None:
    """None near a pole or 180°, and for a line inside a neighbour whose area is not given."""
    environment, plane = study.environment, group.emitters[0].plane
    top_m = max(each.height_m for each in group.limits) + (HIGH_GROUND_M if environment.dem else 0)
    views_m = [
        view_radius_m(each.station, top_m, environment.refraction)
        for each in platforms_in(group.emitters)
    ]
    reach_m = min(max(views_m, default=_GROUND_REACH_M), study.radius_m)
    depth_m = 1000 * max(each.inside_km for each in group.limits)
    if (box := plain_box(plane, 1.01 * reach_m + 2 * depth_m)) is None:
        return None
    wanted = study.neighbours or study.borders.administrations
    neighbours = neighbours_in(box, plane, [each for each in wanted if each is not group.home])
    if depth_m and any(each.administration.is_line for each in neighbours):
        return None
    return Trials(group, environment, plane, reach_m, neighbours)


def _checks(
    study: BorderStudy, trials: Trials, limit: Limit, is_drawn: bool
) -> Iterator[tuple[Row, list[Row]]]:
    """Each verdict with its exceeded area, if any. A neighbour that has agreed is left out."""
    group, plane = trials.group, trials.plane
    seeds, sites, readings = trials.tried(limit)
    margin_db = readings.margin_db
    checked = {
        each: own
        for each, own in seeds.judged.items()
        if protects(limit, each.administration)
        and not study.consents.lift(limit, each.administration)
        and np.isfinite(margin_db[own]).any()
    }
    failed = [seeds.own[each] for each, own in checked.items() if margin_db[own].min() < 0]
    over = [number for own in failed for number in own[margin_db[own] < 0]]
    exceeded = trials.exceeded(limit, seeds.points[over]) if over and is_drawn else None
    common = {
        **dict.fromkeys(("compliant", "agreed", "clipped"), False),
        "limit_applies": all(limit.covers(each.kind, each.bands) for each in group.emitters),
        "bandwidth_khz": limit.bandwidth_khz,
        "status": limit.status,
        "reason": phrase("This is a coarse answer, and no verdict."),
    }
    lon, lat = sites.lonlat_deg
    for neighbour, own in checked.items():
        worst = own[margin_db[own].argmin()]
        azimuth_deg, distance_m = earth.bearing(
            plane.lon_deg, plane.lat_deg, lon[worst], lat[worst]
        )
        row = common | {
            "verdict": verdict_of(margin_db[worst], in_doubt=True),
            "margin_db": margin_db[worst],
            "pfd_dbw_m2": readings.pfd_dbw_m2[worst],
            "limit_dbw_m2": readings.pfd_dbw_m2[worst] + margin_db[worst],
            "arrival_angle_deg": readings.arrival_deg[worst],
            "distance_km": distance_m / 1000,
            "azimuth_deg": azimuth_deg,
            "ground_m": sites.ground_m[worst],
            "geometry": shapely.Point(lon[worst], lat[worst]),
        }
        areas = []
        if exceeded and margin_db[worst] < 0:
            drawn = trials.drawn_part(neighbour, limit, seeds.points[own])
            if part := polygons_of(exceeded & drawn):
                # Far from 180°, and with rough outlines, its corners alone need converting.
                part = shapely.transform(part, plane.lonlat_deg, interleaved=False)
                areas = [{"area_km2": earth.area_km2(part), "summed": False, "geometry": part}]
        for names in group.row_names:
            names = names | {"administration": neighbour.administration.name, "limit": limit.name}
            yield names | row, [names | each for each in areas]
