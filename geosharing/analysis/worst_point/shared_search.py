"""One search of a platform for all its limits and neighbours, which does their common work once."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TypeVar, cast

import numpy as np
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.sources import Arrival, arrival_at
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.lattices import SeedLattice
from geosharing.analysis.worst_point.refinement import Points
from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.runtime.threads import in_threads

R = TypeVar("R")


@dataclass
class _Work:
    owner: object  # held, so that no other object can take its `id`
    outcome: object = None
    doing: threading.Lock = field(default_factory=threading.Lock)


@dataclass(frozen=True, eq=False)
class SharedSearch(PlatformSearch):
    """It holds tens of megabytes, so let go of it before the next platform's is made."""

    _done: dict[Hashable, _Work] = field(default_factory=dict, init=False)

    @classmethod
    def like(cls, search: PlatformSearch) -> "SharedSearch":
        return cls(search.plane, search.ground, search.platforms, search.radius_m, search.air)

    def _once(self, work: Callable[[], R], owner: object, *about: Hashable) -> R:
        own = self._done.setdefault((id(owner), *about), _Work(owner))
        with own.doing:
            if own.outcome is None:
                own.outcome = work()
        return cast(R, own.outcome)

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        return self._once(lambda: PlatformSearch.pfd_margin(self, limit), limit, "pfd")

    def lattice(self, area: Geometry) -> SeedLattice:
        return self._once(lambda: PlatformSearch.lattice(self, area), area, "lattice")

    def peaks_in(self, area: Geometry) -> tuple[Points, Floats]:
        return self._once(lambda: PlatformSearch.peaks_in(self, area), area, "peaks")

    def on_lattice(self, area: Geometry, limit: Limit) -> tuple[SeedLattice, Floats]:
        if len(self.platforms) > 1:  # the arrivals of a fleet would fill the memory
            return super().on_lattice(area, limit)
        lattice, pfd_margin = self.lattice(area), self.pfd_margin(limit)

        def arrivals() -> list[tuple[slice, Arrival | None]]:
            sites, [source] = self.sites(lattice.points, limit), pfd_margin.sources
            batches = sites.batches()
            return list(in_threads(lambda b: (b, arrival_at(source, sites.sites(b))), batches))

        def margins_db() -> Floats:
            margin_db = np.full(len(lattice.points), np.inf)
            path = limit.height_m, limit.against, limit.gases
            for batch, arrival in self._once(arrivals, area, "arrivals", path):
                if arrival:
                    margin_db[batch] = pfd_margin.lone_margin_db(arrival)
            return margin_db

        return lattice, self._once(margins_db, area, "margins", id(limit))
