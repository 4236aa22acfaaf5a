"""The slant and terrestrial paths from a study's emitters to the places that it examines."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely import Geometry

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.platform_source import GainTable, PlatformSource
from geosharing.analysis.link.sources import Source
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.geometry.plane import Plane
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, Transmitter
from geosharing.terrain.shadow import Ground

_WORTH_A_TABLE = 3  # platforms of one design


@dataclass(frozen=True, eq=False)
class RadioPaths:
    """The ground and the propagation that turn emitters into sources of a field."""

    ground: Ground
    terrestrial: TerrestrialPaths | None = None  # there if any source stands on the ground
    slant_air: Atmosphere | None = None  # None for free space

    @property
    def is_rough(self) -> bool:
        """Whether terrain or clutter can make the loss jump between neighbouring places."""
        return math.isfinite(self.detail_m)

    @property
    def detail_m(self) -> float:
        """The spacing of the terrain, or of the clutter if that is finer."""
        lattices = [self.ground.heights]
        if self.terrestrial and self.terrestrial.landscape.cluttered:
            lattices.append(self.terrestrial.landscape.clutter)
        return min((each.spacing_m for each in lattices if each), default=math.inf)

    def sources(self, emitters: Sequence[Emitter]) -> list[Source]:
        designs = Counter(each.design for each in emitters if isinstance(each, Platform))
        tables: dict[object, GainTable] = {}
        sources: list[Source] = []
        for each in emitters:
            if isinstance(each, Transmitter):
                assert self.terrestrial
                sources.append(GroundSource(each, self.terrestrial))
                continue
            shared = designs[each.design] >= _WORTH_A_TABLE
            table = tables.setdefault(each.design, GainTable(each)) if shared else None
            sources.append(PlatformSource(each, self.ground, self.slant_air, table))
        return sources


def paths_to_area(
    environment: Environment,
    plane: Plane,
    area: Geometry,
    emitters: Sequence[Emitter],
    slant_gases: bool = False,
    also: Geometry | None = None,
) -> RadioPaths:
    """From all the emitters to all of `area`, with what terrain there is under `also`.

    Both are shapes in the plane.
    """
    on_ground = [each.station for each in emitters if isinstance(each, Transmitter)]
    in_view = (area | points_in(plane, [each.station for each in emitters])).convex_hull
    if also is not None:
        in_view |= also
    air = environment.atmosphere if slant_gases else None
    if not on_ground:
        return RadioPaths(environment.ground(plane, area, also=in_view), None, air)
    paths = shapely.union(area, points_in(plane, on_ground)).convex_hull.buffer(1, quad_segs=1)
    terrestrial = environment.terrestrial_over(plane, paths, in_view)
    return RadioPaths(terrestrial.ground, terrestrial, air)
