"""The pointings to try for one receiver that turns."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival
from geosharing.analysis.link.sums import MOST_FACINGS
from geosharing.arrays import Ints
from geosharing.systems.pointing import Pointing, Ray


class Paths(Protocol):
    """An arrival, and the receiver's column of `bands` for each of its bands and paths."""

    @property
    def arrival(self) -> Arrival: ...

    @property
    def column(self) -> Ints: ...


def facings(receiver: Receiver, aim: Pointing, incoming: Sequence[Paths]) -> list[Ray | None]:
    """The directions to try for a receiver with no set azimuth: its strongest interferers'."""
    if not receiver.turns:
        return [None]
    faced = np.concatenate(
        [
            (
                receiver.couplings[:, each.column]
                * each.arrival.gathered_w_m2(aim.gain_dbi(each.arrival))
            ).max(axis=(0, 1))
            for each in incoming
        ]
    )
    azimuth_deg = np.concatenate([each.arrival.azimuth_deg for each in incoming])
    elevation_deg = np.concatenate([each.arrival.elevation_deg for each in incoming])
    return [Ray(azimuth_deg[k], elevation_deg[k]) for k in np.argsort(-faced)[:MOST_FACINGS]]
