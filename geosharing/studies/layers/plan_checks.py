"""A plan in the ordinary calculations of `border-check`, `interference` and `coverage`."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.problem import Problem
from geosharing.analysis.planning.protection import Protected, Protection
from geosharing.messages.message import phrase
from geosharing.options.layers.verdicts import SUMMED_VERDICTS
from geosharing.options.plan import Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.layers.interference import interference_result
from geosharing.studies.layers.judged import Judged
from geosharing.studies.layers.premises import premises_findings, premises_layer
from geosharing.studies.layers.rules import Row, with_standing
from geosharing.studies.layers.verdicts import summed_finding, verdict_layer, warn_of_gaps
from geosharing.systems.transmitters import Emitter


def checked(
    plan: Plan, protection: Protection, problem: Problem, options: Options
) -> "Checked | None":
    """These checks have the last word; None if no row is left.

    They read their own terrain and search from other places than the planner did. Where they find
    a hair more, the rows concerned are lowered.
    """
    most_steps = problem.candidates.choices.most_steps
    while plan:
        found = Checked(plan, problem, options)
        if not (cuts := found.cuts_for_receivers(protection) or found.cuts_for_borders()):
            return found
        lowered = {each: steps + cuts.get(each, 0) for each, steps in plan.items()}
        plan = {each: steps for each, steps in lowered.items() if steps <= most_steps[each]}
    return None


@dataclass(frozen=True, eq=False)
class Checked:
    plan: Plan
    problem: Problem
    options: Options

    def cuts_for_receivers(self, protection: Protection) -> dict[int, int]:
        """A step off the carrier that adds the most to each receiver that is not compliant."""
        if self._heard is None:
            return {}
        on, receivers = list(self.plan), self._heard.layers["receivers"]
        uses = protection.uses(on, list(self.plan.values()))
        return {
            on[uses[protection.sums_of(Protected(name))].max(axis=0).argmax()]: 1
            for name in receivers.name[~receivers.compliant]
        }

    def cuts_for_borders(self) -> dict[int, int]:
        """The steps that each carrier must come down by."""
        cuts: dict[int, int] = {}
        for group, rows in self._border_rows.items():
            if over_db := [-row["margin_db"] for row in rows if row["verdict"] == "exceeded"]:
                steps = math.ceil(max(over_db) / self.options.back_off_step_db)
                cuts |= {self._carriers[each]: steps for each in group.emitters}
        return cuts

    def result(self) -> Result:
        """Whatever is not shown to hold comes first in its summary."""
        problem, required_db, borders = self.problem, self.options.required_db, self._borders()
        parts = sorted(filter(None, (self._heard, borders)), key=lambda each: not each.exceeded)
        served = problem.downlinks(replace(problem.service, own=list(self._carriers)))
        layers = borders.layers | (
            {"receivers": self._heard.layers["receivers"]} if self._heard else {}
        )
        layers["premises"] = premises_layer(problem.premises, problem.near, served, required_db)
        summary = [said for each in parts for said in each.messages]
        of_premises = premises_findings(layers["premises"], required_db)
        summary += [each for each in of_premises if each.code != "weight-served"]  # said already
        return Result(layers, {}, summary, parts[0].exceeded, "sites")

    @cached_property
    def _carriers(self) -> dict[Emitter, int]:
        return dict(zip(self.problem.candidates.transmitters(self.plan), self.plan, strict=True))

    @cached_property
    def _heard(self) -> Result | None:
        if not self.problem.receivers:
            return None
        environment, transmitters = self.problem.borders.environment, list(self._carriers)
        return interference_result(environment, transmitters, self.problem.receivers, False)

    @cached_property
    def _study(self) -> BorderStudy:
        every, carriers = self.problem.borders, self.problem.candidates.carriers
        given = {each: carriers[number] for each, number in self._carriers.items()}
        return replace(
            every,
            homes={each: every.homes[own] for each, own in given.items()},
            limits={each: every.limits[own] for each, own in given.items()},
            rules={each: every.rules[own] for each, own in given.items()},
        )

    @property
    def _has_neighbours(self) -> bool:
        """Borders of a single country ask for the receivers alone to be protected."""
        return len(self._study.borders.administrations) > 1 or not self.problem.receivers

    @cached_property
    def _border_rows(self) -> dict[StationGroup, list[Row]]:
        study, has_neighbours = self._study, self._has_neighbours
        held = [
            n for n, each in enumerate(study.groups) if self.options.together or not each.is_sum
        ]

        def unit(place: int) -> list[Row]:
            checks = study.of(held[place])
            rows = [row for each in checks.unsearched if has_neighbours for row in each.rows()]
            rows += [row for each in checks.searched for row in each.rows()]
            return with_standing(rows, study)

        found = in_units(
            unit, len(held), phrase("Checking stations"), threaded=True, rests_on=self.plan
        )
        return {study.groups[number]: rows for number, rows in zip(held, found, strict=True)}

    def _borders(self) -> Result:
        study, by_group = self._study, self._border_rows.items()
        alone = [row for group, rows in by_group if not group.is_sum for row in rows]
        judged = Judged.of(study, alone, None, self._has_neighbours)
        layers = {"verdicts": judged.verdicts, "rules": judged.rules}
        summary = judged.findings() if len(judged.verdicts) else []
        holds = judged.verdicts.compliant.all()
        if summed := [row for group, rows in by_group if group.is_sum for row in rows]:
            sums = layers["summed_verdicts"] = verdict_layer(summed, SUMMED_VERDICTS)
            summary.append(summed_finding(sums, study))
            holds &= sums.compliant.all()
        elif alone and len(by_group) < len(study.groups):
            journal.note(
                "sites-not-summed",
                "Each mast was held to the border limits on its own, as they ask. {--together} "
                "holds their sum to them too.",
            )
        warn_of_gaps(judged.pfd_verdicts, study.borders)
        return Result(layers, {}, summary + judged.coverage(), not holds)
