"""Presets and limits: the bundled ones, and the user's own in the same TOML form."""

import tomllib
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
    refusal_at,
    suggestion,
    unreadable,
    within,
)
from geosharing.io import noise_columns
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import match_columns
from geosharing.io.tables.table import read_table, split_address
from geosharing.messages import Keyword, Message, phrase
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.rules.limits import Limit
from geosharing.runtime import journal

Entries = dict[str, dict[str, Any]]
PRESET_NOTES = ("kind", "description", "source", "confirmed", "criterion_for_any_month")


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
        whole[name] = noise_columns.left_by(entry, (known | whole)[base] if base else {}) | entry
        whole[name].pop("based_on", None)
    return whole


@cache
def _bundled(folder: str) -> Entries:
    entries: Entries = {}
    for path in sorted((bundled.DATA / folder).glob("*.toml")):
        entries |= _with_bases(read_toml(path), entries, path)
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


def limits() -> dict[str, Limit]:
    return {name: Limit(name=name, **entry) for name, entry in _bundled("limits").items()}


def read_limits(given: list[Any]) -> list[Limit]:
    """Limits from names, files and mappings of their fields."""
    found = [limit for each in given for limit in _limits_in(each)]
    names = [limit.name for limit in found]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            "limit-twice", "{--limit}: {limit} is given twice. Drop or rename one.", limit=twice[0]
        )
    for limit in found:
        if not limit.confirmed:
            journal.warn(
                "limit-unconfirmed",
                "The limit {limit} is unconfirmed: its figures have not been checked against the "
                "ITU text. Check them before relying on this result.",
                limit=limit.name,
            )
        if len(limit.angle_deg) > 1 and (limit.angle_deg[0] > 0 or limit.angle_deg[-1] < 90):
            journal.warn(
                "mask-ends-held",
                "The mask {limit} does not span 0-90°; its end values were held.",
                limit=limit.name,
            )
    return found


def as_option(used: list[Limit]) -> list[dict[str, Any]]:
    """Limits written out, so that a result holds the very masks that it was checked against."""
    return [limit.model_dump(mode="json", exclude_none=True) for limit in used]


def _limits_in(given: Any) -> list[Limit]:
    if isinstance(given, dict):
        return [_limit(given, Keyword("limit"))]
    if isinstance(given, str | PathLike):
        if str(given).lower() in limits():
            return [limits()[str(given).lower()]]
        path, _ = split_address(given)
        if not path.exists():
            raise InputError(
                "not-a-file-or-limit",
                "{--limit}: {given} is neither a file nor a limit{hint}. `geosharing limits` lists "
                "them.",
                given=given,
                hint=suggestion(str(given), limits()),
            )
        if path.suffix.lower() == ".toml":
            journal.used_file(path)
            entries = _with_bases(read_toml(path), _bundled("limits"), path)
            if not entries:
                raise InputError(
                    "file-lacks-limit",
                    "{path}: it defines no limit. Add one, under a [name] line.",
                    path=path,
                )
            return [
                _limit({"name": n, **e}, within(str(path), f"[{n}]")) for n, e in entries.items()
            ]
    return [_mask_table(given)]


def _mask_table(source: Any) -> Limit:
    table = read_table(source, "limit")
    name = split_address(source)[0].stem if isinstance(source, str | PathLike) else "own-mask"
    sources = match_columns(table, Limit, {}, set())
    first: dict[str, Any] | None = None
    points = []
    for index, row in enumerate(table.rows):
        problems: list[Message] = []
        values = values_in(row, table, sources, problems)
        point = {key: [values.pop(key)] for key in ("angle_deg", "pfd_dbw_m2") if key in values}
        first = values if first is None else first
        changed = [key for key, value in values.items() if first.get(key) != value]
        problems += [phrase("{column} changes; a mask has only one", column=key) for key in changed]
        if problems:
            raise refusal_at(table.where(index), in_turn(problems))
        points.append(_limit({"name": name} | first | point, table.where(index)))
    points.sort(key=lambda point: point.angle_deg)
    mask = {key: [getattr(p, key)[0] for p in points] for key in ("angle_deg", "pfd_dbw_m2")}
    return points[0].model_copy(update=mask)


def _limit(fields: dict[str, Any], origin: Words) -> Limit:
    try:
        return Limit(**fields)
    except ValidationError as error:
        raise refusal_at(origin, explained(error, Limit)) from None
