"""plan: the sites, powers and channels that serve the most, checked by the ordinary studies."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.planning.borders import BorderLimits
from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.planner import planned
from geosharing.analysis.planning.receivers import ReceiverLimits
from geosharing.analysis.planning.wanted import links_of
from geosharing.analysis.scenario.extents import plane_amid, points_in
from geosharing.analysis.service.downlinks import Downlinks, downlinks
from geosharing.analysis.service.network import Service
from geosharing.messages.message import phrase
from geosharing.options.layers.verdicts import SUMMED_VERDICTS
from geosharing.options.plan import Options
from geosharing.result import Result
from geosharing.runtime import journal, units
from geosharing.studies.inputs.plan import Inputs, read_inputs
from geosharing.studies.inputs.premises import terminal_sites
from geosharing.studies.layers import plan as own
from geosharing.studies.layers import plan_findings as findings
from geosharing.studies.layers.interference import interference_result
from geosharing.studies.layers.judged import Judged
from geosharing.studies.layers.premises import premises_findings, premises_layer
from geosharing.studies.layers.receivers import warn_if_far_apart
from geosharing.studies.layers.rules import Row, with_standing
from geosharing.studies.layers.territories import territory_layer
from geosharing.studies.layers.verdicts import summed_finding, verdict_layer, warn_of_gaps


def run(options: Options) -> Result:
    inputs = read_inputs(options)
    candidates, borders = inputs.candidates, inputs.borders.borders
    if inputs.receivers:
        warn_if_far_apart(candidates.carriers, [each.given for each in inputs.receivers])
    limits = (
        ReceiverLimits(inputs.receivers, candidates, inputs.borders.environment),
        BorderLimits(inputs.borders, candidates, options.together),
    )
    sums = [sums for each in limits for sums in each.first_sums()]
    every = _downlinks(inputs, inputs.service, options)
    weight = np.array([each.weight for each in compress(inputs.premises, inputs.near)], float)
    links = links_of(every, candidates, weight, options.required_db)
    found = planned(links, sums, limits, options.time_limit_s, options.gap_percent / 100)
    plan, checked = _within_the_rules(found.best.plan, inputs, options)
    if plan:
        result = _checked_result(plan, checked, inputs, options)
    else:
        why = findings.no_plan(found, links, every, inputs, options.required_db)
        result = Result(own.empty_layers(inputs), {}, why, True, "sites")
    layers = result.layers
    layers["sites"] = own.sites_layer(plan, found.protection, inputs, layers["premises"])
    layers["plan"] = own.plan_layer(plan, found, candidates.choices, layers["premises"])
    layers["constraints"] = own.constraints_layer(found.costs)
    layers["not_chosen"] = own.not_chosen_layer(plan, found.protection, inputs)
    layers["territories"] = territory_layer(borders, candidates.rows)
    if plan:
        of_plan = findings.of_plan(layers, found.costs, borders, options)
        said = result.messages  # the first never promises service while a check is open
        result.summary = said + of_plan if result.exceeded else of_plan + said
    return result


def _downlinks(inputs: Inputs, service: Service, options: Options) -> Downlinks:
    reached, emitters = (
        list(compress(inputs.premises, inputs.near)),
        [*service.own, *service.foreign],
    )
    plane = plane_amid([each.station for each in service.own])
    area = points_in(plane, reached).convex_hull.buffer(1, quad_segs=1)
    paths = paths_to_area(inputs.wanted, plane, area, emitters, not options.no_gases)
    sites = terminal_sites(reached, service.terminal, paths.ground)
    return downlinks(service, service.origins(paths), sites)


def _within_the_rules(
    plan: Plan, inputs: Inputs, options: Options
) -> tuple[Plan, tuple[BorderStudy, list[Row], list[Row]]]:
    """The plan and its border check, of each station and of the sums.

    That search starts from other places than the planner's did. If it finds a hair more, the rows
    concerned are lowered by a step.
    """
    candidates, wide = inputs.candidates, inputs.borders
    while True:
        given = dict(zip(candidates.transmitters(plan), plan, strict=True))
        homes, limits, rules = (
            {each: table[candidates.carriers[number]] for each, number in given.items()}
            for table in (wide.homes, wide.limits, wide.rules)
        )
        study = replace(wide, homes=homes, limits=limits, rules=rules)
        numbers = [
            n for n, group in enumerate(study.groups) if options.together or not group.is_sum
        ]
        found = _border_rows(study, numbers, _has_neighbours(inputs), plan)
        cuts: dict[int, int] = {}
        for number, rows in zip(numbers, found, strict=True):
            over_db = [-row["margin_db"] for row in rows if row["verdict"] == "exceeded"]
            for each in study.groups[number].emitters if over_db else ():
                cuts[given[each]] = math.ceil(max(over_db) / candidates.step_db)
        if not cuts:
            alone, summed = (
                [
                    row
                    for n, rows in zip(numbers, found, strict=True)
                    for row in rows
                    if study.groups[n].is_sum == is_sum
                ]
                for is_sum in (False, True)
            )
            return plan, (study, alone, summed)
        lowered = {each: steps + cuts.get(each, 0) for each, steps in plan.items()}
        plan = {
            e: steps for e, steps in lowered.items() if steps <= candidates.choices.most_steps[e]
        }


def _border_rows(
    study: BorderStudy, numbers: Sequence[int], has_neighbours: bool, plan: Plan
) -> list[list[Row]]:
    def unit(place: int) -> list[Row]:
        checks = study.of(numbers[place])
        rows = [row for each in checks.unsearched if has_neighbours for row in each.rows()]
        return with_standing(rows + [row for each in checks.searched for row in each.rows()], study)

    return list(units.in_units(unit, len(numbers), phrase("Checking stations"), rests_on=plan))


def _has_neighbours(inputs: Inputs) -> bool:
    """Borders of a single country ask for the receivers alone to be protected."""
    return len(inputs.borders.borders.administrations) > 1 or not inputs.receivers


def _checked_result(
    plan: Plan, checked: tuple[BorderStudy, list[Row], list[Row]], inputs: Inputs, options: Options
) -> Result:
    """What `border-check`, `interference` and `coverage` find of the plan."""
    study, alone, summed = checked
    transmitters = list(study.homes)
    judged = Judged.of(study, alone, None, _has_neighbours(inputs))
    layers = {"verdicts": judged.verdicts, "rules": judged.rules}
    of_borders = judged.findings() if len(judged.verdicts) else []
    holds = judged.verdicts.compliant.all()
    if summed:
        layers["summed_verdicts"] = verdict_layer(summed, SUMMED_VERDICTS)
        of_borders.append(summed_finding(layers["summed_verdicts"], study))
        holds &= layers["summed_verdicts"].compliant.all()
    elif len(alone) > 1 and not options.together:
        journal.note(
            "sites-not-summed",
            "Each mast was held to the border limits on its own, as they ask. {--together} holds "
            "their sum to them too.",
        )
    warn_of_gaps(judged.pfd_verdicts, study.borders)
    summary = of_borders + judged.coverage()
    if inputs.receivers:
        heard = interference_result(study.environment, transmitters, inputs.receivers, False)
        layers["receivers"] = heard.layers["receivers"]
        summary = heard.messages + summary if holds else summary + heard.messages
        holds &= not heard.exceeded
    served = _downlinks(inputs, replace(inputs.service, own=transmitters), options)
    layers["premises"] = premises_layer(inputs.premises, inputs.near, served, options.required_db)
    summary += premises_findings(layers["premises"], options.required_db)
    return Result(layers, {}, summary, not holds or bool(journal.current().skipped), "sites")
