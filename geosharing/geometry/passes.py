"""The satellites above a place at each time step.

Orbits are worked out at nodes a minute or two apart, and only where a satellite is near the
horizon or above it are the steps between them filled in, by cubics that are true to about 20 m.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.geometry import earth
from geosharing.geometry.orbits import EARTH_RAD_S, Orbits
from geosharing.runtime.kernels import kernel

_NODE_ANGLE = 0.1  # radians of the fastest orbit


class Sightings(NamedTuple):
    step: Ints  # counted from the first of the track
    satellite: Ints
    direction: Floats  # (3, n): east, north, up
    range_m: Floats
    from_satellite: Floats  # (3, n): the way back, as ahead, right and down; or (3, 0)


def node_step_s(orbits: Orbits) -> float:
    return _NODE_ANGLE / orbits.fastest_rad_s


@dataclass(frozen=True, eq=False)
class Track:
    """A constellation during a stretch of time steps."""

    nodes_m: Floats
    node_s: float
    steps: int
    step_s: float

    @classmethod
    def of(cls, orbits: Orbits, steps: range, step_s: float) -> "Track":
        node_s = node_step_s(orbits)
        nodes = np.arange(-1, math.floor(len(steps) * step_s / node_s) + 3)
        nodes_m = orbits.positions_m(steps.start * step_s + nodes * node_s)
        return cls(nodes_m, node_s, len(steps), step_s)

    def seen_from(
        self, lon_deg: float, lat_deg: float, altitude_m: float, lowest_deg: float, back: bool
    ) -> Sightings:
        """Those above a geometric elevation; with `back`, also the place as they see it."""
        axes = earth.local_axes(lon_deg, lat_deg)
        place_m = earth.position_m(axes[2], altitude_m)
        lowest, per_node = math.sin(math.radians(lowest_deg)), self.node_s / self.step_s
        spans = _spans(self.nodes_m, place_m, axes[2], lowest, per_node, self.steps)
        frame = place_m, axes, lowest, back
        return Sightings(*_sightings(self.nodes_m, self.node_s, per_node, spans, *frame))


@kernel
def _spans(
    nodes_m: Floats, place_m: Floats, up: Floats, lowest: float, per_node: float, steps: int
) -> Ints:
    """Satellite, node, first step and end step of each interval that may be in view."""
    satellites, nodes, _ = nodes_m.shape
    spans, count = np.empty((satellites * nodes, 4), np.int64), 0
    for s in range(satellites):
        near_before = False
        for k in range(1, nodes - 1):
            x, y = nodes_m[s, k, 0] - place_m[0], nodes_m[s, k, 1] - place_m[1]
            z = nodes_m[s, k, 2] - place_m[2]
            range_m = math.sqrt(x * x + y * y + z * z)
            # Between two nodes a satellite rises above both by far less than this.
            slack_m = _NODE_ANGLE**2 * (range_m + 7e6)
            near = x * up[0] + y * up[1] + z * up[2] + slack_m > lowest * range_m
            first, end = math.ceil((k - 2) * per_node), min(math.ceil((k - 1) * per_node), steps)
            if k > 1 and (near or near_before) and first < end:
                spans[count] = s, k - 1, first, end
                count += 1
            near_before = near
    return spans[:count]


@kernel
def _cubic(nodes_m: Floats, s: int, k: int, axis: int) -> tuple[float, float, float, float]:
    """Coefficients of the cubic through nodes k − 1 to k + 2, in node steps from node k."""
    a, b = nodes_m[s, k - 1, axis], nodes_m[s, k, axis]
    c, d = nodes_m[s, k + 1, axis], nodes_m[s, k + 2, axis]
    return b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2


@kernel
def _along(cubic: tuple[float, float, float, float], t: float) -> tuple[float, float]:
    """The value and its slope."""
    a, b, c, d = cubic
    return a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * t * d)


@kernel
def _sightings(
    nodes_m: Floats,
    node_s: float,
    per_node: float,
    spans: Ints,
    place_m: Floats,
    axes: Floats,
    lowest: float,
    back: bool,
) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    most, n = (spans[:, 3] - spans[:, 2]).sum(), 0
    step, satellite, range_m = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
    direction, from_satellite = np.empty((3, most)), np.empty((3, most * back))
    for span in range(len(spans)):
        s, k = spans[span, 0], spans[span, 1]
        cubics = _cubic(nodes_m, s, k, 0), _cubic(nodes_m, s, k, 1), _cubic(nodes_m, s, k, 2)
        for number in range(spans[span, 2], spans[span, 3]):
            t = number / per_node - (k - 1)
            (x, vx), (y, vy) = _along(cubics[0], t), _along(cubics[1], t)
            z, vz = _along(cubics[2], t)
            u, v, w = x - place_m[0], y - place_m[1], z - place_m[2]
            range_m[n] = math.sqrt(u * u + v * v + w * w)
            shrink = 1 / range_m[n]
            u, v, w = u * shrink, v * shrink, w * shrink
            for axis in range(3):
                direction[axis, n] = axes[axis, 0] * u + axes[axis, 1] * v + axes[axis, 2] * w
            if direction[2, n] < lowest:
                continue
            if back:
                spin = EARTH_RAD_S * node_s  # the heading is that in space
                seen = _in_orbit_frame((x, y, z), (vx - spin * y, vy + spin * x, vz), (-u, -v, -w))
                from_satellite[0, n], from_satellite[1, n], from_satellite[2, n] = seen
            step[n], satellite[n] = number, s
            n += 1
    return step[:n], satellite[:n], direction[:, :n], range_m[:n], from_satellite[:, :n]


Vector = tuple[float, float, float]


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _part(ray: Vector, axis: Vector) -> float:
    length = math.sqrt(axis[0] ** 2 + axis[1] ** 2 + axis[2] ** 2)
    return (ray[0] * axis[0] + ray[1] * axis[1] + ray[2] * axis[2]) / length


@kernel
def _in_orbit_frame(position: Vector, velocity: Vector, ray: Vector) -> Vector:
    right = _cross(velocity, position)
    return _part(ray, _cross(position, right)), _part(ray, right), -_part(ray, position)
