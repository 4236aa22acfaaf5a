"""The places with little or no margin that a border check's search comes across.

They become the rows of the back-off's programs, and the quick test of a standoff.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.worst_point.from_ground import GroundSearch
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.refinement import MarginAt, Points, WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Emitter
from geosharing.terrain.shadow import Ground

_TIGHT_DB, _NEAR_THE_WORST_DB = 0.3, 1.0
_EVEN_WITHIN_M, _FINEST_CELL = 20_000.0, 0.001


@dataclass(frozen=True, eq=False)
class _Recording(Search):
    """A search that also keeps the points it tries whose margin is tight, or else the tightest."""

    # What lies beyond the search radius is tried on plains of several heights, so grounds vary.
    seen: list[tuple[Ground, Points, Floats]] = field(default_factory=list, kw_only=True)

    def margin_at(self, limit: Limit) -> MarginAt:
        margin_at = super().margin_at(limit)

        def noting(points: Points) -> Floats:
            margin_db = margin_at(points)
            least_db = max(margin_db.min(initial=np.inf), 0)
            if (tight := margin_db < least_db + _TIGHT_DB).any():
                self.seen.append((self.ground, points[tight], margin_db[tight]))
            return margin_db

        return noting


@dataclass(frozen=True, eq=False)
class _RecordingPlatformSearch(_Recording, PlatformSearch):
    pass


@dataclass(frozen=True, eq=False)
class _RecordingGroundSearch(_Recording, GroundSearch):
    def worth_trying_db(self, found: WorstPoint) -> float:
        """A sum is over its limit in many places, and one round should learn of more than one."""
        usual_db = super().worth_trying_db(found)
        if len(self.transmitters) == 1:
            return usual_db
        return max(usual_db, min(found.margin_db + _NEAR_THE_WORST_DB, 0))


def recording(check: BorderCheck, emitters: Sequence[Emitter]) -> BorderCheck:
    """A copy of the check that records its tight points, with these emitters in place of its own.

    It uses the terrain that was already read.
    """
    plain, kind, role = (
        (PlatformSearch, _RecordingPlatformSearch, "platforms")
        if isinstance(check.search, PlatformSearch)
        else (GroundSearch, _RecordingGroundSearch, "transmitters")
    )
    parts: dict[str, Any] = {each.name: getattr(check.search, each.name) for each in fields(plain)}
    parts[role] = emitters
    search = kind(**parts)
    return replace(check, group=replace(check.group, emitters=emitters), search=search)


def least_margin_db(check: BorderCheck) -> float:
    """Not negative if the limit holds in all that the borders give of the neighbour."""
    return min(check.worst.margin_db, check.margin_beyond_db)


def tight_points(check: BorderCheck, most: int) -> list[tuple[Ground, Points]]:
    """About `most` well-spread places, from a `recording` check whose search has run."""
    assert isinstance(check.search, _Recording)
    by_ground = defaultdict(list)
    for entry in check.search.seen:
        by_ground[id(entry[0])].append(entry)
    places = []
    for entries in by_ground.values():
        grounds, points, margins_db = zip(*entries, strict=True)
        kept = _thinned(np.concatenate(points), np.concatenate(margins_db), most // len(by_ground))
        places.append((grounds[0], kept))
    return places


def _thinned(points: Points, margin_db: Floats, most: int) -> Points:
    """The worst point of each cell. Cells grow with distance, as footprints do."""
    points, cell = points[np.argsort(margin_db)], _FINEST_CELL
    while True:
        warped = np.arcsinh(abs(points) / _EVEN_WITHIN_M) * np.exp(1j * np.angle(points))
        points = points[np.sort(np.unique((warped / cell).round(), return_index=True)[1])]
        if len(points) <= max(most, 10):
            return points
        cell *= 1.5
