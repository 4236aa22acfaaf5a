"""What a study rests on: its method's clauses, its limits and its presets."""

import tomllib
from pathlib import Path
from typing import Any

from geosharing.io import catalogue
from geosharing.io.output import format_1
from geosharing.messages.message import Message, from_data, phrase
from geosharing.result import Result
from geosharing.rules.limits import Limit
from geosharing.rules.rule import Rule

STUDIES: dict[str, dict[str, Any]] = tomllib.loads(
    (Path(__file__).parent / "studies.toml").read_text(encoding="utf-8")
)


def title_of(result: Result) -> Message:
    title = STUDIES.get(result.study, {}).get("title")
    return from_data(title) if title else phrase("Sharing study")


def budget_title_of(result: Result) -> Message:
    if "candidates" in result.layers:
        return phrase("Budget at the best candidate site")
    title = STUDIES.get(result.study, {}).get("budget")
    return from_data(title) if title else phrase("Budget at the worst point")


def method_of(result: Result) -> list[Message]:
    """The clauses of the study, then those of what its options brought in."""
    options, shared = result.options, STUDIES["shared"]
    platforms = result.layers.get("input_haps", {})
    has_platforms = bool(len(platforms))
    is_traced = result.study != "space-science" and options.get("method") != "closed-form"
    on_the_ground = any(
        options.get(role) for role in ("transmitters", "transmitter", "interferer", "interferers")
    )
    on_the_ground |= result.study == "plan"
    model = options.get("propagation") if on_the_ground else None
    has_slant_gases = has_platforms and options.get("no_gases") is False and _counts_i_n(result)
    has_own_vapour = options.get("water_vapour_g_m3") is not None
    applies = {
        "platforms": has_platforms and is_traced,
        "hibs": any("HIBS" in each.title for each in limits_of(result)),
        "m1456-pattern": "m1456" in set(platforms.get("pattern", [])) and is_traced,
        "closed-form": options.get("method") == "closed-form",
        "p452": model == "p452",
        "p1812": model == "p1812",
        "free-space": model == "free-space",
        "worst-month": model in ("p452", "p1812") and options.get("worst_month"),
        "slant-gases": has_slant_gases and not has_own_vapour,
        "slant-vapour": has_slant_gases and has_own_vapour,
        "terminal-clutter": on_the_ground and options.get("terminal_clutter", "none") != "none",
    }
    own = STUDIES.get(result.study, {}).get("method", [])
    brought_in = [shared[name] for name, is_used in applies.items() if is_used]
    return list(map(from_data, own + brought_in))


def _counts_i_n(result: Result) -> bool:
    return result.study not in ("pfd-map", "border-check", "back-off")


def rules_of(result: Result) -> dict[str, Rule]:
    """The result's limits, and the other rules that its options write out."""
    return _written(result) | {each.name: each for each in limits_of(result)}


def _written(result: Result) -> dict[str, Rule]:
    given = result.options.get("limit") or []
    return {each["name"]: catalogue.written_rule(each) for each in given if isinstance(each, dict)}


def limits_of(result: Result) -> list[Limit]:
    """Those written out in the options, and the bundled ones that the result names."""
    given = result.options.get("limit") or []
    limits = {name: each for name, each in _written(result).items() if isinstance(each, Limit)}
    names = [each for each in given if isinstance(each, str)]
    for table in result.layers.values():
        if "limit" in table:
            names += [
                name for cell in table["limit"].dropna().unique() for name in cell.split(", ")
            ]
    bundled = catalogue.limits()
    if not given and "verdicts" in result.layers:  # only format 1 stored none
        defaults = map(catalogue.written_rule, format_1.default_limits())
        bundled |= {each.name: each for each in defaults if isinstance(each, Limit)}
    # Of a set of rules, those that held for no station or neighbour are left to the table of rules.
    limits = {
        n: each
        for n, each in limits.items()
        if n in names or not each.by_scope or result.study == "pfd-map"
    }
    return list(({name: bundled[name] for name in names if name in bundled} | limits).values())


def presets_of(result: Result) -> dict[str, dict[str, Any]]:
    own = result.options.get("presets")
    known = catalogue.presets() | (own if isinstance(own, dict) else {})
    names = [value for value in result.options.values() if isinstance(value, str)]
    for table in result.layers.values():
        if "preset" in table:
            names += list(table["preset"].dropna().unique())
    return {name: known[name] for name in names if name in known}
