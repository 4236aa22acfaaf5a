"""Bounds on the straight line that fits the profile of any path in a wedge, by least squares."""

import math
from typing import NamedTuple

import numpy as np

from geosharing.runtime.inner_kernels import inner_kernel

# A path longer by a share of its length moves an end of its line by at most this times that share
# of the range of the heights. It follows from the weights below.
_DRIFT = 4.2


class Fit(NamedTuple):
    """The most that each can be, on a flat Earth."""

    site_m: float  # the site's antenna above the line
    target_m: float
    obstacle_m: float  # the ground above the direct ray


@inner_kernel
def fit_of(
    slices: np.ndarray,
    count: int,
    lengths_km: tuple[float, float],
    targets_m: tuple[float, float],
    step_km: float,
) -> Fit:
    """The paths' lengths and their targets' heights each lie between two values.

    Over a length d, the line starts at ∫h·(4d − 6x)/d² and ends at ∫h·(6x − 2d)/d².
    """
    (d, far), (low_m, high_m) = lengths_km, targets_m
    start_m = end_m = obstacle_m = 0.0
    lowest_m, highest_m, ray = math.inf, -math.inf, min(low_m / d, low_m / far)
    for k in range(count):
        own, x, to = slices[k], slices[k].x, slices[k + 1].x
        lowest_m, highest_m = min(lowest_m, own.floor_m), max(highest_m, own.top_m)
        obstacle_m = max(obstacle_m, own.top_m - min(ray * x, ray * to))
        if to <= d:
            middle_m = (own.top_m + own.floor_m) / 2 * (to - x)
            doubt_m = (own.top_m - own.floor_m) / 2 * (to - x + 2 * step_km)
            start_m += _least(middle_m, doubt_m, 4 * d - 6 * x, 4 * d - 6 * to) / d**2
            end_m += _least(middle_m, doubt_m, 6 * x - 2 * d, 6 * to - 2 * d) / d**2
    drift_m = _DRIFT * (highest_m - lowest_m) * (far - d) / d
    return Fit(drift_m - start_m, high_m + drift_m - end_m, obstacle_m)


@inner_kernel
def _least(middle: float, doubt: float, first_weight: float, last_weight: float) -> float:
    mean, size = (first_weight + last_weight) / 2, (abs(first_weight) + abs(last_weight)) / 2
    return middle * mean - doubt * size
