"""How long a route's summed (N+I)/C exceeds each level, with its hops fading independently.

Objectives concern a few seconds in a month, too rare to count in drawn fades. So each hop in turn
is taken to be the worst: the others' fades are drawn, and its own chance of then breaking the
route is read from its distribution (Asmussen and Kroese's estimator, which has no bias).
"""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.analysis.satellites.hops import Hop
from geosharing.arrays import Floats, from_db
from geosharing.propagation import multipath
from geosharing.runtime.kernels import kernel

_STEP_DB = 0.1
_DEPTHS_DB = np.arange(-1, 1500) * _STEP_DB


class Fading:
    def __init__(self, hops: Sequence[Hop]) -> None:
        self.noise = from_db(-np.array([hop.c_over_n_db for hop in hops]))
        # The time without a fade is spread over one step of enhancement, so that hops never tie.
        percent = [multipath.exceeded_percent(_DEPTHS_DB[1:], h.occurrence_percent) for h in hops]
        self.chances = np.insert(np.array(percent) / 100, 0, 1, axis=1)

    def drawn(self, steps: int, rng: np.random.Generator) -> Floats:
        """Fades as power ratios, (steps, hops)."""
        depths_db = [np.interp(-rng.random(steps), -own, _DEPTHS_DB) for own in self.chances]
        return from_db(np.column_stack(depths_db))

    def steps_below(self, i_over_n: Floats, fades: Floats, levels_db: Floats) -> Floats:
        """The expected number of these steps at which C/(N+I) is below each level."""
        return _steps_over(self.noise * (1 + i_over_n), fades, self.chances, from_db(-levels_db))


@kernel
def _steps_over(unfaded: Floats, fades: Floats, chances: Floats, levels: Floats) -> Floats:
    total = np.zeros(len(levels))
    for step in range(len(unfaded)):
        faded = unfaded[step] * fades[step]
        summed, worst = faded.sum(), faded.argmax()
        for hop in range(len(faded)):
            rival = faded[worst]
            if hop == worst:
                rival = 0.0
                for other in range(len(faded)):
                    rival = max(rival, faded[other] * (other != hop))
            is_worst = _chance(chances[hop], rival / unfaded[step, hop])
            for k, level in enumerate(levels):
                left = level - (summed - faded[hop])
                total[k] += (
                    is_worst if left <= rival else _chance(chances[hop], left / unfaded[step, hop])
                )
    return total


@kernel
def _chance(chances: Floats, fade: float) -> float:
    """That a hop fades by more than this power ratio."""
    place = math.log(max(fade, 1e-9)) * (10 / math.log(10) / _STEP_DB) + 1
    place = min(max(place, 0.0), len(chances) - 1.001)
    node = int(place)
    return chances[node] + (chances[node + 1] - chances[node]) * (place - node)
