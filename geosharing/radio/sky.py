"""What an antenna gathers from many points in the sky, for many azimuths at once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints, from_db
from geosharing.radio.antennas import Antenna
from geosharing.radio.main_beam import MainBeam
from geosharing.radio.measured import OMNI_RIPPLE_DB
from geosharing.radio.sky_grid import NODES_DEG, gather_any
from geosharing.runtime.kernels import vector_kernel

# A pattern is tabulated against the square root of the chord from its axis. That needs no
# trigonometry, and crowds the nodes in the main lobe.
_NODES = 2048
_NODES_PER_ROOT = (_NODES - 2) / 2**0.5
_NODE_DEG = np.degrees(2 * np.arcsin(np.minimum((np.arange(_NODES) / _NODES_PER_ROOT) ** 2 / 2, 1)))
# Azimuths and elevations outwards from the axis: right, aslant, up, left and down.
_OFF, _ROLL = np.radians(_NODE_DEG), np.radians([[0], [45], [90], [180], [270]])
_CUTS_DEG = (
    np.degrees(np.arctan2(np.sin(_OFF) * np.cos(_ROLL), np.cos(_OFF))),
    np.degrees(np.arcsin(np.sin(_OFF) * np.sin(_ROLL))),
)
_FEW_AZIMUTHS = 8
_NO_GAIN = np.zeros(_NODES, f32)


class Sky(NamedTuple):
    """Sources in groups, such as the satellites in view at each instant."""

    groups: int
    group: Ints
    direction: Floats  # unit vectors (3, n): east, north, up
    flux: Floats

    def part(self, own: slice) -> "Sky":
        return Sky(self.groups, self.group[own], self.direction[:, own], self.flux[own])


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


class _Shape(NamedTuple):
    table: Floats | None  # if the pattern is round, as a dish's is
    floor_from: float  # the off-axis angle in radians beyond which the gain is constant
    half_beamwidth_deg: float


@dataclass(frozen=True, eq=False)
class SkyAntenna:
    antenna: Antenna

    @cached_property
    def beam(self) -> MainBeam:
        return MainBeam.of(self.antenna)

    @cached_property
    def is_directional(self) -> bool:
        """An omnidirectional antenna's file may have a ripple, which does not make it a beam."""
        if self.antenna.is_dish or self.antenna.omnidirectional:
            return self.antenna.is_dish
        around_dbi = self.antenna.gain_dbi(np.arange(-180, 180.0), self.beam.uptilt_deg)
        return bool(np.ptp(around_dbi) > OMNI_RIPPLE_DB)

    def about_beam_dbi(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        """The gain at these angles from the main beam."""
        return self.antenna.gain_dbi(*self.beam.from_axis_deg(azimuth_deg, elevation_deg))

    @cached_property
    def _shape(self) -> _Shape:
        cuts_dbi, antenna = self.about_beam_dbi(*_CUTS_DEG), self.antenna
        weaker = (cuts_dbi < cuts_dbi[:, :1] - 3).any(axis=0)
        is_round = np.ptp(cuts_dbi, axis=0).max() < 1e-3 and not (
            antenna.omnidirectional or any(self.beam)
        )
        varies = np.flatnonzero(abs(cuts_dbi[0] - cuts_dbi[0, -1]) > 1e-9)
        return _Shape(
            from_db(cuts_dbi[0]).astype(f32) if is_round else None,
            math.radians(_NODE_DEG[varies.max(initial=0) + 1]),
            float(_NODE_DEG[weaker.argmax()]) if weaker.any() else 180.0,
        )

    @property
    def half_beamwidth_deg(self) -> float:
        """To 3 dB down, in the narrower plane."""
        return self._shape.half_beamwidth_deg

    def gathered(
        self, sky: Sky, azimuth_deg: Floats, elevation_deg: float, main_beam_loss_db: float = 0.0
    ) -> Floats:
        """Σ flux × gain for each group (rows) and each azimuth of the antenna (columns).

        The angles are those of its mount, and the azimuths ascend from 0° to below 360°.
        `main_beam_loss_db` applies within the 3 dB beamwidth: P of ITU-R IS.1143, eq. (1).
        """
        table, floor_from, half_deg = self._shape
        edge = float(from_db(self.antenna.peak_dbi - 3))
        kept = float(from_db(-main_beam_loss_db)) if half_deg < 180 else 1.0
        total = np.zeros((sky.groups, len(azimuth_deg)))
        if table is not None:
            antenna = table, floor_from, np.radians(azimuth_deg), math.radians(elevation_deg)
            beam = f32(np.searchsorted(_NODE_DEG, half_deg)), f32(edge), f32(kept)
            _gather(*antenna, sky.group, sky.direction, sky.flux, *beam, total)
            return total
        if not self.antenna.omnidirectional:
            aimed = _any_table(self), np.radians(azimuth_deg), self.beam.axes(elevation_deg)
            gather_any(*aimed, sky.group, sky.direction, sky.flux, edge, kept, total)
            return total
        up_deg = np.degrees(np.arcsin(np.clip(sky.direction[2], -1, 1)))
        gain = from_db(self.antenna.gain_dbi(0.0, up_deg, elevation_deg))
        gain = np.where(gain > edge, gain * kept, gain)
        return total + np.bincount(sky.group, sky.flux * gain, sky.groups)[:, None]


@lru_cache(maxsize=64)
def _any_table(antenna: SkyAntenna) -> Floats:
    return from_db(antenna.about_beam_dbi(*NODES_DEG)).astype(f32)


def worst_gathered(
    antennas: Sequence[SkyAntenna],
    sky: Sky,
    starts: Ints,
    azimuth_deg: Floats,
    elevation_deg: Floats,
) -> Floats:
    """The most that any group gives, for each antenna (rows) and each of its own azimuths.

    Antenna k has the sources from `starts[k]` up to `starts[k + 1]`.
    """
    shapes = [each._shape for each in antennas]
    tables = np.array([_NO_GAIN if each.table is None else each.table for each in shapes])
    floors_from = np.array([each.floor_from for each in shapes])
    axes = np.radians(azimuth_deg), np.radians(elevation_deg)
    most = _gather_worst(tables, floors_from, *axes, starts, sky.group, sky.direction, sky.flux)
    for k in np.flatnonzero([each.table is None for each in shapes]).tolist():
        own = sky.part(slice(starts[k], starts[k + 1]))
        most[k] = antennas[k].gathered(own, azimuth_deg[k], elevation_deg[k]).max(axis=0)
    return most


@vector_kernel
def _gather_worst(
    tables: Floats,
    floors_from: Floats,
    azimuths: Floats,
    elevations: Floats,
    starts: Ints,
    group: Ints,
    direction: Floats,
    flux: Floats,
) -> Floats:
    most = np.zeros(azimuths.shape)
    for k in range(len(most)):
        a, b = starts[k], starts[k + 1]
        if a < b:
            total = np.zeros((group[a:b].max() + 1, len(most[k])))
            sources = group[a:b], direction[:, a:b], flux[a:b]
            antenna = tables[k], floors_from[k], azimuths[k], elevations[k]
            _gather(*antenna, *sources, f32(0), f32(0), f32(1), total)
            for row in total:
                most[k] = np.maximum(most[k], row)
    return most


@vector_kernel
def _gather(
    table: Floats,
    floor_from: float,
    azimuths: Floats,
    elevation: float,
    group: Ints,
    direction: Floats,
    flux: Floats,
    beam_end: f32,
    edge: f32,
    kept: f32,
    total: Floats,
) -> None:
    """Every azimuth gets the pattern's floor; only those near a source are looked up.

    Gains above `edge` are multiplied by `kept`, but only up to the place `beam_end` in the table:
    a small antenna's floor may be as high.
    """
    count, level, up = len(azimuths), math.cos(elevation), math.sin(elevation)
    east, north = (level * np.sin(azimuths)).astype(f32), (level * np.cos(azimuths)).astype(f32)
    degrees = np.radians(np.arange(361 if count > _FEW_AZIMUTHS else 0))
    first_in_degree = np.searchsorted(azimuths, degrees)
    floor, cos_floor = table[-1], math.cos(floor_from)
    places, summed_flux = np.empty(count, f32), np.zeros(len(total))
    for n in range(len(flux)):
        x, y, z = direction[0, n], direction[1, n], direction[2, n]
        row, strength = group[n], flux[n]
        summed_flux[row] += strength
        # Within `floor_from` of the axis: cos(difference in azimuth) × scale > needed.
        needed, scale = cos_floor - z * up, math.sqrt(x * x + y * y) * level
        if needed >= scale or strength == 0:
            continue
        ranges = (0, count), (0, 0)
        if count > _FEW_AZIMUTHS and needed > -0.99 * scale:
            centre, reach = math.degrees(math.atan2(x, y)), math.degrees(math.acos(needed / scale))
            low, high = int(centre - reach + 720) % 360, int(centre + reach + 720) % 360 + 1
            start, end = first_in_degree[low], first_in_degree[high]
            ranges = ((start, end), (0, 0)) if low < high else ((start, count), (0, end))
        for start, end in ranges:
            for k in range(np.uint64(start), np.uint64(end)):
                places[k] = table_place(f32(x) - east[k], f32(y) - north[k], f32(z - up))
            for k in range(np.uint64(start), np.uint64(end)):
                gain = tabled_gain(table, places[k])
                in_beam = gain > edge and places[k] < beam_end
                total[row, k] += strength * ((gain * kept if in_beam else gain) - floor)
    for row in range(len(total)):
        for k in range(count):
            total[row, k] += summed_flux[row] * floor
