"""`geosharing inspect`: how a file is understood."""

import json
from typing import Any

import click

from geosharing.cli.door import for_json, print_notes_and_warnings, printable, worded
from geosharing.cli.summary import print_table
from geosharing.options.reading import BORDERS_FIELD_HELP, ReadingOptions

_BAD_INPUT = 2
_MOST_ROWS = 10
_HELP = {each.name: each.help.partition(" For one table")[0] for each in ReadingOptions.described()}


@click.command(short_help="Show how stations, borders, terrain, antennas or orbits are read.")
@click.argument("file")
@click.option(
    "--kind",
    type=click.Choice(["ground", "haps", "beams", "borders", "pattern", "terrain", "orbits"]),
    help="What the file holds. Default: judged by its content.",
)
@click.option("--column", multiple=True, help=f"{_HELP['column']} Repeatable.")
@click.option("--set", multiple=True, help=f"{_HELP['set']} Repeatable.")
@click.option("--crs", help=_HELP["crs"])
@click.option("--encoding", help=_HELP["encoding"])
@click.option("--terrain-unit", type=click.Choice(["m", "ft", "dm", "cm"]), help="Of the heights.")
@click.option("--terrain-crs", help="Coordinate system of rasters that state none.")
@click.option("--presets", metavar="FILE", help=_HELP["presets"])
@click.option("--borders-field", metavar="COLUMN", help=BORDERS_FIELD_HELP)
@click.option("--skip-invalid", is_flag=True, help="Exit with status 0 though some rows are bad.")
@click.option("--json", "as_json", is_flag=True, help="Print everything, with all rows, as JSON.")
def inspect(
    file: str, kind: str | None, as_json: bool, borders_field: str | None, **given: Any
) -> int:
    """Show how FILE is understood: its columns and units, its rows, and what is wrong or lacking.

    Exit status 2 means that the file, or some row of it, cannot be used.
    """
    terrain = {"unit": given.pop("terrain_unit"), "crs": given.pop("terrain_crs")}
    options = ReadingOptions.checked(given)
    assert isinstance(options, ReadingOptions)
    from geosharing.io.inspection import inspected

    found, messages = inspected(file, kind, options, borders_field, **terrain)
    if as_json:
        said = {
            "warnings": list(map(worded, messages)),
            "messages": [for_json(m) for m in messages],
        }
        click.echo(json.dumps(found | said, indent=2))
    else:
        (_print_stations if "stations" in found else _print_facts)(found)
        print_notes_and_warnings(messages)
    excused = options.skip_invalid and found.get("stations")
    return _BAD_INPUT if found.get("bad_rows") and not excused else 0


def _print_facts(found: dict[str, Any]) -> None:
    facts = [(name, _text(value)) for name, value in found.items() if name != "details"]
    print_table([printable(word) for word in facts[0]], facts[1:])
    if rows := found.get("details"):
        click.echo()
        print_table(list(rows[0]), [list(map(_text, row.values())) for row in rows[:_MOST_ROWS]])
        if len(rows) > _MOST_ROWS:
            click.echo(f"... and {len(rows) - _MOST_ROWS} more; --json prints them all.")


def _print_stations(found: dict[str, Any]) -> None:
    rows = found["stations"]
    click.secho(printable(f"{found['file']}: {found['form']}."), bold=True)
    click.echo(f"{len(rows)} of {found['rows']} rows are understood, as --kind {found['kind']}.\n")
    meanings = [(c["column"], c["read_as"] or "(ignored)", c["unit"]) for c in found["columns"]]
    print_table(("column", "read as", "unit in the file"), meanings)
    if shown := rows[:_MOST_ROWS]:
        click.echo()
        names = list(dict.fromkeys(name for row in shown for name in row))
        print_table(names, [[_text(row.get(name)) for name in names] for row in shown])
    if len(rows) > _MOST_ROWS:
        click.echo(f"... and {len(rows) - _MOST_ROWS} more; --json prints them all.")
    click.echo()
    if lacking := [f"{name} ({count} rows)" for name, count in found["lacking"].items()]:
        click.echo(f"Lacking: {', '.join(lacking)}.")
        click.echo("Give what your study needs with --set COLUMN=VALUE or --set preset=NAME.")
    for problem in found["problems"]:
        click.secho(f"Bad: {printable(problem)}", fg="red")


def _text(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(value)
    return f"{value:.8g}" if isinstance(value, float) else value
