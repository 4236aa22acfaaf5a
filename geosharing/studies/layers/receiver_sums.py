"""Each receiver against the sum of all sources: its row, and the budgets of its strongest paths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.contributions import Contributions
from geosharing.analysis.link.interferers import InterferencePaths
from geosharing.analysis.link.obstacles import Obstacles, obstacles_of
from geosharing.analysis.link.receiver import Counted, Receiver
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import Floats, to_db
from geosharing.geometry import earth
from geosharing.messages.message import phrase
from geosharing.runtime import journal
from geosharing.runtime.threads import chunks
from geosharing.runtime.units import FEW, in_units
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.receivers import (
    USUAL_LNB_BLOCKING_DBM,
    Judged,
    mechanism_columns,
)

_OFFENDERS_NAMED = 3
_MOST_RECEIVERS_PER_UNIT, _PAIRS_PER_UNIT = 20, 2000
_WORTH_A_THREAD = 500  # transmitters; with fewer, a receiver's time goes on Python


class Outcome(NamedTuple):
    """Checkpoints pickle it, so it holds no station or antenna."""

    judged: Judged
    paths: dict[str, Any]  # the columns of the strongest
    deciding: Counted
    offender: int | None  # the strongest emitter in the sum that decides
    total_db: float  # of that sum
    obstacles: Obstacles


def with_doubtful_front_end(victim: Receiver) -> Receiver:
    """For a warning only: with a typical blocking level if an earth station gives none, or with no
    filter if the filter's rejection is not given."""
    station = victim.given
    if station.blocking_dbm is None and station.is_earth_station:
        return replace(victim, given=station.replacing(blocking_dbm=USUAL_LNB_BLOCKING_DBM))
    has_passband = (station.front_end_low_mhz, station.front_end_high_mhz) != (None, None)
    if station.blocking_dbm is not None and has_passband and station.front_end_rejection_db is None:
        return replace(victim, given=station.replacing(front_end_rejection_db=0))
    return victim


