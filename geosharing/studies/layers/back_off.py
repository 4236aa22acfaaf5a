"""A setting as layers, which other studies take as their beams or transmitters."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geosharing.analysis.back_off.controls import Controls, Setting, backed_off, column, joined
from geosharing.analysis.back_off.moves import moved
from geosharing.analysis.back_off.standoff import Standoff
from geosharing.arrays import from_db
from geosharing.io.stations.layers import station_layer
from geosharing.messages.message import Message
from geosharing.options.back_off import FOOTPRINTS, LOWERED_BEAMS, POWER_KEPT, STANDOFF
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.footprints import coverage_layers, footprints
from geosharing.studies.layers.table import layer
from geosharing.systems.transmitters import Emitter, platforms_in

_NOTICEABLE_DB = 0.005


def setting_layers(emitters: Sequence[Emitter], setting: Setting) -> dict[str, pd.DataFrame]:
    platforms = platforms_in(emitters)
    layers = coverage_layers(platforms)
    lowered = {each: backed_off(each, setting[each]) for each in emitters}
    if platforms:
        beams = beam_layer(platforms_in([lowered[each] for each in platforms]))
        beams["back_off_db"] = joined(setting, platforms)
        for name in ("weight", "max_back_off_db"):
            beams[name] = np.concatenate([column(each, name) for each in platforms])
        outlines = pd.DataFrame(beams).assign(
            geometry=[outline for each in platforms for outline in footprints(each)]
        )
        layers["beams"] = layer(beams, LOWERED_BEAMS)
        layers["footprints"] = layer(outlines[outlines.geometry.notna()], FOOTPRINTS)
    if on_ground := [each for each in emitters if each.kind == "ground"]:
        layers["transmitters"] = station_layer([lowered[each].station for each in on_ground])
        layers["transmitters"].insert(1, "back_off_db", joined(setting, on_ground))
    return layers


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
