"""Which rules each station is checked against, and why the others of its band are left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import shapely

from geosharing.messages.message import Message, phrase
from geosharing.rules.conditions import Identification, Unchecked
from geosharing.rules.countries import country_of
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import country_code
from geosharing.rules.out_of_band import lacks_attenuation, warn_of_out_of_band_gaps
from geosharing.rules.regions import TERRITORIAL_SEA_DEG, region_at
from geosharing.rules.rule import Rule
from geosharing.rules.scope import Applicant, Ruling, identified, what_it_takes, why_not
from geosharing.rules.status import warn_of_status
from geosharing.runtime import journal
from geosharing.systems.borders import Administration
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter

# P.452 gives a point on the very ground far more loss than any real antenna has.
LOW_ANTENNA_M = 3.0


@dataclass
class StationRules:
    """Every rule for one station's band, and any other that the user has named."""

    applicant: Applicant
    checked: list[Rule] = field(default_factory=list)
    left_out: list[tuple[Rule, Ruling]] = field(default_factory=list)

    @property
    def limits(self) -> list[Limit]:
        return [each for each in self.checked if isinstance(each, Limit)]


def applicant_of(emitter: Emitter, home: Administration | None) -> Applicant:
    station = emitter.station
    country = country_code(home) if home else country_of([station.administration or ""])
    place = shapely.Point(station.lon, station.lat)
    if home is not None:
        shapely.prepare(home.territory)
    at_home = home is not None and shapely.dwithin(home.territory, place, TERRITORIAL_SEA_DEG)
    region = region_at(station.lon, station.lat, country if at_home else None)
    if isinstance(emitter, Platform):
        return Applicant("haps", emitter.bands, region, country, emitter.station.altitude_km)
    targets = {
        "platform": emitter.station.platform_lon,
        "satellite": emitter.station.satellite_lon_deg,
    }
    linked_to = next((name for name, lon in targets.items() if lon is not None), None)
    return Applicant("ground", emitter.bands, region, country, linked_to=linked_to)


def rules_for(
    homes: Mapping[Emitter, Administration | None],
    given: Sequence[Rule],
    in_force: Sequence[Rule],
    time_percent: float | None,
) -> dict[Emitter, StationRules]:
    """Of the rules `given`, those `by_scope` are sorted out, and the others hold for everyone.

    `time_percent` is the user's own, which a limit with a percentage of its own overrules.
    """
    found = {each: StationRules(applicant_of(each, home)) for each, home in homes.items()}
    for rule in given:
        held = [each for each, own in found.items() if _takes(rule, each, own)]
        for other in (each for each in given if each.name == rule.gives_way_to):
            held = [
                e for e in held if rule.covers(e.kind, e.bands) or not other.covers(e.kind, e.bands)
            ]
        _warn_of_doubts(rule, {each: found[each].applicant for each in held})
        from_ground = rule
        if isinstance(rule, Limit):
            warn_of_out_of_band_gaps(held, rule)
            if any(each.kind == "ground" for each in held):
                from_ground = _for_ground_paths(rule, time_percent)
        for each in held:
            found[each].checked.append(from_ground if each.kind == "ground" else rule)
    names = {rule.name for rule in given}
    _list_others(found, [rule for rule in in_force if rule.name not in names])
    return found


def _takes(rule: Rule, emitter: Emitter, own: StationRules) -> bool:
    """Whether the station is checked against the rule. If not, it notes why."""
    if isinstance(rule, Limit) and rule.against == "gso-arc" and emitter.kind != "haps":
        return False
    if not rule.by_scope:
        return True
    if not rule.covers(emitter.kind, emitter.bands):
        return False
    if reason := why_not(rule, own.applicant):
        own.left_out.append((rule, Ruling("not applicable", reason)))
    elif lacks_attenuation(emitter, getattr(rule, "protected_mhz", None)):
        reason = phrase("It would take the column out_of_band_attenuation_db.")
        own.left_out.append((rule, Ruling("not checked", reason)))
    return reason is None


