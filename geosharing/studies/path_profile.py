"""path-profile: one path's ground, horizons, loss by mechanism and budget."""

import math
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.contours.station_pair import co_channel
from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.contributions import Incoming
from geosharing.analysis.link.ground_source import GroundSource, outward
from geosharing.analysis.link.obstacles import obstacles_of
from geosharing.analysis.link.radio_paths import RadioPaths, paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Source, arrival_at
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, points_in
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import site_of
from geosharing.arrays import Floats, to_db
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.geometry.refraction import effective_radius_m
from geosharing.io.stations.layers import read_one_station
from geosharing.messages.message import Message, phrase
from geosharing.options.base import warn_if_given
from geosharing.options.path_profile import MECHANISMS, PATH, PROFILE, Options
from geosharing.propagation.knife_edge import edge_height_m
from geosharing.propagation.model import PathDetail
from geosharing.radio.antennas import off_axis_deg
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment, with_ground_paths
from geosharing.studies.inputs.platforms import read_platforms
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform, can_transmit, pointed
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.obstacles import note_obstacles
from geosharing.studies.layers.receivers import mechanism_columns
from geosharing.studies.layers.table import layer
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_PLAIN_STEPS = 500
_MOST_FROM_A_SCREEN_DB = 33  # SF.1486, Appendix 1


def run(options: Options) -> Result:
    environment = read_environment(options)
    station = _end(options, "receiver", environment)
    emitter = _emitter(options, environment, station)
    if isinstance(emitter, Transmitter):
        environment = with_ground_paths(environment, options)
    station = pointed(
        aimed_at_platform(station, platforms_in([emitter])),
        options.receiver_azimuth_deg,
        options.receiver_elevation_deg,
        options.satellite_lon_deg,
    )
    receiver = receiver_of(station, options).exposed_to(emitter.bands)
    plane = emitter.plane
    length_m = float(np.hypot(*plane.xy_m(station.lon, station.lat)))
    if length_m < 1 and abs(station.height_m - getattr(emitter.station, "height_m", -9)) < 1:
        raise station.refuse(
            "path-of-no-length",
            "it stands on the same spot as {transmitter}; move one",
            transmitter=emitter.station.name,
        )
    radio_paths = paths_to_area(
        environment, plane, points_in(plane, [station]).buffer(1), [emitter], not options.no_gases
    )
    [source], site = (
        radio_paths.sources([emitter]),
        Sites.at(radio_paths.ground, *site_of(station)[:3]),
    )
    receiver.warn_if_no_overlap()
    arrival, columns = arrival_at(source, site), np.arange(len(emitter.bands))[:, None]
    incoming = [Incoming(arrival, np.zeros(1, int), columns)] if arrival else []
    found = ReceiverAssessment(receiver, site, incoming, 0.0)
    total_db = float(to_db(found.summed("reported")))
    row: dict[str, Any] = {
        "transmitter": emitter.station.name,
        "receiver": station.name,
        "distance_km": length_m / 1000,
        "i_over_n_db": total_db,
        "margin_db": receiver.criterion_db - total_db,
        "verdict": found.verdict,
    } | mechanism_columns(found)
    row |= _obstacle_columns(found, emitter, radio_paths)
    profile = _plain_profile(plane, radio_paths, station, length_m)
    mechanisms: list[tuple[Message, float]] = []
    horizons: list[float] = []
    radius_m = effective_radius_m(environment.refraction)
    if arrival:
        gain_dbi = receiver.aim(site).gain_dbi(arrival)
        area_db_m2 = receiver.apertures_db_m2[0]
        row["loss_db"] = float(to_db(arrival.spreading_at_m2(gain_dbi))[0]) - area_db_m2
        row["arrival_angle_deg"] = float(arrival.arrival_deg[0])
        row |= _screen(options, source, receiver, site, arrival, -found.least_margin_db, length_m)
    if isinstance(source, GroundSource) and (
        detail := _detail(source, station, site, float(gain_dbi[0]))
    ):
        profile, values, mechanisms, radius_m, horizons = detail
        row |= {name: _as_stored(value) for name, value in values.items() if name not in row}
    ends_m = float(earth.geodetic(source.position_m)[2][0]), float(site.altitude_m[0])
    profile["ray_m"] = _ray_m(profile, ends_m, horizons, radius_m)
    profile["geometry"] = shapely.points(earth.wrap_deg(profile.lon), profile.lat)
    line = shapely.LineString(
        np.column_stack([earth.wrap_deg(profile.lon, station.lon), profile.lat])
    )
    mechanisms = [*mechanisms, (phrase("overall"), row.get("loss_db", math.nan))]
    layers = {
        "path": layer([row | {"geometry": line.simplify(1e-5)}], PATH),
        "profile": layer(profile, PROFILE),
        "mechanisms": layer([{"mechanism": m, "loss_db": db} for m, db in mechanisms], MECHANISMS),
        "budget": budget_layer(
            f"{row['transmitter']} → {station.name}",
            i_over_n_lines([source], site, receiver.counting(found.deciding)),
        ),
    }
    return Result(
        layers,
        {},
        _summary(row, found.least_margin_db, options),
        found.verdict != "compliant",
        "mechanisms",
    )


