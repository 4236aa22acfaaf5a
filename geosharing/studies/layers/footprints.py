"""Where a platform's beams fall: each one's outline, and the layer `platform_coverage`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.shapes import polygons_of
from geosharing.options.layers.shared import PLATFORM_COVERAGE
from geosharing.radio import elliptical_beams, spot_beams
from geosharing.studies.layers.table import layer
from geosharing.systems.beam_plans import coverage_radius_m
from geosharing.systems.platforms import Platform

_OUTLINE_POINTS = 36
_FEW_BEAMS, _ROUGH_POINTS = 100, 12  # of many beams, each adds little to their joint outline


def coverage_layers(platforms: Sequence[Platform]) -> dict[str, pd.DataFrame]:
    """`platform_coverage`, or no layer if there is no platform."""
    rows = [
        {"name": each.station.name, "geometry": each.plane.to_lonlat(area)}
        for each in platforms
        if (area := _coverage(each)) is not None
    ]
    return {PLATFORM_COVERAGE.name: layer(rows, PLATFORM_COVERAGE)} if platforms else {}


def _coverage(platform: Platform) -> shapely.Geometry | None:
    """In the platform's plane."""
    count = len(platform.beam_names)
    if platform.generated and count > 1:
        return shapely.Point(0, 0).buffer(coverage_radius_m(platform.station), quad_segs=24)
    if platform.station.pattern == "isotropic":
        return None
    outlines = _outlines(platform, _OUTLINE_POINTS if count <= _FEW_BEAMS else _ROUGH_POINTS)
    # Neighbouring beams leave small gaps, which would fill the map with lines.
    gap_m = float(np.median(np.sqrt(shapely.area(outlines)))) / 2
    joined = shapely.union_all(shapely.buffer(outlines, gap_m, join_style="mitre"))
    return joined.buffer(-gap_m, join_style="mitre")


def footprints(platform: Platform) -> list[shapely.MultiPolygon | None]:
    """Each beam's 3 dB outline at the height of its aim point. The horizon cuts it off."""
    if platform.station.pattern == "isotropic":
        return [None] * len(platform.beam_names)
    outlines = _outlines(platform, _OUTLINE_POINTS)
    return [polygons_of(platform.plane.to_lonlat(each)) for each in outlines]


def _outlines(platform: Platform, points: int) -> NDArray[np.object_]:
    # The ground is put at sea level by lowering the platform.
    aims_m = earth.geodetic(platform.aims_m)[2]
    origins_m = np.repeat(platform.position_m - platform.up[:, None] * aims_m, points, axis=1)
    rays = np.hstack(list(_cones(platform, points)))
    lon, lat, _ = earth.geodetic(earth.meet_sea_level_m(origins_m, rays))
    rings = np.column_stack(platform.plane.xy_m(lon, lat)).reshape(-1, points, 2)
    return np.asarray(shapely.convex_hull(shapely.linestrings(rings)))


def _cones(platform: Platform, points: int) -> Floats:
    """Unit vectors (beams, 3, points) around each beam, where its gain is 3 dB down."""
    axes = platform.axes.T
    if platform.station.pattern == "s672":
        cos_tilt = np.maximum(-axes @ platform.up, 0.05)
        widths_deg = elliptical_beams.half_beamwidths_deg(platform.gain_dbi, cos_tilt)
    else:
        widths_deg = (spot_beams.half_beamwidth_deg(platform.gain_dbi),) * 2
    east = earth.local_axes(platform.station.lon, platform.station.lat)[0]
    across = np.cross(axes, platform.up) + 1e-9 * east  # a beam straight down has no side
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    turn = np.linspace(0, 2 * np.pi, points, endpoint=False)
    narrow, wide = np.radians(widths_deg)[:, :, None, None]
    off_axis = np.minimum(1 / np.hypot(np.cos(turn) / narrow, np.sin(turn) / wide), np.pi / 2)
    sideways = np.cross(across, axes)[:, :, None] * np.cos(turn) + across[:, :, None] * np.sin(turn)
    return axes[:, :, None] * np.cos(off_axis) + sideways * np.sin(off_axis)
