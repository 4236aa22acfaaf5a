"""The highest gain that a transmitter has within ranges of azimuth and elevation."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.radio.antennas import Antenna
from geosharing.runtime.kernels import kernel
from geosharing.systems.pointing import Pointing, Ray

_PROBE_DEG = 0.04
# The table's steps: parts of the beamwidth, growing with the angle from the beam.
_STEPS_PER_BEAMWIDTH, _STEP_GROWTH, _LONGEST_STEP_DEG = 40, 0.04, 1.0
# Between its nodes the gain may peak, as in a lobe a quarter as wide as the beam.
_LOBE_DB, _MOST_ALLOWANCE_DB = 48.0, 3.0
_NARROWEST_MEASURED_DEG = 4.0  # a narrower beam's file may have lobes that fall between the nodes


@lru_cache(maxsize=4096)
def beamwidths_deg(antenna: Antenna) -> tuple[float, float]:
    """To 3 dB down, in azimuth and in elevation."""
    around_deg, up_deg = np.arange(-180, 180, _PROBE_DEG), np.arange(-90, 90, _PROBE_DEG)
    vertical_dbi = antenna.gain_dbi(0.0, up_deg)
    level_dbi = antenna.gain_dbi(around_deg, up_deg[vertical_dbi.argmax()])
    across, up = (float((cut >= cut.max() - 3).sum()) for cut in (level_dbi, vertical_dbi))
    return across * _PROBE_DEG, up * _PROBE_DEG


def highest_gain_dbi(
    aim: Pointing, azimuth_deg: Floats, within_deg: Floats, low_deg: Floats, high_deg: Floats
) -> Floats:
    """Of `radiated_gain_dbi`. It may be above the antenna's peak, and is infinite if unknown."""
    antenna = aim.station.antenna
    if antenna.measured and min(beamwidths_deg(antenna)) < _NARROWEST_MEASURED_DEG:
        return np.full(len(azimuth_deg), np.inf)
    table, sector_deg = _table(_Mount(aim)), 360 / aim.sector_count
    off_deg = azimuth_deg - (0.0 if aim.azimuth_deg is None else aim.azimuth_deg) - table.beam_deg
    off_deg = earth.wrap_deg(off_deg * aim.sector_count) / aim.sector_count
    ranges_deg = np.array([off_deg - within_deg, off_deg + within_deg, low_deg, high_deg])
    return _highest(table, ranges_deg, sector_deg)


class _Table(NamedTuple):
    """The gain in each cell between the nodes. Azimuths count from the beam, over one sector."""

    beam_deg: float  # from the antenna's azimuth
    azimuth_deg: Floats
    elevation_deg: Floats
    gain_dbi: Floats


@dataclass(frozen=True, eq=False)
class _Mount:
    """Equal for antennas that differ only in their azimuths."""

    aim: Pointing

    @property
    def _key(self) -> tuple[object, ...]:
        aim = self.aim
        elevation_deg = None if aim.elevation_deg is None else float(np.max(aim.elevation_deg))
        turning = aim.azimuth_deg is None, float(np.max(aim.highest_deg))
        return aim.station.antenna, aim.sector_count, elevation_deg, *turning

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Mount) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


@lru_cache(maxsize=128)
def _table(mount: _Mount) -> _Table:
    aim, antenna = mount.aim, mount.aim.station.antenna
    across_deg, up_deg = beamwidths_deg(antenna)
    mount_deg = np.max(aim.highest_deg if aim.elevation_deg is None else aim.elevation_deg)
    beam_deg, beam_up_deg = aim.beam.pointing_deg(float(mount_deg))
    elevation_deg, half_deg = _nodes_deg(up_deg, beam_up_deg, 90), 180 / aim.sector_count
    lobes = (np.diff(elevation_deg) / up_deg) ** 2
    azimuth_deg = np.array([-half_deg, half_deg])
    if aim.azimuth_deg is not None and not antenna.omnidirectional:
        aim, azimuth_deg = replace(aim, azimuth_deg=0.0), _nodes_deg(across_deg, 0.0, half_deg)
        lobes = lobes + (np.diff(azimuth_deg)[:, None] / across_deg) ** 2
    rays = np.meshgrid(azimuth_deg + beam_deg, elevation_deg, indexing="ij")
    gain_dbi = aim.radiated_gain_dbi(Ray(rays[0].ravel(), rays[1].ravel())).reshape(rays[0].shape)
    gain_dbi = np.maximum(gain_dbi[1:], gain_dbi[:-1])
    gain_dbi = np.maximum(gain_dbi[:, 1:], gain_dbi[:, :-1])
    gain_dbi = gain_dbi + np.minimum(_LOBE_DB * lobes, _MOST_ALLOWANCE_DB)
    return _Table(float(beam_deg), azimuth_deg, elevation_deg, gain_dbi.astype(np.float32))


def _nodes_deg(beamwidth_deg: float, beam_deg: float, end_deg: float) -> Floats:
    """From −`end_deg` to `end_deg`."""
    offsets_deg = [0.0]
    while offsets_deg[-1] < abs(beam_deg) + end_deg:
        step_deg = max(beamwidth_deg / _STEPS_PER_BEAMWIDTH, _STEP_GROWTH * offsets_deg[-1])
        offsets_deg.append(offsets_deg[-1] + min(step_deg, _LONGEST_STEP_DEG))
    return np.unique((beam_deg + np.outer([-1, 1], offsets_deg)).clip(-end_deg, end_deg))


@kernel
def _highest(table: _Table, ranges_deg: Floats, sector_deg: float) -> Floats:
    found = np.empty(ranges_deg.shape[1])
    for k in range(len(found)):
        low = _cell(table.elevation_deg, ranges_deg[2, k])
        high, most = _cell(table.elevation_deg, ranges_deg[3, k]), -np.inf
        for turn in range(-1, 2):  # a range may run on into the next sector
            left, right = ranges_deg[0, k] + turn * sector_deg, ranges_deg[1, k] + turn * sector_deg
            if left <= sector_deg / 2 and right >= -sector_deg / 2:
                for i in range(_cell(table.azimuth_deg, left), _cell(table.azimuth_deg, right) + 1):
                    for j in range(low, high + 1):
                        most = max(most, table.gain_dbi[i, j])
        found[k] = most
    return found


@kernel
def _cell(nodes: Floats, value: float) -> int:
    """The one that holds a value, or the nearest."""
    low, high = 0, len(nodes) - 2
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if nodes[middle] <= value else (low, middle - 1)
    return low
