"""A command for each study, built from its declaration, and `run`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from geosharing.cli.importing import imported
from geosharing.cli.letterhead import letterhead_options
from geosharing.errors import InputError
from geosharing.messages.message import Keyword
from geosharing.messages.spelling import flag
from geosharing.options import LANGUAGES, declaration
from geosharing.options.base import Option

if TYPE_CHECKING:
    from geosharing.result import Result

LIMIT_EXCEEDED = 3
_METAVARS = {"station": "PRESET|FILE", "limit": "NAME|FILE", "rasters": "PATH", "folder": "FOLDER"}


def _output_options() -> list[click.Parameter]:
    return [
        click.Option(["--out"], type=Path, metavar="FILE.gpkg", help="Save the result here."),
        click.Option(["--report"], type=Path, metavar="FILE.html", help="Write a report to send."),
        *letterhead_options(),
        click.Option(
            ["--plot"], type=Path, metavar="FILE.png", help="Draw the study's plot, or its map."
        ),
        click.Option(["--csv"], type=Path, metavar="FILE.csv", help="Write the main table."),
        click.Option(
            ["--language"],
            type=click.Choice(LANGUAGES),
            help="Of the report and the plot.",
        ),
        click.Option(["--overwrite"], is_flag=True, help="Replace files that exist."),
        click.Option(["--json", "as_json"], is_flag=True, help="Print the summary as JSON."),
        click.Option(
            ["--fail-on-excess"], is_flag=True, help="Exit with status 3 unless every limit holds."
        ),
        click.Option(
            ["--resume"], is_flag=True, help="Continue an interrupted run of this command."
        ),
        click.Option(["--scheduler"], metavar="ADDRESS", help="Run the work on this Dask cluster."),
        click.Option(
            ["--progress"],
            type=click.Choice(["bars", "json", "none"]),
            default="bars",
            help="Bars on a terminal, or JSON lines for a program; both on standard error.",
        ),
    ]


def _click_option(option: Option) -> click.Option:
    """Values stay text, so that the declaration checks them the same way at every door."""
    text = option.help
    if option.default not in (None, []) and option.type != "flag":
        text += f" Default: {option.default}."
    text += " Repeatable." * option.many + " Required." * option.required
    if option.type == "flag":
        return click.Option([flag(option.name), option.name], is_flag=True, help=text)
    metavar = _METAVARS.get(option.type, "FILE" if option.is_reference else option.type.upper())
    metavar = "|".join(option.choices) or metavar
    return click.Option([flag(option.name), option.name], multiple=True, metavar=metavar, help=text)


def study_command(study: str) -> click.Command:
    model = declaration(study)
    options = model.described()

    def callback(**given: Any) -> int:
        values = {}
        for option in options:
            value = given.pop(option.name)
            if value and not option.many and option.type != "flag":
                if len(value) > 1:
                    raise InputError(
                        "option-given-twice",
                        "{option} is given twice; it takes one value.",
                        option=Keyword(option.name),
                    )
                value = value[0]
            if value not in ((), False):
                values[option.name] = value
        model.checked(values)  # before the slow imports
        return _execute(lambda api, **where: api.study_function(study)(**values, **where), **given)

    return click.Command(
        study,
        callback=callback,
        params=[*map(_click_option, options), *_output_options()],
        help=inspect.getdoc(model),
        short_help=model.summary(),
    )


@click.command(params=_output_options(), short_help="Run a study file, or repeat a result's study.")
@click.argument("file", type=Path)
@click.option("--terrain", multiple=True, metavar="PATH", help="In place of the study's own.")
@click.option("--clutter", multiple=True, metavar="PATH", help="In place of the study's own.")
def run(file: Path, terrain: tuple[str, ...], clutter: tuple[str, ...], **given: Any) -> int:
    """Run the study in a TOML FILE, or repeat the one stored in a result."""
    moved = {
        name: list(paths) for name, paths in (("terrain", terrain), ("clutter", clutter)) if paths
    }
    return _execute(lambda api, **where: api.run(file, **moved, **where), **given)


def _execute(
    work: Callable[..., "Result"], as_json: bool, fail_on_excess: bool, progress: str, **where: Any
) -> int:
    api = imported("geosharing.api")
    from geosharing.cli.progress import following

    with following(progress):
        result = work(api, **{name: given for name, given in where.items() if given is not None})
    from geosharing.cli import summary

    (summary.print_json if as_json else summary.print_text)(result)
    return LIMIT_EXCEEDED if fail_on_excess and result.exceeded else 0
