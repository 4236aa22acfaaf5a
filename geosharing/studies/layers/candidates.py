"""The layer `candidates`, and what a summary says of it."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.contours.own_satellite import OwnSatellite
from geosharing.analysis.link.receiver import Counted, Receiver
from geosharing.analysis.link.sources import Source, all_bands
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats
from geosharing.messages.message import Message, phrase
from geosharing.systems.rows import Candidate
from geosharing.terrain.shadow import Ground


def ranked_candidates(
    candidates: list[Candidate],
    sites: Sites,
    ground: Ground,
    sources: Sequence[Source],
    receiver: Receiver,
    satellite: OwnSatellite | None,
) -> pd.DataFrame:
    """The best first, with its place in `candidates` as the index."""
    receiver = receiver.exposed_to(all_bands(sources))

    def margin_db(counts: Counted) -> Floats:
        return receiver.criterion_db - i_over_n_db(sources, sites, receiver.counting(counts))

    reported_db = stated_db = assumed_db = margin_db("reported")
    if receiver.assumes_isolation:
        stated_db, assumed_db = margin_db("stated"), margin_db("assumed")
    blocking_db = (
        margin_db("blocking") if receiver.checks_blocking else np.full(sites.count, np.nan)
    )
    hidden = _why_hidden(satellite, sites, ground)
    least_db = np.fmin(assumed_db, blocking_db)
    verdicts = [
        "exceeded" if why else verdict_of(margin, least < 0)
        for why, margin, least in zip(
            hidden, np.fmin(stated_db, blocking_db), least_db, strict=True
        )
    ]
    margins_db = zip(stated_db, assumed_db, blocking_db, strict=True)
    columns = {
        "name": [each.name for each in candidates],
        "allowed": [each == "compliant" for each in verdicts],
        "height_m": sites.height_m,
        "ground_m": sites.ground_m,
        "i_over_n_db": receiver.criterion_db - reported_db,
        "margin_db": reported_db,
        "shielding_needed_db": np.maximum(receiver.given.shielding_db - least_db, 0),
        "blocking_margin_db": blocking_db,
        "least_margin_db": least_db,
        "verdict": verdicts,
        "reason": [why or _why_over(*own) for why, own in zip(hidden, margins_db, strict=True)],
        "is_hidden": [bool(why) for why in hidden],
        "geometry": shapely.points(*coordinates(candidates)),
    }
    frame = pd.DataFrame(columns).iloc[np.lexsort([-least_db, columns["is_hidden"]])]
    return frame.assign(rank=range(1, len(frame) + 1))


def _why_hidden(
    satellite: OwnSatellite | None, sites: Sites, ground: Ground
) -> list[Message | None]:
    if satellite is None:
        return [None] * sites.count
    target = satellite.name

    def reason(elevation_deg: float, ridge_deg: float, clutter_deg: float) -> Message | None:
        if np.isinf(ridge_deg):
            return phrase("{target} is below the horizon", target=target)
        if ridge_deg > elevation_deg:
            return phrase(
                "{target}, at {elevation_deg:.1f}°, is hidden by terrain at {ridge_deg:.1f}°",
                target=target,
                elevation_deg=elevation_deg,
                ridge_deg=ridge_deg,
            )
        if clutter_deg > elevation_deg:
            return phrase(
                "{target}, at {elevation_deg:.1f}°, is hidden by trees or buildings at "
                "{clutter_deg:.1f}°",
                target=target,
                elevation_deg=elevation_deg,
                clutter_deg=clutter_deg,
            )
        return None

    return list(map(reason, *satellite.elevations_deg(sites, ground)))


def _why_over(stated_db: float, assumed_db: float, blocking_db: float) -> Message | None:
    if blocking_db < min(stated_db, 0):
        return phrase("its front end is blocked")
    if stated_db < 0:
        return phrase("its I/N is over the criterion")
    if assumed_db < 0:
        return phrase("its I/N is over the criterion with the isolation that was assumed")
    return None


def candidate_findings(ranked: pd.DataFrame) -> list[Message]:
    """A site that cannot see its satellite is never called the best."""
    findings, hidden = [], ranked[ranked.is_hidden]
    if len(hidden) < len(ranked):
        findings.append(
            Message(
                "candidates-allowed",
                "{allowed} of {count} candidate sites meet it; the best is {station}.",
                allowed=ranked.allowed.sum(),
                count=len(ranked),
                station=ranked["name"].iloc[0],
            )
        )
    if len(hidden) < len(ranked) and not ranked.allowed.any():
        best = ranked.iloc[0]
        findings.append(
            Message(
                "best-candidate-lacks",
                "{station} lacks {lacking_db:.1f} dB: it needs {shielding_db} dB of shielding "
                "in all.",
                station=best["name"],
                lacking_db=-best.least_margin_db,
                shielding_db=math.ceil(best.shielding_needed_db),
            )
        )
    if len(hidden):
        findings.append(
            Message(
                "candidates-hidden",
                "{hidden} of {count} candidate sites are not allowed, whatever their "
                "interference: {stations}. At {station}, {reason}.",
                hidden=len(hidden),
                count=len(ranked),
                stations=list(hidden["name"]),
                station=hidden["name"].iloc[0],
                reason=hidden.reason.iloc[0],
            )
        )
    return findings
