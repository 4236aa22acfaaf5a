"""The square cells of a map."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.arrays import Floats, Ints
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import area_above, iso_lines
from geosharing.runtime.threads import chunks

MOST_CELLS = 100_000_000
LARGEST_REACH_M = 6_000_000.0
# Normals interpolated between exact ones this far apart are off by less than a centimetre.
_KNOT_SPACING_M = 5000.0
_CELLS_PER_STRIP = 65_536


@dataclass(frozen=True)
class Grid:
    """Cells centred on the plane's centre. Row 0 is the northmost, column 0 the westmost."""

    plane: Plane
    resolution_m: float
    rows: int
    columns: int

    @classmethod
    def covering(
        cls, plane: Plane, half_width_m: float, half_height_m: float, resolution_m: float
    ) -> "Grid":
        """The grid that reaches at least this far. Its middle cell sits on the plane's centre."""
        columns, rows = (
            2 * math.ceil(half_m / resolution_m - 1e-9) + 1
            for half_m in (half_width_m, half_height_m)
        )
        if max(half_width_m, half_height_m) > LARGEST_REACH_M:
            raise InputError(
                "map-too-wide",
                "The map would be over {most_km:.0f} km across. Check the stations' coordinates, "
                "or study distant groups apart.",
                most_km=2 * LARGEST_REACH_M / 1000,
            )
        if rows * columns > MOST_CELLS:
            needed_m = math.ceil(resolution_m * math.sqrt(rows * columns / MOST_CELLS) * 1.01)
            raise InputError(
                "map-too-many-cells",
                "The map would have {columns:,} × {rows:,} cells; the most is {most:,}. Raise "
                "{--resolution-m} to {needed_m} or more, or lower {--radius-km}.",
                columns=columns,
                rows=rows,
                most=MOST_CELLS,
                needed_m=needed_m,
            )
        return cls(plane, resolution_m, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @cached_property
    def x_m(self) -> Floats:
        return (np.arange(self.columns) - (self.columns - 1) / 2) * self.resolution_m

    @cached_property
    def y_m(self) -> Floats:
        return ((self.rows - 1) / 2 - np.arange(self.rows)) * self.resolution_m

    @property
    def outline(self) -> Geometry:
        """The box through the outermost cell centres, in the plane."""
        return shapely.box(self.x_m[0], self.y_m[-1], self.x_m[-1], self.y_m[0])

    def strips(self) -> list[slice]:
        """Runs of rows small enough to stay in the processor's cache."""
        return chunks(self.rows, max(1, _CELLS_PER_STRIP // self.columns))

    def normals(self, rows: slice = slice(None)) -> Floats:
        """The normals (3, n) at the centres of these rows' cells, row by row."""
        knots, (below, weight) = self._knot_rows[1], self._between_knots(self.y_m[rows])
        weight = weight[:, None]
        normal = (knots[:, below] * (1 - weight) + knots[:, below + 1] * weight).reshape(3, -1)
        return normal / np.sqrt(np.einsum("in,in->n", normal, normal))

    def normals_at(self, row: Ints, column: Ints) -> Floats:
        """The same for single cells."""
        below, weight = self._between_knots(self.y_m)
        below, weight = below[row], weight[row]
        knots, first = self._knot_rows[1].reshape(3, -1), below * self.columns + column
        normal = knots.take(first, 1) * (1 - weight) + knots.take(first + self.columns, 1) * weight
        return normal / np.sqrt(np.einsum("in,in->n", normal, normal))

    def _between_knots(self, y_m: Floats) -> tuple[Ints, Floats]:
        knots_y_m = self._knot_rows[0]
        place = np.interp(y_m, knots_y_m, np.arange(len(knots_y_m)))
        below = np.minimum(place.astype(int), len(knots_y_m) - 2)
        return below, place - below

    @cached_property
    def _knot_rows(self) -> tuple[Floats, Floats]:
        """Full rows of normals at a few northings: geodesics for every cell would dominate."""
        x_m, y_m = (
            np.linspace(-half, half, math.ceil(2 * half / max(_KNOT_SPACING_M, self.resolution_m)))
            for half in (self.x_m[-1] + _KNOT_SPACING_M, self.y_m[0] + _KNOT_SPACING_M)
        )
        exact = earth.normals(*self.plane.lonlat_deg(*np.meshgrid(x_m, y_m)))
        return y_m, np.array([[np.interp(self.x_m, x_m, row) for row in axis] for axis in exact])

    def iso_lines(self, values: Floats, levels: list[float]) -> list[Geometry]:
        """For each level its contour lines, in longitude and latitude."""
        lines = iso_lines(self.x_m, self.y_m, values, levels)
        return [self.plane.to_lonlat(line) for line in lines]

    def area_above(self, values: Floats, level: float) -> Geometry:
        """Where `values` exceeds `level`, in longitude and latitude."""
        return self.plane.to_lonlat(area_above(self.x_m, self.y_m, values, level))
