"""One receiver against all its interferers: its I/N, its blocking, and its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from geosharing.analysis.link.contributions import Contributions, Incoming, paths_into
from geosharing.analysis.link.network import NEGLIGIBLE_DB
from geosharing.analysis.link.receiver import Counted, Receiver
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Bools, from_db, to_db
from geosharing.radio.neighbouring_channels import OUT_OF_BAND_WIDTHS
from geosharing.radio.spectrum import Band

Mechanism = Literal["co-channel", "neighbouring channel", "blocking"]
_NEGLIGIBLE = from_db(-NEGLIGIBLE_DB)


@dataclass(frozen=True, eq=False)
class ReceiverAssessment:
    """Sums are linear I/N, each in its own worst channel and pointing."""

    receiver: Receiver  # exposed to the bands of all the sources
    site: Sites
    incoming: Sequence[Incoming]
    neglected: float  # the most that the sources that were left out could add

    @cached_property
    def paths(self) -> Contributions:
        """Those that are reported: all but the negligible among those that `is_assumed`."""
        paths = self.paths_by("reported")
        return paths[~self.is_assumed(paths) | (paths.i_over_n > self._criterion * _NEGLIGIBLE)]

    def is_assumed(self, paths: Contributions) -> Bools:
        """For each, whether it enters only by an isolation that neither station gives."""
        return ~(self.receiver.channel_shares.stated.max(axis=0) > 0)[paths.column]

    @cached_property
    def i_over_n(self) -> float:
        return float(self.paths.i_over_n.sum())

    @cached_property
    def stated(self) -> float:
        """By the overlap and the isolation given: the I/N is no less than this."""
        return self.summed("stated")

    @cached_property
    def assumed(self) -> float:
        """With the least isolation wherever none is given: the I/N is no more than this."""
        return self.summed("assumed")

    @cached_property
    def blocking_margin_db(self) -> float:
        """NaN if the receiver has no blocking level."""
        if not self.receiver.checks_blocking:
            return np.nan
        return float(to_db(self._criterion) - to_db(self.summed("blocking")))

    @property
    def stated_margin_db(self) -> float:
        return float(to_db(self._criterion) - to_db(self.stated))

    @property
    def least_margin_db(self) -> float:
        """By the sum that decides. Infinite if nothing arrives that is worth counting."""
        if self.mechanism is None:
            return np.inf
        return float(to_db(self._criterion) - to_db(self.summed(self.deciding)))

    @cached_property
    def verdict(self) -> str:
        """An excess that only an assumed isolation causes leaves the verdict `incomplete`."""
        blocking = np.nan_to_num(self._criterion * from_db(-self.blocking_margin_db))
        in_doubt = max(self.assumed, blocking) + self.neglected > self._criterion
        return verdict_of(float(np.fmin(self.stated_margin_db, self.blocking_margin_db)), in_doubt)

    @cached_property
    def deciding(self) -> Counted:
        """The sum that the verdict rests on."""
        counts: Counted = "stated" if self.verdict == "exceeded" else "assumed"
        margin_db = to_db(self._criterion) - to_db(self.summed(counts))
        return "blocking" if self.blocking_margin_db < margin_db else counts

    @cached_property
    def mechanism(self) -> Mechanism | None:
        """That which leaves the least margin; None if nothing arrives."""
        if self.deciding == "blocking":
            return "blocking"
        paths = self.paths_by(self.deciding)
        if not paths or (not self.paths and self.verdict == "compliant"):
            return None
        overlap = self.receiver.overlaps[paths.column] / from_db(paths.overlap_db)
        co_channel = (paths.i_over_n * np.minimum(overlap, 1)).sum()
        return "co-channel" if 2 * co_channel >= paths.i_over_n.sum() else "neighbouring channel"

    @property
    def isolation_needed_db(self) -> float:
        """How much less than was assumed must enter from other channels; NaN if none is needed."""
        if self.assumed <= max(self._criterion, self.stated):
            return np.nan
        return float(to_db((self.assumed - self.stated) / self._room))

    @property
    def acir_needed_db(self) -> float:
        """That isolation as an ACIR, which refers to the whole of each emission's power."""
        if np.isnan(self.isolation_needed_db):
            return np.nan
        shares, paths = self.receiver.channel_shares, self.paths_by("assumed")
        paths = paths[(shares.assumed - shares.stated).max(axis=0)[paths.column] > 0]
        return float(to_db((paths.i_over_n / from_db(paths.overlap_db)).sum() / self._room))

    @property
    def acs_relied_on_db(self) -> float:
        """Of a receiver that gives no ACS: what it needs against emissions in the channels beside
        its own, which count only by their spurious emissions. NaN if there are none."""
        receiver, paths = self.receiver, self.paths_by("assumed")
        if receiver.given.selectivity_table or not receiver.assumes_isolation:
            return np.nan
        channel = receiver.station.band
        beside = Band.around(channel.centre_mhz, 2 * OUT_OF_BAND_WIDTHS * channel.width_mhz)
        is_beside = (receiver.bands.shares_in(np.array([beside]))[0] > 0) & (receiver.overlaps == 0)
        paths = paths[is_beside[paths.column]]
        whole = (paths.i_over_n / from_db(paths.overlap_db)).sum()
        return float(to_db(whole / self._room)) if whole else np.nan

    def summed(self, counts: Counted) -> float:
        return float(self.paths_by(counts).i_over_n.sum())

    @cached_property
    def _criterion(self) -> float:
        return float(from_db(self.receiver.criterion_db))

    @property
    def _room(self) -> float:
        """What the stated interference leaves of the criterion, unless it is over by itself."""
        room = self._criterion - self.stated
        return room if room > 0 else self._criterion

    @cached_property
    def _known_paths(self) -> dict[Counted, Contributions]:
        return {}

    def paths_by(self, counts: Counted) -> Contributions:
        if counts in ("stated", "assumed") and not self.receiver.assumes_isolation:
            counts = "reported"  # all three are the same
        if counts not in self._known_paths:
            self._known_paths[counts] = paths_into(
                self.receiver.counting(counts), self.site, self.incoming
            )
        return self._known_paths[counts]
