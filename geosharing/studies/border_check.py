"""border-check: verdicts, exceeded areas and samples along the border."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geosharing.analysis.compliance.border_check import (
    BorderCheck,
    needed_anywhere_db,
    searched_together,
)
from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.geometry.earth import drawn_area_km2
from geosharing.messages.message import Message, phrase
from geosharing.options.base import warn_if_given
from geosharing.options.border_check import EXCEEDANCES, Options
from geosharing.options.layers.verdicts import SUMMED_VERDICTS
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.stations import read_scenario
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.border_samples import Sampler, Samples, samples_layer
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.judged import Judged
from geosharing.studies.layers.rules import with_standing
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import territory_layers
from geosharing.studies.layers.verdicts import (
    summed_finding,
    verdict_layer,
    warn_of_gaps,
)
from geosharing.systems.transmitters import platforms_in


@dataclass
class _Findings:
    """Of one station, or one sum."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    exceedances: list[dict[str, Any]] = field(default_factory=list)
    samples: list[Samples] = field(default_factory=list)
    budget: tuple[float, Message | str, list[BudgetLine]] = np.inf, "", []


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    study = read_border_study(options, environment, emitters)
    if options.verdicts_only:
        warn_if_given(options, "resolution_m", "sample_step_m")
    groups, found = study.groups, _all_findings(study, options)
    alone, summed = (
        [each for each, group in zip(found, groups, strict=True) if group.is_sum == is_sum]
        for is_sum in (False, True)
    )
    judged = Judged.of(study, [row for each in alone for row in each.rows])
    verdicts, pfd = judged.verdicts, judged.pfd_verdicts
    samples = [own for each in alone for own in each.samples]
    budget = min(alone, key=lambda each: each.budget[0], default=_Findings()).budget
    exceedances = [row for each in found for row in each.exceedances]
    layers = {
        "verdicts": verdicts,
        "rules": judged.rules,
        "exceedances": layer(exceedances, EXCEEDANCES),
        "border_samples": samples_layer(samples),
        "budget": budget_layer(*budget[1:]),
        **territory_layers(study.borders, [each.station for each in emitters]),
    }
    if options.verdicts_only:  # an empty layer would say that nothing is exceeded
        del layers["exceedances"], layers["border_samples"]
    if platforms := platforms_in(emitters):
        layers |= {"beams": beam_layer(platforms), **coverage_layers(platforms)}
    summary = judged.findings()
    if summed:
        sums = layers["summed_verdicts"] = verdict_layer(
            with_standing([row for each in summed for row in each.rows], study), SUMMED_VERDICTS
        )
        summary.append(summed_finding(sums, study))
        if not sums.compliant.all() and "exceeded" not in set(verdicts.verdict):
            journal.warn(
                "sum-exceeded",
                "No station exceeds a limit on its own, which is what the limits ask, but their "
                "sum does not comply.",
            )
    summary += judged.coverage()
    warn_of_gaps(pfd, study.borders)
    failed = not verdicts.compliant.all() or bool(journal.current().skipped)
    return Result(layers, {}, summary, failed, "verdicts")


def _all_findings(study: BorderStudy, options: Options) -> list[_Findings]:
    """Masts are checked side by side. A platform or a sum has work enough for all the cores."""
    is_mast = [group.kind == "ground" and not group.is_sum for group in study.groups]

    def stage(threaded: bool) -> dict[int, _Findings]:
        numbers = [number for number, each in enumerate(is_mast) if each == threaded]
        if not numbers:
            return {}
        label, count = phrase("Checking stations"), len(numbers)
        found = in_units(lambda n: _findings(study, numbers[n], options), count, label, threaded)
        return dict(zip(numbers, found, strict=True))

    found = stage(threaded=True) | stage(threaded=False)
    return [found[number] for number in range(len(is_mast))]


def _findings(study: BorderStudy, number: int, options: Options) -> _Findings:
    checks = study.of(number)
    found = _Findings([row for each in checks.unsearched for row in each.rows()])
    searched = searched_together(checks.searched)
    sampler = Sampler(options.sample_step_m)
    anywhere_db: dict[str, float] = {}
    for check in journal.track(searched, phrase("Searching the neighbours")):
        if not options.verdicts_only and check.worst.margin_db < 0 and not study.is_agreed(check):
            found.exceedances += _exceedances(check, options.resolution_m)
        if not options.verdicts_only and not check.group.is_sum:
            found.samples += sampler.samples(check)
        if not check.group.is_sum and check.limit.name not in anywhere_db:
            anywhere_db[check.limit.name] = needed_anywhere_db(check)
        found.rows += check.rows(attenuation_needed_anywhere_db=anywhere_db.get(check.limit.name))
    worst = min(searched, key=lambda c: (study.is_agreed(c), c.worst), default=None)
    if worst and np.isfinite(worst.worst.margin_db) and not worst.group.is_sum:
        found.budget = worst.worst.margin_db, *worst.budget()
    return found


def _exceedances(check: BorderCheck, resolution_m: float | None) -> list[dict[str, Any]]:
    area, worst = check.area_with_terrain, check.worst.point
    over = check.search.exceeded_area(area, check.limit, worst, resolution_m)
    if check.group.kind == "ground" and check.limit.place != "territory":
        journal.note(
            "excess-drawn-near-line",
            "A limit that holds on a line is judged there alone. The ground where its level is "
            "exceeded is drawn only between the parts of that line, and may go on inland.",
        )
    row = {"area_km2": drawn_area_km2(over), "summed": check.group.is_sum, "geometry": over}
    return [names | row for names in check.names]
