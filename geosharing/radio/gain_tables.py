"""A platform's summed e.i.r.p. depends on direction alone, so a fleet can share one table of it."""

import math
from collections.abc import Callable

import numpy as np

from geosharing.arrays import Floats
from geosharing.runtime.kernels import kernel
from geosharing.runtime.threads import chunks, in_threads

# Directions are mapped stereographically from the zenith, which keeps beams their shape.
_EDGE = 1.05  # 3° above the platform's horizontal
_NODES_PER_HALF_BEAMWIDTH = 4
_MOST_NODES_ACROSS = 1500


def nodes_across(half_beamwidth_deg: float) -> int | None:
    """The size of a table that is true to 0.05 dB; None if it would be too large."""
    step = math.radians(half_beamwidth_deg) / _NODES_PER_HALF_BEAMWIDTH / 2
    count = math.ceil(2 * _EDGE / step) + 1
    return count if count <= _MOST_NODES_ACROSS else None


def tabulate(eirp_w: Callable[[Floats], Floats], count: int) -> Floats:
    """`eirp_w` takes directions (east, north, up) and gives a row per channel."""
    u, v = np.meshgrid(*[np.linspace(-_EDGE, _EDGE, count)] * 2, indexing="ij")
    radius_sq = u * u + v * v
    directions = (np.array([2 * u, 2 * v, radius_sq - 1]) / (radius_sq + 1)).reshape(3, -1)
    parts = in_threads(lambda part: eirp_w(directions[:, part]), chunks(count * count, 8192))
    return np.ascontiguousarray(np.concatenate(list(parts), axis=1).T).reshape(count, count, -1)


@kernel
def looked_up(table: Floats, local_axes: Floats, directions: Floats) -> Floats:
    """Bilinear values towards Earth-centred directions, for a platform with these local axes."""
    last, channels = table.shape[0] - 1, table.shape[2]
    found = np.empty((channels, directions.shape[1]), np.float32)
    a = local_axes
    for k in range(directions.shape[1]):
        x, y, z = directions[0, k], directions[1, k], directions[2, k]
        scale = last / (2 * _EDGE * max(1 - (a[2, 0] * x + a[2, 1] * y + a[2, 2] * z), 1e-9))
        row = min(max(last / 2 + scale * (a[0, 0] * x + a[0, 1] * y + a[0, 2] * z), 0), last)
        column = min(max(last / 2 + scale * (a[1, 0] * x + a[1, 1] * y + a[1, 2] * z), 0), last)
        i, j = min(int(row), last - 1), min(int(column), last - 1)
        down, right = row - i, column - j
        for c in range(channels):
            near = table[i, j, c] * (1 - right) + table[i, j + 1, c] * right
            far = table[i + 1, j, c] * (1 - right) + table[i + 1, j + 1, c] * right
            found[c, k] = near * (1 - down) + far * down
    return found
