"""Bands, their overlap, and thermal noise."""

import math
from typing import NamedTuple

# Both are exact in the SI. SciPy has them too, but takes a tenth of a second to import.
SPEED_OF_LIGHT_M_S, BOLTZMANN_J_K = 299_792_458.0, 1.380649e-23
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


def wavelength_m(frequency_mhz: float) -> float:
    return SPEED_OF_LIGHT_M_S / (frequency_mhz * 1e6)


def isotropic_area_db_m2(frequency_mhz: float) -> float:
    """The effective area of a 0 dBi antenna, λ²/4π."""
    return 10 * math.log10(wavelength_m(frequency_mhz) ** 2 / (4 * math.pi))


def noise_temperature_k(noise_figure_db: float) -> float:
    """The system temperature for which kTB equals k·293·B plus the noise figure."""
    return NOISE_FIGURE_REFERENCE_K * 10 ** (noise_figure_db / 10)


def noise_dbw(temperature_k: float, bandwidth_mhz: float) -> float:
    """Thermal noise, kTB."""
    return 10 * math.log10(BOLTZMANN_J_K * temperature_k * bandwidth_mhz * 1e6)
