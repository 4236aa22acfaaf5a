"""Active antennas: panels that steer a beam at each user (ITU-R M.2101, Annex 1, §5).

Directions are in the panel's own frame. An array's gain depends on them through two direction
cosines: `across` = cos(elevation)·sin(azimuth), and `up` = sin(elevation).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from geosharing.arrays import Floats, Ints, Values, to_db
from geosharing.radio.base_stations import in_antenna_frame
from geosharing.runtime.kernels import vector_kernel

_FRONT_TO_BACK_DB = 30.0
_STRIPS, _BEAMS = 48, 360  # across each half of the steering range
_STEP = 0.0005  # of the tables, in direction cosine
_NODES = np.linspace(-1, 1, round(2 / _STEP) + 1)
_NULL = 1e-12  # keeps an exact null finite in dB


def line_gain(count: int, cycles: Values) -> Floats:
    """The linear gain of `count` radiators in a line, each `cycles` of phase after the last."""
    off = cycles - np.round(cycles)
    return np.maximum(count * (np.sinc(count * off) / np.sinc(off)) ** 2, _NULL)


def _direction_cosines(azimuth_deg: Values, elevation_deg: Values) -> tuple[Floats, Floats]:
    elevation = np.radians(elevation_deg)
    return np.cos(elevation) * np.sin(np.radians(azimuth_deg)), np.sin(elevation)


@dataclass(frozen=True)
class ActiveArray:
    """Rows and columns of sub-arrays. The defaults are the usual macro cell at 3.5 GHz."""

    element_gain_dbi: float = 6.4
    element_azimuth_beamwidth_deg: float = 90.0
    element_elevation_beamwidth_deg: float = 65.0
    array_rows: int = 4
    array_columns: int = 8
    row_spacing_wavelengths: float = 2.1
    column_spacing_wavelengths: float = 0.5
    subarray_elements: int = 3  # one above the other
    element_spacing_wavelengths: float = 0.7
    subarray_tilt_deg: float = 3.0  # downwards
    steering_azimuth_deg: float = 60.0  # to either side
    steering_bottom_deg: float = -10.0  # from the horizontal, whatever the panel's tilt
    steering_top_deg: float = 0.0

    @property
    def nominal_gain_dbi(self) -> float:
        """As a data sheet has it: every element at its peak, and in phase."""
        count = self.subarray_elements * self.array_rows * self.array_columns
        return self.element_gain_dbi + 10 * math.log10(count)

    def subarray_dbi(self, azimuth_deg: Values, elevation_deg: Values) -> Floats:
        """The element of Table 3, and the fixed beam of the elements that are fed together."""
        down_db = 12 * (
            np.square(azimuth_deg / self.element_azimuth_beamwidth_deg)
            + np.square(elevation_deg / self.element_elevation_beamwidth_deg)
        )
        up = np.sin(np.radians(elevation_deg)) + math.sin(math.radians(self.subarray_tilt_deg))
        together = line_gain(self.subarray_elements, self.element_spacing_wavelengths * up)
        return self.element_gain_dbi - np.minimum(down_db, _FRONT_TO_BACK_DB) + to_db(together)

    def gain_dbi(
        self, azimuth_deg: Values, elevation_deg: Values, steered_deg: tuple[Values, Values]
    ) -> Floats:
        """Table 4, for one beam that is steered to this azimuth and elevation."""
        across, up = _direction_cosines(azimuth_deg, elevation_deg)
        beam_across, beam_up = _direction_cosines(*steered_deg)
        columns = line_gain(
            self.array_columns, self.column_spacing_wavelengths * (across - beam_across)
        )
        rows = line_gain(self.array_rows, self.row_spacing_wavelengths * (up - beam_up))
        return self.subarray_dbi(azimuth_deg, elevation_deg) + to_db(columns * rows)


@dataclass(frozen=True)
class SteeredPattern:
    """The highest gain of all an array's beams in each direction, or their mean.

    Either is made of terms that are the product of a table by `across` and one by `up`.
    """

    array: ActiveArray
    panel_elevation_deg: float = 0.0
    average: bool = False

    def __call__(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        cosines = np.broadcast_arrays(*_direction_cosines(azimuth_deg, elevation_deg))
        across, up = (
            np.rint((np.ravel(each) + 1) / _STEP).astype(int).clip(0, len(_NODES) - 1)
            for each in cosines
        )
        factor = (_summed if self.average else _highest)(*self._tables, across, up)
        factor_db = to_db(np.maximum(factor, _NULL)).reshape(cosines[0].shape)
        return self.array.subarray_dbi(azimuth_deg, elevation_deg) + factor_db

    @cached_property
    def peak_dbi(self) -> float:
        """No direction gets more."""
        around_deg, up_deg = np.arange(91.0)[:, None], np.arange(-90, 90, 0.5)
        best_deg = up_deg[self(around_deg, up_deg).max(axis=0).argmax()]
        between_nodes_db = 0.005
        return float(self(around_deg, best_deg + np.linspace(-1, 1, 101)).max()) + between_nodes_db

    @cached_property
    def _tables(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the columns and of the rows, by node and term."""
        terms = _mean_terms if self.average else _envelope_terms
        columns, rows = terms(self.array, self.panel_elevation_deg)
        return columns.T.copy(), rows.T.copy()


