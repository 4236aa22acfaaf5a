"""Presets and limits: the bundled ones, and the user's own in the same TOML form."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geosharing import bundled
from geosharing.errors import (
    InputError,
    Words,
    explained,
    in_turn,
    one_of,
    refusal_at,
    suggestion,
    unreadable,
    unusable,
    within,
)
from geosharing.io import noise_columns
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import match_columns
from geosharing.io.tables.table import read_table, split_address
from geosharing.messages import Keyword, Message, phrase
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.rules.conditions import KINDS
from geosharing.rules.limits import LEVEL_KEYS, Limit
from geosharing.rules.rule import Rule
from geosharing.rules.status import R, as_it_stands, warn_of_status
from geosharing.runtime import journal

Entries = dict[str, dict[str, Any]]
PRESET_NOTES = (
    "kind",
    "title",
    "equipment",
    "description",
    "source",
    "confirmed",
    "criterion_for_any_month",
)
IN_FORCE = "in-force"  # as a limit's name: the rules that are checked by default
_NOT_INHERITED = ("title", "status", "edition", "replaced_by", "part_of", "gives_way_to")
_MASK_COLUMNS = ("angle_deg", "pfd_dbw_m2", "field_strength_dbuv_m")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        return tomllib.loads(raw.decode("utf-16" if raw[:2] == b"\xff\xfe" else "utf-8-sig"))
    except OSError as error:
        raise unreadable(path, error) from None
    except UnicodeDecodeError:
        raise InputError(
            "toml-not-utf-8", "{path}: it is not in UTF-8. Save it in that encoding.", path=path
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            "toml-invalid",
            "{path}: it is not valid TOML: {reason}. Put text in quotes, and Windows paths in "
            "single quotes.",
            path=path,
            reason=error,
        ) from None


def _with_bases(entries: dict[str, Any], known: Entries, origin: object) -> Entries:
    """Entries with what they are `based_on` filled in."""
    whole: Entries = {}
    for name, entry in entries.items():
        if not isinstance(entry, dict):
            raise InputError(
                "value-outside-entry",
                "{origin}: {name} stands outside any entry. Start with a [name] line.",
                origin=origin,
                name=name,
            )
        base = entry.get("based_on")
        if base is not None and str(base) not in known | whole:
            raise InputError(
                "base-undefined",
                "{origin}, [{name}]: based_on is {base!r}, which is not defined above.",
                origin=origin,
                name=name,
                base=base,
            )
        inherited = noise_columns.left_by(entry, (known | whole)[base] if base else {})
        if entry.keys() & set(LEVEL_KEYS):
            keeps_angles = "pieces" not in entry and isinstance(
                entry.get("pfd_dbw_m2", entry.get("field_strength_dbuv_m")), list
            )
            dropped = LEVEL_KEYS if keeps_angles else (*LEVEL_KEYS, "angle_deg")
            inherited = {key: value for key, value in inherited.items() if key not in dropped}
        whole[name] = inherited | entry
        whole[name].pop("based_on", None)
    return whole


@cache
def _bundled(folder: str) -> Entries:
    entries: Entries = {}
    for path in sorted((bundled.DATA / folder).glob("*.toml")):
        own = read_toml(path)
        shared = own.pop("all", {})
        entries |= {name: shared | each for name, each in _with_bases(own, entries, path).items()}
    return entries


def presets(own: Any = None) -> Entries:
    """The bundled presets, and those in `own`: a TOML file or its content."""
    if own is None:
        return _bundled("presets")
    if not isinstance(own, dict):
        journal.used_file(Path(own))
    entries = own if isinstance(own, dict) else read_toml(Path(own))
    entries = _with_bases(
        entries, _bundled("presets"), Keyword("presets") if entries is own else own
    )
    if not isinstance(own, dict):
        anchor_patterns(entries, Path(own).parent)
    return _bundled("presets") | journal.resolve("presets", entries)


def anchor_patterns(entries: dict[str, Any], folder: Path) -> None:
    for entry in entries.values():
        if isinstance(entry, dict) and "pattern" in entry:
            entry["pattern"] = pattern_beside(folder, str(entry["pattern"]))


def pattern_beside(folder: Path, pattern: str) -> str:
    """A pattern file that a file in `folder` names, as a path that holds from anywhere."""
    is_file = pattern.lower() not in PATTERN_NAMES and (folder / pattern).is_file()
    return str((folder / pattern).resolve()) if is_file else pattern


@cache
def rules() -> dict[str, Rule]:
    """Every bundled rule. Shared between callers: do not change it."""
    return {name: _rule({"name": name} | entry, name) for name, entry in _bundled("limits").items()}


def limits() -> dict[str, Limit]:
    """The bundled rules that are pfd masks."""
    return {name: rule for name, rule in rules().items() if isinstance(rule, Limit)}


def in_force() -> list[Rule]:
    """Those of the Radio Regulations for platforms and ground stations."""
    return [r for r in rules().values() if r.status == "in force" and r.applies_to != "satellite"]


def sets() -> dict[str, list[Rule]]:
    """The names that stand for several rules, each of which holds only within its scope."""
    found = defaultdict(list, {IN_FORCE: [rule for rule in in_force() if rule.default]})
    for rule in rules().values():
        if rule.part_of:
            found[rule.part_of].append(rule)
    return {
        name: [rule.model_copy(update={"by_scope": True}) for rule in own]
        for name, own in found.items()
    }


def read_rules(given: list[Any]) -> list[Rule]:
    """Rules from names, files and mappings of their fields."""
    found: dict[str, Rule] = {}
    for rule in (rule for each in given for rule in _rules_in(each)):
        earlier = found.get(rule.name)
        if earlier is not None and not (earlier.by_scope or rule.by_scope):
            raise InputError(
                "limit-twice",
                "{--limit}: {limit} is given twice. Drop or rename one.",
                limit=rule.name,
            )
        if earlier is None or earlier.by_scope:  # named on its own, it holds for every station
            found[rule.name] = rule
    for limit in (rule for rule in found.values() if isinstance(rule, Limit)):
        if len(limit.angle_deg) > 1 and (limit.angle_deg[0] > 0 or limit.angle_deg[-1] < 90):
            journal.warn(
                "mask-ends-held",
                "The mask {limit} does not span 0-90°; its end values were held.",
                limit=limit.name,
            )
    return list(found.values())


def read_limits(given: list[Any]) -> list[Limit]:
    """For a study that takes masks by the angle of arrival, and no other rule."""
    found = []
    for rule in read_rules(given):
        if not isinstance(rule, Limit) or rule.against != "arrival":
            raise InputError(
                "rule-is-no-mask",
                "{--limit}: {limit} is not a pfd mask by the angle of arrival. Name one that is.",
                limit=rule.name,
            )
        warn_of_status(rule)
        found.append(rule)
    return found


def as_option(used: Iterable[Rule]) -> list[dict[str, Any]]:
    """Rules written out, so that a result holds the very figures that it was checked against."""
    return [rule.model_dump(mode="json", exclude_none=True) for rule in used]


def written_rule(fields: dict[str, Any]) -> Rule:
    """The reverse of `as_option`, for one rule."""
    rule = _rule(fields, Keyword("limit"))
    return as_it_stands(rule, rules().get(rule.name))


def _rules_in(given: Any) -> list[Rule]:
    if isinstance(given, dict):
        return [written_rule(given)]
    if isinstance(given, str | PathLike):
        if (name := str(given).lower()) in rules():
            return _as_named(rules()[name])
        if name in sets():
            return [each for rule in sets()[name] for each in _as_named(rule)[:1]]
        path, _ = split_address(given)
        if not path.exists():
            raise InputError(
                "not-a-file-or-limit",
                "{--limit}: {given} is neither a file nor a limit{hint}. `geosharing limits` lists "
                "them.",
                given=given,
                hint=suggestion(str(given), [*rules(), *sets()]),
            )
        if path.suffix.lower() == ".toml":
            return _rule_file(path)
    return [_mask_table(given)]


def _as_named(rule: Rule) -> list[Rule]:
    if rule.linked_to == "satellite":  # whoever names it says that these are earth stations
        return [rule.model_copy(update={"linked_to": None})]
    if rule.gives_way_to is None:
        return [rule]
    return [rule, rules()[rule.gives_way_to].model_copy(update={"by_scope": True, "regions": []})]


def _rule_file(path: Path) -> list[Rule]:
    journal.used_file(path)
    # A copy of a bundled rule is the user's own, whatever the original's standing.
    bases = {
        name: {key: value for key, value in entry.items() if key not in _NOT_INHERITED}
        for name, entry in _bundled("limits").items()
    }
    entries = _with_bases(read_toml(path), bases, path)
    if not entries:
        raise InputError(
            "file-lacks-limit",
            "{path}: it defines no limit. Add one, under a [name] line.",
            path=path,
        )
    return [_rule({"name": n, **e}, within(str(path), f"[{n}]")) for n, e in entries.items()]


def _mask_table(source: Any) -> Limit:
    table = read_table(source, "limit")
    name = split_address(source)[0].stem if isinstance(source, str | PathLike) else "own-mask"
    sources = match_columns(table, Limit, {}, set())
    first: dict[str, Any] | None = None
    points = []
    for index, row in enumerate(table.rows):
        problems: list[Message] = []
        values = values_in(row, table, sources, problems)
        point = {key: [values.pop(key)] for key in _MASK_COLUMNS if key in values}
        first = values if first is None else first
        changed = [key for key, value in values.items() if first.get(key) != value]
        problems += [phrase("{column} changes; a mask has only one", column=key) for key in changed]
        if problems:
            raise refusal_at(table.where(index), in_turn(problems))
        if "angle_deg" not in point and len(table.rows) > 1:
            raise refusal_at(table.where(index), phrase("angle_deg is missing; give it"))
        points.append(_checked(Limit, {"name": name} | first | point, table.where(index)))
    points.sort(key=lambda point: point.angle_deg)
    mask = {
        key: [value for point in points for value in getattr(point, key) or []] or None
        for key in _MASK_COLUMNS
    }
    return _checked(Limit, points[0].model_dump() | mask, table.origin)


def _rule(fields: dict[str, Any], origin: Words) -> Rule:
    if (model := KINDS.get(str(fields.get("kind", "pfd")))) is None:
        rule = phrase("it must be {choices}", choices=one_of(KINDS))
        raise refusal_at(origin, unusable("kind", repr(fields["kind"]), rule))
    return _checked(model, fields, origin)


def _checked(model: type[R], fields: dict[str, Any], origin: Words) -> R:
    try:
        return model(**fields)
    except ValidationError as error:
        raise refusal_at(origin, explained(error, model)) from None
