"""The layers of border verdicts, and what is said of them."""

from typing import Any

import numpy as np
import pandas as pd

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.territories import country_label
from geosharing.messages.message import Message
from geosharing.options.layers import Layer
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.systems.borders import Borders


def verdict_layer(rows: list[dict[str, Any]], declared: Layer) -> pd.DataFrame:
    """The worst first."""
    rows = sorted(rows, key=_severity)
    return layer(rows, declared)


def _severity(row: dict[str, Any]) -> tuple[bool, bool, float]:
    margin_db = np.nan_to_num(row.get("margin_db", np.nan), nan=np.inf)
    is_broken = row["verdict"] == "exceeded" and margin_db > 0  # such as a band that is not open
    return row["compliant"], row["agreed"], -np.inf if is_broken else margin_db


def verdict_finding(verdicts: pd.DataFrame, study: BorderStudy) -> Message:
    """A layer of verdicts in one sentence. The rows of one mast count as one station."""
    if verdicts.empty:
        return Message(
            "no-neighbour-in-view", "No neighbour's territory is in view, so no limit was checked."
        )
    checks = verdicts.assign(station=verdicts.mast.where(verdicts.mast != "", verdicts.station))
    checks = checks.drop_duplicates(["station", "administration", "limit"])
    counts, first, count = checks.verdict.value_counts(), checks.iloc[0], len(checks)
    group = next(each for each in study.groups if each.name == first.station)
    source = group.label_with_home(study.borders.indicative)
    neighbour = country_label(study.borders, first.administration)
    if exceeded := counts.get("exceeded"):
        return Message(
            "limits-exceeded",
            "Exceeded in {exceeded} of {count} checks; the worst is on the territory of "
            "{neighbour}, where {group} exceeds {limit} by {excess_db:.1f} dB.",
            exceeded=exceeded,
            count=count,
            group=source,
            neighbour=neighbour,
            limit=first.limit,
            excess_db=-first.margin_db,
        )
    if stations := without_verdict(verdicts):
        return _no_verdict(stations)
    if incomplete := counts.get("incomplete"):
        return Message(
            "limits-incomplete",
            "Not shown to comply in {incomplete} of {count} checks: territory beyond the "
            "search radius may be over the limit.",
            incomplete=incomplete,
            count=count,
        )
    if first.margin_db >= 0 and not first.agreed:
        return Message(
            "limits-met",
            "Compliant in {count} of {count} checks; the least margin is {margin_db:.1f} dB, "
            "on the territory of {neighbour}, for {group} under {limit}.",
            count=count,
            margin_db=first.margin_db,
            group=source,
            neighbour=neighbour,
            limit=first.limit,
        )
    if (checks.reason != "").all() and not checks.agreed.any():
        return Message(
            "limits-met-without-search",
            "Compliant in {count} of {count} checks: no neighbour is near enough for a limit to be "
            "exceeded.",
            count=count,
        )
    return Message(
        "limits-met-nothing-arrives", "Compliant in {count} of {count} checks.", count=count
    )


def summed_finding(sums: pd.DataFrame, study: BorderStudy) -> Message:
    return Message("limits-summed", "Summed: {finding}", finding=verdict_finding(sums, study))


def without_verdict(verdicts: pd.DataFrame) -> list[str]:
    """The stations with a check that could not be made at all."""
    unmade = (verdicts.verdict == "incomplete") & ~verdicts.clipped
    return verdicts.station[unmade].unique().tolist()


def no_verdict_findings(verdicts: pd.DataFrame) -> list[Message]:
    return [_no_verdict(stations)] if (stations := without_verdict(verdicts)) else []


def _no_verdict(stations: list[str]) -> Message:
    return Message(
        "stations-without-verdict",
        "Incomplete: a check of {stations} could not be made. The column reason of verdicts says "
        "why.",
        stations=stations,
    )


def warn_of_gaps(verdicts: pd.DataFrame, borders: Borders) -> None:
    if stations := without_verdict(verdicts):
        journal.warn(
            "station-without-verdict",
            "There is no verdict on {stations}. Check the column administration, {--neighbour} "
            "and {--borders}.",
            stations=stations,
        )
    searched = verdicts.station[verdicts.clipped | (verdicts.reason == "") | ~verdicts.compliant]
    if len(remote := verdicts.station[~verdicts.station.isin(searched)].unique()):
        journal.note(
            "station-out-of-reach",
            "{stations}: a bound shows that no limit can be exceeded, so no territory was "
            "searched. If that is a surprise, check the coordinates and the borders.",
            stations=remote.tolist(),
        )
    shielded = (
        verdicts.compliant
        & (verdicts.unobstructed_margin_db < 0)
        & verdicts.obstacle_from_rx_km.notna()
    )
    if shielded.any():
        journal.note(
            "limit-met-behind-obstacle",
            "{stations}: the limit is met only thanks to terrain or clutter. In verdicts, "
            "obstacle_loss_db is the loss owed to them, and obstacle_from_tx_km says where.",
            stations=verdicts.station[shielded].unique().tolist(),
        )
    if len(clipped := verdicts.administration[verdicts.clipped].unique()):
        journal.warn(
            "search-clipped",
            "The search was clipped by {--radius-km}: parts of {neighbours} may be in view beyond "
            "it. margin_beyond_db is the least margin that ground there could have.",
            neighbours=[country_label(borders, name) for name in clipped],
        )