@vector_kernel
def _highest(columns: Floats, rows: Floats, across: Ints, up: Ints) -> Floats:
    found = np.empty(len(up))
    for n in range(len(up)):
        column, row, most = columns[across[n]], rows[up[n]], np.float32(0)
        for term in range(len(row)):
            most = max(most, column[term] * row[term])
        found[n] = most
    return found


@vector_kernel
def _summed(columns: np.ndarray, rows: np.ndarray, across: Ints, up: Ints) -> Floats:
    found = np.zeros(len(up))
    for n in range(len(up)):
        for term in range(rows.shape[1]):
            found[n] += (columns[across[n], term] * rows[up[n], term]).real
    return found


def _beams_deg(array: ActiveArray, share: Floats) -> tuple[Floats, Floats]:
    """Azimuths and elevations at these shares of the steering range's right half."""
    span_deg = array.steering_top_deg - array.steering_bottom_deg
    azimuth_deg, elevation_deg = np.meshgrid(
        share * array.steering_azimuth_deg, array.steering_bottom_deg + share * span_deg
    )
    return azimuth_deg.ravel(), elevation_deg.ravel()


def _envelope_terms(array: ActiveArray, tilt_deg: float) -> tuple[Floats, Floats]:
    """Rectangles in direction cosines cover the range; in each, rows and columns steer apart."""
    share = np.linspace(0, 1, _BEAMS + 1)
    azimuth_deg, elevation_deg = _beams_deg(array, share)
    level = _direction_cosines(*in_antenna_frame(azimuth_deg, elevation_deg, tilt_deg))
    # A maker may hold the range along the panel's axis only, so that it tilts with the panel.
    across, up = np.hstack([level, _direction_cosines(azimuth_deg, elevation_deg - tilt_deg)])
    gap = math.radians(max(np.ptp(azimuth_deg), np.ptp(elevation_deg))) / _BEAMS
    edges = np.linspace(min(across.min(), 0), across.max() + gap**2, _STRIPS + 1)
    columns, rows = [], []
    for first, last in pairwise(edges):
        own = up[(across >= first - gap) & (across <= last + gap)]
        right = _highest_gain(array.array_columns, array.column_spacing_wavelengths, first, last)
        columns.append(np.maximum(right, right[::-1]))
        rows.append(
            _highest_gain(array.array_rows, array.row_spacing_wavelengths, own.min(), own.max())
        )
    return np.array(columns, np.float32), np.array(rows, np.float32)


def _highest_gain(count: int, spacing: float, first: float, last: float) -> Floats:
    """Within half a step of each node, for any beam between these direction cosines.

    It is that at an end of the span of phases, or at the top of a lobe within it.
    """
    low, high = spacing * (_NODES - last - _STEP / 2), spacing * (_NODES - first + _STEP / 2)
    gain = np.maximum(line_gain(count, low), line_gain(count, high))
    cycle = np.linspace(0, 1, 400 * count, endpoint=False)
    lobes = line_gain(count, cycle)
    is_top = (lobes >= np.roll(lobes, 1)) & (lobes > np.roll(lobes, -1))
    for top, top_gain in zip(cycle[is_top], lobes[is_top], strict=True):
        gain = np.where(np.floor(high - top) >= low - top, np.maximum(gain, top_gain), gain)
    return gain


def _mean_terms(array: ActiveArray, tilt_deg: float) -> tuple[np.ndarray, np.ndarray]:
    """Over beams spread evenly in azimuth and elevation.

    A line's gain is a sum of waves, one for each lag between two radiators, and so is its mean.
    """

    def waves(count: int, spacing: float, cosines: Floats) -> np.ndarray:
        return np.exp(2j * np.pi * spacing * np.outer(np.arange(1 - count, count), cosines))

    def weights(count: int) -> Floats:
        return 1 - abs(np.arange(1 - count, count))[:, None] / count

    azimuth_deg, elevation_deg = _beams_deg(array, (np.arange(64) + 0.5) / 64)
    across, up = _direction_cosines(*in_antenna_frame(azimuth_deg, elevation_deg, tilt_deg))
    columns = array.array_columns, array.column_spacing_wavelengths
    rows = array.array_rows, array.row_spacing_wavelengths
    # The real part is the mean of a beam to the right and its mirror image.
    steered = waves(*rows, -up) @ waves(*columns, across).real.T / len(up)
    return (
        steered @ (weights(array.array_columns) * waves(*columns, _NODES)),
        weights(array.array_rows) * waves(*rows, _NODES),
    )
