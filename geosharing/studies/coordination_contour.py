"""coordination-contour: the distance by azimuth within which a victim's criterion is exceeded."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geosharing import journal
from geosharing.analysis.closed_form import closed_form_km
from geosharing.analysis.fleet import beam_layer, read_platforms
from geosharing.analysis.link import Receiver
from geosharing.analysis.reach import Reach, outline_azimuths_deg, radial_layer
from geosharing.analysis.scene import Scene, neighbourhoods
from geosharing.analysis.slant_reach import SlantReach
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import area_km2
from geosharing.io.stations import read_roaming_station
from geosharing.options.coordination_contour import Options
from geosharing.result import Result, layer
from geosharing.systems.platforms import Platform

_CLOSED_FORM_SHORTFALL = 0.95


def run(options: Options) -> Result:
    if options.method == "closed-form" and options.terrain:
        raise InputError(
            "The closed form knows no terrain. Drop --terrain, or use --method explicit."
        )
    scene = Scene(options)
    platforms = read_platforms(options, scene)
    victim = read_roaming_station(options, "victim").pointed(
        options.victim_azimuth_deg, options.victim_elevation_deg
    )
    search = SlantReach(victim, scene, 1000 * (options.radius_km or np.inf))
    azimuth_deg, wanted = outline_azimuths_deg(options.azimuth_step_deg)
    reaches = [
        search.single(each, azimuth_deg)
        if options.method == "explicit"
        else _closed_form(search, each, azimuth_deg)
        for each in journal.track(platforms, "Drawing contours")
    ]
    contours = layer(
        [reach.contour() | {"victim": victim.name, "method": options.method} for reach in reaches],
        "MultiPolygon",
        **dict.fromkeys(("station", "victim", "method"), str),
        **dict.fromkeys(("max_distance_km", "min_distance_km", "area_km2"), float),
        clipped=bool,
    )
    layers = {
        "contours": contours,
        "radials": radial_layer([reach.radials(wanted) for reach in reaches]),
        "beams": beam_layer(platforms),
    }
    if len(platforms) > 1 and options.method == "explicit":
        layers["summed_zone"] = _summed_zone(search, platforms, options.resolution_m)
    if any(layers[name].clipped.any() for name in layers.keys() & {"contours", "summed_zone"}):
        journal.warn(
            "The contour is clipped by --radius-km: the criterion may be exceeded beyond it. "
            "Raise the radius before using these distances."
        )
    widest = contours.loc[contours.max_distance_km.idxmax()]
    summary = (
        f"To protect {victim.name} at I/N = {victim.criterion_db:g} dB, coordinate out to "
        f"{'more than ' if widest.clipped else ''}{widest.max_distance_km:.1f} km "
        f"from {widest.station}."
    )
    return Result(layers, summary=[summary], headline="contours")


def _closed_form(search: SlantReach, platform: Platform, azimuth_deg: Floats) -> Reach:
    distance_m = 1000 * closed_form_km(
        platform, Receiver(search.victim, platform.bands), azimuth_deg
    )
    distance_m = np.minimum(distance_m, search.view_m(platform, 0))
    explicit_m = search.on_plain_m(platform, azimuth_deg)
    if (distance_m < _CLOSED_FORM_SHORTFALL * explicit_m).any():
        worst = (explicit_m - distance_m).argmax()
        journal.warn(
            f"{platform.station.name}: the closed form understates. On azimuth "
            f"{azimuth_deg[worst]:g}° it gives {distance_m[worst] / 1000:.0f} km, where "
            f"--method explicit gives {explicit_m[worst] / 1000:.0f} km."
        )
    within_m = np.minimum(distance_m, search.radius_m)
    return Reach(
        platform.station.name, platform.plane, azimuth_deg, within_m, distance_m > within_m
    )


def _summed_zone(
    search: SlantReach, platforms: Sequence[Platform], resolution_m: float | None
) -> pd.DataFrame:
    rows = []
    view_m = max(search.view_m(each, 3000) for each in platforms)
    for group in neighbourhoods([each.station for each in platforms], view_m):
        zone, clipped = search.summed([platforms[number] for number in group], resolution_m)
        names = journal.some(platforms[number].station.name for number in group)
        rows.append(
            {"stations": names, "area_km2": area_km2(zone), "clipped": clipped, "geometry": zone}
        )
    return layer(rows, "MultiPolygon", stations=str, area_km2=float, clipped=bool)
