"""Commands that list what is bundled."""

import inspect
import json
from dataclasses import asdict
from typing import Any

import click

from geosharing.cli.summary import print_table
from geosharing.messages.spelling import FORM_LABELS, label
from geosharing.options import STUDIES, declaration
from geosharing.options.common import TERRAIN_DOWNLOADS
from geosharing.version import __version__

_json_option = click.option("--json", "as_json", is_flag=True, help="Print every field, as JSON.")


def _status(confirmed: bool) -> str:
    return "confirmed" if confirmed else "unconfirmed"


def _presets() -> list[dict[str, Any]]:
    from geosharing.io import catalogue

    return [
        {"name": name, "confirmed": True} | entry for name, entry in catalogue.presets().items()
    ]


def _limits() -> list[dict[str, Any]]:
    from geosharing.io import catalogue

    return catalogue.as_option(list(catalogue.limits().values()))


def _other_rules() -> list[str]:
    """The other names that are worth offering as a limit."""
    from geosharing.io import catalogue, offers

    return [name for name in offers.named_rules() if name not in catalogue.limits()]


def _overruled_by(model: Any) -> dict[str, list[str]]:
    """For a preset's value, the other columns that put it aside when a row fills them."""
    from geosharing.io.noise_columns import left_by
    from geosharing.io.parsing.spellings import STAND_INS

    found = {}
    for column in model.model_fields:
        others = {given for given in model.model_fields if not left_by({given}, {column: None})}
        for one, other in model.alternatives:
            others |= other if column in one else one if column in other else set()
        others |= {stand_in for stand_in, ours in STAND_INS.items() if ours == column}
        if others := others - {column}:
            found[column] = sorted(others)
    return found


@click.command()
@_json_option
def presets(as_json: bool) -> None:
    """List the station presets."""
    if as_json:
        return click.echo(json.dumps(_presets(), indent=2))
    rows = [
        (p["name"], p["kind"], _status(p["confirmed"]), p["description"], p["source"])
        for p in _presets()
    ]
    print_table(("name", "kind", "status", "description", "source"), rows)


def declarations() -> dict[str, Any]:
    """Every study with its options, as plain data."""
    models = {study: declaration(study) for study in STUDIES}
    return {
        study: {
            "summary": model.summary(),
            "help": inspect.getdoc(model),
            "options": [asdict(option) for option in model.described()],
        }
        for study, model in models.items()
    }


def description() -> dict[str, Any]:
    """All that a form needs to offer the studies."""
    from geosharing.io import offers
    from geosharing.options.layers.lookup import declared
    from geosharing.systems.ground_stations import GroundStation
    from geosharing.systems.stations import Beam, Haps

    kinds: dict[str, Any] = {"haps": Haps, "ground": GroundStation, "beam": Beam}
    named = {
        *FORM_LABELS,
        "study",
        *(name for kind in kinds.values() for name in kind.model_fields),
    }
    for study in STUDIES:
        named |= {study, *declaration(study).model_fields, *(each.name for each in declared(study))}
    return {
        "version": __version__,
        "studies": declarations(),
        "columns": {kind: model.model_json_schema()["properties"] for kind, model in kinds.items()},
        "presets": _presets(),
        "overruled_by": {kind: _overruled_by(kinds[kind]) for kind in ("haps", "ground")},
        "limits": _limits(),
        "other_rules": _other_rules(),
        "rule_titles": offers.rule_titles(),
        "offered": offers.offered(),
        "terrain_downloads": list(TERRAIN_DOWNLOADS),
        "labels": {name: label(name) for name in sorted(named)},
    }


@click.command(short_help="Print studies, options, presets and limits as JSON.")
def describe() -> None:
    """Print the studies, their options, the station columns, presets, limits and labels as JSON."""
    click.echo(json.dumps(description()))
