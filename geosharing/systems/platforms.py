"""A platform with its beams in place: what it radiates in each direction."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio import elliptical_beams, spot_beams
from geosharing.radio.emissions import Emission, spurious_limit_per_mhz, window_shares
from geosharing.radio.spectrum import Band
from geosharing.systems.stations import Beam, Haps

PEAK_PFD_BANDWIDTH_MHZ = 0.004


@dataclass(frozen=True, eq=False)
class Platform:
    """Arrays run over the beams. Vectors are Earth-centred."""

    kind: ClassVar[str] = "haps"

    station: Haps
    beam_names: list[str]
    aims_m: Floats  # (3, beams)
    power_dbw: Floats
    gain_dbi: Floats
    frequency_mhz: Floats
    colour: Ints  # from 0; all 0 without frequency reuse
    generated: bool
    beams: Sequence[Beam] = ()  # the user's rows, unless generated

    @cached_property
    def plane(self) -> Plane:
        return Plane(self.station.lon, self.station.lat)

    @cached_property
    def position_m(self) -> Floats:
        """A column vector."""
        return position_of(self.station)

    @cached_property
    def axes(self) -> Floats:
        rays = self.aims_m - self.position_m
        return rays / np.linalg.norm(rays, axis=0)

    @cached_property
    def aims_lonlat_deg(self) -> tuple[Floats, Floats]:
        return earth.geodetic(self.aims_m)[:2]

    @cached_property
    def _channels(self) -> tuple[Floats, Ints]:
        pairs = np.column_stack([self.frequency_mhz, self.colour])
        channels, channel = np.unique(pairs, axis=0, return_inverse=True)
        return channels, channel.ravel()

    @cached_property
    def bands(self) -> list[Emission]:
        """The channels in use. The spurious limit is for all the beams on a channel together."""
        width_mhz, colours = self.station.needed("bandwidth_mhz"), int(self.colour.max()) + 1
        return [
            Emission.of(
                Band.around(frequency_mhz, width_mhz),
                self.station.mask,
                spurious_limit_per_mhz(self.band_power_dbw(band), frequency_mhz),
                int(colour),
                colours,
            )
            for band, (frequency_mhz, colour) in enumerate(self._channels[0].tolist())
        ]

    @property
    def channel(self) -> Ints:
        """Each beam's place in `bands`."""
        return self._channels[1]

    def band_power_dbw(self, band: int) -> float:
        """The power of all the beams in one of `bands`."""
        return float(to_db(from_db(self.power_dbw[self.channel == band]).sum()))

    @cached_property
    def design(self) -> object:
        """Equal for platforms that radiate alike, wherever they are."""
        if not (self.generated and self.station.layout == "equal-footprint"):
            return id(self)
        columns = self.station.model_dump(exclude={"name", "lon", "lat", "administration"})
        return repr(columns), self.power_dbw.round(3).tobytes()

    @cached_property
    def finest_detail_deg(self) -> float:
        """The half beamwidth of the narrowest beam."""
        if self.station.pattern == "s672":
            cos_tilt = np.maximum(-self.up @ self.axes, 0.05)
            return float(elliptical_beams.half_beamwidths_deg(self.gain_dbi, cos_tilt)[0].min())
        return float(spot_beams.half_beamwidth_deg(self.gain_dbi.max()))

    @cached_property
    def up(self) -> Floats:
        return earth.normals(self.station.lon, self.station.lat)

    @cached_property
    def _peak_eirp_w(self) -> Floats:
        return from_db(self.power_dbw + self.gain_dbi - self.station.feeder_loss_db)

    @cached_property
    def _table(self) -> Floats:
        beams = self._peak_eirp_w, self.gain_dbi, self.station.near_sidelobe_db
        if self.station.pattern == "s672":
            return elliptical_beams.beam_table(self.axes, self.up, *beams)
        return spot_beams.beam_table(self.axes, *beams)

    def _eirp_w(self, beams: Ints, directions: Floats) -> Floats:
        if self.station.pattern == "isotropic":
            return np.full(directions.shape[1], self._peak_eirp_w[beams].sum())
        pattern = elliptical_beams if self.station.pattern == "s672" else spot_beams
        return pattern.summed_eirp_w(self._table[beams], directions)

    def eirp_w(self, directions: Floats) -> Floats:
        """The e.i.r.p. in each of `bands` (rows) towards unit vectors."""
        channels = (np.flatnonzero(self.channel == k) for k in range(len(self.bands)))
        return np.array([self._eirp_w(beams, directions) for beams in channels])

    def beam_eirp_w(self, directions: Floats) -> Floats:
        """The e.i.r.p. of each beam (rows) towards unit vectors."""
        each = np.arange(len(self.beam_names))[:, None]
        return np.array([self._eirp_w(beam, directions) for beam in each])

    def pfd_at_aims_dbw_m2(self, bandwidth_mhz: float) -> Floats:
        """The free-space pfd of all beams together, at each aim point."""
        eirp_w = (window_shares(self.bands, bandwidth_mhz) @ self.eirp_w(self.axes)).max(axis=0)
        range_m = np.linalg.norm(self.aims_m - self.position_m, axis=0)
        return to_db(eirp_w / spreading_area_m2(range_m))


def position_of(station: Haps) -> Floats:
    return earth.position_m(earth.normals(station.lon, station.lat), station.altitude_km * 1000)[
        :, None
    ]
