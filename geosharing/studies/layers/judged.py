"""The pfd checks and the other rules together: the verdicts, the rules and what is said of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.rule_checks import RuleCheck
from geosharing.messages.message import Message
from geosharing.options.layers.verdicts import VERDICTS
from geosharing.rules.neighbours import country_code
from geosharing.runtime import journal
from geosharing.studies.layers.rule_findings import coverage_findings, rule_failures
from geosharing.studies.layers.rules import Row, rule_layer, rule_verdicts, with_standing
from geosharing.studies.layers.verdicts import (
    no_verdict_findings,
    verdict_finding,
    verdict_layer,
    without_verdict,
)
from geosharing.systems.transmitters import Emitter


@dataclass(frozen=True, eq=False)
class Judged:
    study: BorderStudy
    pfd_rows: Sequence[Row]
    checks: Sequence[RuleCheck]
    rule_rows: Sequence[Row]

    @classmethod
    def of(
        cls,
        study: BorderStudy,
        pfd_rows: Sequence[Row],
        placed: Mapping[Emitter, Emitter] | None = None,
        all_need_verdicts: bool = True,
    ) -> "Judged":
        """`placed` has what stands for each of the study's emitters, if not itself."""
        pfd_rows = with_standing(pfd_rows, study)
        checks = study.rule_checks.of(placed or {each: each for each in study.homes})
        rows = rule_verdicts(checks, pfd_rows, study)
        return cls(
            study,
            pfd_rows,
            checks,
            [row for row in rows if all_need_verdicts or row["verdict"] != "incomplete"],
        )

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return verdict_layer([*self.pfd_rows, *self.rule_rows], VERDICTS)

    @cached_property
    def pfd_verdicts(self) -> pd.DataFrame:
        return verdict_layer(list(self.pfd_rows), VERDICTS)

    @cached_property
    def rules(self) -> pd.DataFrame:
        return rule_layer(self.checks, self.pfd_rows, self.study)

    @cached_property
    def failures(self) -> list[Message]:
        """Of the rules that are no pfd limits."""
        return rule_failures(self.rule_rows, self.checks, self.study)

    @cached_property
    def undecided(self) -> set[str]:
        """The stations with a check that could not be made. An awaited agreement is none."""
        return set(without_verdict(self.pfd_verdicts)) | {
            row["station"]
            for row in self.rule_rows
            if row["verdict"] == "incomplete" and not row["administration"]
        }

    def findings(self) -> list[Message]:
        """The worst first. None starts with "Compliant" unless every verdict is that."""
        pfd, failures = self.pfd_verdicts, self.failures
        if pfd.empty:
            return failures or [
                Message(
                    "rules-met",
                    "Compliant in {count} of {count} checks.",
                    count=len(self.rule_rows),
                )
            ]
        own = list(dict.fromkeys([verdict_finding(pfd, self.study), *no_verdict_findings(pfd)]))
        if not failures:
            return own
        if pfd.compliant.all():
            return [
                *failures,
                Message(
                    "pfd-limits-alone", "As for the pfd limits alone: {finding}", finding=own[0]
                ),
            ]
        is_broken = any(row["verdict"] == "exceeded" for row in self.rule_rows)
        return failures + own if is_broken else own + failures

    def coverage(self) -> list[Message]:
        self._warn_of_untold_neighbours()
        return coverage_findings(self.rules, self.verdicts, self.checks, self.study)

    def _warn_of_untold_neighbours(self) -> None:
        selective = {
            each.name for own in self.study.limits.values() for each in own if each.protects
        }
        rows = [row for row in self.pfd_rows if row["limit"] in selective]
        names = {row["administration"] for row in rows}
        if untold := [
            each.name
            for each in self.study.borders.administrations
            if each.name in names and country_code(each) is None
        ]:
            journal.warn(
                "neighbour-country-unknown",
                "The country of {neighbours} cannot be told, so the stricter limits that protect "
                "only some countries were applied there. Give its English name or its ISO code in "
                "{--borders}.",
                neighbours=untold,
            )
