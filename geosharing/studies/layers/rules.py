"""The `rules` table, and the verdicts' rows for the rules that are not pfd limits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.rule_checks import RuleCheck
from geosharing.analysis.compliance.territories import country_label
from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.link.smooth_earth import FARTHEST_M
from geosharing.messages.message import Message, phrase
from geosharing.options.layers.verdicts import RULES
from geosharing.rules.conditions import Unchecked
from geosharing.rules.countries import names_of
from geosharing.rules.neighbours import protects
from geosharing.rules.rule import Rule
from geosharing.rules.scope import Outcome, Ruling, why_not
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter
from geosharing.terrain.dem import HIGHEST_GROUND_M

Row = dict[str, Any]
_ORDER: tuple[str, ...] = get_args(Outcome)  # the worst first
_NONE_IN_VIEW = phrase("No neighbour that it protects is in view.")


def with_standing(rows: Iterable[Row], study: BorderStudy) -> list[Row]:
    """Rows of pfd checks with their limit's status, and with the neighbours' consent counted."""
    limits = {limit.name: limit for own in study.limits.values() for limit in own}
    applicants = {each.station.name: own.applicant for each, own in study.rules.items()}
    found = []
    for row in rows:
        limit, neighbour = limits[row["limit"]], row["administration"]
        row = row | {"status": limit.status, "agreed": False}
        if (applicant := applicants.get(row["station"])) and why_not(limit, applicant):
            row["limit_applies"] = False
        if not row["compliant"] and limit.consent and study.consents.cover(limit, neighbour):
            reason = phrase(
                "{neighbour} has agreed.", neighbour=country_label(study.borders, neighbour)
            )
            row |= {"verdict": "compliant", "compliant": True, "agreed": True, "reason": reason}
        found.append(row)
    return found


def rule_verdicts(
    checks: Sequence[RuleCheck], pfd_rows: Sequence[Row], study: BorderStudy
) -> list[Row]:
    """A row for each check that bears on a verdict, and for each station that no rule covers."""
    rows = [
        _verdict_row(each, check.verdict, check.reason)
        | {
            "administration": check.neighbour.name if check.neighbour else "",
            "limit": check.rule.name,
            "status": check.rule.status,
            "margin_db": check.margin_db,
            "agreed": check.outcome == "agreed",
            "limit_applies": check.rule.covers(each.kind, each.bands),
        }
        for check in checks
        if check.verdict
        for each in check.emitters
    ]
    judged = {row["station"] for row in (*rows, *pfd_rows)}
    for each, own in study.rules.items():
        checked = [rule for rule in own.checked if not isinstance(rule, Unchecked)]
        bare = [
            band
            for band in each.bands
            if all(rule.by_scope and not rule.covers(each.kind, [band]) for rule in checked)
        ]
        selective = [limit for limit in own.limits if limit.protects]
        if not bare and each.station.name not in judged and selective:
            rows += [_protecting_none_in_view(each, limit, study) for limit in selective]
        elif bare or each.station.name not in judged:
            reason = phrase(
                "No rule that can be checked is known for it there, at {frequency_mhz:g} MHz. "
                "Name one with {--limit}.",
                frequency_mhz=(bare or each.bands)[0].centre_mhz,
            )
            rows.append(_verdict_row(each, "incomplete", reason))
    return rows


def _protecting_none_in_view(emitter: Emitter, limit: Rule, study: BorderStudy) -> Row:
    """The limit is met if a country that it protects is known to be out of view."""
    abroad = study.rule_checks.neighbours.administrations
    row = _verdict_row(emitter, "compliant", _NONE_IN_VIEW)
    if not any(protects(limit, each) for each in abroad if each is not study.homes[emitter]):
        reason = phrase(
            "It protects only {countries:12}, and none of the neighbours checked is among those.",
            countries=names_of(limit.protects),
        )
        row = _verdict_row(emitter, "incomplete", reason)
    applies = limit.covers(emitter.kind, emitter.bands)
    return row | {"limit": limit.name, "status": limit.status, "limit_applies": applies}


def _verdict_row(emitter: Emitter, verdict: str, reason: Message | None) -> Row:
    station = emitter.station
    return {
        **dict.fromkeys(("administration", "limit", "status", "mast"), ""),
        **dict.fromkeys(("clipped", "agreed", "limit_applies"), False),
        "station": station.name,
        "verdict": verdict,
        "compliant": verdict == "compliant",
        "reason": reason or "",
        "geometry": shapely.Point(station.lon, station.lat),
    }


def rule_layer(
    checks: Sequence[RuleCheck], pfd_rows: Sequence[Row], study: BorderStudy
) -> pd.DataFrame:
    """One row for each station and rule, with its worst outcome among the neighbours."""
    found = defaultdict(list)
    for row in _outcomes(checks, pfd_rows, study):
        found[row["station"], row["rule"]].append(row)
    rows = []
    for own in found.values():
        own.sort(
            key=lambda row: (
                _ORDER.index(row["outcome"]),
                np.nan_to_num(row["margin_db"], nan=np.inf),
            )
        )
        alike = (row["administration"] for row in own if row["outcome"] == own[0]["outcome"])
        concerned = list(dict.fromkeys(filter(None, alike)))[
            : 1 if own[0]["outcome"] == "held" else None
        ]
        names = [country_label(study.borders, name) for name in concerned]
        rows.append(own[0] | {"neighbours": phrase("{names:99}", names=names) if names else ""})
    return layer(sorted(rows, key=lambda row: _ORDER.index(row["outcome"])), RULES)


def _outcomes(
    checks: Sequence[RuleCheck], pfd_rows: Sequence[Row], study: BorderStudy
) -> Iterator[Row]:
    for check in checks:
        for each in check.emitters:
            yield _row(each, check.rule, check.outcome, check.reason) | {
                "administration": check.neighbour.name if check.neighbour else "",
                "margin_db": check.margin_db,
            }
    searched = defaultdict(list)
    for row in pfd_rows:
        searched[row["station"], row["limit"]].append(row)
    for each, own in study.rules.items():
        for rule, ruling in own.left_out:
            if (
                ruling.outcome == "not checked"
                and rule.protects
                and not _protects_any(rule, each, study)
            ):
                ruling = Ruling("not applicable", _NONE_IN_VIEW)
            yield _row(each, rule, *ruling)
        for limit in own.limits:
            outcomes = {
                "exceeded": "needs agreement" if limit.threshold else "exceeded",
                "incomplete": "not checked",
                "compliant": "held",
            }
            for row in (rows := searched[each.station.name, limit.name]):
                outcome = "agreed" if row["agreed"] else outcomes[row["verdict"]]
                yield _row(each, limit, outcome, row["reason"]) | {
                    "administration": row["administration"],
                    "margin_db": row.get("margin_db", np.nan),
                }
            if not rows:
                yield _row(each, limit, "not applicable", _NONE_IN_VIEW)


def _protects_any(rule: Rule, emitter: Emitter, study: BorderStudy) -> bool:
    reach_m = FARTHEST_M
    if isinstance(emitter, Platform):
        reach_m = view_radius_m(emitter.station, HIGHEST_GROUND_M, refraction=True)
    near = study.rule_checks.neighbours.maybe_within(emitter.station, reach_m)
    return any(protects(rule, each) for each in near if each is not study.homes[emitter])


def _row(emitter: Emitter, rule: Rule, outcome: str, reason: Message | None) -> Row:
    return {
        "station": emitter.station.name,
        "rule": rule.name,
        "outcome": outcome,
        "administration": "",
        "margin_db": np.nan,
        "reason": reason or "",
        "status": rule.status,
        "source": rule.source,
    }
