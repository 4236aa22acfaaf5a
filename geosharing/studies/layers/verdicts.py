"""The layers of border verdicts, and what is said of them."""

from collections.abc import Sequence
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
from geosharing.systems.transmitters import Emitter


def verdict_layer(rows: list[dict[str, Any]], declared: Layer) -> pd.DataFrame:
    """The worst first."""
    rows = sorted(rows, key=lambda row: (row["compliant"], row.get("margin_db", np.inf)))
    return layer(rows, declared)


def verdict_finding(verdicts: pd.DataFrame, study: BorderStudy) -> Message:
    """A layer of verdicts in one sentence."""
    if verdicts.empty:
        return Message(
            "no-neighbour-in-view", "No neighbour's territory is in view, so no limit was checked."
        )
    counts, first, count = verdicts.verdict.value_counts(), verdicts.iloc[0], len(verdicts)
    group = next(each for each in study.groups if each.name == first.station)
    neighbour = country_label(study.borders, first.administration)
    if exceeded := counts.get("exceeded"):
        return Message(
            "limits-exceeded",
            "Exceeded in {exceeded} of {count} checks; the worst is {group} in {neighbour}, "
            "under {limit}, by {excess_db:.1f} dB.",
            exceeded=exceeded,
            count=count,
            group=group.label,
            neighbour=neighbour,
            limit=first.limit,
            excess_db=-first.margin_db,
        )
    if incomplete := counts.get("incomplete"):
        return Message(
            "limits-incomplete",
            "Not shown to comply in {incomplete} of {count} checks: territory beyond the "
            "search radius may be over the limit.",
            incomplete=incomplete,
            count=count,
        )
    if first.margin_db >= 0:
        return Message(
            "limits-met",
            "Compliant in {count} of {count} checks; the least margin is {margin_db:.1f} dB, "
            "for {group} in {neighbour}, under {limit}.",
            count=count,
            margin_db=first.margin_db,
            group=group.label,
            neighbour=neighbour,
            limit=first.limit,
        )
    return Message(
        "limits-met-nothing-arrives", "Compliant in {count} of {count} checks.", count=count
    )


def summed_finding(sums: pd.DataFrame, study: BorderStudy) -> Message:
    return Message("limits-summed", "Summed: {finding}", finding=verdict_finding(sums, study))


def warn_of_gaps(verdicts: pd.DataFrame, emitters: Sequence[Emitter], borders: Borders) -> None:
    checked = set(verdicts.station)
    if unchecked := [each.station.name for each in emitters if each.station.name not in checked]:
        journal.warn(
            "station-without-verdict",
            "No neighbour's territory is in view of {stations}, so there is no verdict. Check the "
            "stations and the borders.",
            stations=unchecked,
        )
    if len(clipped := verdicts.administration[verdicts.clipped].unique()):
        journal.warn(
            "search-clipped",
            "The search was clipped by {--radius-km}: parts of {neighbours} may be in view beyond "
            "it. margin_beyond_db is the least margin that ground there could have.",
            neighbours=[country_label(borders, name) for name in clipped],
        )
