"""The upper convex hull of a profile, kept so that every start of the profile has its own.

A node depends only on the nodes before it. One pass along a ray therefore serves every path that
ends on the ray, and a path finds its horizons without rescanning its profile.

Heights are taken from the transmitting antenna, less the Earth's fall of `bulge`·x², which makes
radio rays straight lines.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geosharing.kernels import kernel

Records: TypeAlias = NDArray[Any]

NODE = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("top_slope", "f8"),  # the steepest y/x so far
        ("block_slope", "f8"),  # the steepest y/x so far in this node's block
        ("horizon", "i4"),  # the node that has the top slope
        ("parent", "i4"),  # the hull's previous vertex; 0 if there is none
        ("run_start", "i4"),  # all the nodes from there to here are vertices
    ],
    align=True,
)
_BLOCK = 32
_LONG_RUN = 8


@kernel
def _hidden(nodes: Records, i: int, x: float, y: float) -> bool:
    """Whether (x, y) is on or above the line through node `i` and its parent."""
    node = nodes[i]
    parent = nodes[node.parent]
    return (y - node.y) * (node.x - parent.x) >= (node.y - parent.y) * (x - node.x)


@kernel
def _parent_for(nodes: Records, i: int, x: float, y: float) -> int:
    while nodes[i].parent and _hidden(nodes, i, x, y):
        i = nodes[i].parent
    return i


@kernel
def push(nodes: Records, i: int, x: float, y: float, leader: Records) -> None:
    """Set node `i`. Ground before the transmitter's horizon can be no other horizon, so the hull
    starts afresh at the horizon of `leader`, which is usually `nodes` itself."""
    node, before, slope = nodes[i], nodes[i - 1], y / x
    highest = i == 1 or slope > before.top_slope
    node.x, node.y = x, y
    node.top_slope = slope if highest else before.top_slope
    node.horizon = i if highest else before.horizon
    node.block_slope = slope if i % _BLOCK == 1 else max(slope, before.block_slope)
    restart = leader[i].horizon == i
    node.parent = 0 if restart else _parent_for(nodes, i - 1, x, y)
    node.run_start = before.run_start if node.parent == i - 1 and not restart else i


@kernel
def horizon_from(nodes: Records, last: int, x: float, y: float) -> int:
    """The node up to `last` that is the horizon of (x, y), which the transmitter cannot see."""
    i = last
    while nodes[i].parent and _hidden(nodes, i, x, y):
        low = nodes[i].run_start
        if i - low < _LONG_RUN:
            i = nodes[i].parent
            continue
        while i - low > 1:  # over sea or a plain every node is a vertex: bisect
            middle = (low + i) // 2
            if _hidden(nodes, middle, x, y):
                i = middle
            else:
                low = middle
        i = low
    return i


@kernel
def height_above(nodes: Records, last: int, slope: float) -> float:
    """The greatest y − slope·x, from the hull's start to node `last`."""
    node = nodes[last]
    highest = node.y - slope * node.x
    while node.parent:
        node = nodes[node.parent]
        if node.y - slope * node.x < highest:
            break
        highest = node.y - slope * node.x
    return highest


@kernel
def least_clearance(nodes: Records, last: int, d: float, slope: float) -> tuple[int, float]:
    """On a line-of-sight path of that length and slope, the node with the highest ν, and its
    clearance²/(x·(d − x)). It need not be on the hull, so blocks of nodes are bounded instead."""
    best = nodes[last].horizon
    least = (slope - nodes[best].top_slope) ** 2 * nodes[best].x / (d - nodes[best].x)
    while last > 0:
        first = last - (last - 1) % _BLOCK
        x = nodes[first].x
        if (slope - nodes[last].block_slope) ** 2 * x < least * (d - x):
            for i in range(first, last + 1):
                x = nodes[i].x
                clearance, span = (slope * x - nodes[i].y) ** 2, x * (d - x)
                if clearance < least * span:
                    best, least = i, clearance / span
        last = first - 1
    return best, least
