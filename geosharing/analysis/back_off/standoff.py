"""The smallest move of a platform that complies at full power.

Moves are tried from the nearest outwards against the places known to be at risk, which is quick.
The first that clears them gets a whole border check. If it fails, its places join the others.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from geosharing.analysis.back_off.borders import BorderConstraint
from geosharing.analysis.back_off.moves import Move, Moves, moved
from geosharing.analysis.back_off.solver import ENOUGH_DB, SPARE_DB
from geosharing.analysis.back_off.tight_points import least_margin_db, recording, tight_points
from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.compliance.territories import country_label
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.scenario.places import Sites
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.messages.message import Message, phrase
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.beam_plans import generated_platform
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Haps
from geosharing.terrain.shadow import Ground

_PLACES_PER_CHECK, _MOST_CHECKS = 150, 40


@dataclass(frozen=True)
class Standoff:
    """What was found for one platform: a move, or the reason for none."""

    platform: Platform
    outcome: str
    finding: Message
    move: Move | None = None
    margin_db: float = np.nan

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


def standoffs(study: BorderStudy, constraints: Sequence[BorderConstraint]) -> list[Standoff]:
    """One for each platform."""
    groups = [group for group in study.groups if group.kind == "haps" and not group.is_sum]
    return [
        _StandoffSearch(study, group).standoff(
            [each.before for each in constraints if each.emitters == group.emitters]
        )
        for group in journal.track(groups, phrase("Finding the standoff"))
    ]


class _StandoffSearch:
    """The search for one platform. It keeps the places at which earlier moves failed."""

    def __init__(self, study: BorderStudy, group: StationGroup) -> None:
        assert isinstance(group.emitters[0], Platform)
        self.study, self.platform, self.home = study, group.emitters[0], group.home
        self.at_risk: list[tuple[Ground, Limit, Sites]] = []

    def standoff(self, before: list[BorderCheck]) -> Standoff:
        name = self.platform.station.name
        margin_db = min(map(least_margin_db, before), default=np.inf)
        if margin_db >= 0:
            finding = Message(
                "standoff-not-needed", "Standoff: {station} need not move.", station=name
            )
            return Standoff(self.platform, "not needed", finding, None, margin_db)
        self._note_places_at_risk(before)
        try:
            return self._search()
        except InputError as error:  # such as terrain that does not cover the new view
            journal.warn(
                "standoff-unknown",
                "The standoff of {station} is not known. {reason}",
                station=name,
                reason=error.message,
            )
            finding = Message(
                "standoff-unchecked",
                "Standoff: {station} could not be checked where it would go.",
                station=name,
            )
            return Standoff(self.platform, "unknown", finding)

    def _search(self) -> Standoff:
        name, borders = self.platform.station.name, self.study.borders
        home = country_label(borders, self.home.name) if self.home else phrase("its own territory")
        for outcome, allowed in _allowed_areas(borders, self.home, self.platform.station):
            moves = Moves(self.platform, allowed, self._clears)
            for _ in range(_MOST_CHECKS):
                if (move := moves.nearest()) is None:
                    break
                if (margin_db := self._check(move)) < ENOUGH_DB:
                    continue
                finding = _move_finding(name, move, home if outcome == "outside home" else None)
                return Standoff(self.platform, outcome, finding, move, margin_db)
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
        there = moved(self.platform, move)
        for number, (ground, limit, sites) in enumerate(self.at_risk):
            if PfdMargin([PlatformSource(there, ground)], limit).margin_db(sites).min() < SPARE_DB:
                # What stops one move is likely to stop the next.
                self.at_risk.insert(0, self.at_risk.pop(number))
                return False
        return True

    def _check(self, move: Move) -> float:
        """The least margin of a whole border check."""
        there = moved(self.platform, move)
        with journal.recording():  # its warnings are about a place that may be dropped
            group = StationGroup(
                [generated_platform(there.station) if there.generated else there], self.home
            )
            limits = {group.emitters[0]: self.study.limits[self.platform]}
            checks = [
                recording(check, group.emitters)
                for check in replace(self.study, groups=[group], limits=limits).of(0)
            ]
            margin_db = min(map(least_margin_db, checks), default=np.inf)
        self._note_places_at_risk(checks)
        return margin_db

    def _note_places_at_risk(self, checks: list[BorderCheck]) -> None:
        for check in (each for each in checks if least_margin_db(each) < ENOUGH_DB):
            for ground, points in tight_points(check, _PLACES_PER_CHECK):
                sites = replace(check.search, ground=ground).sites(points, check.limit)
                self.at_risk.insert(0, (ground, check.limit, sites))


def _allowed_areas(
    borders: Borders, home: Administration | None, station: Haps
) -> list[tuple[str, Callable[[float, float], bool]]]:
    """Where a nadir may go, by preference: at home, or else over no other administration."""
    others = shapely.STRtree([e.territory for e in borders.administrations if e is not home])

    def free(lon: float, lat: float) -> bool:
        return not others.query(shapely.Point(lon, lat), "intersects").size

    if home is None or not shapely.intersects_xy(home.territory, station.lon, station.lat):
        return [("move", free)]
    shapely.prepare(home.territory)
    return [
        ("move", lambda lon, lat: bool(shapely.intersects_xy(home.territory, lon, lat))),
        ("outside home", free),
    ]


def _move_finding(name: str, move: Move, outside: Message | str | None) -> Message:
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
