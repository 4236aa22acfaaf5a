"""The limits on a plan, as sums over its carriers that must not exceed 1."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geosharing.analysis.planning.choices import Choices, Plan
from geosharing.arrays import Bools, Floats, Ints
from geosharing.messages.message import Message

BARRED = 1e30  # a share that no back-off makes up for
_PAST_TOLERANCE = 1e-5  # ten times what HiGHS lets a sum exceed its bound by


class Protected(NamedTuple):
    """A receiver, or a rule in one neighbour."""

    name: str
    neighbour: str | None = None  # None for a receiver; empty for a rule that names none
    reason: Message | None = None  # if it is not simply a level that was found


@dataclass(frozen=True, eq=False)
class Sums:
    """Some sums (rows) of the carriers (columns), for one receiver or rule: their `owner`."""

    owner: Protected
    shares: Floats  # of the limit, at full power
    # If a share does not fall as the power does: each carrier's row of `curves`, which hold what
    # is left of it by the steps of back-off.
    curve: Ints | None = None
    curves: Floats | None = None

    def at(self, plan: Plan, choices: Choices) -> Floats:
        on, steps = list(plan), list(plan.values())
        if self.curve is None or self.curves is None:
            return self.shares[:, on] @ choices.kept[steps]
        return self.shares[:, on] @ self.curves[self.curve[on], steps]

    def excluding(self, plan: Plan, choices: Choices) -> "Sums":
        """The fullest sum alone, made just strict enough that the plan breaks it."""
        used = self.at(plan, choices)
        scale = max(1, (1 + _PAST_TOLERANCE) / used.max())
        return replace(self, shares=scale * self.shares[[used.argmax()]])


def fullest(sums: Collection[Sums], plan: Plan, choices: Choices) -> Sums:
    return max(sums, key=lambda each: each.at(plan, choices).max())


class Protection:
    """All the sums known so far. More are added as checks find places that are over a limit."""

    def __init__(self, choices: Choices, known: Collection[Sums] = ()) -> None:
        self.choices, self.known = choices, list[Sums]()
        self.add(known)

    def add(self, more: Collection[Sums]) -> None:
        self.known += more
        count, kept = self.choices.count, self.choices.kept
        shares: list[Floats] = [np.empty((0, count))]
        curve, curves = [np.empty((0, count), int)], [kept[None]]
        for each in self.known:
            own = np.zeros(count, int)
            if each.curve is not None and each.curves is not None:
                own = each.curve + sum(map(len, curves))
                curves.append(each.curves)
            shares.append(each.shares)
            curve.append(np.broadcast_to(own, each.shares.shape))
        self.owners = [each.owner for each in self.known for _ in each.shares]
        self.shares, self._curve, self._curves = map(np.concatenate, (shares, curve, curves))
        # The least back-off of each carrier alone. Past its largest, it can never be on.
        self.least_steps = np.array([self.least_steps_beside({}, each) for each in range(count)])

    def without(self, owner: Protected) -> "Protection":
        return Protection(self.choices, [each for each in self.known if each.owner != owner])

    def uses(self, carriers: Ints | list[int], steps: Ints | list[int]) -> Floats:
        """What each of these carriers (columns) adds to each sum (rows)."""
        return self.shares[:, carriers] * self._curves[self._curve[:, carriers], steps]

    def by_steps(self, carrier: int, sums: Ints | int) -> Floats:
        """What a carrier adds to some sums, by its steps of back-off (the last axis)."""
        return self.shares[sums, carrier, None] * self._curves[self._curve[sums, carrier]]

    def used(self, plan: Plan) -> Floats:
        return self.uses(list(plan), list(plan.values())).sum(axis=1)

    def allows(self, plan: Plan) -> bool:
        return bool((self.used(plan) <= 1).all())

    def sums_of(self, owner: Protected) -> Bools:
        return np.array([each == owner for each in self.owners], bool)

    def broken_most_by(self, plan: Plan) -> Protected | None:
        used = self.used(plan)
        return self.owners[used.argmax()] if used.max(initial=0) > 1 else None

    def least_steps_beside(self, plan: Plan, carrier: int) -> int:
        """The least back-off at which a carrier can join a plan."""
        own = self.shares[:, carrier]
        used = self.used(plan)
        tight = np.flatnonzero((own > 0) & (used + own > 1))
        return int((self.by_steps(carrier, tight) + used[tight, None] > 1).any(axis=0).sum())

    @property
    def allowed(self) -> Bools:
        """Whether each carrier (rows) may be on alone, at each back-off."""
        steps = np.arange(len(self.choices.kept))
        return (self.least_steps[:, None] <= steps) & (steps <= self.choices.most_steps[:, None])

    def tighten_against(self, plan: Plan) -> None:
        """For a plan that is over by so little that the solver's tolerance let it through."""
        self.add(
            [
                e.excluding(plan, self.choices)
                for e in self.known
                if e.at(plan, self.choices).max() > 1
            ]
        )
