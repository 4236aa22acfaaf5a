"""An elevation cut that covers only some angles ahead, as NSMA files may, carried on all round."""

import numpy as np

from geosharing.arrays import Floats
from geosharing.radio.measured import PENCIL_WIDTH_DEG, Cut

_CIRCLE_DEG = np.arange(-180, 180, 0.5)
_STEP_DEG = 0.01  # between the last measured angle and the first that is made up


def is_partial(angle_deg: Floats) -> bool:
    return bool((abs(_signed(angle_deg)) <= 90).all())


def carried_on(
    angle_deg: Floats, level_db: Floats, horizontal: Cut, whole: Cut | None
) -> tuple[Floats, Floats]:
    """Angles all round, with levels below the antenna's peak. The measured ones stay as they are.

    The rest come from a `whole` elevation cut if the file has one, and otherwise from `horizontal`.
    """
    angle_deg = _signed(angle_deg)
    if angle_deg.min() == 0 or angle_deg.max() == 0:  # one side stands for both
        angle_deg, level_db = np.r_[angle_deg, -angle_deg], np.tile(level_db, 2)
    order = np.argsort(angle_deg)
    angle_deg, level_db = angle_deg[order], level_db[order]
    low, high = angle_deg[0], angle_deg[-1]
    rest = np.r_[_CIRCLE_DEG, (whole or horizontal).angle_deg, low - _STEP_DEG, high + _STEP_DEG]
    rest = rest[(rest < low) | (rest > high)]
    if whole:
        rest_db = -whole.at(rest)
    elif horizontal.width_deg < PENCIL_WIDTH_DEG and low < 0 < high:
        rest_db = _of_a_dish(rest, angle_deg, level_db, horizontal)
    else:
        rest_db = _of_a_panel(rest, angle_deg, level_db, horizontal)
    return np.r_[angle_deg, rest], np.r_[level_db, rest_db]


def _of_a_dish(rest_deg: Floats, angle_deg: Floats, level_db: Floats, horizontal: Cut) -> Floats:
    """The azimuth cut. If the elevation cut ends above it, that is widened ahead to meet it."""
    off_axis_deg = np.linspace(0, 180, 18_001)
    either_db = np.minimum(horizontal.at(off_axis_deg), horizontal.at(-off_axis_deg))
    falling_db = np.minimum.accumulate(either_db[::-1])[::-1]  # without the nulls
    rest_db = -horizontal.at(rest_deg)
    for end in (0, -1):
        meets_deg = off_axis_deg[falling_db <= max(-level_db[end], 0)].max()
        if (scale := meets_deg / abs(angle_deg[end])) < 1 - _STEP_DEG:
            ahead = (rest_deg * angle_deg[end] > 0) & (abs(rest_deg) <= 90)
            rest_db[ahead] = -np.interp(abs(rest_deg[ahead]) * scale, off_axis_deg, falling_db)
    return rest_db


def _of_a_panel(rest_deg: Floats, angle_deg: Floats, level_db: Floats, horizontal: Cut) -> Floats:
    """Ahead, the highest level near each end holds on. Behind is the same, less front-to-back."""
    near_deg = np.ptp(angle_deg) / 8  # so that a null at the very end is not what holds
    below_db = level_db[angle_deg <= angle_deg[0] + near_deg].max()
    above_db = level_db[angle_deg >= angle_deg[-1] - near_deg].max()
    behind = abs(rest_deg) > 90
    ahead_deg = np.where(behind, _signed(180 - rest_deg), rest_deg)
    ahead_db = np.interp(ahead_deg, angle_deg, level_db, left=below_db, right=above_db)
    back_db = horizontal.at(horizontal.peak_deg + 180)
    return np.asarray(ahead_db - behind * back_db * np.cos(np.radians(ahead_deg)))


def _signed(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180
