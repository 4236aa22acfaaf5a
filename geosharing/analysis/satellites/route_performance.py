"""One direction of a real route under a constellation (ITU-R IS.1143, Annex 3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.satellites.analogue_route import THERMAL_PW0P
from geosharing.analysis.satellites.hops import Hop
from geosharing.analysis.satellites.outage import Fading
from geosharing.analysis.satellites.simulation import (
    BLOCKS,
    WANTED_ERROR,
    Interval,
    Simulation,
    error_of_mean,
)
from geosharing.arrays import Floats, from_db, to_db
from geosharing.messages import Message
from geosharing.systems.satellites import Objective

_CURVE_DB = 60  # below the unfaded C/N
_CURVE_STEP_DB = 1.5
_CLEAR_STEPS = 4  # without satellites only the draws vary, so one step in so many will do


@dataclass(frozen=True, eq=False)
class RoutePerformance:
    """The arrays of levels hold the objectives' first, and then the curve's."""

    hops: Sequence[Hop]
    objectives: Sequence[Objective]
    levels_db: Floats
    below_percent: Floats
    error_percent: Floats
    without_percent: Floats  # with no satellites
    bunched_percent: Floats  # for the objectives alone, with the densest spectrum not ruled out
    fdp_percent: Floats  # of each hop
    steps: int
    step_s: float

    @property
    def hinges_on_flat_spectrum(self) -> bool:
        judged = slice(len(self.objectives))
        room = [each.time_percent for each in self.objectives] - self.error_percent[judged]
        return bool(((self.below_percent[judged] <= room) & (self.bunched_percent > room)).any())

    @property
    def converged(self) -> bool:
        judged = slice(len(self.objectives))
        scale = np.maximum(self.below_percent[judged], [o.time_percent for o in self.objectives])
        return bool((self.error_percent[judged] <= WANTED_ERROR * scale).all())


def unfaded_db(hops: Sequence[Hop]) -> float:
    """The route's C/N."""
    return -float(to_db(sum(from_db(-hop.c_over_n_db) for hop in hops)))


def level_db(objective: Objective, hops: Sequence[Hop]) -> float:
    """As a C/(N+I). An analogue route has 25 pW0p for each hop when nothing fades."""
    if objective.noise_pw0p is None:
        return objective.c_over_n_i_db or 0.0
    return unfaded_db(hops) - float(to_db(objective.noise_pw0p / (THERMAL_PW0P * len(hops))))


def performance(
    simulation: Simulation, hops: Sequence[Hop], objectives: Sequence[Objective], label: Message
) -> RoutePerformance:
    step_s, fading = simulation.step_s([hop.receiver for hop in hops]), Fading(hops)
    curve_db = np.ceil(unfaded_db(hops)) - np.arange(_CURVE_DB, -1, -_CURVE_STEP_DB)
    levels_db = np.append([level_db(each, hops) for each in objectives], curve_db)

    rises_db = [simulation.downlink.unbounded_density_db(hop.receiver.station) for hop in hops]
    rise, judged_db = from_db(np.array(rises_db)), levels_db[: len(objectives)]

    def work(interval: Interval) -> tuple[Floats, ...]:
        i_over_n = np.column_stack([interval.series(hop.receiver) for hop in hops])
        rng = np.random.default_rng([simulation.seed, interval.first_step])
        fades = fading.drawn(len(i_over_n), rng)
        few = np.ascontiguousarray(fades[::_CLEAR_STEPS])
        without = fading.steps_below(0 * few, few, levels_db) * len(fades) / len(few)
        below = fading.steps_below(i_over_n, fades, levels_db)
        bunched = below[: len(objectives)]
        if any(rises_db):
            bunched = fading.steps_below(i_over_n * rise, fades, judged_db)
        return below, without, bunched, i_over_n.sum(axis=0)

    for steps in simulation.runs(step_s):
        below, *others = (
            each * 100 / steps for each in simulation.summed_by_block(work, steps, step_s, label)
        )
        without, bunched, summed = (each.sum(axis=0) for each in others)
        percents = below.sum(axis=0), error_of_mean(below * BLOCKS), without
        mean, error, clear = (np.minimum(each, 100) for each in percents)
        found = RoutePerformance(
            hops, objectives, levels_db, mean, error, clear, bunched, summed, steps, step_s
        )
        if found.converged:
            break
    return found
