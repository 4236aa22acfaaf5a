"""The summed interference at a receiver put on the worst place of each square of ground."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.contours.area_search import AreaSearch, search_grid
from geosharing.analysis.contours.contour import Contour
from geosharing.analysis.contours.patches import Patches
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Field, Source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, from_db
from geosharing.geometry.grid import Grid
from geosharing.systems.transmitters import Emitter
from geosharing.terrain.shadow import Ground

# A spot beam is steepest where it meets its side lobes: 3·(ψ/ψb)² at 25 dB down.
_BEAM_SLOPE_DB = 18.0  # per half beamwidth
_DEEPEST_SIDE_LOBE_DB = 80.0


def receiver_search(
    grid: Grid, ground: Ground, sources: Sequence[Source], receiver: Receiver, level_db: float = 0.0
) -> AreaSearch:
    """For the ground where the sum of the sources is more than `level_db` over the criterion."""
    at_worst: list[Source] = [
        (_HeavyAtWorst if each.holds_a_map else _AtWorst)(each, receiver) for each in sources
    ]

    def excess_db(patches: Patches) -> Floats:
        return i_over_n_db(at_worst, patches, receiver) - receiver.criterion_db

    return AreaSearch(excess_db, grid, ground, receiver.given.height_m, [level_db], len(sources))


def widened(
    contour: Contour,
    radio_paths: RadioPaths,
    sources: Sequence[Source],
    victim: Receiver,
    area: Geometry,
    edge_m: float,
) -> Contour:
    """So that it holds the excess between its azimuths too, anywhere in `area` (in the plane)."""
    grid = search_grid(contour.plane, area, radio_paths.detail_m)
    search = receiver_search(grid, radio_paths.ground, sources, victim)
    azimuth_deg, distance_m = search.within(area - contour.area()).farthest_m()
    radius_m = np.hypot(*shapely.get_coordinates(area).T).max()
    return contour.holding(azimuth_deg, np.minimum(distance_m, radius_m), edge_m)


@dataclass(frozen=True, eq=False)
class _AtWorst:
    """A source whose wave arrives as near to the receiver's beam as anywhere on the square."""

    holds_a_map: ClassVar[bool] = False

    source: Source
    receiver: Receiver

    @property
    def emitter(self) -> Emitter:
        return self.source.emitter

    @property
    def position_m(self) -> Floats:
        return self.source.position_m

    def field(self, places: Places) -> Field:
        assert isinstance(places, Patches)
        source, receiver = self.source, self.receiver.exposed_to(self.emitter.bands)
        if isinstance(source, PlatformSource) and places.worn:
            source = replace(source, ground=places.worn)
        field = source.field(places)

        def arrival(batch: slice, sites: Sites) -> Arrival | None:
            if (own := field(batch, sites)) is None:
                return None
            range_m = np.linalg.norm(self.position_m - sites.position_m, axis=0)
            slant = isinstance(source, PlatformSource)
            ray = places.ray_from(receiver.aim(sites), own, range_m, batch, slant)
            own = replace(
                own,
                elevation_deg=np.asarray(ray.elevation_deg),
                find_azimuth=lambda: np.asarray(ray.azimuth_deg),
            )
            if isinstance(source, PlatformSource) and places.bounding:
                gain_db = _beams_rise_db(source, places, range_m, batch)
                own = replace(own, eirp_w=own.eirp_w * from_db(gain_db))
            return own

        return arrival


class _HeavyAtWorst(_AtWorst):
    holds_a_map = True


def _beams_rise_db(
    source: PlatformSource, places: Patches, range_m: Floats, batch: slice
) -> Floats:
    """The most by which a platform's gain can be higher elsewhere on a square."""
    if source.station.pattern == "isotropic":
        return np.zeros(1)
    relief_m = places.relief.top_m[batch] - places.relief.floor_m[batch]
    apart_deg = places.across_deg(range_m) + np.degrees(relief_m / range_m)
    half_widths = apart_deg / source.emitter.finest_detail_deg
    return np.minimum(_BEAM_SLOPE_DB * half_widths, _DEEPEST_SIDE_LOBE_DB)
