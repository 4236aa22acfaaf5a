"""The long stages of a back-off, in units of work.

A unit gives plain values, and never relies on a search that an earlier unit left in memory: that
one may have run on another machine, or before an interruption.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from geosharing.analysis.back_off.borders import BorderConstraint
from geosharing.analysis.back_off.controls import Setting, joined
from geosharing.analysis.back_off.solver import SPARE_DB, Constraint, Problem
from geosharing.analysis.back_off.tight_points import recording
from geosharing.analysis.compliance.border_check import needed_anywhere_db
from geosharing.analysis.worst_point.refinement import WorstPoint
from geosharing.arrays import Floats
from geosharing.messages.message import phrase
from geosharing.runtime.units import in_units, in_units_unless_few
from geosharing.systems.transmitters import Emitter


def check_at_full_power(held: Sequence[BorderConstraint]) -> None:
    """Give each its `margin_before_db`."""
    label = phrase("Checking at full power")
    found = in_units(lambda number: held[number].margin_before_db, len(held), label)
    for each, margin_db in zip(held, found, strict=True):
        each.margin_before_db = margin_db


class _Solved(NamedTuple):
    unreachable: list[int]  # places among the problem's constraints
    uniform_db: float = 0.0
    cut_db: Floats | None = None  # by the objective, unless that is `uniform`


def solve_all(
    separate: Sequence[Problem], objective: str
) -> tuple[dict[str, Setting], list[Constraint]]:
    """The settings of the objective and of `uniform`, and the constraints that no setting meets."""
    failing = [each for each in separate if not each.complies]

    def unit(number: int) -> _Solved:
        problem, label = failing[number], phrase("Checking the new powers")
        if unreachable := problem.unreachable():
            return _Solved([problem.constraints.index(each) for each in unreachable])
        emitters = problem.controls.emitters
        uniform_db = joined(problem.solve("uniform", label), emitters).max()
        if objective == "uniform":
            return _Solved([], uniform_db)
        return _Solved([], uniform_db, joined(problem.solve(objective, label), emitters))

    found = in_units_unless_few(unit, len(failing), phrase("Solving"))
    solved = dict(zip(failing, found, strict=True))
    uniform_db = max((each.uniform_db for each in solved.values()), default=0)
    chosen: dict[Emitter, Floats] = {}
    uniform: dict[Emitter, Floats] = {}
    obstacles = []
    for each in separate:
        unreachable, _, cut_db = solved.get(each, _Solved([]))
        obstacles += [each.constraints[number] for number in unreachable]
        even = each.controls.setting(np.inf if unreachable else uniform_db)
        uniform.update(even)
        settled = unreachable or objective == "uniform"
        chosen.update(even if settled else each.controls.setting(0 if cut_db is None else cut_db))
    return {objective: chosen, "uniform": uniform}, obstacles


class Checked(NamedTuple):
    """One border check at the chosen powers."""

    rows_before: list[dict[str, Any]]  # none for a sum
    rows: list[dict[str, Any]]
    worst: WorstPoint
    margin_beyond_db: float
    filter_db: float  # the out-of-band attenuation that would do at full power; else NaN
    anywhere_db: float  # from `needed_anywhere_db`

    @property
    def margin_db(self) -> float:
        return min(self.worst.margin_db, self.margin_beyond_db)

    @property
    def is_set_beyond(self) -> bool:
        """Whether it is the territory beyond the search radius that leaves no margin."""
        return self.margin_beyond_db < min(self.worst.margin_db, 2 * SPARE_DB)


def check_at(
    checks: Sequence[BorderConstraint], setting: Setting
) -> dict[BorderConstraint, Checked]:
    def key(each: BorderConstraint) -> tuple[str, str]:
        return each.before.group.name, each.before.limit.name

    # One check stands for each station and limit: its search takes in all neighbours and home.
    standing = {key(each): each for each in checks if not each.before.group.is_sum}

    def unit(number: int) -> Checked:
        each = checks[number]
        before, after = each.before, each.check_at(setting)
        rows_before, filter_db, anywhere_db = [], np.nan, np.nan
        if not before.group.is_sum:
            rows_before = before.rows()
            if before.worst.margin_db < 0:
                filter_db = before.attenuation_needed_db(before.worst.margin_db)
        if standing.get(key(each)) is each:  # on a copy, which keeps these places to itself
            anywhere_db = needed_anywhere_db(recording(after, after.group.emitters))
        margins = after.worst, after.margin_beyond_db
        return Checked(rows_before, after.rows(), *margins, filter_db, anywhere_db)

    label, cuts_db = phrase("Checking the new powers"), [own.tolist() for own in setting.values()]
    found = dict(zip(checks, in_units(unit, len(checks), label, rests_on=cuts_db), strict=True))
    for each in (each for each in checks if not each.before.group.is_sum):
        for row in found[each].rows:
            row["attenuation_needed_anywhere_db"] = found[standing[key(each)]].anywhere_db
    return found
