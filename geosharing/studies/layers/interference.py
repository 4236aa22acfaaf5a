"""The layers and findings of receivers that are judged against the sum of all sources."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.interferers import Interferers, paths_to_receivers
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.environment import Environment
from geosharing.options.interference import PATHS, RECEIVERS
from geosharing.result import Result
from geosharing.studies.layers.obstacles import note_obstacles
from geosharing.studies.layers.receiver_sums import ReceiverSums
from geosharing.studies.layers.receivers import (
    mechanism_findings,
    receivers_finding,
    warn_of_other_channels,
    warn_of_receivers,
)
from geosharing.studies.layers.table import layer
from geosharing.systems.transmitters import Emitter

_MOST_PATHS_LISTED, _FEWEST_PER_RECEIVER = 100_000, 3


def interference_result(
    environment: Environment,
    emitters: Sequence[Emitter],
    victims: Sequence[Receiver],
    slant_gases: bool,
    radius_km: float | None = None,
    paths_per_receiver: int | None = None,
) -> Result:
    interferers = Interferers.of(emitters, environment, 1000 * (radius_km or math.inf))
    radio_paths = paths_to_receivers(environment, interferers, victims, slant_gases)
    listed = paths_per_receiver or max(_FEWEST_PER_RECEIVER, _MOST_PATHS_LISTED // len(victims))
    work = ReceiverSums(interferers, radio_paths, listed)
    found = work.at_all(victims)
    found.sort(key=lambda each: each.judged.order)
    judged = [each.judged for each in found]
    receivers = layer([each.row for each in judged], RECEIVERS)
    [worst] = [each for each in victims if each.given.name == judged[0].row["name"]]
    layers = {
        "receivers": receivers,
        "paths": layer(_path_table([each.paths for each in found]), PATHS),
        "budget": work.budget(found[0], worst),
    }
    warn_of_receivers(receivers, listed)
    warn_of_other_channels(judged)
    compliant = [each for each in found if each.judged.row["compliant"]]
    note_obstacles({each.judged.row["name"]: each.obstacles for each in compliant}, work.emitters)
    summary = [receivers_finding(receivers, judged[0]), *mechanism_findings(judged[0])]
    return Result(layers, {}, summary, not receivers.compliant.all(), "receivers")


def _path_table(parts: list[dict[str, Any]]) -> pd.DataFrame:
    paths = pd.DataFrame({name: np.concatenate([p[name] for p in parts]) for name in parts[0]})
    ends = paths[["from_lon", "from_lat", "to_lon", "to_lat"]].to_numpy(float)
    return paths.assign(geometry=shapely.linestrings(ends.reshape(-1, 2, 2)))
