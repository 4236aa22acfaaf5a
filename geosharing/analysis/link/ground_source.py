"""A ground transmitter as a source: the terrestrial path from its antenna to any place."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from geosharing.analysis.link.sources import Arrival, Field
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, Values, from_db
from geosharing.propagation.model import Losses
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing, Ray
from geosharing.systems.transmitters import Transmitter


def terrestrial_arrival(
    fed_dbw: Values,
    gain_dbi: Floats,
    losses: Losses,
    clutter_db: Values,
    transmitter: GroundStation,
    ray: Ray,
) -> Arrival:
    """`ray` leaves the receiver. Of `transmitter`, only the frequency is used."""
    area_db_m2 = isotropic_area_db_m2(transmitter.needed("frequency_mhz"))
    return arrival_by_carrier(fed_dbw, gain_dbi, losses, clutter_db, area_db_m2, ray)


def arrival_by_carrier(
    fed_dbw: Values,
    gain_dbi: Floats,
    losses: Losses,
    clutter_db: Values,
    area_db_m2: Values,
    ray: Ray,
) -> Arrival:
    """The same for paths on several frequencies, given the isotropic area at each."""

    def spreading_m2(receiver_dbi: Values) -> Floats:
        basic_db = losses.loss_db(gain_dbi + receiver_dbi).astype(float)
        return from_db(basic_db + clutter_db + area_db_m2)

    elevation_deg, eirp_w = np.asarray(ray.elevation_deg), from_db(fed_dbw + gain_dbi)[None]
    angles = elevation_deg, elevation_deg, lambda: np.asarray(ray.azimuth_deg)
    return Arrival(eirp_w, spreading_m2(0.0), *angles, spreading_m2)


def outward(losses: Losses) -> Ray:
    """Each path's direction as it leaves the site that the losses were computed from."""
    return Ray(losses.azimuth_deg, losses.elevation_deg)


def back(losses: Losses) -> Ray:
    """Each path's direction as it leaves its far end."""
    return Ray(losses.back_azimuth_deg, losses.back_elevation_deg)


@dataclass(frozen=True, eq=False)
class GroundSource:
    """The transmitter's antenna pattern, the propagation model's loss and terminal clutter."""

    holds_a_map: ClassVar[bool] = True

    emitter: Transmitter
    terrestrial: TerrestrialPaths

    @cached_property
    def site(self) -> Sites:
        return Sites.at(self.terrestrial.ground, *site_of(self.emitter.station)[:3])

    @property
    def position_m(self) -> Floats:
        return self.site.position_m

    @cached_property
    def aim(self) -> Pointing:
        station = self.emitter.station
        return Pointing.of(
            station, lambda: (station.lon, station.lat, float(self.site.altitude_m[0]))
        )

    def field(self, places: Places) -> Field:
        station = self.emitter.station
        losses = self.terrestrial.losses(station, site_of(station), places)
        clutter_db = self.terrestrial.clutter_db(station.height_m)

        def arrival(batch: slice, sites: Sites) -> Arrival:
            own = losses[batch]
            gain_dbi = self.aim.radiated_gain_dbi(outward(own))
            fed_dbw = self.emitter.fed_dbw
            return terrestrial_arrival(fed_dbw, gain_dbi, own, clutter_db, station, back(own))

        return arrival
