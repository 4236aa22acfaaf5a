"""The pointings to try for one receiver that turns."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival
from geosharing.analysis.link.worst_pointing import GEOMETRY_ROWS, PointingSearch, packed, sparse
from geosharing.arrays import Ints
from geosharing.messages.message import Message
from geosharing.radio.pointing_climb import FOR_A_STATION
from geosharing.runtime import journal
from geosharing.systems.pointing import Pointing, Ray

_STRONGEST = 8


class Paths(Protocol):
    """An arrival, and the receiver's column of `bands` for each of its bands and paths."""

    @property
    def arrival(self) -> Arrival: ...

    @property
    def column(self) -> Ints: ...


def facings(receiver: Receiver, aim: Pointing, incoming: Sequence[Paths]) -> list[Ray | None]:
    """The directions of the main beam to try, among them the worst for each row of `couplings`.

    The strongest sources' own follow: they become the worst as `back-off` lowers the others.
    """
    if not receiver.turns:
        return [None]
    _warn_if_out_of_reach(aim, incoming)
    counts = [each.column.shape[1] for each in incoming]
    if sum(counts) < 2:
        return [None]
    rows, firsts = [packed(each.arrival, aim) for each in incoming], np.cumsum([0, *counts])
    geometry = np.hstack([each[:GEOMETRY_ROWS] for each in rows])
    flux_w_m2 = np.concatenate([each[GEOMETRY_ROWS:].ravel() for each in rows])
    owners = np.concatenate(
        [
            first + np.indices(each.column.shape)[1].ravel()
            for first, each in zip(firsts, incoming, strict=False)
        ]
    )
    couplings = receiver.couplings[:, np.concatenate([each.column.ravel() for each in incoming])]
    search = PointingSearch(sparse(couplings, owners), FOR_A_STATION)
    worst = search.worst(aim, geometry[..., None], flux_w_m2[:, None])
    strongest = np.argsort(-np.bincount(owners, couplings.max(axis=0) * flux_w_m2))[:_STRONGEST]
    angles_deg = np.hstack([np.array(worst)[1:, :, 0], geometry[:2, strongest]])
    return list(dict.fromkeys(map(Ray._make, angles_deg.T.tolist())))


def _warn_if_out_of_reach(aim: Pointing, incoming: Sequence[Paths]) -> None:
    highest_deg = max((each.arrival.elevation_deg.max() for each in incoming), default=-90.0)
    if aim.elevation_deg is None and highest_deg > np.max(aim.highest_deg) + 1e-6:
        journal.warn_of_all(_out_of_reach, [aim.station.name])


def _out_of_reach(names: set[str]) -> Message:
    return Message(
        "source-above-max-elevation",
        "{stations}: a source stands above max_elevation_deg, so the dish was not raised to face "
        "it. If it can point that high, set max_elevation_deg to 90.",
        severity="warning",
        stations=sorted(names),
    )
