"""Each interferer's contribution to the I/N of one receiver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.link.facings import facings
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Bools, Floats, Ints, to_db
from geosharing.systems.pointing import Pointing, Ray


@dataclass(frozen=True)
class Incoming:
    """An arrival, with the emitter and the receiver's column of `bands` for each of its values."""

    arrival: Arrival
    emitter: Ints  # (paths,)
    column: Ints  # (bands, paths)


@dataclass(frozen=True)
class Contributions:
    """Arrays with a value for each emitter in view. Indexing it indexes them all."""

    emitter: Ints
    band: Ints  # the emitter's strongest
    column: Ints  # of that band, among the receiver's `bands`
    azimuth_deg: Floats
    elevation_deg: Floats
    eirp_dbw: Floats
    loss_db: Floats
    rx_gain_dbi: Floats
    overlap_db: Floats
    i_over_n: Floats  # linear

    def __len__(self) -> int:
        return len(self.emitter)

    def __getitem__(self, index: slice | Ints | Bools) -> "Contributions":
        return Contributions(*(each[index] for each in vars(self).values()))


def paths_into(receiver: Receiver, site: Sites, incoming: Sequence[Incoming]) -> Contributions:
    """In the receiver's worst channel, the strongest first."""
    if not incoming:
        return Contributions(*np.empty((3, 0), int), *np.empty((7, 0)))
    aim = receiver.aim(site)
    tried = [
        i_over_n_by_path(receiver, aim, incoming, facing)
        for facing in facings(receiver, aim, incoming)
    ]
    gains_dbi, i_over_n = max(tried, key=lambda each: _by_channel(each[1]).max())
    channel, frames = _by_channel(i_over_n).argmax(), []
    for each, gain_dbi, own in zip(incoming, gains_dbi, i_over_n, strict=True):
        arrival, band = each.arrival, own[channel].argmax(axis=0)
        strongest = band, np.arange(len(band))
        column = each.column[strongest]
        columns = {
            "emitter": each.emitter,
            "band": band,
            "column": column,
            "azimuth_deg": arrival.azimuth_deg,
            "elevation_deg": arrival.arrival_deg,
            "eirp_dbw": to_db(arrival.eirp_w[strongest]),
            "loss_db": to_db(arrival.spreading_at_m2(gain_dbi)) - receiver.apertures_db_m2[column],
            "rx_gain_dbi": gain_dbi,
            "overlap_db": to_db(receiver.shares[channel, column]),
            "i_over_n": own[channel].sum(axis=0),
        }
        frames.append(columns)
    paths = Contributions(**{name: np.concatenate([f[name] for f in frames]) for name in frames[0]})
    return paths[np.argsort(-paths.i_over_n, kind="stable")[: (paths.i_over_n > 0).sum()]]


def i_over_n_by_path(
    receiver: Receiver, aim: Pointing, incoming: Sequence[Incoming], facing: Ray | None
) -> tuple[list[Floats], list[Floats]]:
    """For each arrival the receiver's gains, and the I/N by channel, band and path."""
    gains_dbi = [aim.gain_dbi(each.arrival, facing) for each in incoming]
    return gains_dbi, [
        receiver.couplings[:, each.column] * each.arrival.gathered_w_m2(gain_dbi)
        for each, gain_dbi in zip(incoming, gains_dbi, strict=True)
    ]


def _by_channel(i_over_n: list[Floats]) -> Floats:
    return np.sum([each.sum(axis=(1, 2)) for each in i_over_n], axis=0)
