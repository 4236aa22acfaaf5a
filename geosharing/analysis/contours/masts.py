"""The rows of a register that share a mast, as sources that share their paths."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from geosharing.analysis.contours.patches import Patches
from geosharing.analysis.link.ground_source import GroundSource, back, outward, terrestrial_arrival
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.sources import Arrival, Field, Source
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, from_db
from geosharing.radio.emissions import Emission
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

# Carriers this close share the paths of the lowest, which diffracts most: by 0.3 dB at the worst.
_CLOSE_FREQUENCIES = 1.02


def by_mast(emitters: Sequence[Emitter]) -> list[list[Emitter]]:
    """Each platform alone, and the ground transmitters by their place."""
    groups: dict[object, list[Emitter]] = {}
    for each in emitters:
        place = each.plane if isinstance(each, Transmitter) else id(each)
        groups.setdefault(place, []).append(each)
    return list(groups.values())


@dataclass(frozen=True, eq=False)
class Carriers(Transmitter):
    """Rows with one place, height and polarisation, and close frequencies. It is the lowest."""

    rows: Sequence[Transmitter] = ()

    @cached_property
    def bands(self) -> list[Emission]:
        return [row.bands[0] for row in self.rows]


def carriers_of(transmitters: Sequence[Transmitter]) -> list[Carriers]:
    groups: dict[object, list[list[Transmitter]]] = {}
    for each in sorted(transmitters, key=lambda each: each.bands[0].centre_mhz):
        runs = groups.setdefault((site_of(each.station), each.station.polarization), [])
        if (
            runs
            and each.bands[0].centre_mhz <= _CLOSE_FREQUENCIES * runs[-1][0].bands[0].centre_mhz
        ):
            runs[-1].append(each)
        else:
            runs.append([each])
    return [Carriers(run[0].station, rows=run) for runs in groups.values() for run in runs]


@dataclass(frozen=True, eq=False)
class CarrierSource:
    """Several ground sources in one, with one sweep of the terrain. It also takes `Patches`."""

    holds_a_map: ClassVar[bool] = True

    emitter: Carriers
    terrestrial: TerrestrialPaths

    @cached_property
    def rows(self) -> list[GroundSource]:
        return [GroundSource(row, self.terrestrial) for row in self.emitter.rows]

    @property
    def position_m(self) -> Floats:
        return self.rows[0].position_m

    def field(self, places: Places) -> Field:
        station = self.emitter.station
        if isinstance(places, Patches):
            losses = places.losses(self.terrestrial, station, site_of(station))
        else:
            losses = self.terrestrial.losses(station, site_of(station), places)
        clutter_db = self.terrestrial.clutter_db(station.height_m)

        def arrival(batch: slice, sites: Sites) -> Arrival:
            own, gains_dbi = losses[batch], []
            for row in self.rows:
                ray = outward(own)
                if isinstance(places, Patches):
                    ray = places.ray_to(row.aim, ray, own.distance_m, batch)
                gains_dbi.append(row.aim.radiated_gain_dbi(ray))
            fed_dbw, least_dbi = [row.fed_dbw for row in self.emitter.rows], np.min(gains_dbi, 0)
            common = terrestrial_arrival(fed_dbw[0], least_dbi, own, clutter_db, station, back(own))
            if len(self.rows) == 1:
                return common
            # Troposcatter loses more from a higher gain; that comes off each row's e.i.r.p.
            more_db = own.loss_db(np.array(gains_dbi)) - own.loss_db(least_dbi)
            return replace(common, eirp_w=from_db(np.array(fed_dbw)[:, None] + gains_dbi - more_db))

        return arrival


def mast_sources(radio_paths: RadioPaths, emitters: Sequence[Emitter]) -> list[Source]:
    """As `radio_paths.sources`, with one source for the rows that can share their paths."""
    sources = radio_paths.sources(platforms_in(emitters))
    for each in carriers_of([each for each in emitters if isinstance(each, Transmitter)]):
        assert radio_paths.terrestrial
        sources.append(CarrierSource(each, radio_paths.terrestrial))
    return sources
