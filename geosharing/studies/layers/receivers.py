"""What is said of receivers that were judged against the sum of their interferers."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import to_db
from geosharing.geometry import earth
from geosharing.messages.message import Message, phrase
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Emitter

_FAR_APART_M = 1_000_000.0
USUAL_LNB_BLOCKING_DBM = -60.0  # where a C-band LNB without a filter saturates
_POOR_ACS_DB = 20.0  # any receiver has this much
_VERDICTS = ("exceeded", "incomplete", "compliant")
_MECHANISMS = {
    "co-channel": phrase("co-channel"),
    "neighbouring channel": phrase("neighbouring channel"),
    "blocking": phrase("blocking"),
}


class Judged(NamedTuple):
    """One receiver."""

    row: dict[str, Any]
    usual_blocking_margin_db: float  # of an earth station that gives no blocking level; else NaN
    unfiltered_margin_db: float  # against blocking, if its filter's rejection is not given
    acs_relied_on_db: float
    has_stated_source: bool  # some source overlaps its channel, or has an isolation from it

    @property
    def order(self) -> tuple[int, float]:
        """The worst comes first."""
        return _VERDICTS.index(self.row["verdict"]), self.row["least_margin_db"]


def mechanism_columns(found: ReceiverAssessment) -> dict[str, Any]:
    """Of what enters from other channels, and of blocking."""
    assumed_db = found.receiver.criterion_db - to_db(found.assumed)
    return {
        "least_margin_db": found.least_margin_db,
        "mechanism": _MECHANISMS.get(str(found.mechanism)),
        "blocking_margin_db": found.blocking_margin_db,
        "assumed_margin_db": assumed_db if found.assumed > 1.001 * found.stated else np.nan,
        "isolation_needed_db": found.isolation_needed_db,
        "acir_needed_db": found.acir_needed_db,
    }


def mechanism_findings(worst: Judged) -> list[Message]:
    """Nothing, where only co-channel interference comes into it."""
    row, findings = worst.row, []
    if math.isfinite(row["blocking_margin_db"]) and math.isfinite(row["margin_db"]):
        findings.append(
            Message(
                "mechanism-decides",
                "What decides at {station}: {mechanism}. The margin is {margin_db:+.1f} dB for I/N "
                "and {blocking_db:+.1f} dB for blocking.",
                station=row["name"],
                mechanism=row["mechanism"],
                margin_db=row["margin_db"],
                blocking_db=row["blocking_margin_db"],
            )
        )
    if row["isolation_needed_db"] > 0:
        findings.append(
            Message(
                "isolation-needed",
                "{station} needs {isolation_db:.1f} dB more isolation from other channels than was "
                "assumed, which is an ACIR of {acir_db:.1f} dB.",
                station=row["name"],
                isolation_db=row["isolation_needed_db"],
                acir_db=row["acir_needed_db"],
            )
        )
    return findings


def warn_of_other_channels(judged: Sequence[Judged]) -> None:
    if doubtful := [each.row["name"] for each in judged if each.row["isolation_needed_db"] > 0]:
        journal.warn(
            "isolation-not-given",
            "{stations}: the isolation from other channels is not given. None was assumed within "
            "2.5 bandwidths of an emission's centre, and the spurious-emission limit beyond. Give "
            "the transmitters' aclr_db and the receivers' acs_db.",
            stations=doubtful,
        )
    if loaded := [each for each in judged if each.usual_blocking_margin_db < 0]:
        journal.warn(
            "blocking-not-checked",
            "{stations}: blocking was not checked, though up to {power_dbm:.0f} dBm reach the "
            "front end and an LNB may saturate at {usual_dbm:g} dBm. Give blocking_dbm.",
            stations=[each.row["name"] for each in loaded],
            power_dbm=USUAL_LNB_BLOCKING_DBM
            - min(each.usual_blocking_margin_db for each in loaded),
            usual_dbm=USUAL_LNB_BLOCKING_DBM,
        )
    complying = [each for each in judged if each.row["compliant"]]
    if filtered := [each for each in complying if each.unfiltered_margin_db < 0]:
        journal.warn(
            "rejection-not-given",
            "{stations}: the front end is not blocked only if it rejects what lies outside its "
            "passband, by at least {rejection_db:.0f} dB. Give front_end_rejection_db.",
            stations=[each.row["name"] for each in filtered],
            rejection_db=math.ceil(-min(each.unfiltered_margin_db for each in filtered)),
        )
    if selective := [each for each in complying if each.acs_relied_on_db > _POOR_ACS_DB]:
        journal.warn(
            "selectivity-not-given",
            "{stations}: the criterion holds only with a selectivity of {acs_db:.0f} dB against "
            "narrow emissions beside the channel. Give acs_db.",
            stations=[each.row["name"] for each in selective],
            acs_db=math.ceil(max(each.acs_relied_on_db for each in selective)),
        )
    # Nothing stated enters these, or nothing arrives at all: a slip in a frequency looks the same.
    if silent := [
        each.row["name"]
        for each in judged
        if (not each.has_stated_source and each.row["name"] not in doubtful)
        or (not each.row["path_count"] and np.isinf(each.row["neglected_i_over_n_db"]))
    ]:
        journal.warn(
            "no-source-in-view-on-channel",
            "No source in view overlaps the channel of {stations}. Check the frequencies.",
            stations=silent,
        )


def receivers_finding(receivers: pd.DataFrame, worst: Judged) -> Message:
    counts, first, count = receivers.verdict.value_counts(), worst.row, len(receivers)
    if exceeded := counts.get("exceeded"):
        return Message(
            "receivers-exceeded",
            "The criterion is exceeded at {exceeded} of {count} receivers; the worst is "
            "{station}, by {excess_db:.1f} dB.",
            exceeded=exceeded,
            count=count,
            station=first["name"],
            excess_db=-first["least_margin_db"],
        )
    if first["verdict"] == "incomplete" and first["isolation_needed_db"] > 0:
        return Message(
            "receivers-need-isolation",
            "Not shown to hold at {incomplete} of {count} receivers: it depends on an isolation "
            "between channels that is not given.",
            incomplete=counts["incomplete"],
            count=count,
        )
    if incomplete := counts.get("incomplete"):
        return Message(
            "receivers-incomplete",
            "Not shown to hold at {incomplete} of {count} receivers: transmitters that were "
            "left out could exceed the criterion.",
            incomplete=incomplete,
            count=count,
        )
    if first["mechanism"]:
        return Message(
            "receivers-met",
            "The criterion holds at every receiver; the least margin is {margin_db:.1f} dB, "
            "at {station}.",
            margin_db=first["least_margin_db"],
            station=first["name"],
        )
    return Message("receivers-met-nothing-arrives", "The criterion holds at every receiver.")


def warn_of_receivers(receivers: pd.DataFrame, listed: int) -> None:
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


def warn_if_far_apart(emitters: Sequence[Emitter], receivers: Sequence[GroundStation]) -> None:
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
