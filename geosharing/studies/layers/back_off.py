"""A setting as layers, which other studies take as their beams or transmitters."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.back_off.controls import Controls, Setting, backed_off, column, joined
from geosharing.analysis.back_off.moves import moved
from geosharing.analysis.back_off.standoff import Standoff
from geosharing.arrays import Floats, from_db
from geosharing.geometry import earth
from geosharing.geometry.shapes import polygons_of
from geosharing.io.stations.layers import station_layer
from geosharing.messages.message import Message
from geosharing.options.back_off import FOOTPRINTS, LOWERED_BEAMS, POWER_KEPT, STANDOFF
from geosharing.radio import elliptical_beams, spot_beams
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, platforms_in

_OUTLINE_POINTS = 36
_NOTICEABLE_DB = 0.005


def setting_layers(emitters: Sequence[Emitter], setting: Setting) -> dict[str, pd.DataFrame]:
    layers, platforms = {}, platforms_in(emitters)
    lowered = {each: backed_off(each, setting[each]) for each in emitters}
    if platforms:
        beams = beam_layer(platforms_in([lowered[each] for each in platforms]))
        beams["back_off_db"] = joined(setting, platforms)
        for name in ("weight", "max_back_off_db"):
            beams[name] = np.concatenate([column(each, name) for each in platforms])
        outlines = pd.DataFrame(beams).assign(
            geometry=[outline for each in platforms for outline in _footprints(each)]
        )
        layers["beams"] = layer(beams, LOWERED_BEAMS)
        layers["footprints"] = layer(outlines[outlines.geometry.notna()], FOOTPRINTS)
    if on_ground := [each for each in emitters if each.kind == "ground"]:
        layers["transmitters"] = station_layer([lowered[each].station for each in on_ground])
        layers["transmitters"].insert(1, "back_off_db", joined(setting, on_ground))
    return layers


def _footprints(platform: Platform) -> list[shapely.MultiPolygon | None]:
    """Each beam's 3 dB outline at the height of its aim point. The horizon cuts it off."""
    if platform.station.pattern == "isotropic":
        return [None] * len(platform.beam_names)
    # The ground is put at sea level by lowering the platform.
    aims_m = earth.geodetic(platform.aims_m)[2]
    origin_m = platform.position_m - platform.up[:, None] * aims_m
    outlines = []
    for start_m, rays in zip(origin_m.T, _cones(platform), strict=True):
        lon, lat, _ = earth.geodetic(earth.meet_sea_level_m(start_m[:, None], rays))
        ring = np.column_stack(platform.plane.xy_m(lon, lat))
        outline = shapely.MultiPoint(ring).convex_hull
        outlines.append(polygons_of(platform.plane.to_lonlat(outline)))
    return outlines


def _cones(platform: Platform) -> Floats:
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
    turn = np.linspace(0, 2 * np.pi, _OUTLINE_POINTS, endpoint=False)
    narrow, wide = np.radians(widths_deg)[:, :, None, None]
    off_axis = np.minimum(1 / np.hypot(np.cos(turn) / narrow, np.sin(turn) / wide), np.pi / 2)
    sideways = np.cross(across, axes)[:, :, None] * np.cos(turn) + across[:, :, None] * np.sin(turn)
    return axes[:, :, None] * np.cos(off_axis) + sideways * np.sin(off_axis)


def power_kept_layer(controls: Controls, settings: Mapping[str, Setting]) -> pd.DataFrame:
    """A row for each objective."""

    def row(objective: str) -> dict[str, Any]:
        cut_db = joined(settings[objective], controls.emitters)
        return {
            "objective": objective,
            "power_kept_percent": 100 * np.average(from_db(-cut_db), weights=controls.power_w),
            "largest_back_off_db": cut_db.max(),
            "mean_back_off_db": cut_db.mean(),
            "count_cut": (cut_db >= _NOTICEABLE_DB).sum(),
        }

    return layer(map(row, settings), POWER_KEPT)


def standoff_findings(found: Sequence[Standoff]) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """The layers and a sentence for each platform."""
    layers = {"standoff": layer((each.row() for each in found), STANDOFF)}
    if own := [moved(e.platform, e.move) for e in found if e.move and not e.platform.generated]:
        layers["standoff_beams"] = beam_layer(own)
    return layers, list(dict.fromkeys(each.finding for each in found))
