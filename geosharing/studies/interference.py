"""interference: each receiver against all co-frequency sources."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import shapely
from scipy.spatial import KDTree

from geosharing.analysis.compliance.verdict import verdict_of
from geosharing.analysis.link.budgets import i_over_n_lines
from geosharing.analysis.link.contributions import paths_into
from geosharing.analysis.link.interferers import InterferencePaths, Interferers, paths_to_receivers
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import from_db, to_db
from geosharing.geometry import earth
from geosharing.messages.message import Message, phrase
from geosharing.options.interference import PATHS, RECEIVERS, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import can_receive, read_ground_stations, read_scenario
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.stations import GroundStation
from geosharing.systems.transmitters import Emitter, platforms_in

_MOST_PATHS_LISTED, _FEWEST_PER_RECEIVER = 100_000, 3
_OFFENDERS_NAMED = 3
_FAR_APART_M = 1_000_000.0


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    platforms = platforms_in(emitters)
    stations = read_ground_stations(options, "receivers", environment, can_receive, platforms)
    _warn_if_far_apart(emitters, stations)
    victims = [receiver_of(station, options) for station in stations]
    interferers = Interferers.of(emitters, environment, 1000 * (options.radius_km or math.inf))
    radio_paths = paths_to_receivers(environment, interferers, victims, not options.no_gases)
    listed = options.paths_per_receiver or max(
        _FEWEST_PER_RECEIVER, _MOST_PATHS_LISTED // len(stations)
    )
    work = _Work(interferers, radio_paths, listed)
    found = list(
        in_units(lambda n: work.at(victims[n]), len(stations), phrase("Summing the paths"))
    )
    found.sort(key=lambda each: (each[0]["compliant"], each[0]["margin_db"]))
    receivers = layer([row for row, _ in found], RECEIVERS)
    paths = pd.concat([own for _, own in found])
    layers = {
        "receivers": receivers,
        "paths": layer(_with_lines(paths), PATHS),
        "budget": work.budget(*found[0], victims),
    }
    _warn(receivers, listed)
    return Result(layers, {}, [_verdict(receivers)], not receivers.compliant.all(), "receivers")


@dataclass(frozen=True, eq=False)
class _Work(InterferencePaths):
    listed: int

    def at(self, victim: Receiver) -> tuple[dict[str, Any], pd.DataFrame]:
        """The receiver's row, and its strongest paths."""
        station = victim.given
        (receiver, selection), site = self.interferers.tuned(victim), self.site(station)
        receiver.aim(site)  # refuses a satellite below the horizon, even if nothing is heard
        incoming = self.incoming(receiver, site, selection)
        paths = paths_into(receiver, site, incoming) if incoming else pd.DataFrame({"i_over_n": []})
        total, criterion = paths.i_over_n.sum(), from_db(receiver.criterion_db)
        margin_db = receiver.criterion_db - float(to_db(total))
        verdict = verdict_of(margin_db, total + selection.neglected > criterion)
        listed = self._budgets(receiver, paths.head(self.listed), total) if len(paths) else paths
        main = listed.head(_OFFENDERS_NAMED).itertuples()
        row = {
            "name": station.name,
            "verdict": verdict,
            "compliant": verdict == "compliant",
            "clipped": selection.clipped,
            "i_over_n_db": to_db(total),
            "criterion_db": receiver.criterion_db,
            "margin_db": margin_db,
            "interference_dbw": to_db(total) + station.noise_dbw,
            "noise_dbw": station.noise_dbw,
            "neglected_i_over_n_db": to_db(selection.neglected),
            "path_count": len(paths),
            "main_offenders": ", ".join(f"{p.transmitter} ({p.share_percent:.0f} %)" for p in main),
            "geometry": shapely.Point(station.lon, station.lat),
        }
        return row, listed

    def _budgets(self, receiver: Receiver, paths: pd.DataFrame, total: float) -> pd.DataFrame:
        station, emitters = receiver.station, [self.emitters[n] for n in paths.emitter]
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
            share_percent=100 * paths.i_over_n / total,
            from_lon=earth.wrap_deg(lon, station.lon),
            from_lat=lat,
            to_lon=station.lon,
            to_lat=station.lat,
        )
        return paths.assign(
            tx_gain_dbi=paths.eirp_dbw - paths.power_dbw + paths.tx_feeder_loss_db,
            interference_dbw=paths.i_over_n_db + station.noise_dbw,
        )

    def budget(
        self, row: dict[str, Any], paths: pd.DataFrame, victims: list[Receiver]
    ) -> pd.DataFrame:
        """Of a receiver's main offender."""
        if paths.empty:
            return budget_layer("", [])
        receiver = next(each for each in victims if each.given.name == row["name"])
        station = receiver.given
        sources = self.radio_paths.sources([self.emitters[paths.emitter.iloc[0]]])
        lines = i_over_n_lines(sources, self.site(station), receiver, float(row["i_over_n_db"]))
        return budget_layer(f"{paths.transmitter.iloc[0]} → {station.name}", lines)


