"""Stations against the rules that take no search of a territory: bands, emissions, agreements."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from geosharing.analysis.compliance.distances import Distances
from geosharing.analysis.compliance.emission_check import (
    EmissionCheck,
    beam_elevation_deg,
    pointing_of,
)
from geosharing.analysis.compliance.station_groups import Homes, masts
from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.scenario.environment import Environment
from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.messages.message import Message, phrase
from geosharing.rules.applicable import StationRules, applicant_of
from geosharing.rules.conditions import (
    Agreement,
    EmissionLimit,
    Identification,
    LeastElevation,
    Unchecked,
)
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import Consents, protects
from geosharing.rules.rule import Rule
from geosharing.rules.scope import Outcome, identified, what_it_takes
from geosharing.systems.borders import Administration
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, Transmitter

_GROUND_NEIGHBOURS_M = 500_000.0  # who a ground station's neighbours are, if its rule does not say


@dataclass(frozen=True, eq=False)
class RuleCheck:
    """What one rule comes to, for one station or for the rows of one mast."""

    emitters: Sequence[Emitter]
    rule: Rule
    outcome: Outcome
    reason: Message | None = None
    neighbour: Administration | None = None
    margin_db: float = math.nan

    @property
    def verdict(self) -> str | None:
        """None if it has no bearing on the station's verdict."""
        rule = self.rule
        if (isinstance(rule, Agreement) and rule.procedure) or self.outcome == "not applicable":
            return None
        if isinstance(rule, Unchecked) and not rule.decisive:
            return None
        if self.outcome in ("held", "agreed"):  # an open band alone makes nothing compliant
            return None if isinstance(rule, Identification) else "compliant"
        return "exceeded" if self.outcome == "exceeded" or self.margin_db < 0 else "incomplete"