def _list_others(found: Mapping[Emitter, StationRules], others: Sequence[Rule]) -> None:
    """The rules in force that were not asked for."""
    closed = defaultdict(list)
    for emitter, own in found.items():
        for rule in (each for each in others if each.covers(emitter.kind, emitter.bands)):
            ruling = Ruling("not checked", phrase("It is not among those that {--limit} names."))
            if reason := why_not(rule, own.applicant):
                ruling = Ruling("not applicable", reason)
            elif isinstance(rule, Unchecked) or not rule.default:
                ruling = Ruling("not checked", what_it_takes(rule))
            elif isinstance(rule, Identification):
                ruling = identified(rule, own.applicant)
                if ruling.outcome == "exceeded":
                    closed[ruling.reason].append(emitter.station.name)
            own.left_out.append((rule, ruling))
    for reason, stations in closed.items():
        journal.warn(
            "band-not-open-unasked",
            "{stations}: {reason} The verdict is only on the limits that {--limit} names.",
            stations=stations,
            reason=reason,
        )


def warn_of_closed_bands(found: Mapping[Emitter, StationRules]) -> None:
    """For a study that uses only the pfd limits among the rules."""
    closed = defaultdict(list)
    for emitter, own in found.items():
        for rule in (each for each in own.checked if isinstance(each, Identification)):
            if (ruling := identified(rule, own.applicant)).outcome == "exceeded":
                closed[ruling.reason].append(emitter.station.name)
    for reason, stations in closed.items():
        journal.warn(
            "band-not-open-whatever-the-margin",
            "{stations}: {reason} No margin makes up for that.",
            stations=stations,
            reason=reason,
        )


def _warn_of_doubts(rule: Rule, held: Mapping[Emitter, Applicant]) -> None:
    if not held:
        return
    warn_of_misfits(list(held), rule)
    warn_of_status(rule, [band for each in held for band in each.bands])
    outside, untold, presumed = defaultdict(list), [], []
    for emitter, applicant in held.items():
        name = emitter.station.name
        if rule.covers(emitter.kind, emitter.bands) and (reason := why_not(rule, applicant)):
            outside[reason].append(name)
        elif applicant.country is None and (rule.countries or rule.except_countries):
            untold.append(name)
        elif (
            rule.by_scope
            and rule.linked_to
            and emitter.kind == "ground"
            and not applicant.linked_to
        ):
            presumed.append(name)
    for reason, stations in outside.items():
        journal.warn(
            "limit-out-of-scope",
            "The limit {limit} does not apply to {stations}. {reason} It was checked anyway.",
            limit=rule.name,
            stations=stations,
            reason=reason,
        )
    if untold:
        journal.warn(
            "home-country-unknown",
            "The country of {stations} cannot be told, so the rules that bind only some countries "
            "were applied. Give its English name or ISO code in the borders, or in the column "
            "administration.",
            stations=untold,
        )
    if presumed:
        journal.note(
            "taken-as-platform-ground-station",
            "{stations}: the rules known for this band are those of a platform's ground stations, "
            "and they were applied. For another kind of station, name its limits with {--limit}.",
            stations=presumed,
        )


def warn_of_misfits(emitters: Sequence[Emitter], limit: Rule) -> None:
    if misfits := [e.station.name for e in emitters if not limit.covers(e.kind, e.bands)]:
        journal.warn(
            "limit-does-not-apply",
            "The limit {limit} does not apply to {stations}: it is for {scope}. It was checked "
            "anyway.",
            limit=limit.name,
            stations=misfits,
            scope=_scope(limit),
        )


def _scope(limit: Rule) -> Message:
    """The stations and the bands that a limit is meant for."""
    kind = {
        "haps": phrase("haps stations"),
        "ground": phrase("ground stations"),
        "satellite": phrase("satellite stations"),
        None: phrase("all stations"),
    }[limit.applies_to]
    bands = [f"{low:g}-{high:g}" for low, high in limit.bands_mhz]
    return phrase("{kind} at {bands:99} MHz", kind=kind, bands=bands) if bands else kind


def _for_ground_paths(limit: Limit, asked_percent: float | None) -> Limit:
    if asked_percent and limit.time_percent not in (None, asked_percent):
        journal.note(
            "limit-sets-time-percent",
            "{limit} holds for {percent:g} % of the time, which was used in place of "
            "{--time-percent}.",
            limit=limit.name,
            percent=limit.time_percent,
        )
    if limit.height_m > 0:
        return limit
    journal.note(
        "limit-states-no-height",
        "{limit} states no height; for ground transmitters it was checked {height_m:g} m above "
        "the ground.",
        limit=limit.name,
        height_m=LOW_ANTENNA_M,
    )
    return limit.model_copy(update={"height_m": LOW_ANTENNA_M})
