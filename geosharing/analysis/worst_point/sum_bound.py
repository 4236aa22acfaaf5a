"""The least margin that some ground transmitters together could leave on patches of ground."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point.patch_bound import (
    LEAST_EARTH_RADIUS_M,
    TABLE_M,
    PatchBound,
    PatchGround,
)
from geosharing.analysis.worst_point.search_paths import path_key
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.runtime.threads import chunks

NEGLIGIBLE_SHARE = 0.001  # of a level: 0.004 dB
_MOST_PAIRS = 1_000_000  # of a source and a patch, in memory at once

Tighter = Callable[[PatchBound, PatchGround, Ints], Floats]


class Floors(NamedTuple):
    margin_db: Floats  # no point of each patch has less
    # The most of the limit that each transmitter could take, on the patches that were not cleared.
    strengths: Floats


@dataclass(frozen=True, eq=False)
class SumBound:
    bounds: Sequence[PatchBound]

    @cached_property
    def pfd_margin(self) -> PfdMargin:
        """That which is bounded."""
        return PfdMargin([each.source for each in self.bounds], self.bounds[0].limit)

    @property
    def terrestrial(self) -> TerrestrialPaths:
        return self.bounds[0].source.terrestrial

    def of_only(self, numbers: Ints) -> "SumBound":
        if len(numbers) == len(self.bounds):
            return self
        return SumBound([self.bounds[number] for number in np.sort(numbers)])

    def strongest(self, strengths: Floats, leaving: float) -> "SumBound":
        """Without the weakest, whose `strengths` add up to no more than is to be left out."""
        order = np.argsort(strengths)
        return self.of_only(order[(strengths[order[:-1]].cumsum() <= leaving).sum() :])

    def floors(
        self,
        patches: PatchGround,
        wanted_db: float,
        tighter: Sequence[Tighter],
        thorough: bool = False,
    ) -> Floors:
        """By distance, and then by each `tighter` bound in turn, the strongest mast first.

        Work on a patch ends once it has `wanted_db` or, unless it is to be `thorough`, once the
        masts done so far deny it that.
        """
        count, allowed = len(patches.radius_m), float(from_db(-wanted_db))
        used, strengths = np.empty(count), np.zeros(len(self.bounds))
        for part in self._parts(count):
            own = patches.part(part)
            step = np.searchsorted(TABLE_M, self._distance_m(own), "right") - 1
            most = np.take_along_axis(self._by_distance, step, axis=1).astype(float)
            for bound in tighter:
                self._tighten(most, own, bound, allowed, thorough)
            used[part] = (self._shares @ most).max(axis=0)
            uncleared = most[:, used[part] > allowed]
            strengths = np.maximum(strengths, uncleared.max(axis=1, initial=0))
        return Floors(-to_db(used), strengths * self._weights)

    def detail_m(self, patches: PatchGround) -> Floats:
        """On smooth ground the pfd changes little within this distance."""
        height_m, detail_rad = self._details
        detail_m = np.empty(len(patches.radius_m))
        for part in self._parts(len(detail_m)):
            range_m = np.hypot(self._distance_m(patches.part(part)), height_m)
            detail_m[part] = (range_m * detail_rad / 2).min(axis=0)
        return detail_m

    def _tighten(
        self, most: Floats, patches: PatchGround, bound: Tighter, allowed: float, thorough: bool
    ) -> None:
        shares, masts = self._shares, self.masts
        used, settled = shares @ most, np.zeros((len(shares), most.shape[1]))
        strengths = self._weights * most[:, used.max(axis=0) > allowed].max(axis=1, initial=0)
        least = allowed * NEGLIGIBLE_SHARE / 2 / len(most)
        for mast in sorted(masts, key=lambda mast: -strengths[mast[0]]):
            open_ = (used.max(axis=0) > allowed) & (thorough | (settled.max(axis=0) <= allowed))
            if not open_.any():
                return
            matters = (self._weights[mast, None] * most[mast]).max(axis=0) > least
            chosen = np.flatnonzero(open_ & matters)
            for number in mast if len(chosen) else []:
                tight = np.minimum(
                    most[number, chosen], bound(self.bounds[number], patches, chosen)
                )
                used[:, chosen] -= shares[:, [number]] * (most[number, chosen] - tight)
                settled[:, chosen] += shares[:, [number]] * tight
                most[number, chosen] = tight

    def _parts(self, count: int) -> list[slice]:
        return chunks(count, max(_MOST_PAIRS // max(self._shares.shape), 1))

    def _distance_m(self, patches: PatchGround) -> Floats:
        """No point of each patch (columns) is nearer to each transmitter."""
        squares = sum(
            (a[:, None] - b) ** 2 for a, b in zip(self._normals, patches.normal, strict=True)
        )
        return np.maximum(np.sqrt(squares) * LEAST_EARTH_RADIUS_M - patches.radius_m, 1.0)

    @cached_property
    def _normals(self) -> Floats:
        return np.hstack([each.source.site.normal for each in self.bounds])

    @cached_property
    def _details(self) -> Floats:
        heights_m = [each.source.emitter.station.height_m for each in self.bounds]
        details_rad = np.radians([min(each.details_deg) for each in self.bounds])
        return np.array([heights_m, details_rad])[:, :, None]

    @cached_property
    def _by_distance(self) -> Floats:
        return np.array([each.by_distance for each in self.bounds])

    @cached_property
    def _shares(self) -> Floats:
        """How much of each transmitter (columns) counts in each window (rows)."""
        return np.hstack(self.pfd_margin.shares)

    @cached_property
    def _weights(self) -> Floats:
        return self._shares.max(axis=0)

    @cached_property
    def masts(self) -> list[list[int]]:
        """The numbers of the transmitters that share their paths."""
        masts = defaultdict(list)
        for number, each in enumerate(self.bounds):
            masts[path_key(each.source.emitter.station)].append(number)
        return list(masts.values())