@dataclass(frozen=True, eq=False)
class ReceiverSums(InterferencePaths):
    listed: int  # the most paths for each receiver

    @cached_property
    def _lonlat_deg(self) -> Floats:
        return np.array(coordinates([each.station for each in self.emitters]))

    @cached_property
    def _names(self) -> np.ndarray:
        return np.array([each.station.name for each in self.emitters], object)

    @cached_property
    def _feeder_loss_db(self) -> Floats:
        return np.array([each.station.feeder_loss_db for each in self.emitters], float)

    @cached_property
    def _power_dbw(self) -> Floats:
        """On each one's first band."""
        return np.array([each.band_power_dbw(0) for each in self.emitters])

    def at_all(self, victims: Sequence[Receiver]) -> list[Outcome]:
        count = len(self.emitters)
        size = min(_PAIRS_PER_UNIT // count, len(victims) // 100, _MOST_RECEIVERS_PER_UNIT)
        parts = chunks(len(victims), max(size, 1))
        found = in_units(
            lambda number: [self._at(each) for each in victims[parts[number]]],
            len(parts),
            phrase("Summing the paths"),
            threaded=count >= _WORTH_A_THREAD and len(parts) >= FEW,
        )
        return [each for part in found for each in part]

    def _at(self, victim: Receiver) -> Outcome:
        station = victim.given
        probe = with_doubtful_front_end(victim)
        (receiver, selection), site = self.interferers.tuned(probe), self.site(station)
        receiver.aim(site)  # refuses a satellite below the horizon, even if nothing is heard
        found = ReceiverAssessment(
            receiver, site, self.incoming(receiver, site, selection), selection.neglected
        )
        doubtful_margin_db = math.nan
        if probe is not victim:
            doubtful_margin_db = found.blocking_margin_db
            found = replace(found, receiver=receiver.with_front_end_of(station))
        paths, total_db = found.paths, float(to_db(found.i_over_n))
        obstacles = obstacles_of(found, self.emitters, self._lonlat_deg, self.radio_paths)
        listed = self._budgets(found, paths[: self.listed], obstacles)
        main = zip(
            *(listed[n][:_OFFENDERS_NAMED] for n in ("transmitter", "share_percent")), strict=True
        )
        row = {
            "name": station.name,
            "verdict": found.verdict,
            "compliant": found.verdict == "compliant",
            "clipped": selection.clipped,
            "i_over_n_db": total_db,
            "criterion_db": receiver.criterion_db,
            "margin_db": receiver.criterion_db - total_db,
            "interference_dbw": total_db + station.noise_dbw,
            "noise_dbw": station.noise_dbw,
            "neglected_i_over_n_db": to_db(selection.neglected),
            "unobstructed_margin_db": obstacles.margin_without_db,
            "path_count": len(paths),
            "main_offenders": ", ".join(f"{name} ({percent:.0f} %)" for name, percent in main),
            "geometry": shapely.Point(station.lon, station.lat),
        } | mechanism_columns(found)
        judged = Judged(
            row,
            doubtful_margin_db if station.blocking_dbm is None else math.nan,
            math.nan if station.blocking_dbm is None else doubtful_margin_db,
            found.acs_relied_on_db,
            bool(found.receiver.channel_shares.stated.any()),
        )
        strongest = found.paths_by(found.deciding)
        offender = int(strongest.emitter[0]) if found.mechanism else None
        return Outcome(
            judged,
            listed,
            found.deciding,
            offender,
            float(to_db(found.summed(found.deciding))),
            obstacles,
        )

    def _budgets(
        self, found: ReceiverAssessment, paths: Contributions, obstacles: Obstacles
    ) -> dict[str, Any]:
        station, names = found.receiver.station, self._names[paths.emitter]
        lon, lat = self._lonlat_deg[:, paths.emitter]
        distance_m = earth.bearing(station.lon, station.lat, lon, lat)[1]
        if (beside := (distance_m < 1) & (paths.emitter >= len(self.interferers.platforms))).any():
            journal.warn(
                "stations-on-one-spot",
                "{station} and {transmitters} stand on the same spot. The far-field loss used is "
                "no guide there; measure their isolation.",
                station=station.name,
                transmitters=list(names[beside]),
            )
        power_dbw, feeder_db = self._power_dbw[paths.emitter], self._feeder_loss_db[paths.emitter]
        for k in np.flatnonzero(paths.band):
            power_dbw[k] = self.emitters[paths.emitter[k]].band_power_dbw(paths.band[k])
        i_over_n_db, is_assumed = to_db(paths.i_over_n), found.is_assumed(paths)
        excess_db = i_over_n_db - found.receiver.criterion_db
        for_all = {
            "receiver": np.array(station.name, object),
            "rx_feeder_loss_db": station.feeder_loss_db,
            "shielding_db": station.shielding_db,
            "noise_dbw": station.noise_dbw,
            "to_lon": station.lon,
            "to_lat": station.lat,
        }
        return {
            **vars(paths),
            **obstacles.columns_for(paths.emitter),
            **{name: np.full(len(paths), value) for name, value in for_all.items()},
            "transmitter": names,
            "distance_km": distance_m / 1000,
            "frequency_mhz": found.receiver.bands.edges_mhz[:, paths.column].mean(axis=0),
            "power_dbw": power_dbw,
            "tx_feeder_loss_db": feeder_db,
            "tx_gain_dbi": paths.eirp_dbw - power_dbw + feeder_db,
            "interference_dbw": i_over_n_db + station.noise_dbw,
            "i_over_n_db": i_over_n_db,
            "share_percent": 100 * paths.i_over_n / found.i_over_n,
            "isolation_assumed": is_assumed,
            "isolation_needed_db": np.where(is_assumed & (excess_db > 0), excess_db, np.nan),
            "from_lon": earth.wrap_deg(lon, station.lon),
            "from_lat": lat,
        }

    def budget(self, worst: Outcome, victim: Receiver) -> pd.DataFrame:
        """Of a receiver's main offender, by the mechanism that decides."""
        if worst.offender is None:
            return budget_layer("", [])
        emitter, station = self.emitters[worst.offender], victim.given
        sources, receiver = (
            self.radio_paths.sources([emitter]),
            victim.counting(worst.deciding),
        )
        lines = i_over_n_lines(sources, self.site(station), receiver, worst.total_db)
        return budget_layer(f"{emitter.station.name} → {station.name}", lines)
