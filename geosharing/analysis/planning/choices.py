"""What a plan can choose from.

A carrier is one candidate row on one channel. A plan switches on at most one carrier of each row,
on a limited number of sites, and backs each off by a whole number of steps.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.arrays import Floats, Ints, from_db, to_db

Plan = Mapping[int, int]  # the carriers that are on, each with its steps of back-off
_ROUNDING = 1e-9  # of a step


@dataclass(frozen=True, eq=False)
class Choices:
    """The arrays run over the carriers."""

    row: Ints
    site: Ints
    most_back_off_db: Floats
    step_db: float
    most_sites: int

    @property
    def count(self) -> int:
        return len(self.row)

    @cached_property
    def most_steps(self) -> Ints:
        return np.floor(self.most_back_off_db / self.step_db + _ROUNDING).astype(int)

    @cached_property
    def back_off_db(self) -> Floats:
        """By the number of steps."""
        return (self.step_db * np.arange(self.most_steps.max() + 1)).round(9)

    @cached_property
    def kept(self) -> Floats:
        """The share of the power that is left, by the number of steps."""
        return from_db(-self.back_off_db)

    @cached_property
    def site_of_row(self) -> Ints:
        sites = np.zeros(self.row.max() + 1, int)
        sites[self.row] = self.site
        return sites

    def steps_in(self, ratio: Floats) -> Ints:
        """The most steps that a power can fall by within this ratio; −1 if the ratio is below 1."""
        steps = to_db(np.maximum(ratio, 0)) / self.step_db + _ROUNDING
        return np.floor(np.clip(steps, -1, len(self.kept) - 1)).astype(int)

    def sites_of(self, plan: Plan) -> set[int]:
        return set(self.site[list(plan)].tolist())


@dataclass(frozen=True, eq=False)
class Point:
    """A solution of a relaxation: how far each carrier (rows) is on, within so many steps.

    A carrier with a range of powers serves with the highest, and interferes with the lowest.
    """

    serving: Floats
    interfering: Floats
