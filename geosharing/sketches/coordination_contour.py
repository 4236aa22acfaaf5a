"""coordination-contour on few azimuths, with no search between them and no summed zone."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from geosharing.analysis.contours.around_platforms import PlatformContours
from geosharing.analysis.contours.around_transmitters import RADIUS_ON_TERRAIN_KM
from geosharing.analysis.contours.contour import Contour, even_azimuths_deg, farthest_excess_m
from geosharing.analysis.contours.masts import by_mast, mast_sources
from geosharing.analysis.contours.search_radius import NEAR_THE_EDGE, smooth_radius_km
from geosharing.analysis.link.platform_source import ring_distances_m
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.places import Rays, Sites
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.plane import disc
from geosharing.messages.message import Message
from geosharing.options.coordination_contour import CONTOURS, Options
from geosharing.result import Result
from geosharing.sketches.axes import ground_axes_deg
from geosharing.sketches.coarse_ground import FEW_PATHS, RAYS, CoarseEnvironment
from geosharing.sketches.effort import HIGH_GROUND_M, MOST_SOURCES, source_count
from geosharing.studies.coordination_contour import read_scene
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.radials import farthest_distance
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Transmitter, platforms_in
from geosharing.terrain.high_points import summits_around
from geosharing.terrain.shadow import Ground

_AZIMUTHS_DEG = even_azimuths_deg(4 * 360 / RAYS)  # each on one of the shared rays
_RINGS, _RING_STEP_DEG, _OUTER_BEAMS = 56, 2.0, 24


def sketch(options: Options) -> Result | None:
    emitters, search = read_scene(options)
    if options.method != "explicit" or (count := source_count(emitters)) > MOST_SOURCES:
        return None
    search, rows = replace(search, environment=CoarseEnvironment.of(search.environment)), []
    rings = _RINGS // math.isqrt(count)
    for mast in by_mast(emitters):
        if isinstance(mast[0], Platform):
            contour = _around_platform(search, mast[0], rings)
        else:
            own = [each for each in mast if isinstance(each, Transmitter)]
            contour = _around_mast(search, own, options.radius_km, rings)
        row = contour.row() | {"victim": search.victim.given.name, "method": options.method}
        rows += [row | {"station": each.station.name} for each in mast]
    contours = layer(rows, CONTOURS)
    widest = contours.loc[contours.max_distance_km.idxmax()]
    finding = Message(
        "coarse-widest-contour",
        "Coarse answer: the contour of {station} reaches {distance} on this rough map. It may "
        "reach farther between the azimuths that were tried.",
        station=widest.station,
        distance=farthest_distance(widest.max_distance_km, widest.clipped),
    )
    layers = {"contours": contours, **coverage_layers(platforms_in(emitters))}
    return Result(layers, {}, [finding], headline="contours")


def _farthest_m(sources: Sequence[Source], victim: Receiver, rays: Rays) -> Floats:
    return farthest_excess_m(
        lambda places: i_over_n_db(sources, places, victim) - victim.criterion_db, rays
    )


def _summits_over(
    sources: Sequence[Source], victim: Receiver, rays: Rays, found_m: Floats
) -> tuple[Floats, Floats]:
    """The azimuths and distances of exceeded summits, which far out lie between the rays."""
    assert rays.ground.heights
    plane, radius_m, side_m = rays.plane, rays.distance_m[-1], rays.distance_m[0]
    x_m, y_m = np.meshgrid(*[np.arange(-radius_m, radius_m, side_m)] * 2)
    known_m = np.interp(np.degrees(np.arctan2(x_m, y_m)), rays.azimuth_deg, found_m, period=360)
    within = (np.hypot(x_m, y_m) > known_m) & (np.hypot(x_m, y_m) < radius_m - side_m)
    if not within.any():
        return np.empty(0), np.empty(0)
    squares = plane.lonlat_deg(x_m[within], y_m[within])
    lon, lat = summits_around(rays.ground.heights, *squares, side_m / 2)
    sites = Sites.at(rays.ground, lon, lat, rays.height_m)
    # A shared ray passes beside a summit, so the likeliest ones get paths of their own.
    likely = np.argsort(-i_over_n_db(sources, sites, victim))[:FEW_PATHS]
    over = likely[i_over_n_db(sources, sites.sites(likely), victim) > victim.criterion_db]
    return earth.bearing(plane.lon_deg, plane.lat_deg, lon[over], lat[over])


def _around_platform(search: PlatformContours, platform: Platform, rings: int) -> Contour:
    station, environment, victim = platform.station, search.environment, search.victim
    axes_deg, aims_m = earth.bearing(station.lon, station.lat, *platform.aims_lonlat_deg)
    azimuth_deg = np.union1d(_AZIMUTHS_DEG, axes_deg[np.argsort(-aims_m)[:_OUTER_BEAMS]])

    def over(ground: Ground, radius_m: float, rings: int) -> Floats:
        distance_m = ring_distances_m(platform, radius_m, _RING_STEP_DEG, radius_m / rings)
        rays = Rays(platform.plane, azimuth_deg, distance_m, ground, victim.given.height_m)
        return _farthest_m(search.sources([platform], ground), victim, rays)

    level_m = HIGH_GROUND_M if environment.dem else 0.0
    bound_m = over(environment.plain(level_m), search.view_m(platform, level_m), rings)
    found_m = np.minimum(bound_m, search.radius_m)
    if environment.dem and found_m.any():
        radius_m = min(1.2 * found_m.max(), search.radius_m)  # lower ground can be worse
        ground = environment.ground(platform.plane, shapely.Polygon(), disc(radius_m))
        found_m = over(ground, radius_m, rings)
    return Contour(station.name, platform.plane, azimuth_deg, found_m, bound_m > search.radius_m)


def _around_mast(
    search: PlatformContours, rows: list[Transmitter], radius_km: float | None, rings: int
) -> Contour:
    environment, victim, plane = search.environment, search.victim, rows[0].plane
    assert environment.terrestrial
    if environment.dem:
        radius_km = radius_km or RADIUS_ON_TERRAIN_KM
    radius_m = 1000 * (radius_km or smooth_radius_km(environment.terrestrial, rows, victim))
    paths = paths_to_area(environment, plane, disc(radius_m), rows)
    azimuth_deg = np.union1d(_AZIMUTHS_DEG, ground_axes_deg(rows, environment))
    distance_m = np.linspace(0, radius_m, rings + 1)[1:]
    rays = Rays(plane, azimuth_deg, distance_m, paths.ground, victim.given.height_m)
    sources = mast_sources(paths, rows)
    found_m = _farthest_m(sources, victim, rays)
    if paths.ground.heights:
        summit_deg, summit_m = _summits_over(sources, victim, rays, found_m)
        np.maximum.at(found_m, abs(summit_deg[:, None] - azimuth_deg).argmin(axis=1), summit_m)
    clipped = found_m >= NEAR_THE_EDGE * radius_m
    return Contour(rows[0].station.name, plane, azimuth_deg, found_m, clipped)
