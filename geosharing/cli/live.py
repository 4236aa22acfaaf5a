"""`geosharing live`: what the live panel in QGIS asks of the engine, answered in JSON."""

import json
from pathlib import Path
from typing import Any

import click

from geosharing import api
from geosharing.cli.progress import following
from geosharing.delivery import Delivery
from geosharing.live.answers import answer
from geosharing.live.controls import stations_with_controls
from geosharing.live.fixes import back_off_edits
from geosharing.options import STUDIES, declaration
from geosharing.options.reading import ReadingOptions
from geosharing.sketches import sketch


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("question", type=click.Choice(["coarse", "exact", "stations", "back-off"]))
@click.argument("study", type=click.Choice(STUDIES))
@click.argument("raster_stem", type=Path)
@click.argument("flags", nargs=-1, type=click.UNPROCESSED)
def live(question: str, study: str, raster_stem: Path, flags: tuple[str, ...]) -> None:
    """Answer a QUESTION about a STUDY, whose FLAGS are each `--name` or `--name=value`."""
    with following("json"):
        click.echo(json.dumps(_reply(question, study, _values(study, flags), raster_stem)))


def _values(study: str, flags: tuple[str, ...]) -> dict[str, Any]:
    many = {each.name for each in declaration(study).described() if each.many}
    values: dict[str, Any] = {}
    for word in flags:
        flag, equals, value = word.partition("=")
        name = flag.removeprefix("--").replace("-", "_")
        values[name] = [*values.get(name, ()), value] if name in many else value if equals else True
    return values


def _reply(question: str, study: str, values: dict[str, Any], raster_stem: Path) -> Any:
    if question == "stations":
        options = declaration(study).checked(values)
        assert isinstance(options, ReadingOptions)
        return stations_with_controls(options)
    if question == "back-off":
        return back_off_edits(study, values)
    is_coarse = question == "coarse"
    result = sketch(study, values) if is_coarse else api.run_study(study, values, Delivery())
    return result and answer(result, is_coarse, raster_stem)
