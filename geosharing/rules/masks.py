"""Masks written as formulas, piece by piece, and their conversion to points."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from pydantic import Field

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.rules.rule import Entry

_TOLERANCE_DB = 0.001  # between a curve and the straight lines that stand for it
_STEP_WIDTH_DEG = 1e-6


class Piece(Entry):
    """level + per_deg·x + per_deg2·x² + per_decade·log θ, where x is θ − origin_deg."""

    from_deg: float = Field(ge=0, le=180)
    to_deg: float = Field(ge=0, le=180)
    pfd_dbw_m2: float
    per_deg: float = 0
    per_deg2: float = 0
    per_decade: float = 0
    origin_deg: float = 0

    def level_dbw_m2(self, angle_deg: Values) -> Floats:
        x_deg = np.asarray(angle_deg) - self.origin_deg
        decades = np.log10(angle_deg) if self.per_decade else 0
        curve_db = self.per_deg * x_deg + self.per_deg2 * x_deg**2 + self.per_decade * decades
        return self.pfd_dbw_m2 + curve_db

    def angles_deg(self) -> Floats:
        """Enough for straight lines between them to follow the curve."""
        spaced = np.geomspace if self.per_decade else np.linspace
        for count in 2 ** np.arange(12) + 1:
            angles = spaced(self.from_deg, self.to_deg, count)
            levels = self.level_dbw_m2(angles)
            off_db = self.level_dbw_m2(angles[1:] / 2 + angles[:-1] / 2) - levels[1:] / 2
            if abs(off_db - levels[:-1] / 2).max() < _TOLERANCE_DB:
                break
        return angles


def points_of(pieces: Sequence[Piece]) -> tuple[list[float], list[float]]:
    """Angles and levels. At the very angle of a step, the stricter level holds."""
    _check_joined(pieces)
    points: list[tuple[float, float]] = []
    for piece in pieces:
        angles = piece.angles_deg()
        own = list(
            zip(angles.round(6).tolist(), piece.level_dbw_m2(angles).round(6).tolist(), strict=True)
        )
        if points and own[0] == points[-1]:
            del own[0]
        elif points and own[0] > points[-1]:
            own[0] = round(own[0][0] + _STEP_WIDTH_DEG, 6), own[0][1]
        points += own
    return [angle for angle, _ in points], [level for _, level in points]


def _check_joined(pieces: Sequence[Piece]) -> None:
    for piece in pieces:
        if piece.from_deg >= piece.to_deg:
            raise InputError(
                "piece-reversed",
                "a piece runs from {from_deg:g}° to {to_deg:g}°; to_deg must be the greater",
                from_deg=piece.from_deg,
                to_deg=piece.to_deg,
            )
        if piece.per_decade and not piece.from_deg:
            raise InputError("piece-takes-log-of-0", "a piece with per_decade must start above 0°")
    last_deg = max(pieces[-1].to_deg, 90)
    ends = [(0.0, 0.0), *((each.from_deg, each.to_deg) for each in pieces), (last_deg, last_deg)]
    for (_, end_deg), (start_deg, _) in pairwise(ends):
        if end_deg < start_deg:
            raise InputError(
                "mask-has-gap",
                "the mask has a gap from {from_deg:g}° to {to_deg:g}°; add a piece there, or "
                "lengthen one",
                from_deg=end_deg,
                to_deg=start_deg,
            )
        if end_deg > start_deg:
            raise InputError(
                "pieces-overlap",
                "the pieces overlap from {from_deg:g}° to {to_deg:g}°; start each where the one "
                "before ends",
                from_deg=start_deg,
                to_deg=end_deg,
            )
