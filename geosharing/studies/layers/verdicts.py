"""The layers of border verdicts, and what is said of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geosharing.result import layer
from geosharing.runtime import journal
from geosharing.systems.transmitters import Emitter

VERDICT_COLUMNS = ["station", "administration", "limit", "verdict", "margin_db", "pfd_dbw_m2"]
VERDICT_COLUMNS += ["distance_km", "attenuation_needed_db", "margin_beyond_db"]


def verdict_layer(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The worst first."""
    numbers = (
        "bandwidth_khz attenuation_needed_db arrival_angle_deg distance_km azimuth_deg ground_m "
        "margin_beyond_db attenuation_needed_anywhere_db"
    )
    return layer(
        sorted(rows, key=lambda row: (row["compliant"], row.get("margin_db", np.inf))),
        "Point",
        **dict.fromkeys(("station", "administration", "limit", "verdict"), str),
        **dict.fromkeys(("pfd_dbw_m2", "limit_dbw_m2", "margin_db"), float),
        **dict.fromkeys(("compliant", "clipped", "limit_applies"), bool),
        **dict.fromkeys(numbers.split(), float),
    )


def verdict_sentences(verdicts: pd.DataFrame) -> list[str]:
    if verdicts.empty:
        return ["No neighbour's territory is in view, so no limit was checked."]
    counts, first = verdicts.verdict.value_counts(), verdicts.iloc[0]
    where = f"{first.station} in {first.administration}, under {first.limit}"
    if exceeded := counts.get("exceeded"):
        return [
            f"Exceeded in {exceeded} of {len(verdicts)} checks; "
            f"the worst is {where}, by {-first.margin_db:.1f} dB."
        ]
    if incomplete := counts.get("incomplete"):
        return [
            f"Not shown to comply in {incomplete} of {len(verdicts)} checks: territory beyond the "
            "search radius may be over the limit."
        ]
    least = f"; the least margin is {first.margin_db:.1f} dB, for {where}"
    return [
        f"Compliant in {len(verdicts)} of {len(verdicts)} "
        f"checks{least if first.margin_db >= 0 else ''}."
    ]


def warn_of_gaps(verdicts: pd.DataFrame, emitters: Sequence[Emitter]) -> None:
    checked = set(verdicts.station)
    if unchecked := [each.station.name for each in emitters if each.station.name not in checked]:
        journal.warn(
            f"No neighbour's territory is in view of {journal.some(unchecked)}, so there is no "
            "verdict. Check the stations and the borders."
        )
    if len(clipped := verdicts.administration[verdicts.clipped].unique()):
        journal.warn(
            f"The search was clipped by --radius-km: parts of {journal.some(clipped)} may be in "
            "view beyond it. margin_beyond_db is the least margin that ground there could have."
        )