@dataclass(frozen=True, eq=False)
class RuleChecks:
    environment: Environment
    homes: Homes
    rules: Mapping[Emitter, StationRules]
    neighbours: Distances
    consents: Consents

    def of(self, placed: Mapping[Emitter, Emitter], emissions: bool = True) -> list[RuleCheck]:
        """`placed` has the study's emitters, each with what stands for it: moved, or backed off."""
        found: list[RuleCheck] = []
        for mast in masts(placed, self.homes):
            held = defaultdict(list)
            for each in mast:
                for rule in (r for r in self.rules[each].checked if not isinstance(r, Limit)):
                    if not isinstance(rule, EmissionLimit):
                        found += self._alone(rule, each, placed[each])
                    elif gap := self._no_level(rule, placed[each]):
                        found.append(RuleCheck([each], rule, "not checked", gap))
                    elif emissions:
                        held[rule.name].append((each, rule))
            for pairs in held.values():
                rows = [each for each, _ in pairs]
                found.append(self._emission(pairs[0][1], rows, [placed[each] for each in rows]))
        return found

    def _alone(self, rule: Rule, given: Emitter, there: Emitter) -> Iterator[RuleCheck]:
        if isinstance(rule, Agreement):
            yield from self._agreements(rule, given, there)
        elif isinstance(rule, Identification):
            applicant = self.rules[given].applicant
            if there.station is not given.station:
                applicant = applicant_of(there, self.homes[given])
            yield RuleCheck([given], rule, *identified(rule, applicant))
        elif isinstance(rule, LeastElevation):
            yield self._elevation(rule, given)
        else:
            if any(each.status == "own" for each in self.rules[given].limits):
                rule = rule.model_copy(update={"decisive": False})  # the user has filled the gap
            yield RuleCheck([given], rule, "not checked", what_it_takes(rule))

    def _elevation_deg(self, emitter: Emitter) -> float | None:
        if not isinstance(emitter, Transmitter):
            return None
        return beam_elevation_deg(pointing_of(emitter, self.environment))

    def _elevation(self, rule: LeastElevation, emitter: Emitter) -> RuleCheck:
        if (elevation_deg := self._elevation_deg(emitter)) is None:
            return RuleCheck([emitter], rule, "not checked", _NO_ELEVATION)
        reason = phrase(
            "Its beam is at {elevation_deg:.1f}° of elevation; the least allowed "
            "is {least_deg:g}°.",
            elevation_deg=elevation_deg,
            least_deg=rule.elevation_deg,
        )
        outcome: Outcome = "exceeded" if elevation_deg < rule.elevation_deg else "held"
        return RuleCheck([emitter], rule, outcome, reason)

    def _no_level(self, rule: EmissionLimit, emitter: Emitter) -> Message | None:
        if rule.towards != "by-elevation":
            return None
        if not isinstance(emitter, Transmitter):
            return _NO_ELEVATION
        elevation_deg = self._elevation_deg(emitter)
        if elevation_deg is None or rule.angle_deg[0] < elevation_deg <= rule.angle_deg[-1]:
            return None
        return phrase(
            "It sets no level for a beam at {elevation_deg:.1f}° of elevation.",
            elevation_deg=elevation_deg,
        )

    def _emission(
        self, rule: EmissionLimit, rows: list[Emitter], there: list[Emitter]
    ) -> RuleCheck:
        margin_db = EmissionCheck(there, rule, self.environment).margin_db
        check = RuleCheck(rows, rule, "held", margin_db=margin_db)
        if margin_db >= 0:
            return check
        if margin_db < -rule.agreed_db:
            reason = phrase("It radiates {excess_db:.1f} dB too much.", excess_db=-margin_db)
            return replace(check, outcome="exceeded", reason=reason)
        reason = phrase(
            "It radiates {excess_db:.1f} dB more than it may without an agreement.",
            excess_db=-margin_db,
        )
        is_agreed = self.consents.name(rule)
        return replace(check, outcome="agreed" if is_agreed else "needs agreement", reason=reason)

    def _agreements(self, rule: Agreement, given: Emitter, there: Emitter) -> Iterator[RuleCheck]:
        if all(each is self.homes[given] for each in self.neighbours.administrations):
            reason = phrase("It would take borders that hold the neighbours.")
            yield RuleCheck([given], rule, "not checked", reason)
            return
        reach_m = self._reach_m(rule, there)
        near = self.neighbours.within(
            there.station, reach_m, self.homes[given], rule.above_deg is not None
        )
        near = {each: distance_m for each, distance_m in near.items() if protects(rule, each)}
        for neighbour, distance_m in near.items():
            reason = phrase(
                "The neighbour is {distance_km:.0f} km away, and must agree "
                "within {reach_km:.0f} km.",
                distance_km=distance_m / 1000,
                reach_km=reach_m / 1000,
            )
            if rule.within_km is None and rule.above_deg is None:
                reason = phrase("It asks for the neighbours' agreement, whatever the level.")
            agreed = self.consents.lift(rule, neighbour)
            yield RuleCheck(
                [given], rule, "agreed" if agreed else "needs agreement", reason, neighbour
            )
        if not near:
            reason = phrase("No neighbour is within {reach_km:.0f} km.", reach_km=reach_m / 1000)
            yield RuleCheck([given], rule, "needs agreement" if rule.procedure else "held", reason)

    def _reach_m(self, rule: Agreement, emitter: Emitter) -> float:
        if rule.within_km:
            return 1000 * rule.within_km
        if not isinstance(emitter, Platform):
            return _GROUND_NEIGHBOURS_M
        if rule.above_deg is None:
            return view_radius_m(emitter.station, 0, self.environment.refraction)
        elevation = math.radians(rule.above_deg)
        ratio = MEAN_RADIUS_M / (MEAN_RADIUS_M + 1000 * emitter.station.altitude_km)
        return MEAN_RADIUS_M * (math.acos(ratio * math.cos(elevation)) - elevation)


_NO_ELEVATION = phrase("It would take the elevation of a ground station's beam.")
