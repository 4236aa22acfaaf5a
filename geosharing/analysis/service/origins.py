"""Masts and platforms: what each sends to a terminal, whichever way the terminal faces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from geosharing.analysis.link.ground_source import GroundSource, back, outward, terrestrial_arrival
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.analysis.service.terminal import Terminal
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.propagation.model import Losses
from geosharing.runtime.threads import chunks
from geosharing.systems.transmitters import Transmitter

_BEAM_VALUES_AT_ONCE = 4_000_000


class Incident(NamedTuple):
    """What arrives from one mast or platform. Places are the last axis. It is a `Direction`."""

    azimuth_deg: Floats  # from the terminal
    elevation_deg: Floats
    ridge_rise_deg: Floats
    level_dbw: Floats  # of each carrier at a terminal of 0 dBi, with all its sectors or beams

    def at(self, places: Any) -> "Incident":
        return Incident(*(each[..., places] for each in self))


class Wanted(NamedTuple):
    """Of each carrier (rows), as the server of a terminal that faces it."""

    signal_dbw: Floats  # from its strongest sector or beam
    rest_dbw: Floats  # from its other sectors or beams, as `level_dbw`
    # What the wanted path loses beyond the path as taken for interference. The other carriers of
    # its mast travel the same path at the same moment, so they lose it too.
    fade_db: Floats
    beam: Ints  # the strongest, among the platform's; 0 from a mast

    @classmethod
    def nothing(cls, shape: tuple[int, ...]) -> "Wanted":
        signal_dbw, rest_dbw = np.full((2, *shape), -np.inf, np.float32)
        return cls(signal_dbw, rest_dbw, np.zeros(shape, np.float32), np.zeros(shape, np.int32))

    def at(self, index: Any) -> "Wanted":
        return Wanted(*(each[index] for each in self))

    def put(self, index: Any, values: "Wanted") -> None:
        for own, new in zip(self, values, strict=True):
            own[index] = new


Field = Callable[[slice, Sites], tuple[Incident, Wanted | None]]


@dataclass(frozen=True, eq=False)
class Mast:
    """Transmitters that share one sweep of the terrain, on the frequency of the first."""

    carriers: Ints  # their numbers in the study
    rows: Sequence[Transmitter]
    interfering: TerrestrialPaths
    wanted: TerrestrialPaths | None  # None if they are foreign

    def field(self, terminal: Terminal, places: Places, known: Losses | None = None) -> Field:
        """`known` are the losses on its `interfering` paths, if they have been worked out."""
        station = self.rows[0].station
        losses = wanted_losses = known or self.interfering.losses(station, site_of(station), places)
        if self.wanted not in (None, self.interfering):
            wanted_losses = self.wanted.losses(station, site_of(station), places)
        clutter_db = self.interfering.clutter_db(station.height_m)
        aims = [GroundSource(row, self.interfering).aim for row in self.rows]

        def field(batch: slice, sites: Sites) -> tuple[Incident, Wanted | None]:
            own = losses[batch]
            out, ray = outward(own), back(own)
            shape = len(aims), sites.count
            level_dbw, wanted = np.empty(shape, np.float32), Wanted.nothing(shape)
            for number, (row, aim) in enumerate(zip(self.rows, aims, strict=True)):
                band, all_dbi = row.bands[0], aim.radiated_gain_dbi(out)
                intake_db = terminal.intake_db_m2(band)
                # Troposcatter loses least into 0 dBi, so this holds however the terminal faces.
                arrival = terrestrial_arrival(row.fed_dbw, all_dbi, own, clutter_db, station, ray)
                level_dbw[number] = to_db(arrival.flux_w_m2[0]) + intake_db
                if self.wanted is None:
                    continue
                best_dbi = all_dbi
                if aim.sector_count > 1:
                    best_dbi = aim.gain_dbi(out)
                    rest = np.maximum(1 - from_db(best_dbi - all_dbi), 0)
                    wanted.rest_dbw[number] = level_dbw[number] + to_db(rest)
                if (serving := row.station.serving) is not row.station:
                    best_dbi = replace(aim, station=serving).gain_dbi(out)
                gain_dbi = terminal.facing(band, ray).gain_dbi(ray)
                fade_db = wanted_losses[batch].loss_db(best_dbi + gain_dbi) - own.loss_db(all_dbi)
                more_db = best_dbi - all_dbi + gain_dbi - fade_db
                wanted.signal_dbw[number] = level_dbw[number] + more_db
                wanted.fade_db[number] = fade_db
            angles_deg = own.back_azimuth_deg, own.back_elevation_deg
            incident = Incident(*angles_deg, np.zeros(sites.count, np.float32), level_dbw)
            return incident, wanted if self.wanted else None

        return field


@dataclass(frozen=True, eq=False)
class Beams:
    """A platform, whose carriers are its colours or channels."""

    carriers: Ints  # their numbers in the study
    source: PlatformSource
    foreign: bool

    def field(self, terminal: Terminal, places: Places) -> Field:
        arrivals, bands = self.source.field(places), self.source.emitter.bands
        intake_db = np.array([[terminal.intake_db_m2(band)] for band in bands])

        def field(batch: slice, sites: Sites) -> tuple[Incident, Wanted | None]:
            nothing = Wanted.nothing((len(bands), sites.count))
            if (arrival := arrivals(batch, sites)) is None:
                zeros = np.zeros(sites.count, np.float32)
                hidden = Incident(zeros, zeros, zeros, nothing.signal_dbw)
                return hidden, None if self.foreign else nothing
            rise_deg = np.broadcast_to(arrival.ridge_rise_deg, sites.count)
            level_dbw = to_db(arrival.flux_w_m2) + intake_db
            incident = Incident(arrival.azimuth_deg, arrival.elevation_deg, rise_deg, level_dbw)
            if self.foreign:
                return incident, None
            best_w, rest_w, beam = self._strongest_beams(sites)
            path_db = intake_db - to_db(arrival.spreading_m2)
            gain_dbi = [terminal.facing(band, incident).gain_dbi(incident) for band in bands]
            signal_dbw = to_db(best_w) + path_db + gain_dbi
            return incident, Wanted(signal_dbw, to_db(rest_w) + path_db, nothing.fade_db, beam)

        return field

    def _strongest_beams(self, sites: Sites) -> tuple[Floats, Floats, Ints]:
        """In each band: the e.i.r.p. of the strongest beam, that of the others, and its number."""
        platform = self.source.emitter
        ray_m = sites.position_m - platform.position_m
        directions = (ray_m / np.linalg.norm(ray_m, axis=0)).astype(np.float32)
        best_w, rest_w = np.empty((2, len(platform.bands), sites.count))
        beam = np.empty(best_w.shape, np.int32)
        for part in chunks(sites.count, max(_BEAM_VALUES_AT_ONCE // len(platform.channel), 1)):
            eirp_w = platform.beam_eirp_w(np.ascontiguousarray(directions[:, part]))
            for band in range(len(platform.bands)):
                beams = np.flatnonzero(platform.channel == band)
                own_w = eirp_w[beams]
                strongest = own_w.argmax(axis=0), np.arange(own_w.shape[1])
                best_w[band, part], beam[band, part] = own_w[strongest], beams[strongest[0]]
                own_w[strongest] = 0
                rest_w[band, part] = own_w.sum(axis=0)
        return best_w, rest_w, beam


Origin = Mast | Beams
