"""The highest gain that an antenna can show in a direction, if it is free to turn."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial, reduce

import numpy as np

from geosharing.arrays import Floats, Ints, Values, from_db, to_db
from geosharing.radio.antennas import Antenna, around_axis
from geosharing.radio.main_beam import MainBeam

ELEVATION_STEP_DEG = 0.1
_ELEVATIONS_DEG = np.linspace(-90, 90, round(180 / ELEVATION_STEP_DEG) + 1)
_OFF_AXIS_PER_DEG = 100
_PROBES_DEG = np.geomspace(0.01, 180, 600)
# The Recommendations' own patterns step up by 0.03 dB where their floor begins.
_ROUNDING_DB = 0.05

main_beam = lru_cache(maxsize=4096)(MainBeam.of)


def _within_180_deg(azimuth_deg: Values) -> Floats:
    return azimuth_deg - 360 * np.floor((np.asarray(azimuth_deg) + 180) / 360)


def sectors_gain_dbi(
    antenna: Antenna,
    count: int,
    summed: bool,
    azimuth_off_deg: Values,
    elevation_deg: Values,
    axis_elevation_deg: Values,
) -> Floats:
    """Of `count` sectors evenly spaced round a mast: the highest gain, or the sum of all."""
    offs_deg = (_within_180_deg(azimuth_off_deg - 360 * k / count) for k in range(count))
    gains_dbi = [antenna.gain_dbi(each, elevation_deg, axis_elevation_deg) for each in offs_deg]
    if summed and count > 1:
        return to_db(from_db(np.array(gains_dbi)).sum(axis=0))
    return reduce(np.maximum, gains_dbi)


@lru_cache(maxsize=256)
def envelope(antenna: Antenna) -> Antenna:
    """A dish whose gain never rises away from its beam, and is nowhere below this antenna's.

    An antenna that turns can bring any farther side lobe to bear, so its nulls protect nothing.
    """
    by_angle = antenna.by_angle
    if by_angle and not antenna.measured:
        probed_dbi = by_angle(_PROBES_DEG)
        if (probed_dbi - np.minimum.accumulate(probed_dbi)).max() < _ROUNDING_DB:
            return antenna
    angles_deg = np.arange(180 * _OFF_AXIS_PER_DEG + 1) / _OFF_AXIS_PER_DEG
    gains_dbi = by_angle(angles_deg) if by_angle else _highest_by_angle_dbi(antenna, angles_deg)
    beyond_dbi = np.append(np.maximum.accumulate(gains_dbi[::-1])[::-1], gains_dbi[-1])

    def enclosing_dbi(angle_deg: Floats) -> Floats:
        node = np.clip(
            (np.asarray(angle_deg) * _OFF_AXIS_PER_DEG).astype(int), 0, len(gains_dbi) - 1
        )
        return (
            np.maximum(by_angle(angle_deg), beyond_dbi[node + 1]) if by_angle else beyond_dbi[node]
        )

    pattern = partial(around_axis, enclosing_dbi)
    if by_angle:
        return replace(antenna, pattern=pattern, by_angle=enclosing_dbi, measured=False)
    return Antenna(pattern, antenna.peak_dbi, by_angle=enclosing_dbi)


def _highest_by_angle_dbi(antenna: Antenna, angles_deg: Floats) -> Floats:
    """Over the directions at each angle from the beam, for a pattern that is not round."""
    off, roll = np.radians(_PROBES_DEG), np.radians(np.arange(0, 360, 1.0))[:, None]
    azimuth_deg = np.degrees(np.arctan2(np.sin(off) * np.cos(roll), np.cos(off)))
    elevation_deg = np.degrees(np.arcsin(np.sin(off) * np.sin(roll)))
    gains_dbi = antenna.gain_dbi(*main_beam(antenna).from_axis_deg(azimuth_deg, elevation_deg))
    return np.interp(angles_deg, _PROBES_DEG, gains_dbi.max(axis=0), left=antenna.peak_dbi)


@lru_cache(maxsize=256)
def half_width_deg(antenna: Antenna) -> float:
    """From the beam sideways to where the gain is 3 dB down, on the nearer side."""
    azimuth_deg, elevation_deg = main_beam(antenna)
    either_side_deg = _within_180_deg(azimuth_deg + np.array([[-1], [1]]) * _PROBES_DEG)
    weaker = (antenna.gain_dbi(either_side_deg, elevation_deg) < antenna.peak_dbi - 3).any(axis=0)
    return float(_PROBES_DEG[weaker.argmax()]) if weaker.any() else 180.0


@dataclass(frozen=True)
class Turntable:
    """An antenna that turns about the vertical and keeps its tilt.

    Its azimuths count from the main beam. Each elevation is scanned when it is first asked for.
    """

    antenna: Antenna
    axis_elevation_deg: float
    sector_count: int = 1
    summed: bool = False

    def gain_dbi(self, from_beam_deg: Values, elevation_deg: Values) -> Floats:
        angles_deg = (
            from_beam_deg + main_beam(self.antenna).squint_deg,
            elevation_deg,
            self.axis_elevation_deg,
        )
        return sectors_gain_dbi(self.antenna, self.sector_count, self.summed, *angles_deg)

    def highest_dbi(self, elevation_deg: Values) -> Floats:
        """Over all azimuths: the exact gain at those that are best just below and just above."""
        best_deg, below = _best_azimuths_deg(self), _node_below(elevation_deg)
        for nodes in _unscanned(best_deg, below):
            best_deg[nodes] = self._best_deg(self._scanned_dbi(nodes))
        gain_dbi = self.gain_dbi(0.0, elevation_deg)
        tried_deg: Values = 0.0
        for azimuth_deg in (best_deg[below], best_deg[below + 1]):
            if np.any(azimuth_deg != tried_deg):
                gain_dbi = np.maximum(gain_dbi, self.gain_dbi(azimuth_deg, elevation_deg))
            tried_deg = azimuth_deg
        return gain_dbi

    def table(self, elevation_deg: Floats) -> tuple[Floats, Floats]:
        """Linear gains by elevation from −90° and azimuth from 0° to 360°; each row's best azimuth.

        Only the rows around these elevations are sure to be filled.
        """
        table, best_deg = _table(self)
        for nodes in _unscanned(best_deg, _node_below(elevation_deg)):
            gains_dbi = self._scanned_dbi(nodes)
            table[nodes] = from_db(np.hstack([gains_dbi, gains_dbi[:, :1]]))
            best_deg[nodes] = self._best_deg(gains_dbi)
        return table, best_deg

    def _best_deg(self, gains_dbi: Floats) -> Floats:
        """Of equals, the main beam."""
        return self._azimuths_deg[(gains_dbi + 1e-6 * (self._azimuths_deg == 0)).argmax(axis=1)]

    @cached_property
    def _azimuths_deg(self) -> Floats:
        smooth = not self.antenna.measured and half_width_deg(self.antenna) > 10
        return np.arange(0, 360, 1.0 if smooth else 0.25)

    def _scanned_dbi(self, nodes: Ints) -> Floats:
        return self.gain_dbi(self._azimuths_deg, _ELEVATIONS_DEG[nodes, None])


def _node_below(elevation_deg: Values) -> Ints:
    node = ((np.asarray(elevation_deg, float) + 90) / ELEVATION_STEP_DEG).astype(int)
    return np.clip(node, 0, len(_ELEVATIONS_DEG) - 2)


def _unscanned(best_deg: Floats, below: Ints) -> list[Ints]:
    """The nodes on either side that are still to do, a hundred at a time."""
    needed = np.zeros(len(best_deg), bool)
    needed[below] = needed[below + 1] = True
    nodes = np.flatnonzero(needed & np.isnan(best_deg))
    return [nodes[start : start + 100] for start in range(0, len(nodes), 100)]


@lru_cache(maxsize=4096)
def _best_azimuths_deg(turntable: Turntable) -> Floats:
    return np.full(len(_ELEVATIONS_DEG), np.nan, np.float32)


@lru_cache(maxsize=8)
def _table(turntable: Turntable) -> tuple[Floats, Floats]:
    shape = len(_ELEVATIONS_DEG), len(turntable._azimuths_deg) + 1
    return np.zeros(shape, np.float32), np.full(shape[0], np.nan, np.float32)
