"""Spot beams of a satellite: their patterns, and their sum towards the ground."""

import math
from dataclasses import dataclass

import numpy as np
from numpy import float32 as f32
from scipy.spatial import KDTree

from geosharing.arrays import Floats, Ints
from geosharing.radio.sky import table_place, tabled_gain
from geosharing.runtime.kernels import kernel, vector_kernel

_MAIN_LOBE_END, _PLATEAU_END = 2.58, 6.32  # a and b, in half beamwidths


def peak_gain_dbi(beamwidth_deg: float) -> float:
    """When only the 3 dB width is known (ITU-R F.699, recommends 4.2)."""
    return 44.5 - 20 * math.log10(beamwidth_deg)


def discrimination_db(
    pattern: str, off_axis_deg: Floats, beamwidth_deg: float, peak_dbi: float, sidelobe_db: float
) -> Floats:
    """A circular beam's gain below its peak.

    `parabolic` falls to a floor (ITU-R IS.1143, Annex 1 §2.4.2), `s672` is recommends 1 of
    ITU-R S.672-4, and `s1528` is recommends 1.2 of ITU-R S.1528.
    """
    x = off_axis_deg / (beamwidth_deg / 2)
    if pattern == "parabolic":
        return np.maximum(-3 * x**2, sidelobe_db)
    main_db = -3 * x ** (2 if pattern == "s672" else 1.5)
    side_db = sidelobe_db - 25 * np.log10(np.maximum(x / _PLATEAU_END, 1))
    far_dbi = np.where(off_axis_deg <= 90, 0, max(0, 15 + sidelobe_db + peak_dbi / 4))
    side_db = np.where(x > _PLATEAU_END, np.maximum(side_db, far_dbi - peak_dbi), side_db)
    return np.where(x <= _MAIN_LOBE_END, main_db, side_db)


def ring_layout(count: int, edge_deg: float) -> tuple[Floats, Floats, float]:
    """Off-nadir angles, azimuths and the 3 dB width of beams that cover a cone in rings."""
    if count == 1:
        return np.zeros(1), np.zeros(1), 2 * edge_deg
    centred = count >= 5
    rings = max(1, round((math.sqrt(12 * count - 3) - 3) / 6))  # as in a hexagon of 1, 7, 19, ...
    ring = np.arange(rings + 1)
    sizes = np.diff(np.round((count - centred) * ring * (ring + 1) / (rings * (rings + 1))))
    pitch_deg = edge_deg / (rings + (0.3 if centred else 0.7))
    beams = [(0.0, 0.0)] * centred + [
        (k * pitch_deg, 360 * (n + k % 2 / 2) / size)
        for k, size in enumerate(sizes.astype(int), 1)
        for n in range(size)
    ]
    off_nadir_deg, azimuth_deg = np.array(beams).T
    tilt_deg, turn_deg = np.meshgrid(np.linspace(0, edge_deg, 200), np.arange(0, 360, 1.0))
    centres = KDTree(beam_axes(off_nadir_deg, azimuth_deg).T)
    chords, _ = centres.query(beam_axes(tilt_deg.ravel(), turn_deg.ravel()).T)
    return off_nadir_deg, azimuth_deg, 4 * math.degrees(math.asin(chords.max() / 2))


def beam_axes(off_nadir_deg: Floats, azimuth_deg: Floats) -> Floats:
    """Unit vectors (3, n): ahead, right, down."""
    tilt, turn = np.radians(off_nadir_deg), np.radians(azimuth_deg)
    return np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])


@dataclass(frozen=True, eq=False)
class SpotBeams:
    """Each beam radiates between `low` and `high`, drawn anew at each step if they differ."""

    axes: Floats
    tables: Floats  # the distinct patterns
    table_of: Ints
    low_eirp: Floats
    high_eirp: Floats

    def eirp(self, direction: Floats, keys: Ints) -> Floats:
        """Σ E·G³ of IS.1143, eq. (1). Equal keys draw equal loads."""
        beams = self.axes.astype(f32), self.tables, self.table_of
        loads = self.low_eirp.astype(f32), (self.high_eirp - self.low_eirp).astype(f32)
        return _summed(*beams, *loads, np.ascontiguousarray(direction, f32), keys)


@kernel
def draw(key: int, stream: int) -> float:
    """A uniform number in [0, 1) that depends on its arguments alone (SplitMix64's mixer).

    So every station finds a beam at the same load, however the run is cut into pieces.
    """
    x = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    x += np.uint64(stream) * np.uint64(0xD1B54A32D192ED03)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(x >> np.uint64(11)) * 2.0**-53


@kernel
def draws(keys: Ints, stream: int) -> Floats:
    return np.array([draw(key, stream) for key in keys])


@vector_kernel
def _summed(
    axes: Floats,
    tables: Floats,
    table_of: Ints,
    low: Floats,
    span: Floats,
    direction: Floats,
    keys: Ints,
) -> Floats:
    count = direction.shape[1]
    total, gains = np.zeros(count, f32), np.empty(count, f32)
    x, y, z = direction[0], direction[1], direction[2]
    for beam in range(len(low)):
        table, least, more = tables[table_of[beam]], low[beam], span[beam]
        ahead, right, down = axes[0, beam], axes[1, beam], axes[2, beam]
        for n in range(count):
            gains[n] = table_place(x[n] - ahead, y[n] - right, z[n] - down)
        for n in range(count):
            total[n] += least * tabled_gain(table, gains[n])
        if more:
            for n in range(count):
                total[n] += more * f32(draw(keys[n], beam + 1)) * tabled_gain(table, gains[n])
    return total