def _obstacle_columns(
    found: ReceiverAssessment, emitter: Emitter, radio_paths: RadioPaths
) -> dict[str, float]:
    lonlat_deg = np.array(coordinates([emitter.station]))
    obstacles = obstacles_of(found, [emitter], lonlat_deg, radio_paths)
    if found.verdict == "compliant":
        note_obstacles({found.receiver.given.name: obstacles}, [emitter])
    [columns] = obstacles.paths.to_dict("records") or [{}]
    return {"unobstructed_margin_db": obstacles.margin_without_db, **columns}


def _end(options: Options, role: str, environment: Environment) -> GroundStation:
    lon, lat = getattr(options, f"{role}_lon"), getattr(options, f"{role}_lat")
    return read_one_station(options, role, lon, lat, environment, options.retune != role)


def _emitter(options: Options, environment: Environment, receiver: GroundStation) -> Emitter:
    if options.haps is None:
        station = aimed_at_platform(_end(options, "transmitter", environment))
        station = station.pointed(
            options.transmitter_azimuth_deg, options.transmitter_elevation_deg
        )
        if options.retune == "transmitter":
            station = co_channel(station, receiver).station
        can_transmit(station)
        return Transmitter(station)
    warn_if_given(options, "transmitter_azimuth_deg", "transmitter_elevation_deg")
    platforms = read_platforms(options, environment)
    if len(platforms) > 1:
        raise InputError(
            "path-from-several-platforms",
            "{--haps} has {count} platforms; a path starts from one.",
            count=len(platforms),
        )
    return platforms[0]


def _plain_profile(
    plane: Plane, radio_paths: RadioPaths, end: GroundStation, length_m: float
) -> pd.DataFrame:
    """Heights alone, for a path that no model takes apart."""
    step_m = radio_paths.ground.step_m
    part = np.linspace(
        0, 1, max(math.ceil(length_m / step_m), 2) + 1 if step_m else _PLAIN_STEPS + 1
    )
    lon, lat = plane.lonlat_deg(*np.outer(plane.xy_m(end.lon, end.lat), part))
    columns = {
        "distance_km": part * length_m / 1000,
        "height_m": radio_paths.ground.height_m(lon, lat),
    }
    return pd.DataFrame(columns | {"clutter_m": 0.0, "lon": lon, "lat": lat})


def _detail(
    source: GroundSource, end: GroundStation, site: Sites, receiver_gain_dbi: float
) -> PathDetail | None:
    start, terrestrial = source.emitter.station, source.terrestrial
    ray = outward(terrestrial.losses(start, site_of(start), site))
    gains_dbi = float(source.aim.radiated_gain_dbi(ray)[0]) + receiver_gain_dbi
    return terrestrial.detail(start, site_of(end), gains_dbi)


def _ray_m(
    profile: pd.DataFrame, ends_m: tuple[float, float], horizons_km: list[float], radius_m: float
) -> Floats:
    """The altitude of the ray from each antenna to its horizon, and over the ground between."""
    x_km = profile.distance_km.to_numpy()
    knots_km = np.array([0, *horizons_km, x_km[-1]])
    knots_m = np.array([ends_m[0], *np.interp(horizons_km, x_km, profile.height_m), ends_m[1]])

    def drop_m(distance_km: Floats) -> Floats:
        return (1000 * distance_km) ** 2 / (2 * radius_m)

    ray_m = np.interp(x_km, knots_km, knots_m - drop_m(knots_km)) + drop_m(x_km)
    return np.maximum(ray_m, profile.height_m.to_numpy()) if horizons_km else ray_m


