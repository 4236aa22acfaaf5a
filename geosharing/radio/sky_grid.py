"""Sums over the sky for a pattern that is not round, from a table in azimuth and elevation.

The table's axes are signed square roots, of the chord in azimuth and of the sine of the elevation.
They need no trigonometry, and crowd the nodes in the main lobe.
"""

import math

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.runtime.kernels import vector_kernel

_HALF = 320  # nodes to either side of the axis
_FRONT = _HALF * 0.5**0.25  # and of those, the ones within 90° of it in azimuth
_ROOTS = np.linspace(-1, 1, 2 * _HALF + 1)
_SIGNED_DEG = np.degrees(np.arcsin(_ROOTS * abs(_ROOTS)))
NODES_DEG = 2 * _SIGNED_DEG[None, :], _SIGNED_DEG[:, None]  # azimuth and elevation


@vector_kernel
def _place(square: float, side: float) -> float:
    return _HALF + math.copysign(min(math.sqrt(square), 1 - 1e-9) * _HALF, side)


@vector_kernel
def gather_any(
    table: Floats,
    azimuths: Floats,
    axes: Floats,
    group: Ints,
    direction: Floats,
    flux: Floats,
    edge: float,
    kept: float,
    total: Floats,
) -> None:
    """Add flux × gain to `total[group, azimuth]`; gains ahead above `edge` are times `kept`.

    The table is centred on the main beam, and `axes` are those of `MainBeam.axes`.
    """
    sines, cosines = np.sin(azimuths), np.cos(azimuths)
    to_right = axes[0, 0], axes[0, 1], axes[0, 2]
    along = axes[1, 0], axes[1, 1], axes[1, 2]
    above = axes[2, 0], axes[2, 1], axes[2, 2]
    rows, columns = np.empty(len(azimuths)), np.empty(len(azimuths))
    for n in np.flatnonzero(flux):
        x, y, z = direction[0, n], direction[1, n], direction[2, n]
        for k in range(len(azimuths)):
            out, aside = x * sines[k] + y * cosines[k], x * cosines[k] - y * sines[k]
            right = to_right[0] * aside + to_right[1] * out + to_right[2] * z
            ahead = along[0] * aside + along[1] * out + along[2] * z
            up = above[0] * aside + above[1] * out + above[2] * z
            cosine = ahead / math.sqrt(ahead * ahead + right * right + 1e-30)
            rows[k] = _place(abs(up), up)
            columns[k] = _place(math.sqrt(max(1 - cosine, 0.0) / 2), right)
        for k in range(len(azimuths)):
            i, j = int(rows[k]), int(columns[k])
            low = table[i, j] + (table[i, j + 1] - table[i, j]) * (columns[k] - j)
            high = table[i + 1, j] + (table[i + 1, j + 1] - table[i + 1, j]) * (columns[k] - j)
            in_front = abs(columns[k] - _HALF) < _FRONT
            gain = low + (high - low) * (rows[k] - i)
            total[group[n], k] += flux[n] * (gain * kept if in_front and gain > edge else gain)
