"""Squares of ground, each standing for every place on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, joined
from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.propagation.model import Losses
from geosharing.runtime.by_item import kept_by_item
from geosharing.runtime.threads import chunks, in_threads
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Direction, Pointing, Ray
from geosharing.terrain.heights import Lattice
from geosharing.terrain.landscape import Site
from geosharing.terrain.relief import Relief, near_horizon_deg, relief_within
from geosharing.terrain.shadow import Ground

HALF_DIAGONAL = 0.71  # of a square, in sides
# A high horizon is a near one, which rises by its own share as the antenna steps down the slope.
_HORIZON_GROWTH_PER_M = 0.01
_WORTH_A_LOOK_DB = 3.0  # of gain that a square's steepest slope could add
_BATCH = 32_768

# Cells that a like search may want next. A workspace does them while their rays are read anyway.
Ahead = Callable[[], Ints]


@dataclass(frozen=True, eq=False)
class Squares:
    """The cells of a grid, with an antenna `height_m` above the ground of each."""

    grid: Grid
    heights: Lattice | None
    height_m: float
    sector: int | None = None  # a workspace keeps the cells of each apart

    def normals_and_relief(self, cells: Ints) -> tuple[Floats, Relief]:
        normal = np.hstack(list(in_threads(self._normals, _batches(cells))))
        if not self.heights:
            return normal, Relief(*np.zeros((3, len(cells))))
        table = kept_by_item((self._surveyed,), cells, self._surveyed, np.concatenate)
        return normal, Relief(*np.array(table.T, float, order="C"))

    def tops(self, cells: Ints) -> Sites:
        normal, relief = self.normals_and_relief(cells)
        return Sites(normal, relief.top_m, self.height_m)

    def _normals(self, cells: Ints) -> Floats:
        return self.grid.normals_at(*np.divmod(cells, self.grid.columns))

    def _surveyed(self, cells: Ints) -> Floats:
        """The relief, with a row for each cell."""

        def work(batch: Ints) -> Floats:
            assert self.heights
            places = earth.lonlat_deg(self._normals(batch))
            relief = relief_within(self.heights, *places, self.grid.resolution_m / 2)
            return np.stack(relief, axis=1, dtype=np.float32)

        return np.concatenate(list(in_threads(work, _batches(cells))))


def _batches(cells: Ints) -> list[Ints]:
    return [cells[part] for part in chunks(len(cells), _BATCH)]


@dataclass(frozen=True, eq=False)
class Patches(Sites):
    """An antenna over the middle of each square, as high as if it stood on the square's top.

    Squares much wider than the terrain's spacing have `worn` ground for their paths: it lacks
    whatever hides only a part of a square.
    """

    squares: Squares
    cells: Ints  # of its grid, counted row by row
    ahead: Ahead | None
    relief: Relief
    worn: Ground | None
    bounding: bool  # nothing finer will be tried where these show no excess

    @classmethod
    def on_cells(
        cls, squares: Squares, cells: Ints, ahead: Ahead | None, worn: Ground | None, bounding: bool
    ) -> "Patches":
        normal, relief = squares.normals_and_relief(cells)
        return cls(
            normal, relief.top_m, squares.height_m, squares, cells, ahead, relief, worn, bounding
        )

    @property
    def side_m(self) -> float:
        return self.squares.grid.resolution_m

    def losses(
        self, terrestrial: TerrestrialPaths, transmitter: GroundStation, site: Site
    ) -> Losses:
        """From the site to the most exposed place of each square."""
        if self.worn and self.worn.heights:
            lon, lat = np.array([site.lon_deg]), np.array([site.lat_deg])
            sunk_m = terrestrial.ground.height_m(lon, lat) - self.worn.height_m(lon, lat)
            site = site._replace(height_m=site.height_m + max(float(sunk_m[0]), 0))
            landscape = terrestrial.landscape._replace(heights=self.worn.heights)
            terrestrial = replace(terrestrial, ground=self.worn, landscape=landscape)
        if self.bounding:  # a square may have a clearing
            bare = terrestrial.landscape._replace(cluttered=False)
            terrestrial = replace(terrestrial, landscape=bare)
        within_m = self.side_m / (4 if self.bounding else 2)

        def work(cells: Ints) -> Losses:
            places = self if cells is self.cells else self.squares.tops(cells)
            return terrestrial.losses_near(transmitter, site, places, within_m)

        about = terrestrial.basis(transmitter, site), self.squares, within_m
        return kept_by_item(about, self.cells, work, joined, self.ahead)

    def across_deg(self, distance_m: Floats) -> Floats:
        """From a square's middle to its corner, as seen from this far."""
        reach = HALF_DIAGONAL * self.side_m / np.maximum(distance_m, 1e-3)
        return np.where(reach < 1, np.degrees(np.arcsin(np.minimum(reach, 1))), 180)

    def ray_to(self, aim: Pointing, ray: Direction, distance_m: Floats, batch: slice) -> Ray:
        """Of the rays from a station to each square, the nearest to the station's beam."""
        across_deg = self.across_deg(distance_m)
        relief_m = self.relief.top_m[batch] - self.relief.floor_m[batch]
        tall_deg = np.degrees(np.arctan2(relief_m, distance_m))
        if self.bounding:  # the true horizon lies above the worn one
            tall_deg += across_deg
        return _nearest_the_beam(aim, ray, across_deg, tall_deg, tall_deg)

    def ray_from(
        self, aim: Pointing, ray: Direction, distance_m: Floats, batch: slice, slant: bool = False
    ) -> Ray:
        """Of the rays from each square to a station, the nearest to the beam of an antenna there.

        Lower on the square the horizon is higher, which brings it nearer to a raised dish's axis.
        A `slant` ray, from a platform, does not follow the horizon.
        """
        relief = Relief(*(each[batch] for each in self.relief))
        relief_m = relief.top_m - relief.floor_m
        rise_deg = np.maximum(ray.elevation_deg, 0) * _HORIZON_GROWTH_PER_M * 2 * relief_m
        rise_deg += np.degrees(np.arctan2(relief_m, distance_m))
        across_deg = self.across_deg(distance_m)
        steepest_deg = np.maximum(rise_deg, relief.steepest_deg - ray.elevation_deg)
        if self.bounding:
            return _nearest_the_beam(aim, ray, across_deg, 0.0, steepest_deg)
        nearest = _nearest_the_beam(aim, ray, across_deg, 0.0, rise_deg)
        if slant or aim.elevation_deg is None or not self.squares.heights:
            return nearest
        # From a gully the slope itself is the horizon, of which the square's top shows nothing.
        at_most = _nearest_the_beam(aim, ray, across_deg, 0.0, steepest_deg)
        steep = np.flatnonzero(aim.gain_dbi(at_most) > aim.gain_dbi(nearest) + _WORTH_A_LOOK_DB)
        horizon_deg = near_horizon_deg(
            self.squares.heights,
            np.array(earth.lonlat_deg(self.normal[:, batch][:, steep])),
            self.side_m / 2,
            self.squares.height_m,
            np.asarray(ray.azimuth_deg)[steep],
        )
        above_deg = horizon_deg - np.asarray(ray.elevation_deg)[steep]
        rise_deg[steep] = np.maximum(rise_deg[steep], above_deg)
        return _nearest_the_beam(aim, ray, across_deg, 0.0, rise_deg)


def _nearest_the_beam(
    aim: Pointing, ray: Direction, aside_deg: Floats, down_deg: Values, up_deg: Values
) -> Ray:
    """The ray, turned towards the antenna's axis by at most these angles, if that gains."""
    elevation_deg = ray.elevation_deg
    if aim.elevation_deg is not None:
        beam_deg = aim.elevation_deg + aim.beam.uptilt_deg
        elevation_deg = np.clip(beam_deg, elevation_deg - down_deg, elevation_deg + up_deg)
    turned = Ray(aim.nearest_azimuth_deg(np.asarray(ray.azimuth_deg), aside_deg), elevation_deg)
    gains = aim.gain_dbi(turned) > aim.gain_dbi(ray)
    return Ray(
        np.where(gains, turned.azimuth_deg, ray.azimuth_deg),
        np.where(gains, turned.elevation_deg, ray.elevation_deg),
    )
