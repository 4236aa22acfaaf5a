"""A limit on e.i.r.p. or power, as a constraint on the powers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosharing.analysis.back_off.controls import Setting, backed_off, band_of, joined
from geosharing.analysis.compliance.emission_check import EmissionCheck
from geosharing.analysis.compliance.rule_checks import RuleChecks
from geosharing.arrays import Floats
from geosharing.messages.message import Message, phrase
from geosharing.rules.conditions import EmissionLimit
from geosharing.systems.transmitters import Emitter


class EmissionConstraint:
    def __init__(self, check: EmissionCheck) -> None:
        self.emitters: Sequence[Emitter] = check.emitters
        self.before = check
        self.margin_before_db = check.margin_db

    def _check_at(self, setting: Setting) -> EmissionCheck:
        return replace(self.before, emitters=[backed_off(e, setting[e]) for e in self.emitters])

    def margin_db(self, setting: Setting) -> float:
        cut_db = joined(setting, self.emitters)
        if np.ptp(cut_db) == 0:
            return self.margin_before_db + float(cut_db[0])
        return self._check_at(setting).margin_db

    def rows(self, setting: Setting) -> Floats:
        directions, columns = self._check_at(setting).tight_directions, []
        for number, (each, shares) in enumerate(
            zip(self.emitters, self.before.shares, strict=True)
        ):
            band, used = band_of(each), self.before.uses(number, directions, by_beam=True)
            columns.append((shares[:, None, band] * used.T).reshape(-1, len(band)))
        rows = np.hstack(columns)
        return rows[rows.sum(axis=1) > 0.5]  # the others can never bind

    def obstacle(self, setting: Setting) -> Message:
        return phrase(
            "{stations} exceeds {limit} by {excess_db:.2f} dB",
            stations=[each.station.name for each in self.emitters],
            limit=self.before.rule.name,
            excess_db=-self.margin_db(setting),
        )


def emission_constraints(checks: RuleChecks) -> list[EmissionConstraint]:
    constraints = []
    for check in checks.of({each: each for each in checks.homes}):
        if isinstance(rule := check.rule, EmissionLimit) and check.outcome != "not checked":
            if checks.consents.name(rule):
                levels_dbw = [level + rule.agreed_db for level in rule.level_dbw]
                rule = rule.model_copy(update={"level_dbw": levels_dbw})
            constraints.append(
                EmissionConstraint(EmissionCheck(check.emitters, rule, checks.environment))
            )
    return constraints
