"""The smallest move of a platform that complies at full power.

Moves are tried from the nearest outwards against the places known to be at risk, which is quick.
The first that clears them gets a whole border check. If it fails, its places join the others.

Platforms move one after another, the worst first, so that all the moves hold together. Each may
use an equal part of the room that is left for it and for those still to move.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from geosharing.analysis.back_off.borders import BorderConstraint
from geosharing.analysis.back_off.moves import Move, Moves, moved
from geosharing.analysis.back_off.solver import ENOUGH_DB, SPARE_DB
from geosharing.analysis.back_off.standoff_checks import (
    Outcome,
    Placed,
    QuickTest,
    StandoffChecks,
    border_outcome,
)
from geosharing.analysis.compliance.station_groups import StationGroup, masts
from geosharing.analysis.compliance.territories import country_label
from geosharing.arrays import from_db, to_db
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.messages.message import Message, phrase
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.systems.beam_plans import generated_platform
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Haps
from geosharing.systems.transmitters import Emitter, platforms_in

_MOST_CHECKS = 40
_ROOM_DB = 1.0  # if the others leave this much, one platform's move settles the shared limits
_UNNOTICED_DB = 0.01


@dataclass(frozen=True)
class Standoff:
    """What was found for one platform: a move, or the reason for none."""

    platform: Platform
    outcome: str
    finding: Message
    move: Move | None = None
    margin_db: float = np.nan

    def left_open(self) -> "Standoff":
        """For a platform with a check that could not be made, which no move settles."""
        if self.outcome in ("none", "unknown"):
            return self
        finding = Message(
            "standoff-open",
            "For the checks that could be made, and no others: {finding}",
            finding=self.finding,
        )
        return replace(self, outcome="unknown", finding=finding)

    def row(self) -> dict[str, Any]:
        station = self.platform.station
        row = {"station": station.name, "outcome": self.outcome, "margin_db": self.margin_db}
        if self.move is None:
            distance_km = 0 if self.outcome == "not needed" else np.nan
            return row | {"distance_km": distance_km, "geometry": None}
        there = moved(self.platform, self.move).station
        return row | {
            "distance_km": self.move.distance_m / 1000,
            "azimuth_deg": self.move.azimuth_deg,
            "to_lon": there.lon,
            "to_lat": there.lat,
            "geometry": shapely.LineString(
                [(station.lon, station.lat), (earth.wrap_deg(there.lon, station.lon), there.lat)]
            ),
        }


def standoffs(
    checks: StandoffChecks, held: Sequence[BorderConstraint], undecided: Collection[str]
) -> list[Standoff]:
    """One for each row of the platforms. The rows of one platform move as one.

    `undecided` names the stations with a check that could not be made.
    """
    homes = checks.study.homes
    platforms = platforms_in(list(homes))
    every = [tuple(platforms_in(rows)) for rows in masts(platforms, homes)]

    def own(rows: Sequence[Platform]) -> list[Outcome]:
        return [
            border_outcome(each.before, each.emitters)
            for each in held
            if not each.before.group.is_sum and each.emitters[0] in rows
        ]

    def alone_db(number: int) -> float:
        rows = every[number]
        with journal.recording():  # the study has said what there is to say of these places
            return _least_db(own(rows) + checks.at_receivers({each: each for each in rows}))

    label = phrase("Finding the standoff")
    margins_db = dict(zip(every, in_units(alone_db, len(every), label), strict=True))
    waiting = sorted(every, key=margins_db.__getitem__)
    placed: dict[Emitter, Emitter] = {each: each for each in homes}
    found: dict[Platform, Standoff] = {}

    def next_move(_: int) -> tuple[str, Message, Move | None, float]:
        rows, *later = waiting
        first = _StandoffSearch(checks, rows, placed).standoff(own(rows), later)
        if any(each.station.name in undecided for each in rows):
            first = first.left_open()
        return first.outcome, first.finding, first.move, first.margin_db

    for rows in journal.track(list(waiting), label):
        moves = [each.move for each in found.values()]
        [(outcome, finding, move, margin_db)] = in_units(next_move, 1, label, rests_on=moves)
        waiting.remove(rows)
        found |= {each: Standoff(each, outcome, finding, move, margin_db) for each in rows}
        placed |= _at(rows, move) if move else {}
    return [found[each] for each in platforms]


def _at(rows: Sequence[Platform], move: Move) -> dict[Emitter, Emitter]:
    """As a study would read the platform at its new place."""
    there = {each: moved(each, move) for each in rows}
    return {e: generated_platform(p.station) if p.generated else p for e, p in there.items()}


def _least_db(outcomes: Sequence[Outcome]) -> float:
    return min((each.margin_db for each in outcomes), default=np.inf)


class _StandoffSearch:
    """The search for one platform. It keeps the places at which earlier moves failed."""

    def __init__(self, checks: StandoffChecks, rows: Sequence[Platform], placed: Placed) -> None:
        self.checks, self.rows, self.platform = checks, rows, rows[0]
        self.home = checks.study.homes[self.platform]
        self.label = StationGroup(rows, self.home, []).label
        self.others = {each: there for each, there in placed.items() if each not in rows}
        self.left_db: dict[Message, float] = {}  # the margins that the others leave
        self.sharing = {True: 1, False: 1}  # the platforms that share those: at receivers, or not
        self.at_risk: list[tuple[Outcome, QuickTest]] = []

    def standoff(self, own: list[Outcome], waiting: Sequence[Sequence[Platform]]) -> Standoff:
        try:
            with journal.recording():  # its warnings are about places that may be dropped
                return self._standoff(own, waiting)
        except InputError as error:  # such as terrain that does not cover the new view
            journal.warn(
                "standoff-unknown",
                "The standoff of {station} is not known. {reason}",
                station=self.label,
                reason=error.message,
            )
            finding = Message(
                "standoff-unchecked",
                "Standoff: {station} could not be checked where it would go.",
                station=self.label,
            )
            return Standoff(self.platform, "unknown", finding)

    def _standoff(self, own: list[Outcome], waiting: Sequence[Sequence[Platform]]) -> Standoff:
        here: dict[Emitter, Emitter] = {each: each for each in self.rows}
        broken = self.checks.under_rules(here)
        if fixed := [each.rule.name for each in broken if each.neighbour is None]:
            finding = Message(
                "standoff-rule-stays",
                "Standoff: no move of {station} is enough, since it does not meet {limits}.",
                station=self.label,
                limits=list(dict.fromkeys(fixed)),
            )
            return Standoff(self.platform, "none", finding)
        now = own + self._shared(self.others | here, self.rows)
        if _least_db(now) < 0 and self._share_out(waiting):
            now = own + self._shared(self.others | here, self.rows)
        if not broken and all(each.margin_db >= self._needed_db(each, 0) for each in now):
            finding = Message(
                "standoff-not-needed", "Standoff: {station} need not move.", station=self.label
            )
            return Standoff(self.platform, "not needed", finding, None, _least_db(now))
        for each in now:
            if each.margin_db + _UNNOTICED_DB < self.left_db.get(each.what, np.inf) < 0:
                finding = Message(
                    "standoff-no-help",
                    "Standoff: no move of {station} is enough, since {what} is exceeded even "
                    "without it.",
                    station=self.label,
                    what=each.what,
                )
                return Standoff(self.platform, "none", finding)
        self._passes(now)
        return self._search()

    def _shared(self, placed: Placed, rows: Sequence[Emitter]) -> list[Outcome]:
        at_borders = self.checks.at_borders(placed, rows, own=False) if rows else []
        return at_borders + self.checks.at_receivers(placed)

    def _share_out(self, waiting: Sequence[Sequence[Platform]]) -> bool:
        """Find what the others leave. True if those `waiting` leave too little, and must move."""
        homes = self.checks.study.homes

        def left() -> list[Outcome]:
            fellows = [e for e in self.others if e.kind == "haps" and homes[e] is self.home]
            return self._shared(self.others, fellows)

        outcomes = left()
        if must_move := bool(waiting) and _least_db(outcomes) < _ROOM_DB:
            for rows in waiting:
                self.others = {e: there for e, there in self.others.items() if e not in rows}
                self.sharing[True] += 1
                self.sharing[False] += self.checks.together and homes[rows[0]] is self.home
            outcomes = left()
        for each in sorted(outcomes, key=lambda each: -each.margin_db):
            self.left_db[each.what] = each.margin_db
        return must_move

    def _needed_db(self, outcome: Outcome, spare_db: float) -> float:
        """The margin that this platform must leave."""
        left_db = self.left_db.get(outcome.what, np.inf)
        if left_db < 0:  # it can only keep from making that worse
            return left_db - _UNNOTICED_DB
        used = from_db(-left_db)
        needed_db = -float(to_db(used + (1 - used) / self.sharing[outcome.at_receiver]))
        return needed_db + spare_db * min(1, (left_db - needed_db) / (2 * SPARE_DB))

    def _search(self) -> Standoff:
        name, borders = self.label, self.checks.study.borders
        home = country_label(borders, self.home.name) if self.home else phrase("its own territory")
        for outcome, allowed in _allowed_areas(borders, self.home, self.platform.station):
            moves = Moves(self.platform, allowed, self._clears)
            for _ in range(_MOST_CHECKS):
                if (move := moves.nearest()) is None:
                    break
                placed = self.others | _at(self.rows, move)
                outcomes = self.checks.at_borders(placed, self.rows, own=True)
                if not self._passes(outcomes := outcomes + self.checks.at_receivers(placed)):
                    continue
                finding = _move_finding(name, move, home if outcome == "outside home" else None)
                return Standoff(self.platform, outcome, finding, move, _least_db(outcomes))
            else:
                finding = Message(
                    "standoff-not-settled",
                    "Standoff: {station} has no place that the search settled on.",
                    station=name,
                )
                return Standoff(self.platform, "unknown", finding)
        finding = Message(
            "standoff-nowhere",
            "Standoff: {station} complies at full power nowhere within {distance_km:.0f} km, "
            "in {home} or over the sea.",
            station=name,
            distance_km=Moves.FARTHEST_M / 1000,
            home=home,
        )
        return Standoff(self.platform, "none", finding)

    def _clears(self, move: Move) -> bool:
        """The quick test: whether the move leaves a margin at every place known to be at risk."""
        placed = self.others | {each: moved(each, move) for each in self.rows}
        for number, (outcome, margin_db) in enumerate(self.at_risk):
            if margin_db(placed) < self._needed_db(outcome, SPARE_DB):
                # What stops one move is likely to stop the next.
                self.at_risk.insert(0, self.at_risk.pop(number))
                return False
        # The beams go along, so what the platform radiates does not change.
        return not self.checks.under_rules({e: placed[e] for e in self.rows}, emissions=False)

    def _passes(self, outcomes: list[Outcome]) -> bool:
        """The places at which whole checks fail join those at risk."""
        failed = [each for each in outcomes if each.margin_db < self._needed_db(each, ENOUGH_DB)]
        self.at_risk[:0] = [(each, each.quick_test()) for each in failed]
        return not failed


def _allowed_areas(
    borders: Borders, home: Administration | None, station: Haps
) -> list[tuple[str, Callable[[float, float], bool]]]:
    """Where a nadir may go, by preference: at home, or else over no other administration."""
    others = shapely.STRtree([e.territory for e in borders.administrations if e is not home])

    def free(lon: float, lat: float) -> bool:
        way = shapely.LineString([(station.lon, station.lat), (lon, lat)])
        if any(each.is_line and each.territory.intersects(way) for each in borders.administrations):
            return False
        return not others.query(shapely.Point(lon, lat), "intersects").size

    if home is None or not shapely.intersects_xy(home.territory, station.lon, station.lat):
        return [("move", free)]
    shapely.prepare(home.territory)

    def at_home(lon: float, lat: float) -> bool:
        there = station.model_copy(update={"lon": lon, "lat": lat})
        return shapely.intersects_xy(home.territory, lon, lat) and not borders.leave_doubt(there)

    return [("move", at_home), ("outside home", free)]


def _move_finding(name: Message, move: Move, outside: Message | str | None) -> Message:
    """`outside` names the home territory, if the move leaves it."""
    if outside is None:
        return Message(
            "standoff-move",
            "Standoff: {station} complies at full power if moved {distance_km:.2f} km towards "
            "{azimuth_deg:.0f}°.",
            station=name,
            distance_km=move.distance_m / 1000,
            azimuth_deg=move.azimuth_deg,
        )
    return Message(
        "standoff-move-outside-home",
        "Standoff: {station} complies at full power if moved {distance_km:.2f} km towards "
        "{azimuth_deg:.0f}°, which is outside {home}; no place within it was found.",
        station=name,
        distance_km=move.distance_m / 1000,
        azimuth_deg=move.azimuth_deg,
        home=outside,
    )
