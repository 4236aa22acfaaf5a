"""The layers and findings of receivers that are judged against the sum of all sources."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.interferers import InterferencePaths, Interferers, paths_to_receivers
from geosharing.analysis.link.obstacles import Obstacles, obstacles_of
from geosharing.analysis.link.receiver import Counted, Receiver
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import Floats, to_db
from geosharing.geometry import earth
from geosharing.messages.message import phrase
from geosharing.options.interference import PATHS, RECEIVERS
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.obstacles import note_obstacles
from geosharing.studies.layers.receivers import (
    USUAL_LNB_BLOCKING_DBM,
    Judged,
    mechanism_columns,
    mechanism_findings,
    receivers_finding,
    warn_of_other_channels,
    warn_of_receivers,
)
from geosharing.studies.layers.table import layer
from geosharing.systems.transmitters import Emitter

_MOST_PATHS_LISTED, _FEWEST_PER_RECEIVER = 100_000, 3
_OFFENDERS_NAMED = 3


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
    work = _Work(interferers, radio_paths, listed)
    found = list(in_units(lambda n: work.at(victims[n]), len(victims), phrase("Summing the paths")))
    found.sort(key=lambda each: each.judged.order)
    judged = [each.judged for each in found]
    receivers = layer([each.row for each in judged], RECEIVERS)
    [worst] = [each for each in victims if each.given.name == judged[0].row["name"]]
    layers = {
        "receivers": receivers,
        "paths": layer(_with_lines(pd.concat([each.paths for each in found])), PATHS),
        "budget": work.budget(found[0], worst),
    }
    warn_of_receivers(receivers, listed)
    warn_of_other_channels(judged)
    compliant = [each for each in found if each.judged.row["compliant"]]
    note_obstacles({each.judged.row["name"]: each.obstacles for each in compliant}, work.emitters)
    summary = [receivers_finding(receivers, judged[0]), *mechanism_findings(judged[0])]
    return Result(layers, {}, summary, not receivers.compliant.all(), "receivers")


class _Outcome(NamedTuple):
    """Checkpoints pickle it, so it holds no station or antenna."""

    judged: Judged
    paths: pd.DataFrame  # the strongest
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
class _Work(InterferencePaths):
    listed: int

    @cached_property
    def _lonlat_deg(self) -> Floats:
        return np.array(coordinates([each.station for each in self.emitters]))

    def at(self, victim: Receiver) -> _Outcome:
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
            found = replace(found, receiver=victim.exposed_to(receiver.bands))
        paths, total_db = found.paths, float(to_db(found.i_over_n))
        obstacles = obstacles_of(found, self.emitters, self._lonlat_deg, self.radio_paths)
        listed = paths.head(self.listed)
        if len(paths):
            listed = self._budgets(found, listed).join(obstacles.paths, on="emitter")
        main = listed.head(_OFFENDERS_NAMED).itertuples()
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
            "main_offenders": ", ".join(f"{p.transmitter} ({p.share_percent:.0f} %)" for p in main),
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
        offender = int(strongest.emitter.iloc[0]) if found.mechanism else None
        return _Outcome(
            judged,
            listed,
            found.deciding,
            offender,
            float(to_db(found.summed(found.deciding))),
            obstacles,
        )

    def _budgets(self, found: ReceiverAssessment, paths: pd.DataFrame) -> pd.DataFrame:
        station, emitters = found.receiver.station, [self.emitters[n] for n in paths.emitter]
        lon, lat = coordinates([each.station for each in emitters])
        distance_m = earth.bearing(station.lon, station.lat, lon, lat)[1]
        if beside := [
            e for e, m in zip(emitters, distance_m, strict=True) if m < 1 and e.kind == "ground"
        ]:
            journal.warn(
                "stations-on-one-spot",
                "{station} and {transmitters} stand on the same spot. The far-field loss used is "
                "no guide there; measure their isolation.",
                station=station.name,
                transmitters=[e.station.name for e in beside],
            )
        bands = list(zip(emitters, paths.band, strict=True))
        paths = paths.assign(
            transmitter=[each.station.name for each in emitters],
            receiver=station.name,
            distance_km=distance_m / 1000,
            frequency_mhz=[each.bands[band].centre_mhz for each, band in bands],
            power_dbw=[each.band_power_dbw(band) for each, band in bands],
            tx_feeder_loss_db=[each.station.feeder_loss_db for each in emitters],
            rx_feeder_loss_db=station.feeder_loss_db,
            shielding_db=station.shielding_db,
            noise_dbw=station.noise_dbw,
            i_over_n_db=to_db(paths.i_over_n),
            share_percent=100 * paths.i_over_n / found.i_over_n,
            isolation_assumed=paths.is_assumed,
            from_lon=earth.wrap_deg(lon, station.lon),
            from_lat=lat,
            to_lon=station.lon,
            to_lat=station.lat,
        )
        excess_db = paths.i_over_n_db - found.receiver.criterion_db
        return paths.assign(
            tx_gain_dbi=paths.eirp_dbw - paths.power_dbw + paths.tx_feeder_loss_db,
            interference_dbw=paths.i_over_n_db + station.noise_dbw,
            isolation_needed_db=excess_db.where(paths.is_assumed & (excess_db > 0)),
        )

    def budget(self, worst: _Outcome, victim: Receiver) -> pd.DataFrame:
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


def _with_lines(paths: pd.DataFrame) -> pd.DataFrame:
    ends = paths.reindex(columns=["from_lon", "from_lat", "to_lon", "to_lat"]).to_numpy(float)
    return paths.assign(geometry=shapely.linestrings(ends.reshape(-1, 2, 2)))
