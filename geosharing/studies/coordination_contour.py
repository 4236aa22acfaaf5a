"""coordination-contour: the distance by azimuth within which a victim's criterion is exceeded."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.contours.around_platforms import PlatformContours
from geosharing.analysis.contours.around_transmitters import mast_contour
from geosharing.analysis.contours.contour import Contour, outline_azimuths_deg
from geosharing.analysis.contours.m1456_closed_form import closed_form_km
from geosharing.analysis.contours.masts import by_mast
from geosharing.analysis.contours.summed_zones import SummedZones
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import area_km2
from geosharing.geometry.plane import polar_to_xy
from geosharing.geometry.shapes import polygons_of
from geosharing.io.stations.layers import read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.base import warn_if_given
from geosharing.options.coordination_contour import CONTOURS, SUMMED_ZONE, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform, read_scenario
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.radials import beyond_the_radials, farthest_distance, radial_layer
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_CLOSED_FORM_SHORTFALL = 0.95


def read_scene(options: Options) -> tuple[list[Emitter], PlatformContours]:
    """The emitters, and the search with its victim and its environment."""
    if options.method == "closed-form" and options.terrain:
        raise InputError(
            "closed-form-with-terrain",
            "The closed form knows no terrain. Drop {--terrain}, or use {--method=explicit}.",
        )
    if options.method == "closed-form" and options.transmitters is not None:
        raise InputError(
            "closed-form-with-transmitters",
            "The closed form is for platforms. Use {--method=explicit}.",
        )
    environment, emitters = read_scenario(options)
    platforms = platforms_in(emitters)
    victim = aimed_at_platform(read_typical_station(options, "victim"), platforms)
    victim = victim.pointed(options.victim_azimuth_deg, options.victim_elevation_deg)
    receiver = receiver_of(victim, options)
    if receiver.worst_case:
        warn_if_given(options, "victim_azimuth_deg", "victim_elevation_deg")
    search = PlatformContours(
        receiver, environment, 1000 * (options.radius_km or np.inf), not options.no_gases
    )
    return emitters, search


def run(options: Options) -> Result:
    emitters, search = read_scene(options)
    environment, receiver, victim = search.environment, search.victim, search.victim.given
    platforms, azimuth_deg = platforms_in(emitters), outline_azimuths_deg(options.azimuth_step_deg)
    masts = by_mast(emitters)

    def reach_of(number: int) -> Contour:
        first = masts[number][0]
        if isinstance(first, Transmitter):
            rows = [row for row in masts[number] if isinstance(row, Transmitter)]
            return mast_contour(rows, receiver, environment, options.radius_km, azimuth_deg)
        if options.method == "explicit":
            return search.single(first, azimuth_deg)
        return _closed_form(search, first, azimuth_deg)

    reaches = list(in_units(reach_of, len(masts), phrase("Drawing contours")))
    drawn = [(reach.row(), reach.radials(options.azimuth_step_deg)) for reach in reaches]
    of_row = {row: own for mast, own in zip(masts, drawn, strict=True) for row in mast}
    common = {"victim": victim.name, "method": options.method}
    contours = layer(
        [of_row[each][0] | common | {"station": each.station.name} for each in emitters], CONTOURS
    )
    radials = [of_row[each][1].assign(station=each.station.name) for each in emitters]
    layers = {
        "contours": contours,
        "radials": radial_layer(radials),
        "budget": _budget(search, masts, reaches),
    }
    if platforms:
        layers |= {"beams": beam_layer(platforms), **coverage_layers(platforms)}
    layers |= backdrop_layers([each.station for each in emitters])
    if len(masts) > 1 and options.method == "explicit":
        layers["summed_zone"] = _summed_zone(SummedZones(emitters, search, options.resolution_m))
    if shared := [row.station.name for mast in masts if len(mast) > 1 for row in mast]:
        journal.note(
            "rows-share-a-contour",
            "Rows in one place are summed, and each carries the contour of their sum: {stations}.",
            stations=shared,
        )
    if any(layers[name].clipped.any() for name in layers.keys() & {"contours", "summed_zone"}):
        journal.warn(
            "contour-clipped",
            "The contour is clipped by {--radius-km}: the criterion may be exceeded beyond it. "
            "Raise the radius before using these distances.",
        )
    widest = contours.loc[contours.max_distance_km.idxmax()]
    summary = Message(
        "widest-contour",
        "To protect {victim} at I/N = {criterion_db:g} dB, coordinate out to {distance} from "
        "{station}.",
        victim=victim.name,
        criterion_db=victim.criterion_db,
        distance=farthest_distance(widest.max_distance_km, widest.clipped),
        station=widest.station,
    )
    findings = [summary, *beyond_the_radials(layers["radials"])]
    if "summed_zone" in layers:
        findings += _beyond_the_contours(layers["summed_zone"], [row for row, _ in drawn])
    return Result(layers, summary=findings, headline="contours")


def _beyond_the_contours(zones: pd.DataFrame, contours: list[dict[str, Any]]) -> list[Message]:
    singles = shapely.union_all([each["geometry"] for each in contours])
    beyond_km2 = sum(area_km2(polygons_of(zone - singles)) for zone in zones.geometry)
    if not beyond_km2:
        return []
    return [
        Message(
            "sum-beyond-contours",
            "Together the stations may exceed the criterion on {area_km2:,g} km² outside their "
            "own contours. Coordinate within the summed zone too.",
            area_km2=float(f"{beyond_km2:.3g}"),
        )
    ]


def _budget(
    search: PlatformContours, masts: list[list[Emitter]], reaches: list[Contour]
) -> pd.DataFrame:
    """Just inside the end of the longest radial."""
    rows, reach = max(zip(masts, reaches, strict=True), key=lambda p: p[1].distance_m.max())
    farthest = reach.distance_m.argmax()
    x_m, y_m = polar_to_xy(reach.azimuth_deg[farthest], max(reach.distance_m[farthest] - 2, 1))
    with journal.recording():  # this ground has been reported on
        if isinstance(rows[0], Transmitter):
            radio_paths = paths_to_area(
                search.environment, reach.plane, shapely.Point(x_m, y_m), rows
            )
            ground, sources = radio_paths.ground, radio_paths.sources(rows)
        else:
            path = shapely.LineString([(0, 0), (x_m, y_m)]).buffer(2000)
            ground = search.environment.ground(reach.plane, shapely.Polygon(), also=path)
            sources = search.sources(platforms_in(rows), ground)
    site = Sites.at(ground, *reach.plane.lonlat_deg(x_m, y_m), search.victim.given.height_m)
    case = phrase(
        "{station}, {azimuth_deg:g}°",
        station=reach.station,
        azimuth_deg=reach.azimuth_deg[farthest],
    )
    return budget_layer(case, i_over_n_lines(sources, site, search.victim))


def _closed_form(search: PlatformContours, platform: Platform, azimuth_deg: Floats) -> Contour:
    distance_m = 1000 * closed_form_km(
        platform, search.victim.exposed_to(platform.bands), azimuth_deg
    )
    distance_m = np.minimum(distance_m, search.view_m(platform, 0))
    explicit_m = search.on_plain_m(platform, azimuth_deg)
    if (distance_m < _CLOSED_FORM_SHORTFALL * explicit_m).any():
        worst = (explicit_m - distance_m).argmax()
        journal.warn(
            "closed-form-understates",
            "{station}: the closed form understates. On azimuth {azimuth_deg:g}° it gives "
            "{closed_km:.0f} km, where {--method=explicit} gives {explicit_km:.0f} km.",
            station=platform.station.name,
            azimuth_deg=azimuth_deg[worst],
            closed_km=distance_m[worst] / 1000,
            explicit_km=explicit_m[worst] / 1000,
        )
    within_m = np.minimum(distance_m, search.radius_m)
    return Contour(
        platform.station.name, platform.plane, azimuth_deg, within_m, distance_m > within_m
    )


def _summed_zone(zones: SummedZones) -> pd.DataFrame:
    rows = [
        {
            "stations": phrase("{stations}", stations=[each.station.name for each in emitters]),
            "area_km2": area_km2(area),
            "clipped": clipped,
            "geometry": area,
        }
        for emitters, area, clipped in zones
    ]
    return layer(rows, SUMMED_ZONE)
