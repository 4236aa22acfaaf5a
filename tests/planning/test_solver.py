"""The solver on plain arrays, against trying every choice."""

import itertools

import numpy as np
import pytest

from geosharing.analysis.planning import few_sites
from geosharing.analysis.planning.choices import Choices
from geosharing.analysis.planning.links import Leakage, Links
from geosharing.analysis.planning.local_search import LocalSearch
from geosharing.analysis.planning.protection import Protection, Sums
from geosharing.analysis.planning.solver import solve
from geosharing.analysis.planning.standing import Standing
from geosharing.messages.message import verbatim


class Scene:
    """Random signals over a plane, with every level relative to the noise."""

    def __init__(self, seed, rows, channels, most_db, step_db, sites=3, premises=60):
        rng = np.random.default_rng(seed)
        row, self.channel = np.divmod(np.arange(rows * max(channels, 1)), max(channels, 1))
        if not channels:  # each on its own
            self.channel = row
        site = np.maximum(row - 1, 0)  # the first two rows share a mast
        self.choices = Choices(row, site, np.full(len(row), most_db), step_db, sites)
        masts, homes = (rng.uniform(0, 10, (n, 2)) @ [1, 1j] for n in (rows, premises))
        loss_db = 30 * np.log10(abs(masts[site, None] - homes))
        self.signal = 10 ** ((28 - loss_db + rng.normal(0, 5, (rows, premises))[row]) / 10)
        self.signal *= 1 + 1e-3 * self.channel[:, None]
        self.rejection = rng.choice([1, 0.3, 0.05], (rows, rows, premises))[row][:, row]
        self.weight = rng.integers(0, 9, premises) + (seed % 2) * rng.random(premises)
        self.required = 10 ** rng.uniform(0.3, 1)
        self.shares = 10 ** rng.uniform(-1.5, 0.5, (3, len(row)))

    def leak(self, same_channel, kept):
        return np.where(same_channel, kept, 1e-3)

    def links(self):
        carrier, premises = np.nonzero(self.signal >= self.required)
        same = np.eye(self.channel.max() + 1, dtype=bool)[:, :, None]
        return Links(
            self.choices,
            self.weight,
            self.signal,
            carrier,
            premises,
            self.signal[carrier, premises] / self.required,
            lambda own, other: (self.signal[other] * self.rejection[:, other])[
                carrier[own], premises[own]
            ],
            Leakage(self.channel, self.channel, self.leak(same, self.choices.kept)),
        )

    def served(self, plan):
        """The weight, or −1 if the plan is not allowed."""
        on, kept = list(plan), 10 ** (-self.choices.step_db * np.array([*plan.values()]) / 10)
        too_many = len(set(self.choices.site[on])) > self.choices.most_sites
        if too_many or (self.shares[:, on] @ kept > 1).any():
            return -1
        if not on:
            return 0
        signal, homes = self.signal[on] * kept[:, None], np.arange(len(self.weight))
        server = np.array(on)[signal.argmax(axis=0)]
        unwanted = 1 + sum(
            (server != each)
            * self.signal[each]
            * self.rejection[server, each, homes]
            * self.leak(self.channel[server] == self.channel[each], own)
            for each, own in zip(on, kept, strict=True)
        )
        return self.weight[signal.max(axis=0) >= self.required * unwanted].sum()

    def best(self):
        choices = self.choices
        by_row = [
            [{}]
            + [
                {each: steps}
                for each in np.flatnonzero(choices.row == row).tolist()
                for steps in range(choices.most_steps[each] + 1)
            ]
            for row in np.unique(choices.row)
        ]
        plans = (
            {k: v for each in own for k, v in each.items()} for own in itertools.product(*by_row)
        )
        return max(map(self.served, plans))

    def solved(self, hidden=0, time_s=60):
        """The last `hidden` sums are known only to the check."""
        known, others = np.split(self.shares, [len(self.shares) - hidden])

        def check(plan):
            sums = Sums("hidden", others)
            return [sums] if (sums.at(plan, self.choices) > 1).any() else []

        protection = Protection(self.choices, [Sums("known", known)])
        return solve(Standing(self.links(), protection, check, time_s, 0, verbatim("Solving")), {})


SIZES = {
    "one channel, full power": (8, 1, 0, 1),
    "own channels": (6, 0, 6, 3),
    "one channel, three powers": (6, 1, 8, 4),
    "two channels, two powers": (5, 2, 5, 5),
    "deep back-offs": (4, 1, 100, 20),
    "fine steps": (3, 1, 7, 0.5),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("size", SIZES)
def test_it_finds_the_best_and_proves_it(size, seed, monkeypatch):
    if seed:  # with no help from the local search
        monkeypatch.setattr(LocalSearch, "settled", LocalSearch.repaired)
        monkeypatch.setattr(LocalSearch, "improved", lambda self, network: network)
        monkeypatch.setattr(LocalSearch, "explored", lambda self, network, hints: network)
    if seed > 1:  # by the integer programs, as for many candidates
        monkeypatch.setattr(few_sites, "_MOST_SETS", 0)
    scene = Scene(seed, *SIZES[size])
    found, best = scene.solved(hidden=seed % 3), scene.best()
    assert scene.served(found.plan) == pytest.approx(best)
    assert found.served == pytest.approx(best)
    assert found.bound == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("excess", [1e-9, 1e-7, -1e-9])
def test_a_sum_is_never_over_by_a_hair(excess):
    scene = Scene(4, 5, 0, 0, 1)
    scene.shares[:] = 0
    free = scene.solved()
    scene.shares[0] = (1 + excess) / len(free.plan)
    found = scene.solved()
    assert scene.served(found.plan) == scene.best()
    assert (found.served < free.served) == (excess > 0)


def test_without_time_there_is_still_a_plan_within_the_limits_and_a_true_bound():
    scene = Scene(2, *SIZES["one channel, three powers"])
    found = scene.solved(hidden=2, time_s=1e-9)
    assert 0 < scene.served(found.plan) <= scene.best() <= found.bound


def test_without_time_it_goes_on_past_sites_that_the_check_bars():
    scene = Scene(0, 6, 1, 0, 1, sites=1)
    scene.shares[:] = 2
    scene.shares[:, min(range(6), key=lambda each: scene.signal[each].sum())] = 0
    assert scene.served(scene.solved(hidden=3, time_s=1e-9).plan) == scene.best() > 0
