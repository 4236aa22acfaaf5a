"""The rules that a study's options name, and the neighbours' consent to them."""

from collections.abc import Mapping, Sequence

from geosharing.analysis.compliance.station_groups import Homes
from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError, suggestion
from geosharing.io import catalogue
from geosharing.messages import Keyword
from geosharing.options.base import warn_if_given
from geosharing.options.common import PathOptions
from geosharing.rules.applicable import StationRules, rules_for
from geosharing.rules.neighbours import Consents
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.transmitters import Emitter


def read_rules(
    given: list[object], options: PathOptions, environment: Environment, homes: Homes
) -> dict[Emitter, StationRules]:
    """Those `given`; without any, the rules in force for each station."""
    rules = catalogue.read_rules(given or [catalogue.IN_FORCE])
    # A repeat gives every option, so only a value other than the default was really asked for.
    asked = options.time_percent != type(options).model_fields["time_percent"].default
    found = rules_for(homes, rules, catalogue.in_force(), options.time_percent if asked else None)
    bands = {(each.kind, band) for each in homes for band in each.bands}
    kept = [r for r in rules if not r.by_scope or any(r.covers(k, [band]) for k, band in bands)]
    # If none is for these bands, a repeat must not take that for no choice at all.
    journal.resolve("limit", catalogue.as_option(kept or rules[:1]))
    limits = {(each.kind, limit.name): limit for each, own in found.items() for limit in own.limits}
    if environment.terrestrial is None:
        if not any(limit.gases for limit in limits.values()):
            warn_if_given(options, "water_vapour_g_m3")
        return found
    timed = [n for (kind, n), limit in limits.items() if kind == "ground" and limit.time_percent]
    if timed and options.worst_month:
        journal.note(
            "limit-on-worst-month",
            "{limits}: with {--worst-month} the limit's own share of the time was taken as of the "
            "worst month, which is stricter than of the year.",
            limits=timed,
        )
    used = environment.terrestrial.model.title
    for (kind, name), limit in limits.items():
        if kind == "ground" and limit.propagation and limit.propagation not in str(used):
            journal.warn(
                "limit-names-another-model",
                "{limit} is written for {model}, but the paths were worked out with {used}. The "
                "neighbour's own figures may differ.",
                limit=name,
                model=limit.propagation,
                used=used,
            )
    return found


def read_consents(
    given: Sequence[str], borders: Borders, rules: Mapping[Emitter, StationRules]
) -> Consents:
    """Each is a neighbour, or a neighbour and a rule: `Spain`, `Spain:res221-fixed`."""
    used = [rule for own in rules.values() for rule in own.checked]
    known = {
        name.lower(): name
        for name in (*catalogue.rules(), *catalogue.sets(), *(r.name for r in used))
    }
    found: set[tuple[str, str | None]] = set()
    for text in given:
        name, _, rule = (
            (text, "", "") if borders.named(text) or ":" not in text else text.rpartition(":")
        )
        rule = rule.strip().lower()
        if rule and rule not in known:
            raise InputError(
                "agreed-on-unknown-rule",
                "{--agreed}: {rule!r} is not a rule{suggestion}. `geosharing limits` lists them.",
                rule=rule,
                suggestion=suggestion(rule, known),
            )
        found.add((administration_named(borders, name.strip(), "agreed").name, known.get(rule)))
    return Consents(frozenset(found))


def administration_named(borders: Borders, name: str, option: str) -> Administration:
    if found := borders.named(name):
        return found
    raise InputError(
        "unknown-neighbour",
        "{option}: the borders have no {name!r}{suggestion}. Use a name or an ISO code from them.",
        option=Keyword(option),
        name=name,
        suggestion=suggestion(name, (each.name.lower() for each in borders.administrations)),
    )
