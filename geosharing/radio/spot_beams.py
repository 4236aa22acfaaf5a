"""The spot-beam pattern of ITU-R M.1456 (recommends 2), and its sum over many beams.

The kernels work in linear power and float32, with polynomials in place of arccos and exp so
that they vectorise. They agree with the plain formulas within 0.001 dB.
"""

import math

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Values, from_db, to_db
from geosharing.runtime.kernels import vector_kernel

FAR_SIDELOBE_DB = -73.0  # L_F − Gm
PLATEAU_END = 3.745  # ψ2/ψb, eq. (6)
_FLOOR = f32(10 ** (FAR_SIDELOBE_DB / 10))
MAIN_LOBE_RATE = 0.3 * math.log(10)  # eq. (1) as an exponential
_BLOCK = 128  # directions handled together
_SERIES_CHORD = 1.0  # the short series for the angle holds to this chord, 60°
_X, _Y, _Z, _PEAK, _RATE, _PSI1_SQ, _PSI2_SQ, _PLATEAU, _CHORD1, _CHORD3 = range(10)


def half_beamwidth_deg(peak_gain_dbi: Values) -> Floats:
    """Half the 3 dB beamwidth, ψb (eq. 9)."""
    return np.sqrt(7442 / from_db(peak_gain_dbi))


def beam_table(
    axes: Floats, peak_eirp_w: Floats, peak_gain_dbi: Floats, near_sidelobe_db: float
) -> Floats:
    """The constants of each beam (rows) as the kernels want them. `axes` are unit vectors."""
    psi_b = np.radians(half_beamwidth_deg(peak_gain_dbi))
    psi_1 = psi_b * math.sqrt(-near_sidelobe_db / 3)  # eq. (5)
    psi_2 = PLATEAU_END * psi_b
    psi_3 = psi_2 * 10 ** ((near_sidelobe_db - FAR_SIDELOBE_DB) / 60)  # eqs. (7) and (8)
    chords = [2 * np.sin(np.minimum(psi, np.pi) / 2) for psi in (psi_1, psi_3)]
    plateau = np.full(len(psi_b), from_db(near_sidelobe_db))
    columns = [*axes, peak_eirp_w, MAIN_LOBE_RATE / psi_b**2, psi_1**2, psi_2**2, plateau, *chords]
    return np.ascontiguousarray(np.transpose(columns), f32)


def summed_eirp_w(table: Floats, directions: Floats) -> Floats:
    """The e.i.r.p. of all beams towards unit vectors (3, n); fastest if neighbours are close."""
    return _summed(table, np.ascontiguousarray(directions, f32))


def gain_dbi(off_axis_deg: Values, peak_gain_dbi: float, near_sidelobe_db: float) -> Floats:
    """One beam's gain (eqs. 1-4). The floor goes on past 90°."""
    off_axis = np.radians(np.ravel(off_axis_deg))
    directions = np.array([np.sin(off_axis), np.zeros_like(off_axis), np.cos(off_axis)])
    table = beam_table(np.eye(3)[:, 2:], np.ones(1), np.array([peak_gain_dbi]), near_sidelobe_db)
    relative = summed_eirp_w(table, directions).astype(float)
    return peak_gain_dbi + to_db(relative).reshape(np.shape(off_axis_deg))


@vector_kernel
def _side_lobes(psi_sq: f32, psi2_sq: f32, plateau: f32) -> f32:
    """Eqs. (2)-(4) over the peak: the plateau, 60 dB a decade, then the floor."""
    ratio = psi2_sq / max(psi_sq, psi2_sq)
    return max(plateau * ratio * ratio * ratio, _FLOOR)


@vector_kernel
def main_lobe(exponent: f32) -> f32:
    """exp(−exponent) for exponents up to 10: a Taylor series, raised to the 16th power."""
    t = min(exponent, f32(12)) * f32(-1 / 16)
    value = f32(1 / 120) + t * (f32(1 / 720) + t * f32(1 / 5040))
    value = f32(1) + t * (
        f32(1) + t * (f32(1 / 2) + t * (f32(1 / 6) + t * (f32(1 / 24) + t * value)))
    )
    value *= value
    value *= value
    value *= value
    return value * value


@vector_kernel
def _narrow_angle_sq(apart_sq: f32) -> f32:
    """The series of (2 asin(chord/2))²."""
    tail = f32(1 / 560) + apart_sq * (f32(1 / 3150) + apart_sq * f32(1 / 16632))
    return apart_sq * (
        f32(1) + apart_sq * (f32(1 / 12) + apart_sq * (f32(1 / 90) + apart_sq * tail))
    )


@vector_kernel
def any_angle_sq(apart_sq: f32) -> f32:
    """Halving the angle twice brings any angle within reach of the series."""
    half = apart_sq / (f32(2) + np.sqrt(max(f32(4) - apart_sq, f32(0))))
    return f32(16) * _narrow_angle_sq(half / (f32(2) + np.sqrt(f32(4) - half)))


@vector_kernel
def chord_sq(x: f32, y: f32, z: f32, to: tuple[f32, f32, f32]) -> f32:
    return (x - to[0]) * (x - to[0]) + (y - to[1]) * (y - to[1]) + (z - to[2]) * (z - to[2])


@vector_kernel
def _summed(table: Floats, directions: Floats) -> Floats:
    count = directions.shape[1]
    total = np.empty(count, f32)
    x, y, z = np.empty(_BLOCK, f32), np.empty(_BLOCK, f32), np.empty(_BLOCK, f32)
    block = np.empty(_BLOCK, f32)
    for start in range(0, count, _BLOCK):
        for k in range(_BLOCK):  # the last block repeats its last direction
            source = min(start + k, count - 1)
            x[k], y[k], z[k] = directions[0, source], directions[1, source], directions[2, source]
        centre = x[_BLOCK // 2], y[_BLOCK // 2], z[_BLOCK // 2]
        spread = f32(0)
        for k in range(_BLOCK):
            spread = max(spread, chord_sq(x[k], y[k], z[k], centre))
            block[k] = 0
        spread = np.sqrt(spread)
        at_floor = 0.0
        for b in range(len(table)):
            axis, peak = (table[b, _X], table[b, _Y], table[b, _Z]), table[b, _PEAK]
            apart = np.sqrt(chord_sq(centre[0], centre[1], centre[2], axis))
            if apart - spread > table[b, _CHORD3]:  # most beams: a constant for the whole block
                at_floor += peak
                continue
            psi1_sq, psi2_sq = table[b, _PSI1_SQ], table[b, _PSI2_SQ]
            rate, plateau = table[b, _RATE], table[b, _PLATEAU]
            narrow = min(apart + spread, table[b, _CHORD3]) < _SERIES_CHORD
            if narrow and apart - spread > table[b, _CHORD1]:
                for k in range(_BLOCK):
                    psi_sq = _narrow_angle_sq(chord_sq(x[k], y[k], z[k], axis))
                    block[k] += peak * _side_lobes(psi_sq, psi2_sq, plateau)
            else:
                for k in range(_BLOCK):
                    psi_sq = any_angle_sq(chord_sq(x[k], y[k], z[k], axis))
                    main, side = main_lobe(rate * psi_sq), _side_lobes(psi_sq, psi2_sq, plateau)
                    block[k] += peak * (main if psi_sq <= psi1_sq else side)
        for k in range(min(_BLOCK, count - start)):
            total[start + k] = block[k] + at_floor * _FLOOR
    return total
