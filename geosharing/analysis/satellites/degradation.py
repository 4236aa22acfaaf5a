"""Fractional degradation in performance at every azimuth, and distributions over time."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from geosharing.analysis.satellites.simulation import (
    BLOCKS,
    WANTED_ERROR,
    Interval,
    Simulation,
    error_of_mean,
)
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats, Ints, to_db
from geosharing.messages import Message
from geosharing.runtime import journal

_LOWEST_DB, _HIGHEST_DB, _BIN_DB = -80.0, 100.0, 0.05
_FINEST_AZIMUTH_DEG = 0.125
LEVELS_DB = np.arange(round(_LOWEST_DB / _BIN_DB), round(_HIGHEST_DB / _BIN_DB)) * _BIN_DB


@dataclass(eq=False)
class Distribution:
    """How many steps a ratio spends between each of `LEVELS_DB` and the one before."""

    counts: Ints = field(default_factory=lambda: np.zeros(len(LEVELS_DB), int))

    @classmethod
    def of(cls, ratio: Floats) -> "Distribution":
        place = np.clip(np.ceil((to_db(ratio) - _LOWEST_DB) / _BIN_DB), 0, len(LEVELS_DB) - 1)
        return cls(np.bincount(place.astype(int), minlength=len(LEVELS_DB)))

    @classmethod
    def joined(cls, parts: list["Distribution"]) -> "Distribution":
        return cls(np.sum([part.counts for part in parts], axis=0))

    @property
    def exceeded_percent(self) -> Floats:
        """For each of `LEVELS_DB`."""
        return 100 * (self.counts.sum() - self.counts.cumsum()) / self.counts.sum()

    def level_db(self, time_percent: float) -> float:
        """The level exceeded for no more than this much of the time, rounded up."""
        place = (self.exceeded_percent <= time_percent).argmax()
        return float(LEVELS_DB[place]) if place else -np.inf

    def curve(self, every: int = 10) -> tuple[Floats, Floats]:
        """Levels and how long each is exceeded, over the range where that changes."""
        level_db, percent = LEVELS_DB[::every], self.exceeded_percent[::every]
        if not len(changes := np.flatnonzero(np.diff(percent))):
            return level_db[:0], percent[:0]
        shown = slice(changes[0], changes[-1] + 2)
        return level_db[shown].round(2), percent[shown]


@dataclass(frozen=True, eq=False)
class Degradation:
    """One terminal's time means. FDP is the mean of I/N (ITU-R IS.1143, eq. 2)."""

    terminal: Terminal  # aimed as it was judged
    azimuth_deg: Floats
    fdp_percent: Floats
    error_percent: Floats
    judged: int  # the place in those of the terminal's azimuth
    mean_flux: float  # summed over the sky, in W/m² and 1 MHz
    steps: int
    step_s: float
    distribution: Distribution  # of I/N

    @property
    def most_percent(self) -> float:
        """The FDP with its error; for an unaimed station, at any azimuth, scanned or not."""
        most_percent = self.fdp_percent + self.error_percent
        if not self.terminal.station.is_unaimed:
            return float(most_percent[self.judged])
        # A smooth peak between two steps is above the higher by an eighth of the next drop.
        lower = np.minimum(np.roll(self.fdp_percent, 1), np.roll(self.fdp_percent, -1))
        return float((most_percent + np.maximum(self.fdp_percent - lower, 0) / 8).max())

    @property
    def converged(self) -> bool:
        return self.error_percent[self.judged] <= WANTED_ERROR * self.fdp_percent[self.judged]


def simulate_degradation(
    simulation: Simulation,
    terminal: Terminal,
    azimuth_step_deg: float | None,
    label: Message | None = None,
) -> Degradation:
    step_s = simulation.step_s([terminal])
    own = [] if terminal.azimuth_deg is None else [terminal.azimuth_deg]
    even_deg = np.arange(0, 360, _azimuth_step_deg(terminal, azimuth_step_deg))
    azimuth_deg = np.unique(np.append(even_deg, own))
    for steps in simulation.runs(step_s):
        found = _scanned(simulation, terminal, azimuth_deg, steps, step_s, label)
        if found.converged:
            break
    if own:
        return found
    blocks = by_block(simulation, lambda part: part.series(found.terminal), steps, step_s, label)
    return replace(found, distribution=Distribution.joined(blocks))


def _azimuth_step_deg(terminal: Terminal, given_deg: float | None) -> float:
    """The user's, or 1°, halved until it resolves the beam if the verdict rests on the search."""
    if terminal.azimuth_deg is not None:
        return given_deg or 1.0
    fine_deg = 1.0
    while fine_deg > max(terminal.antenna.half_beamwidth_deg / 3, _FINEST_AZIMUTH_DEG):
        fine_deg /= 2
    if given_deg and given_deg > fine_deg:
        journal.warn(
            "coarse-azimuth-step",
            "A step of {step_deg:g}° can jump over the worst azimuth, so the FDP may be "
            "understated. Leave {--azimuth-step-deg} out to have it chosen.",
            step_deg=given_deg,
        )
    return given_deg or fine_deg


def by_block(
    simulation: Simulation,
    ratio: Callable[[Interval], Floats],
    steps: int,
    step_s: float,
    label: Message | None = None,
) -> list[Distribution]:
    [counts] = simulation.summed_by_block(
        lambda interval: [Distribution.of(ratio(interval)).counts], steps, step_s, label
    )
    return [Distribution(each.astype(int)) for each in counts]


def _scanned(
    simulation: Simulation,
    terminal: Terminal,
    azimuth_deg: Floats,
    steps: int,
    step_s: float,
    label: Message | None,
) -> Degradation:
    def work(interval: Interval) -> tuple[Floats, float, Ints]:
        sky = interval.sky(terminal)
        whole = sky._replace(groups=1, group=np.zeros_like(sky.group))
        own = Distribution()
        if terminal.azimuth_deg is not None:
            own = Distribution.of(
                interval.i_over_n(terminal, sky, np.array([terminal.azimuth_deg]))[:, 0]
            )
        return interval.i_over_n(terminal, whole, azimuth_deg)[0], sky.flux.sum(), own.counts

    sums, flux, counts = simulation.summed_by_block(work, steps, step_s, label)
    total = Distribution(counts.sum(axis=0).astype(int))
    blocks_percent = 100 * sums * BLOCKS / steps
    fdp_percent, error_percent = blocks_percent.mean(axis=0), error_of_mean(blocks_percent)
    aimed = terminal.azimuth_deg
    judged = int(fdp_percent.argmax() if aimed is None else np.searchsorted(azimuth_deg, aimed))
    terminal = replace(terminal, azimuth_deg=float(azimuth_deg[judged]))
    scan = azimuth_deg, fdp_percent, error_percent
    return Degradation(terminal, *scan, judged, float(flux.sum()) / steps, steps, step_s, total)
