"""Presets and limits: the bundled ones, and the user's own in the same TOML form."""

import tomllib
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geosharing import bundled
from geosharing.errors import InputError, explained, suggestion
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import match_columns
from geosharing.io.tables.table import read_table, split_address
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.rules.limits import Limit
from geosharing.runtime import journal

Entries = dict[str, dict[str, Any]]
PRESET_NOTES = ("kind", "description", "source", "confirmed")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        return tomllib.loads(raw.decode("utf-16" if raw[:2] == b"\xff\xfe" else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}). Check the path.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: it is not in UTF-8. Save it in that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: it is not valid TOML: {error}. Put text in quotes, and Windows paths in "
            "single quotes."
        ) from None


def _with_bases(entries: dict[str, Any], known: Entries, origin: object) -> Entries:
    """Entries with what they are `based_on` filled in."""
    whole: Entries = {}
    for name, entry in entries.items():
        if not isinstance(entry, dict):
            raise InputError(
                f"{origin}: {name} stands outside any entry. Start with a [name] line."
            )
        base = entry.get("based_on")
        if base is not None and str(base) not in known | whole:
            raise InputError(
                f"{origin}, [{name}]: based_on is {base!r}, which is not defined above."
            )
        whole[name] = ((known | whole)[base] if base else {}) | entry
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
    entries = _with_bases(entries, _bundled("presets"), "presets" if entries is own else own)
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


def note_if_unconfirmed(what: str, name: str, confirmed: bool) -> None:
    if not confirmed:
        journal.warn(
            f"The {what} {name} is unconfirmed: its figures have not been checked against the "
            "ITU text. Check them before relying on this result."
        )


def limits() -> dict[str, Limit]:
    return {name: Limit(name=name, **entry) for name, entry in _bundled("limits").items()}


def read_limits(given: list[Any]) -> list[Limit]:
    """Limits from names, files and mappings of their fields."""
    found = [limit for each in given for limit in _limits_in(each)]
    names = [limit.name for limit in found]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"--limit: {twice[0]} is given twice. Drop or rename one.")
    for limit in found:
        note_if_unconfirmed("limit", limit.name, limit.confirmed)
        if len(limit.angle_deg) > 1 and (limit.angle_deg[0] > 0 or limit.angle_deg[-1] < 90):
            journal.warn(f"The mask {limit.name} does not span 0-90°; its end values were held.")
    return found


def as_option(used: list[Limit]) -> list[dict[str, Any]]:
    """Limits written out, so that a result holds the very masks that it was checked against."""
    return [limit.model_dump(mode="json", exclude_none=True) for limit in used]


def _limits_in(given: Any) -> list[Limit]:
    if isinstance(given, dict):
        return [_limit(given, "--limit")]
    if isinstance(given, str | PathLike):
        if str(given).lower() in limits():
            return [limits()[str(given).lower()]]
        path, _ = split_address(given)
        if not path.exists():
            raise InputError(
                f"--limit: {given} is neither a file nor a limit"
                f"{suggestion(str(given), limits())}. `geosharing limits` lists them."
            )
        if path.suffix.lower() == ".toml":
            journal.used_file(path)
            entries = _with_bases(read_toml(path), _bundled("limits"), path)
            if not entries:
                raise InputError(f"{path}: it defines no limit. Add one, under a [name] line.")
            return [_limit({"name": n, **e}, f"{path}, [{n}]") for n, e in entries.items()]
    return [_mask_table(given)]


def _mask_table(source: Any) -> Limit:
    table = read_table(source, "limit")
    name = split_address(source)[0].stem if isinstance(source, str | PathLike) else "own-mask"
    sources = match_columns(table, Limit, {}, set())
    first: dict[str, Any] | None = None
    points = []
    for index, row in enumerate(table.rows):
        problems: list[str] = []
        values = values_in(row, table, sources, problems)
        point = {key: [values.pop(key)] for key in ("angle_deg", "pfd_dbw_m2") if key in values}
        first = values if first is None else first
        changed = [key for key, value in values.items() if first.get(key) != value]
        if problems := problems + [f"{key} changes; a mask has only one" for key in changed]:
            raise InputError(f"{table.where(index)}: {'. '.join(problems)}.")
        points.append(_limit({"name": name} | first | point, table.where(index)))
    points.sort(key=lambda point: point.angle_deg)
    mask = {key: [getattr(p, key)[0] for p in points] for key in ("angle_deg", "pfd_dbw_m2")}
    return points[0].model_copy(update=mask)


def _limit(fields: dict[str, Any], origin: str) -> Limit:
    try:
        return Limit(**fields)
    except ValidationError as error:
        raise InputError(f"{origin}: {explained(error, Limit)}.") from None
