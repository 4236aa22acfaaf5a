"""Bands, their overlap, and thermal noise."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.constants import Boltzmann, speed_of_light

from geosharing.arrays import Floats

NOISE_FIGURE_REFERENCE_K = 293.0  # as in ITU-R F.1609


class Band(NamedTuple):
    """A stretch of spectrum. An emission's power is flat over its band."""

    low_mhz: float
    high_mhz: float

    @classmethod
    def around(cls, frequency_mhz: float, bandwidth_mhz: float) -> "Band":
        return cls(frequency_mhz - bandwidth_mhz / 2, frequency_mhz + bandwidth_mhz / 2)

    @property
    def width_mhz(self) -> float:
        return self.high_mhz - self.low_mhz

    @property
    def centre_mhz(self) -> float:
        return (self.low_mhz + self.high_mhz) / 2

    def share_in(self, other: "Band") -> float:
        """The fraction of this emission's power that falls in `other`."""
        overlap_mhz = min(self.high_mhz, other.high_mhz) - max(self.low_mhz, other.low_mhz)
        # Adjacent channels overlap by a rounding error.
        return overlap_mhz / self.width_mhz if overlap_mhz > 1e-9 else 0.0

    def densest_share(self, bandwidth_mhz: float) -> float:
        """The most of this emission that a window can hold; a narrower emission counts whole."""
        return min(1.0, bandwidth_mhz / self.width_mhz)


class ReusedBand(Band):
    """The band of one colour of beams, where neighbouring beams take different channels.

    Which colour is on a victim's channel is not known, so each is tried in turn.
    """

    colour: int
    colours: int

    @classmethod
    def of(cls, band: Band, colour: int, colours: int) -> "ReusedBand":
        reused = cls(*band)
        reused.colour, reused.colours = colour, colours
        return reused


def by_colour(shares: Floats, bands: Sequence[Band], window_mhz: float) -> Floats:
    """The rows of `shares` (a column per band), once for each colour being the one that counts.

    A window wider than the channel has room for others, and each is taken to fill that room.
    """
    colour, colours = (
        np.array([getattr(band, name, plain) for band in bands], int)
        for name, plain in (("colour", 0), ("colours", 1))
    )
    room = np.clip([window_mhz / band.width_mhz - 1 for band in bands], 0, 1)
    turns = range(math.lcm(*np.unique(colours).tolist()))
    return np.concatenate([shares * np.where(turn % colours == colour, 1, room) for turn in turns])


def window_shares(bands: Sequence[Band], bandwidth_mhz: float) -> Floats:
    """Each emission's share (columns) in every window (rows) that could hold the most power.

    The power in a sliding window peaks with one of its edges on the edge of an emission.
    """
    distinct = sorted(set(bands))
    windows = [Band(band.low_mhz, band.low_mhz + bandwidth_mhz) for band in distinct]
    windows += [Band(band.high_mhz - bandwidth_mhz, band.high_mhz) for band in distinct]
    shares = np.array([[band.share_in(window) for band in distinct] for window in windows])
    shares = np.unique(shares.round(12), axis=0)
    unbeaten = [row for row in shares if (shares >= row).all(axis=1).sum() == 1]
    column = {band: number for number, band in enumerate(distinct)}
    return by_colour(np.array(unbeaten)[:, [column[band] for band in bands]], bands, bandwidth_mhz)


def wavelength_m(frequency_mhz: float) -> float:
    return speed_of_light / (frequency_mhz * 1e6)


def isotropic_area_db_m2(frequency_mhz: float) -> float:
    """The effective area of a 0 dBi antenna, λ²/4π."""
    return 10 * math.log10(wavelength_m(frequency_mhz) ** 2 / (4 * math.pi))


def noise_temperature_k(noise_figure_db: float) -> float:
    """The system temperature for which kTB equals k·293·B plus the noise figure."""
    return NOISE_FIGURE_REFERENCE_K * 10 ** (noise_figure_db / 10)


def noise_dbw(temperature_k: float, bandwidth_mhz: float) -> float:
    """Thermal noise, kTB."""
    return 10 * math.log10(Boltzmann * temperature_k * bandwidth_mhz * 1e6)
