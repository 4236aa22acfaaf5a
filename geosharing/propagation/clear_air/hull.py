"""The upper convex hull of a profile, kept so that every start of the profile has its own.

A node depends only on the nodes before it. One pass along a ray therefore serves every path that
ends on the ray, and a path finds its horizons without rescanning its profile. Nodes that
only one path uses are left unlinked, and scanned.

Heights are taken from the transmitting antenna, less the Earth's fall of `bulge`·x², which makes
radio rays straight lines.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from geosharing.runtime.inner_kernels import as_index, at, inlined, inner_kernel

Records: TypeAlias = NDArray[Any]

NODE = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("run", "f8"),  # the edge from the parent
        ("rise", "f8"),
        ("top_slope", "f8"),  # the steepest y/x so far
        ("block_slope", "f8"),  # the steepest y/x so far in this node's block
        ("horizon", "i4"),  # the node that has the top slope
        ("parent", "i4"),  # the hull's previous vertex; 0 if there is none
        ("stretch", "i4"),  # all the nodes from there to here are vertices
    ],
    align=True,
)
_BLOCK = 32  # a power of two
_LONG_STRETCH = 8
_UNLINKED = -1


@inlined
def _hidden(nodes: Records, i: int, x: float, y: float) -> bool:
    """Whether (x, y) is on or above the line through node `i` and its parent."""
    node = at(nodes, i)
    return (y - node.y) * node.run >= node.rise * (x - node.x)


@inner_kernel
def look_out(nodes: Records, first: int, last: int) -> None:
    """Follow the transmitter's horizon over nodes `first` to `last`, whose x and y are set."""
    before = nodes[first - 1]
    top = before.top_slope if first > 1 else -math.inf
    block, horizon = before.block_slope, as_index(before.horizon)
    for i in range(first, last + 1):
        node = at(nodes, i)
        slope = node.y / node.x
        if slope > top:
            top, horizon = slope, i
        block = slope if i & (_BLOCK - 1) == 1 else max(slope, block)
        node.top_slope, node.block_slope, node.horizon, node.parent = top, block, horizon, _UNLINKED


@inner_kernel
def link(nodes: Records, last: int, leader: Records) -> None:
    """Build the hulls up to node `last`, which pays when several paths share the nodes.

    Ground before the transmitter's horizon can be no other horizon, so the hull starts afresh at
    the horizon of `leader`, which is usually `nodes` itself.
    """
    stretch = 1
    for i in range(1, last + 1):
        node = at(nodes, i)
        if at(leader, i).horizon == i:
            # An edge straight up, which hides nothing, ends every search.
            node.parent, node.run, node.rise, stretch = 0, 0.0, 1.0, i
        else:
            x, y, parent = node.x, node.y, i - 1
            while _hidden(nodes, parent, x, y):
                parent, stretch = as_index(at(nodes, parent).parent), i
            node.parent = parent
            node.run, node.rise = x - at(nodes, parent).x, y - at(nodes, parent).y
        node.stretch = stretch


@inner_kernel
def horizon_from(nodes: Records, first: int, last: int, x: float, y: float) -> tuple[int, float]:
    """The horizon of (x, y), which the transmitter cannot see, and the slope from it to there.

    `first` is the start of the hull, here and in `height_above`.
    """
    best, least = last, math.inf
    while last >= first:
        linked = at(nodes, last).parent != _UNLINKED
        i = _tangent(nodes, last, x, y) if linked else last
        rise, run = y - at(nodes, i).y, x - at(nodes, i).x
        if rise < least * run:
            best, least = i, rise / run
        if linked:
            break
        last -= 1
    return best, least


@inner_kernel
def _tangent(nodes: Records, i: int, x: float, y: float) -> int:
    while _hidden(nodes, i, x, y):
        low = nodes[i].stretch
        if i - low < _LONG_STRETCH:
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


@inner_kernel
def height_above(nodes: Records, first: int, last: int, slope: float) -> float:
    """The greatest y − slope·x among nodes `first` to `last`."""
    highest = -math.inf
    for i in range(last, first - 1, -1):
        node = at(nodes, i)
        linked = node.parent != _UNLINKED
        while linked and node.rise < slope * node.run:
            node = at(nodes, node.parent)
        highest = max(highest, node.y - slope * node.x)
        if linked:
            break
    return highest


@inner_kernel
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
                x = at(nodes, i).x
                clearance, span = (slope * x - at(nodes, i).y) ** 2, x * (d - x)
                if clearance < least * span:
                    best, least = i, clearance / span
        last = first - 1
    return best, least


@inner_kernel
def least_dip(nodes: Records, last: int, d: float, slope: float) -> float:
    """On a line-of-sight path, the least clearance/(d − x): the ground's dip from the far end."""
    least = math.inf
    while last > 0:
        first = last - (last - 1) % _BLOCK
        x = nodes[first].x
        if (slope - nodes[last].block_slope) * x < least * (d - x):
            for i in range(first, last + 1):
                node = at(nodes, i)
                if slope * node.x - node.y < least * (d - node.x):
                    least = (slope * node.x - node.y) / (d - node.x)
        last = first - 1
    return least
