"""The border check's own search, made to tell every tight place that it comes across."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.worst_point.from_ground import GroundSearch
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.refinement import MarginAt, Points
from geosharing.analysis.worst_point.search import Search
from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Emitter
from geosharing.terrain.shadow import Ground

_TIGHT_DB = 0.3
_EVEN_WITHIN_M, _FINEST_CELL = 20_000.0, 0.001


@dataclass(frozen=True, eq=False)
class _Recording(Search):
    # What lies beyond the search radius is tried on plains of several heights, so grounds vary.
    seen: list[tuple[Ground, Points, Floats]] = field(default_factory=list, kw_only=True)

    def margin_at(self, limit: Limit) -> MarginAt:
        margin_at = super().margin_at(limit)

        def noting(points: Points) -> Floats:
            margin_db = margin_at(points)
            if (tight := margin_db < _TIGHT_DB).any():
                self.seen.append((self.ground, points[tight], margin_db[tight]))
            return margin_db

        return noting


@dataclass(frozen=True, eq=False)
class _RecordingPlatformSearch(_Recording, PlatformSearch):
    pass


@dataclass(frozen=True, eq=False)
class _RecordingGroundSearch(_Recording, GroundSearch):
    pass


def recording(case: BorderCheck, emitters: Sequence[Emitter]) -> BorderCheck:
    """The case with these emitters in place of its own, on the ground already read."""
    plain, kind, role = (
        (PlatformSearch, _RecordingPlatformSearch, "platforms")
        if isinstance(case.search, PlatformSearch)
        else (GroundSearch, _RecordingGroundSearch, "transmitters")
    )
    parts: dict[str, Any] = {each.name: getattr(case.search, each.name) for each in fields(plain)}
    parts[role] = emitters
    search = kind(**parts)
    return replace(case, group=StationGroup(emitters, case.group.home), search=search)


def least_margin_db(case: BorderCheck) -> float:
    """Not negative if, and only if, the verdict is `compliant`."""
    return min(case.worst.margin_db, case.margin_beyond_db)


def tight_points(case: BorderCheck, most: int) -> list[tuple[Ground, Points]]:
    """Of a watched case that has been searched: about `most` places in all, well spread."""
    assert isinstance(case.search, _Recording)
    by_ground = defaultdict(list)
    for entry in case.search.seen:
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
