"""The loss on real ground, from one site to points, along radials, or over a map.

The site transmits, unless it says that it `receives`. A `label` reports progress through the
journal.
"""

import math
from dataclasses import fields
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.messages import Message, phrase
from geosharing.propagation.clear_air.conditions import Conditions
from geosharing.propagation.clear_air.sweep import check_reach, sweep
from geosharing.propagation.model import Losses
from geosharing.runtime.threads import chunks, in_threads
from geosharing.terrain.landscape import Landscape, Site

_PATHS_PER_CHUNK, _RAYS_PER_CHUNK = 256, 64
_FEWEST_RAYS = 3600
_OWN_PROFILE_STEPS = 32  # cells nearer than this get a profile of their own
_CHEBYSHEV_NODES = 16
_SWEEPING = phrase("Sweeping the terrain")


def _table(count: int) -> Floats:
    """As `Conditions.losses` takes it."""
    return np.empty((len(fields(Losses)) + 2, count), np.float32)


def _check_heights(conditions: Conditions, site: Site, height_m: Values) -> None:
    for value in (site.height_m, np.min(height_m, initial=0), np.max(height_m, initial=0)):
        conditions.check_height("height_m", float(value))


def path_losses(
    landscape: Landscape,
    site: Site,
    lon_deg: Values,
    lat_deg: Values,
    height_m: Values,
    conditions: Conditions,
    profile_step_m: float,
    label: Message | None = None,
) -> Losses:
    """To antennas anywhere, each on the profile that `cut_profile` gives."""
    _check_heights(conditions, site, height_m)
    targets = np.broadcast_arrays(lon_deg, lat_deg, height_m)
    lon, lat, heights_m = (each.ravel() for each in targets)
    table = _table(lon.size)

    azimuth_deg, distance_m = earth.bearing(site.lon_deg, site.lat_deg, lon, lat)
    check_reach(conditions, distance_m.max(initial=0), profile_step_m)
    table[0], table[1] = distance_m, azimuth_deg
    order = np.argsort(azimuth_deg)  # neighbouring paths find their ground in the cache

    def work(part: slice) -> None:
        paths = order[part]
        table[2:, paths] = sweep(
            landscape,
            site,
            conditions,
            azimuth_deg=azimuth_deg[paths],
            starts=np.arange(len(paths) + 1),
            distance_m=distance_m[paths],
            height_m=heights_m[paths],
            step_m=profile_step_m,
        )

    list(in_threads(work, chunks(lon.size, _PATHS_PER_CHUNK), label))
    return conditions.losses(table.reshape(len(table), *targets[0].shape))


def radial_losses(
    landscape: Landscape,
    site: Site,
    azimuth_deg: Floats,
    radius_m: float,
    height_m: float,
    conditions: Conditions,
    profile_step_m: float,
    label: Message | None = None,
) -> Losses:
    """A row per azimuth, with an antenna at every even step from the first out to `radius_m`."""
    _check_heights(conditions, site, height_m)
    check_reach(conditions, radius_m, profile_step_m)
    azimuths = np.atleast_1d(np.asarray(azimuth_deg, float)) % 360
    count = max(math.ceil(radius_m / profile_step_m - 1e-6), 1)
    inward_m = np.arange(count, 0, -1) * (radius_m / count)
    table = _table(len(azimuths) * count).reshape(-1, len(azimuths), count)
    table[0], table[1] = inward_m[::-1], azimuths[:, None]

    def work(part: slice) -> None:
        rays = len(azimuths[part])
        table[2:, part, ::-1] = sweep(
            landscape,
            site,
            conditions,
            azimuth_deg=azimuths[part],
            starts=np.arange(rays + 1) * count,
            distance_m=np.tile(inward_m, rays),
            height_m=np.full(rays * count, height_m),
            step_m=radius_m / count or profile_step_m,
        ).reshape(-1, rays, count)

    list(in_threads(work, chunks(len(azimuths), 8), label))
    return conditions.losses(table)


def ray_losses(
    landscape: Landscape,
    site: Site,
    azimuth_deg: Floats,
    distance_m: Floats,
    height_m: Floats,
    conditions: Conditions,
    profile_step_m: float,
    or_lower: bool,
) -> Losses:
    """To antennas at these azimuths and distances. The ground of each azimuth is read once."""
    _check_heights(conditions, site, height_m)
    check_reach(conditions, distance_m.max(initial=0), profile_step_m)
    table = _table(len(distance_m))
    table[0], table[1] = distance_m, azimuth_deg
    order = np.lexsort((-distance_m, azimuth_deg))
    starts = np.append(np.flatnonzero(np.diff(azimuth_deg[order], prepend=np.inf)), len(order))

    def work(rays: slice) -> None:
        own = starts[rays.start : rays.stop + 1]
        targets = order[own[0] : own[-1]]
        table[2:, targets] = sweep(
            landscape,
            site,
            conditions,
            azimuth_deg=azimuth_deg[order[own[:-1]]],
            starts=own - own[0],
            distance_m=distance_m[targets],
            height_m=height_m[targets],
            step_m=profile_step_m,
            or_lower=or_lower,
        )

    list(in_threads(work, chunks(len(starts) - 1, _PATHS_PER_CHUNK)))
    return conditions.losses(table)


