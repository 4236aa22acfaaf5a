"""Which of the bundled presets and limits suit an option, for the lists in a form."""

from collections.abc import Callable
from typing import Any, get_args

from geosharing import bundled
from geosharing.io import catalogue
from geosharing.options.base import Offers
from geosharing.rules.limits import Limit
from geosharing.rules.rule import Rule

Preset = dict[str, Any]


def _receives(preset: Preset, *equipment: str) -> bool:
    has_noise = "noise_figure_db" in preset or "noise_temperature_k" in preset
    return has_noise and preset["equipment"] in equipment


_PRESETS: dict[str, Callable[[Preset], bool]] = {
    "platform": lambda preset: preset["kind"] == "haps",
    "transmitter": lambda preset: preset["kind"] == "ground" and "power_dbw" in preset,
    "protected": lambda preset: "criterion_db" in preset,
    "terminal": lambda preset: _receives(preset, "terminal", "handset", "link"),
    "fixed": lambda preset: _receives(preset, "link", "base", "terminal"),
}
_RULES: dict[str, Callable[[Rule], bool]] = {
    "rule": lambda rule: rule.applies_to != "satellite",
    "pfd rule": lambda rule: isinstance(rule, Limit) and rule.applies_to != "satellite",
    "satellite mask": lambda rule: (
        isinstance(rule, Limit) and rule.applies_to in ("satellite", None)
    ),
}


def named_rules() -> dict[str, list[Rule]]:
    """The names that are worth offering as a limit, each with the rules that it stands for."""
    unasked = [rule for rule in catalogue.in_force() if not rule.default]
    single = (*catalogue.limits().values(), *unasked)
    return catalogue.sets() | {rule.name: [rule] for rule in single}


def rule_titles() -> dict[str, dict[str, str]]:
    """The title of each of `named_rules`. A set's has its source in it."""
    of_sets = catalogue.read_toml(bundled.DATA / "rule-sets.toml")
    return {
        name: {"title": of_sets[name]}
        if name in catalogue.sets()
        else rules[0].model_dump(include={"title", "source", "status"})
        for name, rules in named_rules().items()
    }


def offered() -> dict[str, list[str]]:
    """The names on offer, for each value of an option's `offers`."""
    presets, rules = catalogue.presets(), named_rules()
    return {
        offers: [name for name, preset in presets.items() if _PRESETS[offers](preset)]
        if offers in _PRESETS
        else [name for name, own in rules.items() if any(map(_RULES[offers], own))]
        for offers in get_args(Offers)
    }
