"""separation-curve: the distance that two stations need, against one antenna's angle."""

from dataclasses import replace

import numpy as np

from geosharing.analysis.contours.station_pair import StationPair, co_channel
from geosharing.analysis.link.smooth_earth import FARTHEST_M
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.io.stations.layers import read_typical_station
from geosharing.messages.message import Message, phrase
from geosharing.options.separation_curve import CURVE, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import terrestrial_paths
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import aimed_at_platform
from geosharing.studies.layers.table import layer
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing
from geosharing.terrain.landscape import Site
from geosharing.terrain.zones import INLAND

_DISTANCES_M = np.geomspace(1, FARTHEST_M, 1500)
_VARIED = {
    "interferer-azimuth": phrase("the interferer's azimuth"),
    "interferer-elevation": phrase("the interferer's elevation"),
    "receiver-azimuth": phrase("the receiver's azimuth"),
    "receiver-elevation": phrase("the receiver's elevation"),
}


def run(options: Options) -> Result:
    station = _facing(read_typical_station(options, "receiver", keep_preset_frequency=True))
    interferer = _facing(read_typical_station(options, "interferer", station.frequency_mhz is None))
    transmitter = co_channel(interferer, station)
    terrestrial = terrestrial_paths(options).over_smooth(INLAND)
    site = Site(0.0, options.latitude_deg, station.height_m, receives=True)
    there = earth.travel(*site[:2], 90, _DISTANCES_M)
    places = Sites.at(terrestrial.ground, *there, interferer.height_m)
    losses = terrestrial.losses(transmitter.station, site, places)
    receiver = receiver_of(station.replacing(shielding_db=0), options)
    pair = StationPair(transmitter, receiver, terrestrial)
    facing = pair.aims(lambda: places, Sites.at(terrestrial.ground, *site[:3]))
    whose, angle = options.vary.split("-")
    end = 0 if whose == "interferer" else 1
    ahead_deg = (losses.back_azimuth_deg, losses.azimuth_deg)[end]
    rows = []
    for angle_deg in np.arange(
        0, (180 if angle == "azimuth" else 90) + 1e-9, options.angle_step_deg
    ):
        aims = list(facing)
        aims[end] = _turned(aims[end], angle, angle_deg, ahead_deg)
        margin_db = pair.loss_and_margin_db(losses, *aims)[1]
        for shielding_db in sorted(set(options.shielding_db)) or [station.shielding_db]:
            distance_m = _last_crossing_m(margin_db + shielding_db)
            row = {
                "shielding_db": shielding_db,
                "angle_deg": angle_deg,
                "distance_km": distance_m / 1000,
            }
            rows.append(row | {"clipped": distance_m >= _DISTANCES_M[-1]})
    rows.sort(key=lambda row: row["shielding_db"])
    curve = layer(rows, CURVE)
    if curve.clipped.any():
        journal.warn(
            "distances-clipped",
            "Distances are clipped at {distance_km:g} km.",
            distance_km=FARTHEST_M / 1000,
        )
    own = curve[curve.shielding_db == curve.shielding_db.min()]
    far, near = own.loc[own.distance_km.idxmax()], own.loc[own.distance_km.idxmin()]
    summary = Message(
        "separation-range",
        "With {shielding_db:g} dB of shielding, {interferer} and {receiver} need from "
        "{farthest_km:.3g} km ({angle} at {farthest_deg:g}°) down to {nearest_km:.3g} km (at "
        "{nearest_deg:g}°).",
        shielding_db=far.shielding_db,
        interferer=interferer.name,
        receiver=station.name,
        farthest_km=far.distance_km,
        angle=_VARIED[options.vary],
        farthest_deg=far.angle_deg,
        nearest_km=near.distance_km,
        nearest_deg=near.angle_deg,
    )
    return Result({"curve": curve}, summary=[summary], headline="curve")


def _facing(station: GroundStation) -> GroundStation:
    if (aimed_at_platform(station).satellite_lon_deg, station.platform_lon) != (None, None):
        raise station.refuse(
            "separation-curve-fixed-target",
            "the curve is for no place in particular; give elevation_deg instead",
        )
    return station.replacing(azimuth_deg=None)


def _turned(aim: Pointing, angle: str, angle_deg: float, ahead_deg: Floats) -> Pointing:
    if angle == "elevation":
        return replace(aim, elevation_deg=angle_deg)
    return replace(aim, azimuth_deg=ahead_deg + angle_deg - aim.beam.squint_deg)


def _last_crossing_m(margin_db: Floats) -> float:
    if not (short := np.flatnonzero(margin_db < 0)).size:
        return 0.0
    around = slice(short[-1], short[-1] + 2)
    return float(np.interp(0, margin_db[around], _DISTANCES_M[around]))
