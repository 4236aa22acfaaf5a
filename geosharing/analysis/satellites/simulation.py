"""A constellation stepped through time, in intervals that keep the memory fixed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.satellites.downlink import Downlink
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats, Ints, Values, from_db
from geosharing.errors import InputError
from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.geometry.orbits import DAY_S, Orbits, Sgp4Orbits
from geosharing.geometry.passes import Track, node_step_s
from geosharing.messages import Message
from geosharing.radio.sky import Sky
from geosharing.runtime import journal
from geosharing.runtime.threads import chunks, in_threads
from geosharing.runtime.units import in_units

MOST_STEPS = 200_000_000
MOST_POSITIONS = 5 * 10**12  # steps × satellites × stations
WANTED_ERROR = 0.03
BLOCKS = 8
_STUDENT_95 = 2.365  # for BLOCKS − 1 degrees of freedom
_STEPS_ACROSS_BEAM = 8
_WIDEST_BEAM_DEG = 8.0  # the pfd mask and the horizon have detail of their own
_SIGHTINGS_AT_ONCE, _NODES_AT_ONCE, _STEPS_AT_ONCE = 30_000, 200_000, 50_000
_MOST_UNITS, _FEWEST_INTERVALS_PER_UNIT = 256, 64


@dataclass(frozen=True, eq=False)
class Interval:
    """Consecutive time steps of a run, with the satellites' positions at each."""

    simulation: "Simulation"
    track: Track
    first_step: int

    def sky(self, terminal: Terminal) -> Sky:
        return self.simulation.downlink.sky(
            terminal, self.track, self.first_step, self.simulation.seed
        )

    def i_over_n(self, terminal: Terminal, sky: Sky, azimuth_deg: Floats) -> Floats:
        """IS.1143, eq. (1) over kTB, as a ratio: for each group of `sky` and each azimuth."""
        advantage_db = self.simulation.downlink.advantage_db(terminal.station)
        gathered = terminal.antenna.gathered(sky, azimuth_deg, terminal.elevation_deg, advantage_db)
        return gathered * from_db(terminal.coupling_db)

    def series(self, terminal: Terminal) -> Floats:
        """I/N at each step, at the terminal's own azimuth."""
        return self.i_over_n(terminal, self.sky(terminal), np.array([terminal.azimuth_deg]))[:, 0]


@dataclass(frozen=True, eq=False)
class Simulation:
    orbits: Orbits
    downlink: Downlink
    seed: int
    duration_days: float | None  # None: until the mean is known within WANTED_ERROR
    time_step_s: float | None  # None: from the narrowest main beam

    def step_s(self, terminals: Sequence[Terminal]) -> float:
        """The time step: the user's, or one that resolves these antennas' main beams."""
        fine_s = min(
            min(2 * terminal.antenna.half_beamwidth_deg, _WIDEST_BEAM_DEG)
            / (_STEPS_ACROSS_BEAM * self.orbits.sky_speed_deg_s(terminal.beam_deg[1]))
            for terminal in terminals
        )
        given_s = self.time_step_s
        if given_s and given_s > 4 * fine_s:
            journal.warn(
                "coarse-time-step",
                "A step of {step_s:g} s can jump over a main beam, so brief peaks may be "
                "missed. Leave {--time-step-s} out to have it chosen.",
                step_s=given_s,
            )
        return given_s or float(f"{fine_s:.2g}")

    def durations_days(self) -> list[float]:
        """The user's, or those to try in turn until a run has converged."""
        if self.duration_days:
            return [self.duration_days]
        first = min(max(round(500 / len(self.orbits)), 2), 20)
        # Element sets are not followed for more than a few months: their drag is not that steady.
        return [first * 4.0**n for n in range(2 if isinstance(self.orbits, Sgp4Orbits) else 3)]

    def steps(self, days: float, step_s: float) -> int:
        return BLOCKS * math.ceil(days * DAY_S / step_s / BLOCKS)

    def check_size(self, step_s: float, stations: int) -> None:
        steps = self.steps(self.durations_days()[0], step_s)
        if steps > MOST_STEPS or steps * len(self.orbits) * stations > MOST_POSITIONS:
            raise InputError(
                "simulation-too-large",
                "{steps:,} steps of {step_s:g} s, {satellites:,} satellites and "
                "{count:,} stations are too many: a run takes {most_steps:,} steps, and "
                "{most_positions:.0e} for the product of the three. Shorten {--duration-days}, "
                "lengthen {--time-step-s}, or split the receivers.",
                steps=steps,
                step_s=step_s,
                satellites=len(self.orbits),
                count=stations,
                most_steps=MOST_STEPS,
                most_positions=MOST_POSITIONS,
            )

    def runs(self, step_s: float) -> list[int]:
        """The lengths in steps of the runs to try."""
        lengths = [self.steps(days, step_s) for days in self.durations_days()]
        return [steps for steps in lengths if steps <= MOST_STEPS]

    def summed_by_block(
        self,
        work: Callable[[Interval], Sequence[Values | Ints]],
        steps: int,
        step_s: float,
        label: Message | None = None,
    ) -> list[Floats]:
        """Each of the values that `work` gives for an interval, summed in a row for each block."""
        per_block, size = steps // BLOCKS, self._steps_at_once(step_s)
        per_piece = math.ceil(per_block / math.ceil(per_block / size))
        pieces = math.ceil(per_block / per_piece)

        def interval(number: int) -> tuple[int, Sequence[Values | Ints]]:
            block, piece = divmod(number, pieces)
            own = range(block * per_block, (block + 1) * per_block)
            own = own[piece * per_piece : (piece + 1) * per_piece]
            return block, work(Interval(self, Track.of(self.orbits, own, step_s), own.start))

        intervals = range(BLOCKS * pieces)
        per_unit = max(math.ceil(len(intervals) / _MOST_UNITS), _FEWEST_INTERVALS_PER_UNIT)
        units = chunks(len(intervals), per_unit)

        def unit(number: int) -> dict[int, list[Floats]]:
            sums: dict[int, list[Floats]] = {}
            own_label = label if len(units) == 1 else None
            for block, values in in_threads(interval, intervals[units[number]], own_label):
                _add(sums, block, values)
            return sums

        totals: dict[int, list[Floats]] = {}
        for sums in in_units(unit, len(units), label):
            for block, values in sums.items():
                _add(totals, block, values)
        return [np.array(each) for each in zip(*totals.values(), strict=True)]

    def _steps_at_once(self, step_s: float) -> int:
        in_view = ((1 - MEAN_RADIUS_M / self.orbits.semi_major_axis_m) / 2).sum()
        by_nodes = _NODES_AT_ONCE / len(self.orbits) * node_step_s(self.orbits) / step_s
        return max(1, int(min(_SIGHTINGS_AT_ONCE / in_view, by_nodes, _STEPS_AT_ONCE)))


def _add(sums: dict[int, list[Floats]], block: int, values: Sequence[Values | Ints]) -> None:
    earlier = sums.get(block) or [np.zeros(np.shape(each)) for each in values]
    sums[block] = [total + each for total, each in zip(earlier, values, strict=True)]


def error_of_mean(block_means: Floats) -> Floats:
    """Half the 95 % interval. Orbits even out faster than chance would, so it errs high."""
    return _STUDENT_95 * block_means.std(axis=0, ddof=1) / math.sqrt(BLOCKS)