def map_losses(
    landscape: Landscape,
    site: Site,
    grid: Grid,
    height_m: float,
    conditions: Conditions,
    profile_step_m: float,
    label: Message | None = _SWEEPING,
) -> Losses:
    """To an antenna in every cell, at the cell's own distance along the nearest of many rays.

    That ray passes within half a cell of the farthest cell's centre, and nearer to the others.
    It also passes within half the terrain's spacing.
    """
    _check_heights(conditions, site, height_m)
    table = _table(grid.rows * grid.columns)
    _locate_cells(site, grid, table)
    farthest_m = float(table[0].max())
    detail_m = min(grid.resolution_m, max(landscape.heights.spacing_m, profile_step_m))
    rays = max(8 * math.ceil(math.pi / 4 * farthest_m / detail_m), _FEWEST_RAYS)
    heights_m = np.broadcast_to(height_m, table.shape[1])
    _along_nearest_rays(landscape, site, conditions, profile_step_m, table, heights_m, rays, label)
    return conditions.losses(table.reshape(-1, *grid.shape))


def _along_nearest_rays(
    landscape: Landscape,
    site: Site,
    conditions: Conditions,
    profile_step_m: float,
    table: Floats,
    height_m: Floats,
    rays: int,
    label: Message | None,
) -> None:
    """Fill in a table that holds the targets' distances and azimuths."""
    farthest_m = float(table[0].max())
    check_reach(conditions, farthest_m, profile_step_m)
    clutter_free_m = conditions.radio.variant.clutter_free_km * 1000
    if landscape.cluttered and clutter_free_m % profile_step_m < 1e-9:
        # Even steps between two places fall just short of the step asked for, and so keep a point
        # just inside the 50 m within which clutter is dropped. These must do the same.
        profile_step_m *= 1 - 1e-5
    along = partial(sweep, landscape, site, conditions, step_m=profile_step_m)

    def work(cells: Ints) -> None:
        ray = _nearest_ray(table[1, cells], rays)
        order = np.argsort(ray * (farthest_m + 1) - table[0, cells])
        ray, cells = ray[order], cells[order]
        distance_m = table[0, cells]
        near = distance_m < _OWN_PROFILE_STEPS * profile_step_m
        firsts = np.flatnonzero(near | (np.diff(ray, prepend=-1) != 0))
        table[2:, cells] = along(
            azimuth_deg=np.where(near[firsts], table[1, cells[firsts]], ray[firsts] * (360 / rays)),
            starts=np.append(firsts, len(cells)),
            distance_m=distance_m,
            height_m=height_m[cells],
        )

    list(in_threads(work, _sectors(table[1], rays), label))


def _locate_cells(site: Site, grid: Grid, table: Floats) -> None:
    """Fill in each cell's distance and azimuth from the site.

    A geodesic per cell would cost as much as the sweep. One plane maps so smoothly onto the
    other that a polynomial through a few exact places is as good.
    """
    nodes, degree = chebyshev.chebpts1(_CHEBYSHEV_NODES), _CHEBYSHEV_NODES - 1
    half_m = max(grid.x_m[-1], grid.y_m[0], grid.resolution_m)
    places = grid.plane.lonlat_deg(*np.meshgrid(nodes * half_m, nodes * half_m))
    fit = np.linalg.inv(chebyshev.chebvander(nodes, degree))
    across, down = (chebyshev.chebvander(m / half_m, degree) @ fit for m in (grid.x_m, grid.y_m))
    node_rows = np.array(Plane(site.lon_deg, site.lat_deg).xy_m(*places)) @ across.T

    def work(rows: slice) -> None:
        x_m, y_m = np.einsum("rn,anc->arc", down[rows], node_rows).reshape(2, -1)
        cells = slice(rows.start * grid.columns, rows.stop * grid.columns)
        table[0, cells] = np.sqrt(x_m * x_m + y_m * y_m)
        table[1, cells] = 180 + np.degrees(np.arctan2(-x_m, -y_m))

    list(in_threads(work, grid.strips()))


def _nearest_ray(azimuth_deg: Floats, rays: int) -> Ints:
    ray = np.rint(azimuth_deg * np.float32(rays / 360)).astype(np.int32)
    ray[ray == rays] = 0
    return ray


def _sectors(azimuth_deg: Floats, rays: int) -> list[Ints]:
    """The cells, in groups of a few neighbouring rays."""
    width = max(_RAYS_PER_CHUNK, rays // 2**15)
    sector = (_nearest_ray(azimuth_deg, rays) // width).astype(np.uint16)  # sorts in one pass
    cells = np.argsort(sector, kind="stable")
    return [each for each in np.split(cells, np.bincount(sector).cumsum()) if each.size]
