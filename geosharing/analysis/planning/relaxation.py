"""The programs that HiGHS solves. No plan serves more than their optimum.

A column is a carrier with a range of back-offs. It serves as at the highest of those powers, and
does harm as at the lowest. A range of one step is therefore exact.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from geosharing.analysis.planning.choices import Choices, Point
from geosharing.analysis.planning.cuts import Cuts
from geosharing.analysis.planning.protection import Protection
from geosharing.arrays import Floats, Ints

_FAINT = 1e-7  # of a limit; leaving it out only relaxes the program


class Columns(NamedTuple):
    carrier: Ints
    least_steps: Ints
    most_steps: Ints


class Solution(NamedTuple):
    chosen: Floats  # by column
    served: Floats  # the share of each group
    point: Point


class Priced(NamedTuple):
    """What the prices of a linear program prove of all the choices, its own columns or not."""

    bound: float
    bound_if_on: Floats  # by carrier and steps
    cut_prices: Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Its variables are the columns, the sites, and the share of each group that is served."""

    protection: Protection
    weight: Floats  # of the groups
    cuts: Cuts
    columns: Columns

    def linear(self, time_s: float) -> tuple[Solution, Priced] | None:
        """With fractions of columns. None if the time runs out."""
        found = optimize.linprog(
            self._costs, *self._constraints, bounds=(0, 1), options={"time_limit": time_s}
        )
        if found.status:
            return None
        prices = np.maximum(-found.ineqlin.marginals, 0) * self._unit
        return self._solution(found.x), self._priced(prices)

    def integer(self, time_s: float, gap: float) -> tuple[Solution, float] | None:
        """The best that was found in the time, and the bound that was proven."""
        matrix, most = self._constraints
        found = optimize.milp(
            self._costs,
            constraints=optimize.LinearConstraint(matrix, ub=most),
            integrality=np.arange(len(self._costs)) < len(self._costs) - len(self.weight),
            bounds=optimize.Bounds(0, 1),
            options={"time_limit": time_s, "mip_rel_gap": gap},
        )
        if found.x is None or found.status not in (0, 1):
            return None
        found.x[: len(self.columns.carrier)] = found.x[: len(self.columns.carrier)].round()
        return self._solution(found.x), -found.mip_dual_bound * self._unit

    @property
    def _choices(self) -> Choices:
        return self.protection.choices

    @property
    def _unit(self) -> float:
        return float(self.weight.mean())

    @cached_property
    def _costs(self) -> Floats:
        others = len(self.columns.carrier) + self._choices.site.max() + 1
        return np.append(np.zeros(others), -self.weight / self._unit)

    def _z(self, steps: Ints) -> sparse.csr_array:
        """From the columns to z, for carriers at these steps."""
        count = len(self._choices.kept)
        column, deeper = np.nonzero(steps[:, None] <= np.arange(count))
        cells = self.columns.carrier[column] * count + deeper, column
        return sparse.csr_array(
            (np.ones(len(column)), cells), (self._choices.count * count, len(steps))
        )

    @cached_property
    def _serving(self) -> sparse.csr_array:
        return self._z(self.columns.least_steps)

    @cached_property
    def _interfering(self) -> sparse.csr_array:
        return self._z(self.columns.most_steps)

    @cached_property
    def _uses(self) -> tuple[Ints, Floats]:
        """The sums that these columns could break, and what each column adds to them."""
        uses = self.protection.uses(self.columns.carrier, self.columns.most_steps)
        by_row = np.zeros((len(self._choices.site_of_row), len(uses)))
        np.maximum.at(by_row, self._choices.row[self.columns.carrier], uses.T)
        tight = np.flatnonzero(by_row.sum(axis=0) > 1)
        return tight, np.where(uses[tight] > _FAINT, uses[tight], 0)

    @cached_property
    def _constraints(self) -> tuple[sparse.csr_array, Floats]:
        choices, cuts, uses = self._choices, self.cuts, self._uses[1]
        rows, sites = len(choices.site_of_row), choices.site.max() + 1
        blocks = [
            [
                cuts.losses @ self._interfering - cuts.gains @ self._serving,
                None,
                _picking(cuts.group, len(self.weight)),
            ],
            [sparse.csr_array(uses), None, None],
            [
                _picking(choices.row[self.columns.carrier], rows).T,
                -_picking(choices.site_of_row, sites),
                None,
            ],
            [None, sparse.csr_array(np.ones((1, sites))), None],
        ]
        most = cuts.constant, np.ones(len(uses)), np.zeros(rows), [choices.most_sites]
        return sparse.block_array(blocks, format="csr"), np.concatenate(most)

    def _solution(self, x: Floats) -> Solution:
        chosen = x[: len(self.columns.carrier)].clip(0, 1)
        z = (each @ chosen for each in (self._serving, self._interfering))
        point = Point(*(each.reshape(self._choices.count, -1) for each in z))
        return Solution(chosen, x[-len(self.weight) :], point)

    def _priced(self, prices: Floats) -> Priced:
        """The Lagrangian bound, which holds for any prices and so owes nothing to a tolerance."""
        choices, cuts, sums = self._choices, self.cuts, self._uses[0]
        of_cuts, of_sums, _ = np.split(prices, np.cumsum([len(cuts.group), len(sums)]))
        worth = (of_cuts @ cuts.gains - of_cuts @ cuts.losses).reshape(choices.count, -1)
        worth = worth[:, ::-1].cumsum(axis=1)[:, ::-1]
        sums, of_sums = sums[of_sums > 0], of_sums[of_sums > 0]
        worth -= [of_sums @ self.protection.by_steps(each, sums) for each in range(choices.count)]
        worth[~self.protection.allowed] = -np.inf
        by_row = np.zeros(len(choices.site_of_row))
        np.maximum.at(by_row, choices.row, worth.max(axis=1))
        by_site = np.bincount(choices.site_of_row, by_row)
        best = np.sort(by_site)[::-1][: choices.most_sites]
        unpriced = self.weight - np.bincount(cuts.group, of_cuts, len(self.weight))
        bound = of_cuts @ cuts.constant + of_sums.sum() + unpriced.clip(0).sum() + best.sum()
        given_up = by_row[choices.row] + np.maximum(best[-1] - by_site, 0)[choices.site]
        return Priced(float(bound), bound + worth - given_up[:, None], of_cuts)


def _picking(numbers: Ints, count: int) -> sparse.csr_array:
    """A row for each number, with a 1 in that column."""
    cells = np.arange(len(numbers)), numbers
    return sparse.csr_array((np.ones(len(numbers)), cells), (len(numbers), count))
