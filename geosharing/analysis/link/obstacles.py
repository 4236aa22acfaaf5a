"""The loss that a receiver's paths owe to terrain and clutter, and where those stand."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import site_of
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth
from geosharing.systems.transmitters import Emitter, Transmitter
from geosharing.terrain.landscape import Site

_STRONGEST, _STRONGEST_IN_FREE_SPACE = 3, 10  # the paths examined for each receiver
LEAST_OBSTACLE_DB = 1.0  # less is the roughness of the ground, and stands nowhere
COLUMNS = ["obstacle_loss_db", "obstacle_from_tx_km", "obstacle_from_rx_km"]


class Obstacles(NamedTuple):
    """Those of one receiver."""

    emitters: Ints  # those that were examined
    values: Floats  # a row for each of `COLUMNS`
    margin_without_db: float  # the receiver's least margin, with their loss taken away
    main: int | None  # the emitter whose obstacle holds back the most

    @property
    def paths(self) -> pd.DataFrame:
        """`COLUMNS`, by the number of each emitter."""
        return pd.DataFrame(self.values.T, self.emitters, COLUMNS)

    def columns_for(self, emitters: Ints) -> dict[str, Floats]:
        """NaN for those that were not examined."""
        values = np.full((len(COLUMNS), len(emitters)), np.nan)
        asked, examined = np.nonzero(emitters[:, None] == self.emitters)
        values[:, asked] = self.values[:, examined]
        return dict(zip(COLUMNS, values, strict=True))


def obstacles_of(
    found: ReceiverAssessment,
    emitters: Sequence[Emitter],
    lonlat_deg: Floats,
    radio_paths: RadioPaths,
) -> Obstacles:
    """On the strongest paths, and those that would be with nothing in their way.

    `lonlat_deg` holds the places of all the emitters.
    """
    paths, station = found.paths_by(found.deciding), found.receiver.station
    if not paths:
        return Obstacles(paths.emitter, np.empty((len(COLUMNS), 0)), np.inf, None)
    numbers, i_over_n = paths.emitter, paths.i_over_n
    distance_m = earth.bearing(station.lon, station.lat, *lonlat_deg[:, numbers])[1]
    unhindered_db = to_db(i_over_n / np.maximum(distance_m, 1) ** 2) + paths.loss_db
    likely = np.argsort(-unhindered_db)[:_STRONGEST_IN_FREE_SPACE]
    rows: Ints = np.union1d(np.arange(min(_STRONGEST, len(paths))), likely)
    examined = [emitters[number] for number in numbers[rows]]
    values = on_paths(examined, distance_m[rows], site_of(station, True), found.site, radio_paths)
    is_obstructed = values[0] >= LEAST_OBSTACLE_DB
    values[1:, ~is_obstructed] = np.nan
    held_back = np.where(is_obstructed, i_over_n[rows] * (from_db(values[0]) - 1), 0)
    return Obstacles(
        numbers[rows],
        values,
        found.receiver.criterion_db - float(to_db(i_over_n.sum() + held_back.sum())),
        int(numbers[rows[held_back.argmax()]]) if held_back.any() else None,
    )


def on_paths(
    emitters: Sequence[Emitter],
    distance_m: Floats,
    end: Site,
    site: Sites,
    radio_paths: RadioPaths,
) -> Floats:
    """A row for each of `COLUMNS`."""
    values, by_signal = np.empty((len(COLUMNS), len(emitters))), defaultdict(list)
    for k, each in enumerate(emitters):
        if isinstance(each, Transmitter):
            by_signal[each.station.frequency_mhz, each.station.path_polarization].append((k, each))
        else:
            [loss_db], [ridge_m] = PlatformSource(each, radio_paths.ground).ridge(site)
            values[:, k] = loss_db, abs(distance_m[k] - ridge_m) / 1000, ridge_m / 1000
    for group in by_signal.values():
        assert radio_paths.terrestrial
        stations = [each.station for _, each in group]
        ends = *coordinates(stations), np.array([each.height_m for each in stations])
        found = radio_paths.terrestrial.obstacles(stations[0], end, *ends)
        own = [k for k, _ in group]
        values[:, own] = found.loss_db, found.from_target_m / 1000, found.from_site_m / 1000
    return values
