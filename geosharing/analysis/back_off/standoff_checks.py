"""What a platform must keep to at a new place: its own limits, and those that it shares.

It shares each receiver's criterion with every other station, and under `together` each border
limit with its administration's platforms.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import shapely

from geosharing.analysis.back_off.receivers import ReceiverConstraint
from geosharing.analysis.back_off.tight_points import least_margin_db, recording, tight_points
from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.rule_checks import RuleCheck
from geosharing.analysis.link.interferers import InterferencePaths, Interferers, paths_to_receivers
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.errors import InputError
from geosharing.messages.message import Message, phrase
from geosharing.systems.transmitters import Emitter, platforms_in

_PLACES_PER_CHECK = 150
_TROUGH_STEP_DEG = 0.25

Placed = Mapping[Emitter, Emitter]  # the study's emitters that count, each where it now is
QuickTest = Callable[[Placed], float]  # a margin, at the places that one outcome found tight


class Outcome(NamedTuple):
    """The margin of one receiver, or of one limit in one neighbour."""

    what: Message  # equal for all the checks that share a limit
    margin_db: float
    at_receiver: bool
    quick_test: Callable[[], QuickTest]


@dataclass(frozen=True, eq=False)
class StandoffChecks:
    """The checks of `border-check` and `interference`, with the platforms at other places."""

    study: BorderStudy
    together: bool
    receivers: Sequence[Receiver]
    slant_gases: bool

    def at_borders(self, placed: Placed, rows: Sequence[Emitter], own: bool) -> list[Outcome]:
        """The checks that any of `rows` is part of; unless `own`, the widest that are held."""
        if not (own or self.together):
            return []
        home = self.study.homes[rows[0]]
        counted = [e for e in placed if e.kind == "haps" and self.study.homes[e] is home]
        given = {placed[each]: each for each in counted if self.together or each in rows}
        study = replace(
            self.study,
            homes=dict.fromkeys(given, home),
            limits={there: self.study.limits[each] for there, each in given.items()},
        )
        summed = {e for group in study.groups if group.is_sum for e in group.emitters}
        return [
            border_outcome(recording(check, group.emitters), [given[e] for e in group.emitters])
            for number, group in enumerate(study.groups)
            if any(given[each] in rows for each in group.emitters)
            and (self.together if group.is_sum else own or group.emitters[0] not in summed)
            for check in study.of(number).searched
            if not study.is_agreed(check)
        ]

    def under_rules(self, placed: Placed, emissions: bool = True) -> list[RuleCheck]:
        """The rules other than pfd limits that these platforms would break, where they now are."""
        return [
            check
            for check in self.study.rule_checks.of(placed, emissions)
            if check.verdict == "exceeded" or (check.verdict and check.outcome == "needs agreement")
        ]

    def at_receivers(self, placed: Placed) -> list[Outcome]:
        if not (self.receivers and placed):
            return []
        environment = self.study.environment
        interferers = Interferers.of(list(placed.values()), environment)
        radio_paths = paths_to_receivers(environment, interferers, self.receivers, self.slant_gases)

        def outcome(receiver: Receiver) -> Outcome:
            def margin_db(placed: Placed) -> float:
                there = replace(interferers, platforms=platforms_in(list(placed.values())))
                paths = InterferencePaths(there, radio_paths)
                try:
                    aimed = _following(receiver, placed)
                    return ReceiverConstraint(aimed, paths, paths.emitters).margin_before_db
                except InputError:  # the platform that it points at has sunk below its horizon
                    return -float("inf")

            what = phrase("the criterion of {station}", station=receiver.given.name)
            return Outcome(what, margin_db(placed), True, lambda: margin_db)

        return [outcome(each) for each in self.receivers]


def border_outcome(check: BorderCheck, given: Sequence[Emitter]) -> Outcome:
    """Of a `recording` check, whose emitters stand for those `given` in the study."""

    def quick_test() -> QuickTest:
        places = [
            (ground, replace(check.search, ground=ground).sites(points, check.limit))
            for ground, points in tight_points(check, _PLACES_PER_CHECK)
        ]

        def margin_db(placed: Placed) -> float:
            assert isinstance(check.search, PlatformSearch)
            platforms = platforms_in([placed[each] for each in given])
            search = PlatformSearch(
                check.search.plane, check.search.ground, platforms, 0, check.search.air
            )
            margins_db = [
                replace(search, ground=ground).pfd_margin(check.limit).margin_db(sites).min()
                for ground, sites in places
            ]
            if check.limit.against == "gso-arc" and min(margins_db, default=0) >= 0:
                # The trough of such a mask moves with the platform.
                trough = search.in_line(check.limit, _TROUGH_STEP_DEG) & check.territory.searched
                if len(points := shapely.get_coordinates(trough) @ [1, 1j]):
                    margins_db.append(search.margin_at(check.limit)(points).min())
            return float(min(margins_db, default=float("inf")))

        return margin_db

    what = phrase("{limit} in {neighbour}", limit=check.limit.name, neighbour=check.neighbour)
    return Outcome(what, least_margin_db(check), False, quick_test)


def _following(receiver: Receiver, placed: Placed) -> Receiver:
    """A receiver that points at a platform by name follows it."""
    station = receiver.given
    for there in (each.station for each in placed.values() if each.station.name == station.haps):
        aimed = station.replacing(platform_lon=there.lon, platform_lat=there.lat)
        return replace(receiver, given=aimed)
    return receiver
