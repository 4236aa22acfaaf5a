"""nadir-curve: a receiver's I/N against its distance from a platform's nadir."""

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.extents import coordinates, plane_amid
from geosharing.analysis.scenario.places import Sites
from geosharing.errors import InputError, suggestion
from geosharing.geometry import earth
from geosharing.io.stations.layers import read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.common import TerrainOptions
from geosharing.options.nadir_curve import CURVE, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment, read_gases
from geosharing.studies.inputs.platforms import read_platforms
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import Ray

_TURNS_DEG = {"front": 0, "side": 90, "back": 180}


def run(options: Options) -> Result:
    environment = read_environment(TerrainOptions(no_refraction=options.no_refraction))
    platforms = read_platforms(options, environment)
    start = _start(options, platforms)
    station = aimed_at_platform(read_typical_station(options, "receiver"), platforms)
    if (station.satellite_lon_deg, station.platform_lon) != (None, None):
        raise station.refuse(
            "nadir-curve-fixed-target",
            "the curve turns it round; give elevation_deg in place of its target",
        )
    receiver = receiver_of(station.replacing(azimuth_deg=None), options)
    distance_km = np.arange(0, options.radius_km + 1e-9, options.step_km)
    # A millimetre off the nadir, so that "towards it" has a meaning.
    here = start.station.lon, start.station.lat
    lon, lat = earth.travel(*here, options.azimuth_deg, np.maximum(1000 * distance_km, 1e-3))
    radio_paths = RadioPaths(environment.plain(), None, read_gases(options))
    sites, sources = (
        Sites.at(radio_paths.ground, lon, lat, station.height_m),
        radio_paths.sources(platforms),
    )
    to_nadir_deg = earth.bearing(lon, lat, *here)[0]
    elevation_deg = PlatformSource(start, radio_paths.ground).elevation_deg(sites)
    columns = {"distance_km": distance_km, "elevation_deg": elevation_deg}
    for name, turn_deg in _TURNS_DEG.items():
        facing = Ray(to_nadir_deg + turn_deg, np.maximum(elevation_deg, 0))
        columns[f"{name}_db"] = i_over_n_db(sources, sites, receiver, facing=facing)
    columns["criterion_db"] = np.full(len(lon), receiver.criterion_db)
    turned_db = [columns[f"{name}_db"] for name in _TURNS_DEG]
    worst_db = np.max([i_over_n_db(sources, sites, receiver), *turned_db], axis=0)
    columns["worst_db"] = worst_db
    frame = pd.DataFrame(columns).assign(geometry=shapely.points(lon, lat))
    layers = {"curve": layer(frame, CURVE)}
    worst, over = int(worst_db.argmax()), distance_km[worst_db > receiver.criterion_db]
    lines = i_over_n_lines(sources, sites.sites(slice(worst, worst + 1)), receiver)
    layers["budget"] = budget_layer(
        phrase("{distance_km:g} km", distance_km=distance_km[worst]), lines
    )
    summary = [
        Message(
            "nadir-curve-peak",
            "I/N at {receiver} is highest, {i_over_n_db:.1f} dB, {distance_km:g} km from the "
            "nadir of {station}.",
            receiver=station.name,
            i_over_n_db=worst_db[worst],
            distance_km=distance_km[worst],
            station=start.station.name,
        ),
    ]
    if over.size:
        summary.append(
            Message(
                "nadir-curve-exceeded",
                "The criterion of {criterion_db:g} dB is exceeded out to {distance_km:g} km.",
                criterion_db=receiver.criterion_db,
                distance_km=min(over[-1] + options.step_km, distance_km[-1]),
            )
        )
    else:
        summary.append(
            Message(
                "nadir-curve-met",
                "The criterion of {criterion_db:g} dB holds all along.",
                criterion_db=receiver.criterion_db,
            )
        )
    if over.size and over[-1] == distance_km[-1]:
        journal.warn(
            "curve-clipped",
            "The curve is clipped by {--radius-km} while the criterion is still exceeded.",
        )
    layers |= coverage_layers(platforms)
    return Result(layers, summary=summary, exceeded=bool(over.size), headline="curve")


def _start(options: Options, platforms: list[Platform]) -> Platform:
    stations = [each.station for each in platforms]
    names = [station.name for station in stations]
    if options.platform is None:
        return platforms[int(np.hypot(*plane_amid(stations).xy_m(*coordinates(stations))).argmin())]
    if options.platform not in names:
        raise InputError(
            "unknown-platform",
            "{--platform} is {name!r}{suggestion}; it must be one of {known}.",
            name=options.platform,
            suggestion=suggestion(options.platform, names),
            known=names,
        )
    return platforms[names.index(options.platform)]
