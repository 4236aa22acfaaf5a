"""What an antenna gathers from many points in the sky, for many azimuths at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints, from_db
from geosharing.kernels import chunks, vector_kernel
from geosharing.radio.antennas import Antenna

# A pattern is tabulated against the square root of the chord from its axis. That needs no
# trigonometry, and crowds the nodes in the main lobe.
_NODES = 2048
_NODES_PER_ROOT = (_NODES - 2) / 2**0.5
_NODE_DEG = np.degrees(2 * np.arcsin(np.minimum((np.arange(_NODES) / _NODES_PER_ROOT) ** 2 / 2, 1)))
_PAIRS_AT_ONCE = 200_000


class Sky(NamedTuple):
    """Sources in groups, such as the satellites in view at each instant."""

    groups: int
    group: Ints
    direction: Floats  # unit vectors (3, n): east, north, up
    flux: Floats


def gain_table(gain_db: Callable[[Floats], Floats]) -> Floats:
    """A pattern that depends on the off-axis angle alone, for `tabled_gain`."""
    return from_db(gain_db(_NODE_DEG)).astype(f32)


@vector_kernel
def table_place(x: f32, y: f32, z: f32) -> f32:
    """Where a direction falls in a gain table, given its difference from the axis."""
    return min(np.sqrt(np.sqrt(x * x + y * y + z * z)) * f32(_NODES_PER_ROOT), f32(_NODES - 2))


@vector_kernel
def tabled_gain(table: Floats, place: f32) -> f32:
    node = np.uint32(place)
    low = table[node]
    return low + (table[node + np.uint32(1)] - low) * (place - f32(node))


@dataclass(frozen=True, eq=False)
class SkyAntenna:
    antenna: Antenna

    def _cuts_dbi(self) -> Floats:
        """The gain outwards from the axis: to the right, the left, and over the top."""
        level, behind = np.zeros(_NODES), _NODE_DEG > 90
        azimuth_deg = np.array([_NODE_DEG, -_NODE_DEG, 180.0 * behind])
        elevation_deg = np.array([level, level, np.where(behind, 180 - _NODE_DEG, _NODE_DEG)])
        return self.antenna.pattern(azimuth_deg, elevation_deg)

    @cached_property
    def _shape(self) -> tuple[Floats | None, float]:
        """The gain table if the pattern is round, as a dish's is; and half the beamwidth."""
        cuts_dbi, antenna = self._cuts_dbi(), self.antenna
        weaker = (cuts_dbi < cuts_dbi[:, :1] - 3).any(axis=0)
        is_round = np.allclose(cuts_dbi, cuts_dbi[0], atol=1e-3) and not (
            antenna.omnidirectional or antenna.electrical_tilt_deg
        )
        table = from_db(cuts_dbi[0]).astype(f32) if is_round else None
        return table, float(_NODE_DEG[weaker.argmax()]) if weaker.any() else 180.0

    @property
    def half_beamwidth_deg(self) -> float:
        """To 3 dB down, in the narrower plane."""
        return self._shape[1]

    def gathered(
        self, sky: Sky, azimuth_deg: Floats, elevation_deg: float, main_beam_loss_db: float = 0.0
    ) -> Floats:
        """Σ flux × gain for each group (rows) and each azimuth of the antenna (columns).

        `main_beam_loss_db` applies within the 3 dB beamwidth: P of ITU-R IS.1143, eq. (1).
        """
        table, half_deg = self._shape
        edge = float(from_db(self.antenna.peak_dbi - 3))
        kept = float(from_db(-main_beam_loss_db)) if half_deg < 180 else 1.0
        total = np.zeros((sky.groups, len(azimuth_deg)))
        if table is not None:
            phi, theta = np.radians(azimuth_deg), np.radians(elevation_deg)
            east, north = (np.cos(theta) * each(phi) for each in (np.sin, np.cos))
            axes = east.astype(f32), north.astype(f32), f32(np.sin(theta))
            direction = np.ascontiguousarray(sky.direction, f32)
            _gather(table, *axes, sky.group, direction, sky.flux, f32(edge), f32(kept), total)
            return total
        turns_deg = azimuth_deg[:1] if self.antenna.omnidirectional else azimuth_deg
        for part in chunks(len(sky.flux), max(1, _PAIRS_AT_ONCE // len(turns_deg))):
            east, north, up = sky.direction[:, part, None]
            off_deg = np.degrees(np.arctan2(east, north)) - turns_deg
            up_deg = np.degrees(np.arcsin(np.clip(up, -1, 1)))
            gain = from_db(self.antenna.gain_dbi(off_deg, up_deg, elevation_deg))
            gain = np.where(gain > edge, gain * kept, gain)
            np.add.at(total, sky.group[part], sky.flux[part, None] * gain)
        return total


@vector_kernel
def _gather(
    table: Floats,
    east: Floats,
    north: Floats,
    up: f32,
    group: Ints,
    direction: Floats,
    flux: Floats,
    edge: f32,
    kept: f32,
    total: Floats,
) -> None:
    gains = np.empty(len(east), f32)
    for n in range(len(flux)):
        x, y, z = direction[0, n], direction[1, n], direction[2, n] - up
        for k in range(len(east)):
            gains[k] = table_place(x - east[k], y - north[k], z)
        for k in range(len(east)):
            gains[k] = tabled_gain(table, gains[k])
        row, strength = group[n], flux[n]
        for k in range(len(east)):
            total[row, k] += strength * (gains[k] * kept if gains[k] > edge else gains[k])