def _screen(
    options: Options,
    source: Source,
    receiver: Receiver,
    site: Sites,
    arrival: Arrival,
    missing_db: float,
    length_m: float,
) -> dict[str, float]:
    """One knife edge beside the receiver (SF.1486, Appendix 1)."""
    near_m, station = options.screen_distance_m, receiver.station
    if missing_db <= 0:
        return {"isolation_needed_db": 0.0}
    range_m = float(np.linalg.norm(source.position_m - site.position_m))
    if near_m >= length_m:
        journal.warn(
            "screen-beyond-transmitter",
            "The screen would stand beyond the transmitter; lower {--screen-distance-m}.",
        )
        return {"isolation_needed_db": missing_db}
    rise = math.radians(float(arrival.arrival_deg[0]))
    frequency_mhz = source.emitter.bands[0].centre_mhz
    slant_m = min(near_m / math.cos(rise), range_m - 0.5)
    over_ray_m = edge_height_m(missing_db, slant_m, range_m - slant_m, frequency_mhz) / math.cos(
        rise
    )
    over_antenna_m = over_ray_m + near_m * math.tan(rise)
    if missing_db > _MOST_FROM_A_SCREEN_DB:
        journal.warn(
            "screen-asked-too-much",
            "SF.1486 counts on {most_db} dB at most from one screen, and {missing_db:.0f} dB are "
            "missing. Reflections will limit what it gives.",
            most_db=_MOST_FROM_A_SCREEN_DB,
            missing_db=missing_db,
        )
    aim, top_deg = receiver.aim(site), math.degrees(math.atan2(over_antenna_m, near_m))
    if station.antenna.is_dish and aim.elevation_deg is not None:
        off_deg = 0.0 if aim.azimuth_deg is None else arrival.azimuth_deg - aim.azimuth_deg
        nearest_deg = np.minimum(top_deg, aim.elevation_deg)
        if off_axis_deg(off_deg, nearest_deg, aim.elevation_deg).min() < 10:
            journal.warn(
                "screen-near-axis",
                "The screen comes within 10° of the receiver's axis, and may block its own signal.",
            )
    return {
        "isolation_needed_db": missing_db,
        "screen_distance_m": near_m,
        "screen_above_antenna_m": over_antenna_m,
        "screen_height_m": station.height_m + over_antenna_m,
    }


def _as_stored(value: Any) -> Any:
    """A number that happens to be whole must not change its column's type."""
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _summary(row: dict[str, Any], margin_db: float, options: Options) -> list[Message]:
    if not math.isfinite(margin_db):
        return [
            Message(
                "path-carries-nothing",
                "Nothing from {transmitter} enters {station}.",
                transmitter=row["transmitter"],
                station=row["receiver"],
            )
        ]
    values = {name: row[name] for name in ("distance_km", "loss_db", "i_over_n_db")}
    values["station"] = row["receiver"]
    if row["verdict"] == "incomplete":
        verdict = Message(
            "path-needs-isolation",
            "Not shown to hold: over {distance_km:.2f} km the loss is {loss_db:.1f} dB, and "
            "{station} needs {isolation_db:.1f} dB more isolation between the channels than was "
            "assumed.",
            distance_km=row["distance_km"],
            loss_db=row["loss_db"],
            station=row["receiver"],
            isolation_db=-margin_db,
        )
    elif row["verdict"] == "exceeded" and row["blocking_margin_db"] <= margin_db:
        verdict = Message(
            "path-blocks",
            "The blocking level of {station} is exceeded by {excess_db:.1f} dB: over "
            "{distance_km:.2f} km the loss is {loss_db:.1f} dB.",
            distance_km=row["distance_km"],
            loss_db=row["loss_db"],
            station=row["receiver"],
            excess_db=-margin_db,
        )
    elif margin_db < 0:
        verdict = Message(
            "path-exceeded",
            "The criterion is exceeded by {excess_db:.1f} dB: over {distance_km:.2f} km the loss "
            "is {loss_db:.1f} dB, and I/N at {station} is {i_over_n_db:.1f} dB.",
            excess_db=-margin_db,
            **values,
        )
    else:
        verdict = Message(
            "path-met",
            "The criterion is met by {margin_db:.1f} dB: over {distance_km:.2f} km the loss is "
            "{loss_db:.1f} dB, and I/N at {station} is {i_over_n_db:.1f} dB.",
            margin_db=margin_db,
            **values,
        )
    if "screen_height_m" not in row:
        return [verdict]
    screen = Message(
        "screen-needed",
        "A screen {distance_m:g} m from the receiver makes up the difference if it is "
        "{height_m:.1f} m high, {above_antenna_m:.1f} m above the antenna.",
        distance_m=options.screen_distance_m,
        height_m=row["screen_height_m"],
        above_antenna_m=row["screen_above_antenna_m"],
    )
    return [verdict, screen]
