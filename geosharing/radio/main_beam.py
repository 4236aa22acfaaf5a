"""Where an antenna's main beam lies: electrical tilt, or a pattern file, takes it off the axis."""

import math
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats
from geosharing.radio.antennas import Antenna

_AT_PEAK_DB = 1e-3
_COARSE_DEG, _FINE_DEG = np.arange(-180, 181.0), np.arange(-100, 101) / 50


class MainBeam(NamedTuple):
    """The direction of the highest gain, from the axis that the antenna's mount points along."""

    squint_deg: float = 0.0  # clockwise
    uptilt_deg: float = 0.0

    @classmethod
    def of(cls, antenna: Antenna) -> "MainBeam":
        """Of several directions with the highest gain, the nearest to the axis."""
        beam = cls(0.0, 0.0 - antenna.electrical_tilt_deg)
        if antenna.is_dish or antenna.gain_dbi(*beam) >= antenna.peak_dbi - _AT_PEAK_DB:
            return beam
        for offsets_deg in (_COARSE_DEG, _FINE_DEG):
            up_deg = beam.uptilt_deg + offsets_deg / 2
            around_deg = (beam.squint_deg + offsets_deg + 180) % 360 - 180
            grid_deg = np.reshape(np.meshgrid(around_deg, up_deg[abs(up_deg) <= 90]), (2, -1))
            gain_dbi = antenna.gain_dbi(*grid_deg)
            highest_deg = grid_deg[:, gain_dbi >= gain_dbi.max() - 1e-9]
            beam = cls(*highest_deg[:, np.hypot(*highest_deg).argmin()].tolist())
        return beam

    def axes(self, mount_elevation_deg: float = 0.0) -> Floats:
        """Unit vectors to the beam's right, along it and above it, as rows.

        Their parts are to the right of the mount's azimuth, along that azimuth, and upwards.
        """
        cosine, sine = _cosine_and_sine(self.squint_deg)
        turned = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        return _raised(self.uptilt_deg) @ turned @ _raised(mount_elevation_deg)

    def pointing_deg(self, mount_elevation_deg: float) -> tuple[float, float]:
        """The beam's azimuth from the mount's own, and its elevation."""
        if not any(self):
            return 0.0, mount_elevation_deg
        azimuth_deg, elevation_deg = _angles_deg(self.axes(mount_elevation_deg)[1])
        return float(azimuth_deg), float(elevation_deg)

    def mount_deg(self, azimuth_deg: float, elevation_deg: float) -> tuple[float, float]:
        """The azimuth and elevation of the mount that put the beam in this direction."""
        if any(self):
            _, ahead, up = self.axes()[1]
            sine = math.sin(math.radians(elevation_deg)) / math.hypot(ahead, up)
            rise = math.asin(min(max(sine, -1), 1)) - math.atan2(up, abs(ahead))
            elevation_deg = math.degrees(rise if ahead >= 0 else -rise)
        return (azimuth_deg - self.pointing_deg(elevation_deg)[0]) % 360, elevation_deg

    def from_axis_deg(self, azimuth_deg: Floats, elevation_deg: Floats) -> tuple[Floats, Floats]:
        """Directions that are given from the beam, as the antenna's pattern takes them."""
        if not any(self):
            return azimuth_deg, elevation_deg
        turn, rise = np.radians(np.broadcast_arrays(azimuth_deg, elevation_deg))
        vectors = np.cos(rise) * np.sin(turn), np.cos(rise) * np.cos(turn), np.sin(rise)
        return _angles_deg(np.tensordot(self.axes().T, vectors, 1))


def _cosine_and_sine(angle_deg: float) -> tuple[float, float]:
    return math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))


def _raised(angle_deg: float) -> Floats:
    cosine, sine = _cosine_and_sine(angle_deg)
    return np.array([[1, 0, 0], [0, cosine, sine], [0, -sine, cosine]])


def _angles_deg(vectors: Floats) -> tuple[Floats, Floats]:
    right, ahead, up = vectors
    return np.degrees(np.arctan2(right, ahead)), np.degrees(np.arcsin(np.clip(up, -1, 1)))
