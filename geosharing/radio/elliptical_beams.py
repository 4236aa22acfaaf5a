"""Elliptical spot beams with the side lobes of ITU-R S.672-4 (Annex 1), summed.

A beam is narrowest in the vertical plane, so that it lights a round spot on the ground.
"""

import math

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, from_db
from geosharing.radio import spot_beams
from geosharing.radio.spot_beams import MAIN_LOBE_RATE, any_angle_sq, chord_sq, main_lobe
from geosharing.runtime.kernels import vector_kernel

_PLATEAU_END_SQ = f32(10**1.6)  # where Ls + 20 − 25 log(ψ/ψb) meets Ls, at 6.3 ψb
_AXIS, _ACROSS, _PEAK, _FLOOR, _NARROW, _WIDE, _PLATEAU = 0, 3, 6, 7, 8, 9, 10


def half_beamwidths_deg(peak_gain_dbi: Floats, cos_tilt: Floats) -> tuple[Floats, Floats]:
    """In the vertical plane, and across it. Their product is that of a round beam of this gain."""
    round_deg, squash = spot_beams.half_beamwidth_deg(peak_gain_dbi), np.sqrt(cos_tilt)
    return round_deg * squash, round_deg / squash


def beam_table(
    axes: Floats, up: Floats, peak_eirp_w: Floats, peak_gain_dbi: Floats, near_sidelobe_db: float
) -> Floats:
    """The constants of each beam (rows) as the kernel wants them. `up` is the platform's."""
    across = np.cross(axes.T, up).T
    across /= np.maximum(np.linalg.norm(across, axis=0), 1e-9)
    widths = np.radians(half_beamwidths_deg(peak_gain_dbi, np.maximum(-up @ axes, 0.05)))
    plateau = np.full(len(peak_eirp_w), from_db(near_sidelobe_db))
    columns = [*axes, *across, peak_eirp_w, from_db(-peak_gain_dbi), *widths**-2, plateau]
    return np.ascontiguousarray(np.transpose(columns), f32)


def summed_eirp_w(table: Floats, directions: Floats) -> Floats:
    """The e.i.r.p. of all beams towards unit vectors (3, n)."""
    x, y, z = np.ascontiguousarray(directions, f32)
    return _summed(table, x, y, z)


@vector_kernel
def _summed(table: Floats, x: Floats, y: Floats, z: Floats) -> Floats:
    total = np.zeros(len(x), f32)
    for beam in table:
        axis = beam[_AXIS], beam[_AXIS + 1], beam[_AXIS + 2]
        u, v, w = beam[_ACROSS], beam[_ACROSS + 1], beam[_ACROSS + 2]
        peak, floor, plateau = beam[_PEAK], beam[_FLOOR], beam[_PLATEAU]
        narrow, wide = beam[_NARROW], beam[_WIDE]
        for k in range(len(x)):
            apart_sq = chord_sq(x[k], y[k], z[k], axis)
            sideways = x[k] * u + y[k] * v + z[k] * w
            sine_sq = max(apart_sq * (f32(1) - apart_sq * f32(0.25)), f32(1e-12))
            share = min(sideways * sideways / sine_sq, f32(1))
            widths_sq = any_angle_sq(apart_sq) * (narrow + share * (wide - narrow))  # (ψ/ψb)²
            ratio = _PLATEAU_END_SQ / max(widths_sq, _PLATEAU_END_SQ)
            side = plateau * ratio * math.sqrt(math.sqrt(ratio))
            total[k] += peak * max(main_lobe(f32(MAIN_LOBE_RATE) * widths_sq), max(side, floor))
    return total
