"""coordination-contour on few azimuths, with no search between them and no summed zone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from geosharing.analysis.contours.around_platforms import PlatformContours
from geosharing.analysis.contours.around_transmitters import RADIUS_ON_TERRAIN_KM
from geosharing.analysis.contours.contour import Contour, even_azimuths_deg, farthest_excess_m
from geosharing.analysis.contours.masts import by_mast, mast_sources
from geosharing.analysis.contours.search_radius import NEAR_THE_EDGE, smooth_radius_km
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.platform_source import ring_distances_m
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.places import Rays
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.plane import disc
from geosharing.messages.message import Message
from geosharing.options.coordination_contour import CONTOURS, Options
from geosharing.result import Result
from geosharing.sketches.coarse_ground import RAYS, CoarseEnvironment
from geosharing.sketches.effort import HIGH_GROUND_M, MOST_SOURCES, source_count
from geosharing.studies.coordination_contour import read_scene
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.radials import farthest_distance
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Transmitter, platforms_in
from geosharing.terrain.shadow import Ground

_AZIMUTHS_DEG = even_azimuths_deg(4 * 360 / RAYS)  # each on one of the shared rays
_RINGS, _RING_STEP_DEG, _OUTER_BEAMS = 120, 2.0, 24


def sketch(options: Options) -> Result | None:
    emitters, search = read_scene(options)
    if options.method != "explicit" or (count := source_count(emitters)) > MOST_SOURCES:
        return None
    search, rows = replace(search, environment=CoarseEnvironment.of(search.environment)), []
    rings = _RINGS // count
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
        "Coarse answer: the contour of {station} is found out to {distance}. It may reach farther "
        "between the azimuths that were tried.",
        station=widest.station,
        distance=farthest_distance(widest.max_distance_km, widest.clipped),
    )
    layers = {"contours": contours, **coverage_layers(platforms_in(emitters))}
    return Result(layers, {}, [finding], headline="contours")


def _farthest_m(sources: Sequence[Source], victim: Receiver, rays: Rays) -> Floats:
    return farthest_excess_m(
        lambda places: i_over_n_db(sources, places, victim) - victim.criterion_db, rays
    )


def _around_platform(search: PlatformContours, platform: Platform, rings: int) -> Contour:
    station, environment, victim = platform.station, search.environment, search.victim
    axes_deg, aims_m = earth.bearing(station.lon, station.lat, *platform.aims_lonlat_deg)
    azimuth_deg = np.union1d(_AZIMUTHS_DEG, axes_deg[np.argsort(-aims_m)[:_OUTER_BEAMS]])

    def over(ground: Ground, radius_m: float, rings: int) -> Floats:
        distance_m = ring_distances_m(platform, radius_m, _RING_STEP_DEG, radius_m / rings)
        rays = Rays(platform.plane, azimuth_deg, distance_m, ground, victim.given.height_m)
        return _farthest_m(search.sources([platform], ground), victim, rays)

    level_m = HIGH_GROUND_M if environment.dem else 0.0
    bound_m = over(environment.plain(level_m), search.view_m(platform, level_m), rings // 2)
    found_m = np.minimum(bound_m, search.radius_m)
    if environment.dem and found_m.any():
        radius_m = min(1.2 * found_m.max(), search.radius_m)  # lower ground can be worse
        ground = environment.ground(platform.plane, shapely.Polygon(), disc(radius_m))
        found_m = over(ground, radius_m, rings // 2)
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
    assert paths.terrestrial
    aims = (GroundSource(each, paths.terrestrial).aim.azimuth_deg for each in rows)
    azimuth_deg = np.union1d(_AZIMUTHS_DEG, [np.ravel(a)[0] % 360 for a in aims if a is not None])
    distance_m = np.linspace(0, radius_m, rings + 1)[1:]
    rays = Rays(plane, azimuth_deg, distance_m, paths.ground, victim.given.height_m)
    found_m = _farthest_m(mast_sources(paths, rows), victim, rays)
    clipped = found_m >= NEAR_THE_EDGE * radius_m
    return Contour(rows[0].station.name, plane, azimuth_deg, found_m, clipped)
