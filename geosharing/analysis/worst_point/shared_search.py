"""One search of a platform for all its limits and neighbours, which does their common work once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar, cast

import numpy as np
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.sources import Arrival, arrival_at
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.lattices import SeedLattice
from geosharing.analysis.worst_point.refinement import MarginAt, Points
from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.runtime.threads import in_threads

R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class SharedSearch(PlatformSearch):
    """It holds tens of megabytes, so let go of it before the next platform's is made."""

    _done: dict[Hashable, tuple[object, object]] = field(default_factory=dict, init=False)

    @classmethod
    def like(cls, search: PlatformSearch) -> "SharedSearch":
        return cls(search.plane, search.ground, search.platforms, search.radius_m, search.air)

    def _once(self, work: Callable[[], R], owner: object, *about: Hashable) -> R:
        """The owner is held, so that no other object can take its `id`."""
        if (key := (id(owner), *about)) not in self._done:
            self._done[key] = owner, work()
        return cast(R, self._done[key][1])

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        return self._once(lambda: PlatformSearch.pfd_margin(self, limit), limit, "pfd")

    def lattice(self, area: Geometry) -> SeedLattice:
        return self._once(lambda: PlatformSearch.lattice(self, area), area, "lattice")

    def peaks_in(self, area: Geometry) -> tuple[Points, Floats]:
        return self._once(lambda: PlatformSearch.peaks_in(self, area), area, "peaks")

    def on_lattice(self, area: Geometry, limit: Limit) -> tuple[SeedLattice, Floats]:
        return self._once(lambda: PlatformSearch.on_lattice(self, area, limit), area, id(limit))

    def recurring_margin_at(self, limit: Limit) -> MarginAt:
        pfd_margin, path = self.pfd_margin(limit), (limit.height_m, limit.against, limit.gases)
        if len(self.platforms) > 1:  # the arrivals of a fleet would fill the memory
            return self.margin_at(limit)

        def arrivals(points: Points) -> list[tuple[slice, Arrival | None]]:
            sites, [source] = self.sites(points, limit), pfd_margin.sources
            batches = sites.batches()
            return list(in_threads(lambda b: (b, arrival_at(source, sites.sites(b))), batches))

        def margin_at(points: Points) -> Floats:
            margin_db = np.full(len(points), np.inf)
            for batch, arrival in self._once(
                partial(arrivals, points), None, path, points.tobytes()
            ):
                if arrival:
                    margin_db[batch] = pfd_margin.lone_margin_db(arrival)
            return margin_db

        return margin_at
