"""The rows of one mast or platform against a limit on their e.i.r.p. or their power."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry import earth, gso
from geosharing.geometry.plane import disc
from geosharing.geometry.refraction import effective_radius_m
from geosharing.radio.emissions import window_shares
from geosharing.rules.conditions import EmissionLimit
from geosharing.rules.out_of_band import out_of_band_attenuation_db
from geosharing.runtime import journal
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import Pointing, Ray
from geosharing.systems.transmitters import Emitter, Transmitter

_FIRST_STEP_DEG, _ZOOMS, _REFINED, _TIGHT = 1.0, 9, 100, 1000
_HORIZON_M = np.geomspace(100, 50_000, 200)
_LOWEST_ARC_DEG = -1.0  # refraction shows satellites a little below the horizon


def pointing_of(transmitter: Transmitter, environment: Environment) -> Pointing:
    station = transmitter.station
    return Pointing.of(
        station, lambda: (station.lon, station.lat, _altitude_m(transmitter, environment))
    )


def beam_elevation_deg(aim: Pointing) -> float | None:
    """None for a dish that may point anywhere."""
    if aim.elevation_deg is None:
        return None
    if array := aim.station.antenna.array:
        return array.steering_top_deg
    return float(np.max(aim.elevation_deg)) + aim.beam.uptilt_deg


def _altitude_m(emitter: Emitter, environment: Environment) -> float:
    if isinstance(emitter, Platform):
        return 1000 * emitter.station.altitude_km
    place = np.array([[emitter.station.lon], [emitter.station.lat]])
    return float(environment.heights_m(*place)[0]) + emitter.station.height_m


@dataclass(frozen=True, eq=False)
class EmissionCheck:
    """Directions are arrays (2, n) of azimuth and elevation, in degrees, from the station."""

    emitters: Sequence[Emitter]
    rule: EmissionLimit
    environment: Environment

    @cached_property
    def margin_db(self) -> float:
        """Infinite if the station radiates nothing that the rule is about."""
        return -float(to_db(self._used(self.worst_directions).max()))

    @cached_property
    def shares(self) -> list[Floats]:
        """Per emitter, how much of each of its bands (columns) counts in each window (rows)."""
        rule, bands = self.rule, [band for each in self.emitters for band in each.bands]
        if rule.bandwidth_khz is None:  # carriers that overlap are one emission
            shares = np.array(
                [[float(one.share_in(other) > 0) for other in bands] for one in bands]
            )
        elif rule.protected_mhz:  # every channel spills into the same window
            shares = np.array([[band.densest_share(rule.bandwidth_khz / 1000) for band in bands]])
        else:
            shares = window_shares(bands, rule.bandwidth_khz / 1000)
            within = np.array([sum(map(band.share_in, rule.bands_mhz)) for band in bands])
            shares = np.minimum(shares, within) if within.any() else shares
        own = np.split(shares, np.cumsum([len(each.bands) for each in self.emitters])[:-1], axis=1)
        return [
            share * from_db(-out_of_band_attenuation_db(each, rule.protected_mhz))
            for share, each in zip(own, self.emitters, strict=True)
        ]

    @cached_property
    def worst_directions(self) -> Floats:
        """A lattice and the beams' axes are tried, and the worst of them refined."""
        if self.rule.towards in ("antenna", "beam-near-arc"):
            return self._ranked[:, :1]
        best = self._ranked[:, :_REFINED]
        square = np.mgrid[-1:1:7j, -1:1:7j].reshape(2, 1, -1)
        for step_deg in _FIRST_STEP_DEG / 2.5 ** np.arange(_ZOOMS):
            tried = self._allowed((best[:, :, None] + step_deg * square).reshape(2, -1))
            used = self._used(tried).reshape(best.shape[1], -1)
            best = tried.reshape(2, *used.shape)[:, np.arange(len(used)), used.argmax(axis=1)]
        return best

    @property
    def tight_directions(self) -> Floats:
        return np.hstack([self.worst_directions, self._ranked[:, :_TIGHT]])

    @cached_property
    def _ranked(self) -> Floats:
        """The first directions to try, the worst first."""
        tried = self._beams
        if self.rule.towards not in ("antenna", "beam-near-arc"):
            lattice = np.mgrid[0:360:_FIRST_STEP_DEG, -90:90.1:_FIRST_STEP_DEG].reshape(2, -1)
            unique = np.unique([1, 1j] @ self._allowed(np.hstack([tried, lattice])))
            tried = np.array([unique.real, unique.imag])
        return tried[:, np.argsort(-self._used(tried), kind="stable")]

    def uses(self, number: int, directions: Floats, by_beam: bool = False) -> Floats:
        """The share of the limit that each band, or beam, of an emitter takes, by direction."""
        emitter = self.emitters[number]
        if isinstance(emitter, Transmitter):
            gain_dbi: Floats = np.zeros(directions.shape[1])
            if self.rule.towards != "antenna":
                gain_dbi = self._aims[number].radiated_gain_dbi(Ray(*directions))
            radiated_w = from_db(emitter.fed_dbw + gain_dbi)[None]
        elif self.rule.towards == "antenna":
            power_dbw = [emitter.band_power_dbw(band) for band in range(len(emitter.bands))]
            fed_dbw = np.asarray(emitter.power_dbw if by_beam else power_dbw)
            fed_w = from_db(fed_dbw - emitter.station.feeder_loss_db)
            radiated_w = np.outer(fed_w, np.ones(directions.shape[1]))
        else:
            eirp_w = emitter.beam_eirp_w if by_beam else emitter.eirp_w
            radiated_w = eirp_w(self._vectors(directions))
        return radiated_w * from_db(-self._level_dbw(number, directions))

    def _used(self, directions: Floats) -> Floats:
        uses = (share @ self.uses(n, directions) for n, share in enumerate(self.shares))
        return np.max(sum(uses), axis=0)

    def _level_dbw(self, number: int, directions: Floats) -> Floats:
        """Infinite where the rule sets none."""
        rule, elevation_deg = self.rule, directions[1]
        level_dbw = np.full(directions.shape[1], rule.level_dbw[0])
        if rule.towards == "by-elevation":
            own_deg = beam_elevation_deg(self._aims[number])
            step = np.searchsorted(rule.angle_deg[1:-1], own_deg or 0)
            level_dbw[:] = min(rule.level_dbw) if own_deg is None else rule.level_dbw[step]
        elif rule.towards == "horizon":
            return np.interp(elevation_deg, rule.angle_deg, rule.level_dbw, right=np.inf)
        elif rule.towards == "gso-arc":
            off_deg = abs(gso.latitude_at_orbit_deg(self._position_m, self._vectors(directions)))
            level_dbw[(off_deg > rule.angle_deg[0]) | (elevation_deg < _LOWEST_ARC_DEG)] = np.inf
        elif rule.towards in ("near-arc", "beam-near-arc"):
            up = self._axes[2][:, None]
            off_deg = gso.separation_deg(up, self._position_m, self._vectors(directions))
            return np.interp(off_deg, rule.angle_deg, rule.level_dbw, right=np.inf)
        return level_dbw

    def _allowed(self, directions: Floats) -> Floats:
        """Each direction, moved to the nearest elevation that the rule is about."""
        azimuth_deg, elevation_deg = directions
        if self.rule.towards == "horizon":
            return np.array([azimuth_deg, np.interp(azimuth_deg, *self._horizon_deg, period=360)])
        lowest_deg = self.rule.angle_deg[0] - 90 if self.rule.towards == "off-nadir" else -90
        return np.array([azimuth_deg, np.clip(elevation_deg, lowest_deg, 90)])

    @cached_property
    def _beams(self) -> Floats:
        """Where the main beams point, or could."""
        found = []
        for number, each in enumerate(self.emitters):
            if isinstance(each, Platform):
                up = each.up[:, None]
                found.append([earth.azimuth_deg(up, each.axes), earth.elevation_deg(up, each.axes)])
                continue
            aim, azimuths_deg = self._aims[number], np.arange(0, 360, 0.5)
            if aim.azimuth_deg is not None and not each.station.antenna.omnidirectional:
                azimuths_deg = np.arange(aim.sector_count) * 360 / aim.sector_count
                azimuths_deg = azimuths_deg + np.max(aim.azimuth_deg) + aim.beam.squint_deg
            own_deg = beam_elevation_deg(aim)
            elevations_deg = np.arange(0, 90.1, 1) if own_deg is None else [own_deg]
            if array := each.station.antenna.array:  # any beam of its steering range
                aside_deg = np.linspace(-1, 1, 241) * array.steering_azimuth_deg
                azimuths_deg = np.unique(np.add.outer(azimuths_deg, aside_deg).round(1) % 360)
                elevations_deg = np.linspace(array.steering_bottom_deg, array.steering_top_deg, 41)
            found.append([each.ravel() for each in np.meshgrid(azimuths_deg, elevations_deg)])
        return np.hstack(found)

    @cached_property
    def _aims(self) -> dict[int, Pointing]:
        return {
            number: pointing_of(each, self.environment)
            for number, each in enumerate(self.emitters)
            if isinstance(each, Transmitter)
        }

    @cached_property
    def _axes(self) -> Floats:
        return earth.local_axes(self.emitters[0].station.lon, self.emitters[0].station.lat)

    @cached_property
    def _position_m(self) -> Floats:
        altitude_m = _altitude_m(self.emitters[0], self.environment)
        return earth.position_m(self._axes[2], altitude_m)[:, None]

    def _vectors(self, directions: Floats) -> Floats:
        north, east, up = earth.normals(*directions)
        return self._axes.T @ np.array([east, north, up])

    @cached_property
    def _horizon_deg(self) -> tuple[Floats, Floats]:
        """Azimuths, and the horizon's elevation at each. No. 21.8 counts a lower one as 0°."""
        azimuths_deg, emitter = np.arange(0, 360, 0.5), self.emitters[0]
        with journal.recording():
            foot = shapely.Point(0, 0).buffer(1)
            ground = self.environment.ground(emitter.plane, foot, also=disc(_HORIZON_M[-1]))
        places = earth.travel(
            emitter.station.lon, emitter.station.lat, azimuths_deg[:, None], _HORIZON_M
        )
        rise_m = ground.height_m(*places) - _altitude_m(emitter, self.environment)
        slope = rise_m / _HORIZON_M - _HORIZON_M / (2 * effective_radius_m(ground.refraction))
        return azimuths_deg, np.degrees(np.arctan(slope.max(axis=1).clip(0)))
