"""Candidate stations as the carriers of a plan, and a plan as transmitters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.back_off.controls import Controls, backed_off
from geosharing.analysis.compliance.station_groups import masts
from geosharing.analysis.planning.choices import Choices, Plan
from geosharing.arrays import Ints
from geosharing.radio.emissions import Emission, Emissions, spurious_limit_per_mhz
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Emitter, Transmitter, transmitters_of


@dataclass(frozen=True, eq=False)
class Candidates:
    rows: Sequence[GroundStation]
    channels_mhz: Sequence[float]  # none leaves each row on its own
    most_sites: int | None
    usual_most_db: float  # for rows with no max_back_off_db
    step_db: float

    @cached_property
    def carriers(self) -> list[Transmitter]:
        """At full power, row by row."""
        if not self.channels_mhz:
            return [Transmitter(each) for each in self.rows]
        return [
            Transmitter(each.replacing(frequency_mhz=channel_mhz))
            for each in self.rows
            for channel_mhz in self.channels_mhz
        ]

    @cached_property
    def number(self) -> dict[Emitter, int]:
        return {each: number for number, each in enumerate(self.carriers)}

    @cached_property
    def choices(self) -> Choices:
        carriers, site = self.carriers, np.empty(len(self.carriers), int)
        for number, mast in enumerate(every := masts(carriers, dict.fromkeys(carriers))):
            site[self.numbers_of(mast)] = number
        return Choices(
            np.arange(len(carriers)) // max(len(self.channels_mhz), 1),
            site,
            Controls(carriers, self.usual_most_db).most_db,
            self.step_db,
            min(self.most_sites or len(every), len(every)),
        )

    @cached_property
    def kind(self) -> Ints:
        """Equal for carriers of one channel, mask and power."""
        kinds: dict[object, int] = {}
        keys = ((each.bands[0].identity, each.station.power_dbw) for each in self.carriers)
        return np.array([kinds.setdefault(key, len(kinds)) for key in keys])

    @cached_property
    def emissions(self) -> Emissions:
        """Of each kind at each back-off in turn: the limit on spurious emissions stays as it is."""
        firsts = (self.carriers[each] for each in np.unique(self.kind, return_index=True)[1])
        return Emissions(
            Emission.of(
                each.bands[0],
                each.station.mask,
                spurious_limit_per_mhz(each.band_power_dbw(0) - cut_db, each.bands[0].centre_mhz),
            )
            for each in firsts
            for cut_db in self.choices.back_off_db.tolist()
        )

    def numbers_of(self, emitters: Sequence[Emitter]) -> Ints:
        return np.array([self.number[each] for each in emitters])

    def lowered(self, carrier: int, steps: int) -> Transmitter:
        found = backed_off(self.carriers[carrier], self.choices.back_off_db[[steps]])
        assert isinstance(found, Transmitter)
        return found

    def transmitters(self, plan: Plan) -> list[Transmitter]:
        """As they would be read from a table of them."""
        return transmitters_of([self.lowered(*each).station for each in plan.items()])
