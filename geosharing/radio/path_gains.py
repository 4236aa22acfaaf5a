"""What an antenna gathers from the paths into one place, with its gains read from a table."""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints
from geosharing.radio.sky import table_place, tabled_gain
from geosharing.radio.turning import ELEVATION_STEP_DEG
from geosharing.runtime.kernels import vector_kernel

# The rows of `paths`, which has a column for each source. Behind a ridge a path spans the
# elevations from LOW to HIGH, each given by its cosine (LEVEL) and its sine (UP).
AZIMUTH, ELEVATION, FADING, EAST, NORTH, LOW_LEVEL, LOW_UP, HIGH_LEVEL, HIGH_UP = range(9)
# FACED is the most that a source can give; AIM is the pointing at which it does.
FLUX, FACED, AIM_AZIMUTH, AIM_ELEVATION = range(9, 13)
FIELDS = 13
OUT_OF_VIEW_DEG = -999.0  # as an elevation


class Gains(NamedTuple):
    """An antenna's linear gains, counted from its main beam."""

    table: Floats  # a dish's one row by off-axis angle, or else a `Turntable`'s
    is_round: bool
    sector_count: int  # of dishes; any other table holds its sectors
    half_width_deg: float
    needs_a_scan: bool  # it may gather the most with no source near its beam
    best_azimuth_deg: Floats  # for each row of the table


@vector_kernel
def load_paths(geometry: Floats, paths: Floats, slots: Ints) -> int:
    """Put the sources in view into `paths`, note where in `slots`, and return how many they are.

    `geometry` is (4, sources): azimuth, elevation and a ridge's rise in degrees, and the
    fading, with which an antenna of linear gain g gathers flux × g × (1 − fading × g^¼).
    """
    count = 0
    for source in range(len(slots)):
        elevation_deg = geometry[1, source]
        if elevation_deg == OUT_OF_VIEW_DEG:
            slots[source] = len(slots)
            continue
        azimuth_deg, rise_deg = geometry[0, source], geometry[2, source]
        paths[AZIMUTH, count], paths[ELEVATION, count] = azimuth_deg, elevation_deg
        paths[FADING, count] = geometry[3, source]
        paths[NORTH, count], paths[EAST, count] = _cosine_and_sine(azimuth_deg)
        low = _cosine_and_sine(elevation_deg)
        high = _cosine_and_sine(min(elevation_deg + rise_deg, f32(90))) if rise_deg else low
        paths[LOW_LEVEL, count], paths[LOW_UP, count] = low
        paths[HIGH_LEVEL, count], paths[HIGH_UP, count] = high
        slots[source], count = count, count + 1
    return count


@vector_kernel
def _cosine_and_sine(angle_deg: float | f32) -> tuple[f32, f32]:
    angle = f32(angle_deg) * f32(math.pi / 180)
    return f32(math.cos(angle)), f32(math.sin(angle))


@vector_kernel
def _faded(gain: f32, fading: f32) -> f32:
    return gain * (f32(1) - fading * np.sqrt(np.sqrt(gain)))


@vector_kernel
def _round_place(paths: Floats, n: int, east: f32, north: f32, level: f32, up: f32) -> f32:
    """Where a path falls in a dish's table, at its elevation nearest to the beam's."""
    low, high = paths[LOW_UP, n], paths[HIGH_UP, n]
    low_level, high_level = paths[LOW_LEVEL, n], paths[HIGH_LEVEL, n]
    own = low_level if up <= low else high_level if up >= high else level
    x, y = own * paths[EAST, n] - level * east, own * paths[NORTH, n] - level * north
    return table_place(x, y, min(max(up, low), high) - up)


@vector_kernel
def _table_gain(table: Floats, from_beam_deg: f32, elevation_deg: f32) -> f32:
    turns = from_beam_deg * f32(1 / 360)
    across = (turns - np.floor(turns)) * f32(table.shape[1] - 1)
    up = (np.float64(elevation_deg) + 90) / ELEVATION_STEP_DEG
    i, j = min(max(int(up), 0), len(table) - 2), min(int(across), table.shape[1] - 2)
    low = table[i, j] + (table[i, j + 1] - table[i, j]) * (across - f32(j))
    high = table[i + 1, j] + (table[i + 1, j + 1] - table[i + 1, j]) * (across - f32(j))
    return f32(max(low + (high - low) * f32(up - i), f32(0)))


@vector_kernel
def face_each(
    gains: Gains, paths: Floats, count: int, limits_deg: tuple[float, float], faced: Floats
) -> None:
    """Find each path's AIM, and put its gain there into `faced`."""
    lowest_deg, highest_deg = limits_deg
    by_angle, lowest, highest = (
        gains.table[0],
        _cosine_and_sine(lowest_deg),
        _cosine_and_sine(highest_deg),
    )
    for n in range(count):
        azimuth_deg, elevation_deg = paths[AZIMUTH, n], paths[ELEVATION, n]
        paths[AIM_ELEVATION, n] = min(max(elevation_deg, lowest_deg), highest_deg)
        if gains.is_round:
            own = paths[LOW_LEVEL, n], paths[LOW_UP, n]
            beam = (
                lowest
                if elevation_deg < lowest_deg
                else highest
                if elevation_deg > highest_deg
                else own
            )
            place = _round_place(paths, n, paths[EAST, n], paths[NORTH, n], beam[0], beam[1])
            paths[AIM_AZIMUTH, n], gain = azimuth_deg, tabled_gain(by_angle, place)
        else:
            row = min(
                max(int((np.float64(elevation_deg) + 90) / ELEVATION_STEP_DEG), 0),
                len(gains.table) - 2,
            )
            off_deg = gains.best_azimuth_deg[row]
            paths[AIM_AZIMUTH, n] = azimuth_deg - off_deg
            gain = _table_gain(gains.table, off_deg, elevation_deg)
        faced[n] = _faded(gain, paths[FADING, n])


@vector_kernel
def gather(
    gains: Gains, paths: Floats, count: int, azimuth_deg: float, elevation_deg: float, harms: Floats
) -> float:
    """Σ flux × gain with the beam in this direction. `harms` receives the terms."""
    table = gains.table
    if gains.is_round:
        level, up = _cosine_and_sine(elevation_deg)
        for sector in range(gains.sector_count):
            north, east = _cosine_and_sine(azimuth_deg + 360 * sector / gains.sector_count)
            for n in range(count):
                place = _round_place(paths, n, east, north, level, up)
                harms[n] = min(place, harms[n]) if sector else place
        by_angle = table[0]
        for n in range(count):
            harms[n] = tabled_gain(by_angle, harms[n])
    else:
        for n in range(count):
            harms[n] = _table_gain(table, paths[AZIMUTH, n] - f32(azimuth_deg), paths[ELEVATION, n])
    total = f32(0)
    for n in range(count):
        harms[n] = paths[FLUX, n] * _faded(harms[n], paths[FADING, n])
        total += harms[n]
    return float(total)
