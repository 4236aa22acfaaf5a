"""The back-off solver, by cutting planes.

It solves for the places known so far, searches for an excess, adds the places of that excess, and
solves again.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from geosharing.analysis.back_off.controls import Controls, Setting, joined
from geosharing.analysis.back_off.programs import PROGRAMS, Program, uniform
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.messages.message import Message
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.systems.transmitters import Emitter

# The programs aim at a margin of SPARE_DB. A setting is accepted from ENOUGH_DB, which is more
# than rounding could take away.
SPARE_DB, ENOUGH_DB = 0.015, 0.003
_ROW_TOLERANCE_DB = 0.003
_PATIENT_ROUNDS, _MOST_ROUNDS, _MOST_PASSES = 12, 30, 60


class Constraint(Protocol):
    """What some emitters must keep to: a pfd limit in a neighbour, or a receiver's criterion."""

    @property
    def emitters(self) -> Sequence[Emitter]: ...

    @property
    def margin_before_db(self) -> float: ...

    def margin_db(self, setting: Setting) -> float: ...

    def rows(self, setting: Setting) -> Floats:
        """For the places that are tight at a setting, what each control uses at full power."""

    def obstacle(self, setting: Setting) -> Message:
        """What is exceeded at a setting, where, and by how much."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Emitters that share constraints with no others, and so can be solved on their own."""

    controls: Controls
    constraints: Sequence[Constraint]

    @property
    def complies(self) -> bool:
        return all(constraint.margin_before_db >= 0 for constraint in self.constraints)

    def unreachable(self) -> list[Constraint]:
        """The constraints that fail even at the largest back-offs, the worst first."""
        lowest = self.controls.setting(np.inf)
        margins_db = {
            constraint: constraint.margin_db(lowest)
            for constraint in self.constraints
            if constraint.margin_before_db + min(lowest[each].min() for each in constraint.emitters)
            < 0
        }
        return sorted(
            (each for each in margins_db if margins_db[each] < 0), key=margins_db.__getitem__
        )

    def solve(self, objective: str, label: Message | None = None) -> Setting:
        """The best setting, for a problem with no unreachable constraint.

        With a `label`, each check in each round is a unit of work.
        """
        controls, setting = self.controls, self.controls.setting(0)
        if self.complies:
            return setting
        tight = [
            constraint for constraint in self.constraints if constraint.margin_before_db < SPARE_DB
        ]
        pool = _Pool(controls, PROGRAMS[objective] if len(controls.weight) > 1 else uniform)
        spare_db = SPARE_DB
        for turn in range(_MOST_ROUNDS):
            patient = turn < _PATIENT_ROUNDS
            failing = self._failing(tight, setting, ENOUGH_DB * patient, label)
            if not failing:
                break
            for constraint, rows in failing.items():
                pool.add(rows, controls.numbers_of(constraint.emitters))
            if not patient:  # on rough ground new places keep turning up: aim at more margin
                spare_db *= 1.5
            setting = controls.setting(abs(to_db(pool.solve(spare_db))).round(4))
        else:
            setting = controls.setting(np.inf)
        if spare_db > 0.1:
            journal.warn(
                "back-off-not-settled",
                "The search did not settle. A setting that keeps more power may exist.",
            )
        return setting

    def _failing(
        self, tight: Sequence[Constraint], setting: Setting, enough_db: float, label: Message | None
    ) -> dict[Constraint, Floats]:
        """Those that leave less margin than this, with their rows."""

        def unit(number: int) -> Floats | None:
            constraint = tight[number]
            return constraint.rows(setting) if constraint.margin_db(setting) < enough_db else None

        cut_db = joined(setting, self.controls.emitters)
        searches = label if np.ptp(cut_db) else None  # one cut for all needs no new search
        found = in_units(unit, len(tight), searches, rests_on=cut_db.tolist())
        return {each: rows for each, rows in zip(tight, found, strict=True) if rows is not None}


def problems(
    emitters: Sequence[Emitter], constraints: Sequence[Constraint], usual_most_db: float
) -> list[Problem]:
    """Split the emitters into independent problems."""
    linked = DisjointSet(emitters)
    for constraint in constraints:
        for each in constraint.emitters[1:]:
            linked.merge(constraint.emitters[0], each)
    members, own = defaultdict(list), defaultdict(list)
    for each in emitters:
        members[linked[each]].append(each)
    for constraint in constraints:
        own[linked[constraint.emitters[0]]].append(constraint)
    return [Problem(Controls(members[root], usual_most_db), own[root]) for root in members]


class _Pool:
    """All the rows found so far. The program sees only those that have had to bind."""

    def __init__(self, controls: Controls, program: Program) -> None:
        self.controls, self.program = controls, program
        self.blocks: list[Floats] = []
        self.prices: Floats = np.empty(0)
        self.kept: Floats = np.ones(len(controls.weight))

    def add(self, rows: Floats, columns: Ints) -> None:
        block = np.zeros((len(rows), len(self.kept)), np.float32)
        block[:, columns] = rows
        self.blocks.append(block)
        self.prices = np.append(self.prices, np.zeros(len(rows)))

    def solve(self, spare_db: float) -> Floats:
        rows = np.concatenate(self.blocks)
        self.blocks = [rows]
        # Where the largest back-offs leave little room, the spare takes only half of it.
        least_used = np.einsum("mn,n->m", rows, self.controls.least_kept)
        bound = least_used + np.maximum(
            from_db(-spare_db) - least_used, np.maximum(1 - least_used, 1e-6) / 2
        )
        working = self.prices > 0
        for _ in range(_MOST_PASSES):
            used = np.einsum("mn,n->m", rows, self.kept) / bound
            over = np.flatnonzero(used > from_db(_ROW_TOLERANCE_DB))
            if not len(over):
                break
            working[self._worst_by_control(rows, over[np.argsort(-used[over])])] = True
            self.kept, self.prices[working] = self.program(
                rows[working] / bound[working, None], self.controls, self.prices[working]
            )
        return self.kept

    def _worst_by_control(self, rows: Floats, worst_first: Ints) -> Ints:
        """Of the rows that one control dominates, the first: the others mostly follow it."""
        dominant = (rows[worst_first] * self.kept.astype(np.float32)).argmax(axis=1)
        return worst_first[np.unique(dominant, return_index=True)[1]]
