"""What lies between a study's sources and the places that it looks at."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely import Geometry

from geosharing import journal
from geosharing.analysis.ground_source import GroundSource
from geosharing.analysis.scene import Scene, points_in
from geosharing.analysis.slant import GainTable, PlatformSource
from geosharing.analysis.sources import Source
from geosharing.analysis.terrestrial import Terrestrial
from geosharing.geometry.plane import Plane
from geosharing.options.common import PathOptions
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, Transmitter
from geosharing.terrain.shadow import Ground

_WORTH_A_TABLE = 3  # platforms of one design
_PATH_MARGIN_M = 2000.0  # geodesics are not quite straight in the plane


@dataclass(frozen=True, eq=False)
class Medium:
    ground: Ground
    terrestrial: Terrestrial | None = None  # there if any source stands on the ground
    slant_gases: bool = False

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
            sources.append(PlatformSource(each, self.ground, self.slant_gases, table))
        return sources


def terrestrial_over(
    scene: Scene, plane: Plane, paths: Geometry, also: Geometry | None = None
) -> Terrestrial:
    """For terrestrial paths that cover `paths`, a shape in the plane."""
    options = scene.options
    assert isinstance(options, PathOptions)
    if options.clutter and scene.dem and scene.dem.is_surface_model:
        journal.warn(
            "The terrain is a surface model, which already holds trees and buildings. With "
            "--clutter they count twice, and losses come out too high."
        )
    if options.clutter and options.terminal_clutter != "none":
        journal.warn("--clutter and --terminal-clutter both count the buildings near a terminal.")
    around = paths.convex_hull.buffer(_PATH_MARGIN_M, quad_segs=2)
    ground = scene.ground(plane, paths, around if also is None else around | also)
    return Terrestrial.of(options).over(ground, plane, paths)


def medium_around(
    scene: Scene,
    plane: Plane,
    area: Geometry,
    emitters: Sequence[Emitter],
    slant_gases: bool = False,
) -> Medium:
    """From all the emitters to all of `area`, a shape in the plane."""
    on_ground = [each.station for each in emitters if isinstance(each, Transmitter)]
    in_view = (area | points_in(plane, [each.station for each in emitters])).convex_hull
    if not on_ground:
        return Medium(scene.ground(plane, area, also=in_view), None, slant_gases)
    paths = shapely.union(area, points_in(plane, on_ground)).convex_hull.buffer(1, quad_segs=1)
    terrestrial = terrestrial_over(scene, plane, paths, in_view)
    return Medium(terrestrial.ground, terrestrial, slant_gases)
