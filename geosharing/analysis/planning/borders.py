"""The rules at the borders, as sums over a plan's carriers.

To search the neighbours for every candidate would take too long. So each starts with the worst of
some places on the nearest border, and only the masts of a promising plan get the whole search.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geosharing.analysis.back_off.borders import shares_of_limit
from geosharing.analysis.back_off.emissions import EmissionConstraint, emission_constraints
from geosharing.analysis.back_off.tight_points import recording, tight_points
from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.border_study import BorderStudy, Checks
from geosharing.analysis.compliance.unsearched import Unsearched
from geosharing.analysis.planning.candidates import Candidates
from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.protection import BARRED, Protected, Sums, fullest
from geosharing.analysis.worst_point.patches import Stretches
from geosharing.analysis.worst_point.refinement import Points
from geosharing.arrays import Floats, Ints, from_db
from geosharing.messages.message import phrase
from geosharing.rules.conditions import EmissionLimit
from geosharing.runtime import journal
from geosharing.runtime.threads import in_threads
from geosharing.runtime.units import in_units
from geosharing.systems.transmitters import Emitter, Transmitter

_NEAREST_STRETCHES, _TIGHT_PLACES = 10, 20
_OFF_DB = 300.0


@dataclass(frozen=True, eq=False)
class BorderLimits:
    study: BorderStudy  # of all the carriers, at full power
    candidates: Candidates
    together: bool  # the limits hold for the sums of masts too
    _checks: dict[int, Checks] = field(default_factory=dict)  # by the group's number
    # Of each search so far: the carriers that were on, with the back-offs that just comply.
    _searched: dict[BorderCheck, list[dict[int, float]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def first_sums(self) -> list[Sums]:
        by_site = defaultdict(list)
        for number, group in enumerate(self.study.groups):
            if not group.is_sum:
                by_site[self._site_of(group.emitters[0])].append(number)
        sites, label = list(by_site.values()), phrase("Sampling the borders")
        found = in_units(lambda n: list(self._sampled(sites[n])), len(sites), label, threaded=True)
        sums = [each for own in found for each in own]
        for each in self._emissions:
            if len(rows := each.rows({emitter: np.zeros(1) for emitter in each.emitters})):
                sums.append(self._of_emission(each, rows[np.unique(rows.argmax(axis=0))]))
        return [*sums, *self._barred()]

    def check(self, plan: Plan) -> list[Sums]:
        """What the whole searches add, for those masts of the plan that need one."""
        cut_db = {each: float(self.candidates.choices.back_off_db[n]) for each, n in plan.items()}
        wanted = []
        with journal.recording(journal.Listener()):  # the last check of all has its say
            for number, group in enumerate(self.study.groups):
                numbers = self.candidates.numbers_of(group.emitters).tolist()
                own = {each: cut_db[each] for each in numbers if each in plan}
                if own and (not group.is_sum or (self.together and len(own) > 1)):
                    checks = self._of(number).searched
                    wanted += [
                        (each, own) for each in checks if not self._is_known_to_hold(each, own)
                    ]
            found = in_threads(lambda each: self._search(*each, plan), wanted)
            sums = [each for own in found for each in own]
        for each in self._emissions:
            numbers = self.candidates.numbers_of(each.emitters).tolist()
            setting = {
                self.candidates.carriers[n]: np.array([cut_db.get(n, _OFF_DB)]) for n in numbers
            }
            if plan.keys() & numbers and each.margin_db(setting) < 0:
                broken = self._of_emission(each, each.rows(setting))
                sums.append(broken.excluding(plan, self.candidates.choices))
        return sums

    def _is_known_to_hold(self, check: BorderCheck, cut_db: dict[int, float]) -> bool:
        return any(
            all(cut_db[each] >= safe_db.get(each, np.inf) for each in cut_db)
            for safe_db in self._searched[check]
        )

    def _search(self, check: BorderCheck, cut_db: dict[int, float], plan: Plan) -> list[Sums]:
        found = recording(check, [self.candidates.lowered(each, plan[each]) for each in cut_db])
        margin_db = min(found.worst.margin_db, found.margin_beyond_db)
        self._searched[check].append({each: own - margin_db for each, own in cut_db.items()})
        sums = self._beyond(check) if found.margin_beyond_db < 0 else []
        if np.isfinite(found.worst.margin_db):
            points = [np.array([found.worst.point])]
            if len(cut_db) > 1:
                points += [each for _, each in tight_points(found, _TIGHT_PLACES)]
            sums += self._at(check, np.concatenate(points))
        choices = self.candidates.choices
        if margin_db < 0:  # rounding may leave the sum for that very place a hair within its limit
            sums.append(fullest(sums, plan, choices).excluding(plan, choices))
        return sums

    def _sampled(self, groups: list[int]) -> Iterator[Sums]:
        """For the groups of one mast. A row's worst place on one channel serves for its others."""
        worst: dict[object, complex] = {}
        for checks in map(self._of, groups):
            for check in checks.searched:
                yield from self._beyond(check)
                if check.territory.border.is_empty:
                    continue
                points = []
                for each in check.group.emitters:
                    key = self.candidates.choices.row[self.candidates.number[each]], _owner(check)
                    if key not in worst:
                        worst[key] = _worst_sample(check, each)
                    points.append(worst[key])
                yield from self._at(check, np.unique(points))
            yield from map(self._of_unsearched, checks.unsearched)

    def _at(self, check: BorderCheck, points: Points) -> list[Sums]:
        search, limit = check.search, check.limit
        rows = shares_of_limit(search.pfd_margin(limit), search.sites(points, limit))
        numbers = self.candidates.numbers_of(check.group.emitters)
        return [self._sums(_owner(check), numbers, rows)] if len(rows) else []

    def _beyond(self, check: BorderCheck) -> list[Sums]:
        """Territory beyond the search radius must hold against the worst that it could receive."""
        if check.margin_beyond_db >= 0:
            return []
        own_db = [recording(check, [each]).margin_beyond_db for each in check.group.emitters]
        reason = phrase("The part beyond {--radius-km} is held to the worst that it could receive.")
        numbers = self.candidates.numbers_of(check.group.emitters)
        return [self._sums(_owner(check)._replace(reason=reason), numbers, from_db([own_db]) ** -1)]

    def _of_unsearched(self, check: Unsearched) -> Sums:
        rows = [each for each in check.group.emitters if isinstance(each, Transmitter)]
        eirp_w = from_db([[each.peak_eirp_dbw for each in rows]])
        shares = eirp_w / eirp_w.sum() * from_db(-check.least_margin_db)
        owner = Protected(
            check.limit.name,
            check.administration.name if check.administration else "",
            check.why_open,
        )
        return self._sums(owner, self.candidates.numbers_of(rows), shares)

    def _of_emission(self, constraint: EmissionConstraint, rows: Floats) -> Sums:
        owner = Protected(constraint.before.rule.name, "")
        return self._sums(owner, self.candidates.numbers_of(constraint.emitters), rows)

    def _barred(self) -> Iterator[Sums]:
        """By rules that no back-off can meet: a closed band, or an agreement that is lacking."""
        barred = defaultdict(list)
        for check in self.study.rule_checks.of({each: each for each in self.study.homes}, False):
            is_open = check.outcome == "not checked" or isinstance(check.rule, EmissionLimit)
            if check.verdict in ("exceeded", "incomplete") and not is_open:
                neighbour = check.neighbour.name if check.neighbour else ""
                barred[check.rule.name, neighbour].append(check)
        for key, checks in barred.items():
            numbers = self.candidates.numbers_of([each for own in checks for each in own.emitters])
            owner = Protected(*key, checks[0].reason)
            yield self._sums(owner, numbers, np.full((1, len(numbers)), BARRED))

    def _sums(self, owner: Protected, numbers: Ints, rows: Floats) -> Sums:
        shares = np.zeros((len(rows), self.candidates.choices.count))
        shares[:, numbers] = rows
        return Sums(owner, shares)

    def _of(self, number: int) -> Checks:
        """Those that no neighbour has waived, and that a lower power can make a difference to."""
        if number not in self._checks:
            study, checks = self.study, self.study.of(number)
            self._checks[number] = Checks(
                [each for each in checks.searched if not study.is_agreed(each)],
                [
                    each
                    for each in checks.unsearched
                    if -np.inf < each.least_margin_db < 0
                    and not (
                        each.administration and study.consents.lift(each.limit, each.administration)
                    )
                ],
            )
        return self._checks[number]

    def _site_of(self, emitter: Emitter) -> int:
        return int(self.candidates.choices.site[self.candidates.number[emitter]])

    @cached_property
    def _emissions(self) -> list[EmissionConstraint]:
        every = emission_constraints(self.study.rule_checks)
        return [each for each in every if each.margin_before_db < 0]


def _owner(check: BorderCheck) -> Protected:
    return Protected(check.limit.name, check.territory.administration.name)


def _worst_sample(check: BorderCheck, emitter: Emitter) -> complex:
    search, stretches = recording(check, [emitter]).search, Stretches.along(check.territory.border)
    nearest = np.argsort(abs(stretches.centres))[:_NEAREST_STRETCHES]  # the mast is the origin
    margin_at = search.margin_at(check.limit)
    return stretches[nearest].worst(margin_at, search.plane, search.ground.heights).point
