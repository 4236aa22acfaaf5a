"""Limits on power flux density."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.rules.masks import Piece, points_of
from geosharing.rules.rule import OneBand, Rule, listed

FIELD_STRENGTH_DB = 145.76  # dB(µV/m) less dB(W/m²), in one bandwidth
# The ways to give the levels. A limit that gives one takes none from its `based_on`.
LEVEL_KEYS = ("pfd_dbw_m2", "field_strength_dbuv_m", "pieces")
# Beyond these, a level is surely in the other one's unit.
_HIGHEST_PFD_DBW_M2, _LOWEST_FIELD_DBUV_M = 10, -60

Numbers = Annotated[list[float], BeforeValidator(listed)]
Angles = Annotated[list[Annotated[float, Field(ge=-90, le=180)]], BeforeValidator(listed)]
Levels = Annotated[list[Annotated[float, Field(ge=-300, le=200)]], BeforeValidator(listed)]


class Limit(Rule):
    """A pfd mask against an angle, linear in dB between its points.

    If it is given as `pieces` or as a field strength, its points are worked out from those.
    """

    kind: Literal["pfd"] = "pfd"
    angle_deg: Angles = Field([])
    pfd_dbw_m2: Levels = Field([])
    field_strength_dbuv_m: Numbers | None = None
    pieces: list[Piece] | None = Field(None, min_length=1)
    # The angle: of arrival, or between the platform and the nearest part of the geostationary arc.
    against: Literal["arrival", "gso-arc"] = "arrival"
    bandwidth_khz: float = Field(gt=0)
    # For a satellite limit that is also stated in 4 kHz: that level less this mask's.
    downlink_4khz_db: float | None = Field(None, ge=-60, le=0)
    protected_mhz: OneBand | None = None  # makes it a limit on out-of-band emissions
    place: Literal["territory", "border"] = "territory"
    inside_km: float = Field(0, ge=0, le=500)  # moves that border into the neighbour
    height_m: float = Field(0, ge=0, le=2000)
    time_percent: float | None = Field(None, ge=0.001, le=50)
    gases: bool = False  # they count on a platform's path
    threshold: bool = False  # an excess is no breach, but calls for coordination
    propagation: str | None = None  # the model that its text names

    @model_validator(mode="before")
    @classmethod
    def _inside_is_a_line(cls, fields: Any) -> Any:
        return {"place": "border"} | fields if fields.get("inside_km") else fields

    @model_validator(mode="after")
    def _is_a_mask(self) -> Self:
        angles, levels = self._points()
        if self.pfd_dbw_m2 and levels != self.pfd_dbw_m2:  # a stored limit has both, alike
            raise InputError(
                "levels-given-twice",
                "the levels are given in two ways; keep one of {keys}",
                keys=[key for key in LEVEL_KEYS if getattr(self, key)],
            )
        if not levels:
            raise InputError(
                "levels-missing", "it has no level; give one of {keys}", keys=LEVEL_KEYS
            )
        if not angles and len(levels) == 1:
            angles, levels = [0.0], levels
        _check_points(angles, levels, 90 if self.against == "arrival" else 180)
        if max(levels) > _HIGHEST_PFD_DBW_M2:
            raise InputError(
                "level-is-no-pfd",
                "{level:g} dB(W/m²) cannot be a limit; check its sign and its unit. A level in "
                "dB(µV/m) goes in field_strength_dbuv_m",
                level=max(levels),
            )
        if self.applies_to != "haps" and self.against == "gso-arc":
            raise InputError(
                "arc-mask-not-for-platforms",
                'a mask by the angle to the arc is for platforms; add applies_to = "haps"',
            )
        vars(self).update(angle_deg=angles, pfd_dbw_m2=levels)
        return self

    def _points(self) -> tuple[list[float], list[float]]:
        if self.pieces and not self.field_strength_dbuv_m:
            return points_of(self.pieces)
        if not (fields := self.field_strength_dbuv_m):
            return self.angle_deg, self.pfd_dbw_m2
        if self.pieces or min(fields) < _LOWEST_FIELD_DBUV_M:
            raise InputError(
                "level-is-no-field-strength",
                "field_strength_dbuv_m does not fit: it takes dB(µV/m). Levels in dB(W/m²) go in "
                "pfd_dbw_m2 or in pieces, without it",
            )
        return self.angle_deg, [round(each - FIELD_STRENGTH_DB, 6) for each in fields]

    @property
    def bandwidth_mhz(self) -> float:
        return self.bandwidth_khz / 1000

    def level_dbw_m2(self, arrival_deg: Values) -> Floats:
        """The limit at these angles. Past the mask's ends its end values hold."""
        return np.asarray(np.interp(arrival_deg, self.angle_deg, self.pfd_dbw_m2))

    def least_level_dbw_m2(self, lowest_deg: Floats) -> Floats:
        """The strictest that the limit is at each of these angles or above it."""
        from_each = np.append(np.minimum.accumulate(self.pfd_dbw_m2[::-1])[::-1], np.inf)
        above = from_each[np.searchsorted(self.angle_deg, lowest_deg)]
        return np.minimum(self.level_dbw_m2(lowest_deg), above)


def _check_points(angles: list[float], levels: list[float], last_deg: float) -> None:
    if len(angles) != len(levels):
        raise InputError(
            "mask-lengths-differ",
            "angle_deg and pfd_dbw_m2 differ in length; give one pfd per angle",
        )
    if angles != sorted(angles):
        raise InputError(
            "mask-out-of-order", "angle_deg is out of order; list the angles from low to high"
        )
    if angles[-1] > last_deg:
        raise InputError(
            "mask-beyond-zenith",
            "the mask runs to {angle_deg:g}°; an angle of arrival is at most 90°",
            angle_deg=angles[-1],
        )
    [(angle_deg, count)] = Counter(angles).most_common(1)
    if count > 2:
        raise InputError(
            "mask-points-overlap",
            "{count} points overlap at {angle_deg:g}°; a step takes two",
            count=count,
            angle_deg=angle_deg,
        )
