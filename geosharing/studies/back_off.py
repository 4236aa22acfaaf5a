"""back-off: the powers that keep every limit, and the verdicts before and after."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosharing.analysis.back_off.borders import BorderConstraint
from geosharing.analysis.back_off.controls import Controls, Setting, backed_off, joined
from geosharing.analysis.back_off.emissions import emission_constraints
from geosharing.analysis.back_off.receivers import ReceiverConstraint, receiver_constraints
from geosharing.analysis.back_off.solver import Constraint, problems
from geosharing.analysis.back_off.stages import Checked, check_at, check_at_full_power, solve_all
from geosharing.analysis.back_off.standoff import standoffs
from geosharing.analysis.back_off.standoff_checks import StandoffChecks
from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.compliance.unsearched import Unsearched
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.environment import Environment
from geosharing.messages.message import Message, phrase
from geosharing.options.back_off import RECEIVERS, VERDICTS_BEFORE, Options
from geosharing.options.layers.verdicts import SUMMED_VERDICTS
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.stations import can_receive, read_ground_stations, read_scenario
from geosharing.studies.layers.back_off import power_kept_layer, setting_layers, standoff_findings
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.judged import Judged
from geosharing.studies.layers.rules import Row, with_standing
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import territory_layers
from geosharing.studies.layers.verdicts import (
    no_verdict_findings,
    summed_finding,
    verdict_layer,
    warn_of_gaps,
)
from geosharing.systems.transmitters import Emitter, platforms_in


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    study = read_border_study(options, environment, emitters)
    protected = _read_receivers(options, environment, emitters)
    receivers = receiver_constraints(
        protected, environment, emitters, not options.no_gases, phrase("Summing the paths")
    )
    every = [study.of(number) for number in range(len(study.groups))]
    searched = [check for each in every for check in each.searched]
    checks = [BorderConstraint(check) for check in searched]
    # Borders of a single country ask for the receivers alone to be protected.
    has_borders = len(study.borders.administrations) > 1 or not protected
    unsearched = [check for each in every for check in each.unsearched if has_borders]
    held = [each for each in checks if options.together or not each.before.group.is_sum]
    held = [each for each in held if not study.is_agreed(each.before)]
    check_at_full_power(held)
    constraints: list[Constraint] = [*held, *(each for each in receivers if each.emitters)]
    constraints += emission_constraints(study.rule_checks)
    separate = problems(emitters, constraints, options.max_back_off_db)
    settings, obstacles = solve_all(separate, options.objective)
    setting, controls = settings[options.objective], Controls(emitters, options.max_back_off_db)

    after = check_at(checks, setting)
    rows_before, rows = _rows(after, unsearched, setting)
    lowered = {each: backed_off(each, setting[each]) for each in emitters}
    before = Judged.of(study, rows_before, None, has_borders)
    judged = Judged.of(study, rows, lowered, has_borders)
    layers = _verdict_layers(before, judged, after, setting)
    layers |= setting_layers(emitters, setting)
    layers["power_kept"] = power_kept_layer(controls, {} if obstacles else settings)
    layers |= territory_layers(study.borders, [each.station for each in emitters])
    if receivers:
        layers["receivers"] = _receiver_layer(receivers, setting)
    margins_db: dict[Constraint, float] = {each: after[each].margin_db for each in held}
    margins_db |= {each: each.margin_db(setting) for each in constraints if each not in margins_db}
    failing = [each for each in constraints if margins_db[each] < 0]
    if obstacles:
        summary = [_no_setting(sorted(obstacles, key=margins_db.__getitem__), setting)]
    elif failing:
        summary = [
            Message(
                "back-off-not-found",
                "No compliant setting was found: {obstacle}.",
                obstacle=failing[0].obstacle(setting),
            )
        ]
    else:
        any_checked = bool(constraints) or layers["verdicts"].compliant.any()
        summary = [_outcome(layers["power_kept"], controls, any_checked)]
    incomplete = judged.failures + no_verdict_findings(judged.pfd_verdicts)
    on_lines = [each.before for each in held if each.before.lacks_territory]
    if (judged.failures or on_lines) and not failing:
        summary = [
            Message(
                "back-off-for-the-rest", "As for what power can meet: {finding}", finding=summary[0]
            )
        ]
    if receivers and not failing and not (ends := layers["receivers"]).compliant.all():
        incomplete.append(
            Message(
                "back-off-receivers-open",
                "Not shown to hold at {stations}, even at these powers.",
                stations=ends.name[~ends.compliant],
            )
        )
    # The first sentence never says "Compliant" while a station has no verdict.
    summary = summary + incomplete if failing else incomplete + summary
    summary += _before_and_after(layers, before, judged) + judged.coverage()
    if options.standoff:
        shared = StandoffChecks(study, options.together, protected, not options.no_gases)
        undecided = before.undecided | {s.name for each in on_lines for s in each.group.stations}
        moves, sentences = standoff_findings(standoffs(shared, held, undecided))
        layers, summary = layers | moves, summary + sentences
    warn_of_gaps(judged.pfd_verdicts, study.borders)
    _warn_of_sums(options, layers, study.groups)
    _warn_of_costs({each: after[each] for each in held})
    failed = bool(failing or incomplete or journal.current().skipped)
    return Result(layers, {}, summary, failed, "verdicts")


def _read_receivers(
    options: Options, environment: Environment, emitters: Sequence[Emitter]
) -> list[Receiver]:
    if options.receivers is None:
        return []
    platforms = platforms_in(emitters)
    stations = read_ground_stations(options, "receivers", environment, can_receive, platforms)
    return [receiver_of(station, options) for station in stations]


def _rows(
    after: dict[BorderConstraint, Checked], unsearched: list[Unsearched], setting: Setting
) -> tuple[list[Row], list[Row]]:
    """Of the pfd checks, before and after."""
    alone = [found for each, found in after.items() if not each.before.group.is_sum]
    rows_before = [row for each in alone for row in each.rows_before]
    rows = [row for each in alone for row in each.rows]
    for each in unsearched:
        rows_before += each.rows()
        rows += each.rows(joined(setting, each.group.emitters).min())
    return rows_before, rows


def _verdict_layers(
    before: Judged, judged: Judged, after: dict[BorderConstraint, Checked], setting: Setting
) -> dict[str, pd.DataFrame]:
    study, alone = judged.study, (each for each in after if not each.before.group.is_sum)
    worst = min(alone, key=lambda c: (study.is_agreed(c.before), after[c].worst), default=None)
    budget = budget_layer("", [])
    if worst and np.isfinite(after[worst].worst.margin_db):
        check = replace(worst.check_at(setting))
        vars(check)["worst"] = after[worst].worst  # spares a second search
        budget = budget_layer(*check.budget())
    layers = {
        "verdicts": judged.verdicts,
        "rules": judged.rules,
        "verdicts_before": verdict_layer([*before.pfd_rows, *before.rule_rows], VERDICTS_BEFORE),
        "budget": budget,
    }
    if sums := [row for each in after if each.before.group.is_sum for row in after[each].rows]:
        layers["summed_verdicts"] = verdict_layer(with_standing(sums, study), SUMMED_VERDICTS)
    return layers


def _receiver_layer(receivers: list[ReceiverConstraint], setting: Setting) -> pd.DataFrame:
    rows = sorted((each.row(setting) for each in receivers), key=lambda row: row["margin_db"])
    return layer(rows, RECEIVERS)


def _no_setting(obstacles: list[Constraint], setting: Setting) -> Message:
    """The worst obstacle comes first."""
    worst = obstacles[0].obstacle(setting)
    if len(obstacles) == 1:
        return Message(
            "back-off-impossible",
            "No setting works: even at the largest back-off allowed, {obstacle}. The layers "
            "show that back-off; allow more with max_back_off_db.",
            obstacle=worst,
        )
    return Message(
        "back-off-impossible-in-several",
        "No setting works: even at the largest back-off allowed, {obstacle}. {others} more "
        "check(s) cannot be met either. The layers show that back-off; allow more with "
        "max_back_off_db.",
        obstacle=worst,
        others=len(obstacles) - 1,
    )


def _outcome(power_kept: pd.DataFrame, controls: Controls, any_checked: bool) -> Message:
    if not any_checked:
        return Message("back-off-nothing-checked", "Nothing was checked, so no power was changed.")
    chosen, uniform = power_kept.iloc[0], power_kept.iloc[-1]
    if chosen.largest_back_off_db == 0:
        return Message("back-off-not-needed", "Compliant at full power: no back-off is needed.")
    what = {
        ("haps",): phrase("beams"),
        ("ground",): phrase("stations"),
        ("ground", "haps"): phrase("beams and stations"),
    }[tuple(sorted({each.kind for each in controls.emitters}))]
    values = {
        "back_off_db": chosen.largest_back_off_db,
        "count_cut": chosen.count_cut,
        "count": len(controls.weight),
        "what": what,
        "kept_percent": chosen.power_kept_percent,
    }
    if len(power_kept) == 1 or len(controls.weight) == 1:
        return Message(
            "back-off-found",
            "Compliant after a back-off of up to {back_off_db:.1f} dB on {count_cut} of {count} "
            "{what}, which keeps {kept_percent:.3g} % of the power.",
            **values,
        )
    return Message(
        "back-off-found-beside-uniform",
        "Compliant after a back-off of up to {back_off_db:.1f} dB on {count_cut} of {count} "
        "{what}, which keeps {kept_percent:.3g} % of the power; a uniform cut of "
        "{uniform_db:.1f} dB would keep {uniform_percent:.3g} %.",
        **values,
        uniform_db=uniform.largest_back_off_db,
        uniform_percent=uniform.power_kept_percent,
    )


def _before_and_after(layers: dict[str, pd.DataFrame], *judged: Judged) -> list[Message]:
    findings, study = [], judged[0].study
    verdicts = layers["verdicts"]
    if (verdicts.compliant | verdicts.clipped | verdicts.margin_db.notna()).any():
        before, after = (each.findings()[0] for each in judged)
        findings += [
            Message("limits-before-back-off", "Before: {finding}", finding=before),
            Message("limits-after-back-off", "After: {finding}", finding=after),
        ]
    if (sums := layers.get("summed_verdicts")) is not None:
        findings.append(summed_finding(sums, study))
    if (receivers := layers.get("receivers")) is not None:
        findings.append(
            Message(
                "receivers-before-and-after",
                "The criterion is exceeded at {before} of {count} receivers before, and at "
                "{after} after.",
                before=(receivers.verdict_before != "compliant").sum(),
                count=len(receivers),
                after=(~receivers.compliant).sum(),
            )
        )
    return findings


def _warn_of_sums(
    options: Options, layers: dict[str, pd.DataFrame], groups: Sequence[StationGroup]
) -> None:
    if options.together:
        summed = {each: group for group in groups if group.is_sum for each in group.emitters}
        if len({summed.get(group.emitters[0], group) for group in groups}) > 1:
            journal.warn(
                "several-sums",
                "{--together} did not sum all the stations in one. A sum is of one kind and one "
                "administration, under one limit and within reach of the same ground. "
                "summed_verdicts lists the sums that were held.",
            )
        return
    sums = layers.get("summed_verdicts")
    none_over = "exceeded" not in set(layers["verdicts"].verdict)
    if sums is not None and none_over and not sums.compliant.all():
        journal.warn(
            "sum-exceeded-after-back-off",
            "Each station complies, as the limits ask, but their sum does not. {--together} holds "
            "the sum to the limits.",
        )


def _warn_of_costs(held: dict[BorderConstraint, Checked]) -> None:
    """Where something other than a cut in power would do."""
    filters_db: dict[tuple[str, str], float] = {}
    for constraint in (each for each in held if each.margin_before_db < 0):
        before, after = constraint.before, held[constraint]
        if np.isfinite(after.filter_db):
            key = before.group.name, before.limit.name
            filters_db[key] = max(filters_db.get(key, 0), after.filter_db)
        if after.is_set_beyond:
            journal.note(
                "back-off-set-beyond-radius",
                "The back-off is set by the worst that ground beyond {--radius-km} could receive. "
                "A larger radius may find that less is needed.",
            )
    for (station, limit), needed_db in filters_db.items():
        journal.note(
            "filter-would-do",
            "{station}: {limit} is an out-of-band limit, and such emissions were taken to fall "
            "with the power. An attenuation of {needed_db:.1f} dB would meet it in the neighbours "
            "with no back-off.",
            station=station,
            limit=limit,
            needed_db=np.ceil(10 * needed_db) / 10,
        )