def _with_lines(paths: pd.DataFrame) -> pd.DataFrame:
    ends = paths.reindex(columns=["from_lon", "from_lat", "to_lon", "to_lat"]).to_numpy(float)
    return paths.assign(geometry=shapely.linestrings(ends.reshape(-1, 2, 2)))


def _verdict(receivers: pd.DataFrame) -> Message:
    counts, first, count = receivers.verdict.value_counts(), receivers.iloc[0], len(receivers)
    if exceeded := counts.get("exceeded"):
        return Message(
            "receivers-exceeded",
            "The criterion is exceeded at {exceeded} of {count} receivers; the worst is "
            "{station}, by {excess_db:.1f} dB.",
            exceeded=exceeded,
            count=count,
            station=first["name"],
            excess_db=-first.margin_db,
        )
    if incomplete := counts.get("incomplete"):
        return Message(
            "receivers-incomplete",
            "Not shown to hold at {incomplete} of {count} receivers: transmitters that were "
            "left out could exceed the criterion.",
            incomplete=incomplete,
            count=count,
        )
    if first.margin_db >= 0:
        return Message(
            "receivers-met",
            "The criterion holds at every receiver; the least margin is {margin_db:.1f} dB, "
            "at {station}.",
            margin_db=first.margin_db,
            station=first["name"],
        )
    return Message("receivers-met-nothing-arrives", "The criterion holds at every receiver.")


def _warn(receivers: pd.DataFrame, listed: int) -> None:
    if len(
        silent := receivers.name[
            (receivers.path_count == 0) & receivers.neglected_i_over_n_db.isna()
        ]
    ):
        journal.warn(
            "no-source-in-view-on-channel",
            "No source in view overlaps the channel of {stations}. Check the frequencies.",
            stations=silent,
        )
    if len(clipped := receivers.name[receivers.clipped]):
        journal.warn(
            "sum-clipped",
            "The sum at {stations} is clipped by {--radius-km}. neglected_i_over_n_db is the most "
            "that the transmitters beyond it could add.",
            stations=clipped,
        )
    if (receivers.path_count > listed).any():
        journal.note(
            "strongest-paths-listed",
            "`paths` lists the {count} strongest of each receiver; the sums count them all. "
            "{--paths-per-receiver} lists more.",
            count=listed,
        )


def _warn_if_far_apart(emitters: Sequence[Emitter], receivers: Sequence[GroundStation]) -> None:
    """Swapped coordinates in one table would otherwise pass for a wide margin."""
    sources, ends = (
        earth.position_m(earth.normals(*coordinates(stations)), 0).T
        for stations in ([each.station for each in emitters], receivers)
    )
    if (nearest_m := KDTree(sources).query(ends)[0].min()) > _FAR_APART_M:
        journal.warn(
            "receivers-far-from-sources",
            "Every receiver is over {distance_km:.0f} km from every source. Check the "
            "coordinates: longitude and latitude may be swapped, or a minus sign missing.",
            distance_km=nearest_m / 1000,
        )
