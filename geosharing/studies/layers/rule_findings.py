"""What a summary says of the rules: which fail, which edition was checked, and what was not."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.rule_checks import RuleCheck
from geosharing.analysis.compliance.territories import country_label
from geosharing.messages.message import Message, phrase
from geosharing.rules.conditions import Agreement
from geosharing.rules.rule import EDITION
from geosharing.runtime import journal
from geosharing.studies.layers.rules import Row

_MOST_SENTENCES = 4


def rule_failures(
    rows: Sequence[Row], checks: Sequence[RuleCheck], study: BorderStudy
) -> list[Message]:
    """Of the rows of `rule_verdicts`, the worst first. None if they are all compliant."""
    awaited = [each for each in checks if each.verdict == "incomplete" and each.neighbour]
    exceeded, unknown = defaultdict(list), defaultdict(list)
    for row in rows:
        if row["verdict"] == "exceeded":
            exceeded[row["limit"]].append(row)
        elif row["verdict"] == "incomplete" and not row["administration"]:
            unknown[row["limit"]].append(row)
    findings = [
        Message(
            "rule-broken",
            "Not compliant: {limit} is not met by {stations}. {reason}",
            limit=name,
            stations=[row["station"] for row in own],
            reason=own[0]["reason"],
        )
        for name, own in exceeded.items()
    ]
    if bare := unknown.pop("", None):
        findings.append(
            Message(
                "no-rule-known",
                "Incomplete: there is no verdict on {stations}. {reason}",
                stations=[row["station"] for row in bare],
                reason=bare[0]["reason"],
            )
        )
    if awaited:
        findings.append(
            Message(
                "agreement-needed",
                "Incomplete: under {limits}, {stations} may transmit only with the agreement of "
                "{neighbours:12}. {--agreed} records it.",
                **_parties(awaited, study),
            )
        )
    findings += [
        Message(
            "rule-undecided",
            "Incomplete: {limit} could not be checked for {stations}. {reason}",
            limit=name,
            stations=[row["station"] for row in own],
            reason=own[0]["reason"],
        )
        for name, own in unknown.items()
    ]
    return findings[:_MOST_SENTENCES]


def coverage_findings(
    rules: pd.DataFrame, verdicts: pd.DataFrame, checks: Sequence[RuleCheck], study: BorderStudy
) -> list[Message]:
    """Which edition the stations were checked against, and which of its rules they were not."""
    used = {rule.name: rule for own in study.rules.values() for rule in own.checked}
    decided = rules.rule[~rules.outcome.isin(["not checked", "not applicable"])]
    current = any(
        (rule.status, rule.edition) == ("in force", EDITION)
        for rule in map(used.get, decided)
        if rule
    )
    findings = [
        Message(
            "edition-checked",
            "Checked against the Radio Regulations, edition of {edition}.",
            edition=str(EDITION),
        )
        if current
        else Message(
            "edition-not-checked",
            "No rule of the Radio Regulations in force (edition of {edition}) was checked.",
            edition=str(EDITION),
        )
    ]
    if len(agreed := verdicts[verdicts.agreed]):
        findings.append(
            Message(
                "rules-agreed",
                "Met only by the neighbours' consent: {limits:12}.",
                limits=[
                    phrase(
                        "{limit} in {neighbour}",
                        limit=limit,
                        neighbour=country_label(study.borders, name),
                    )
                    if name
                    else limit
                    for name, limit in dict.fromkeys(
                        zip(agreed.administration, agreed.limit, strict=True)
                    )
                ],
            )
        )
    if unchecked := rules.rule[rules.outcome == "not checked"].unique().tolist():
        findings.append(
            Message(
                "rules-not-checked",
                "Not checked: {limits:30}. The table of rules says what each would take.",
                limits=unchecked,
            )
        )
    steps = [c for c in checks if isinstance(c.rule, Agreement) and c.rule.procedure]
    if steps := [check for check in steps if check.outcome == "needs agreement"]:
        findings.append(
            Message(
                "agreement-procedure",
                "Whatever the level, the filing of {stations} must seek agreement under {limits}.",
                **{
                    key: value
                    for key, value in _parties(steps, study).items()
                    if key != "neighbours"
                },
            )
        )
    _warn_of_consent_in_vain(rules, study)
    return findings


def _parties(checks: Sequence[RuleCheck], study: BorderStudy) -> dict[str, Any]:
    named = {
        "limits": [check.rule.name for check in checks],
        "stations": [each.station.name for check in checks for each in check.emitters],
        "neighbours": [
            country_label(study.borders, c.neighbour.name) for c in checks if c.neighbour
        ],
    }
    return {key: list(dict.fromkeys(names)) for key, names in named.items()}


def _warn_of_consent_in_vain(rules: pd.DataFrame, study: BorderStudy) -> None:
    firm = {rule.name for own in study.rules.values() for rule in own.checked if not rule.consent}
    broken = rules.rule[(rules.outcome == "exceeded") & rules.rule.isin(firm)].unique().tolist()
    if broken and study.consents.given:
        journal.warn(
            "consent-cannot-lift",
            "No agreement lifts {limits}, so {--agreed} does not.",
            limits=broken,
        )
