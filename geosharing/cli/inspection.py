"""`geosharing inspect`: how a file is understood."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from geosharing.cli.door import for_json, print_notes_and_warnings, printable, worded
from geosharing.cli.summary import print_table
from geosharing.errors import InputError
from geosharing.options.reading import BORDERS_FIELD_HELP, ReadingOptions

if TYPE_CHECKING:
    from geosharing.io.registers.reading import Register

_BAD_INPUT = 2
_MOST_ROWS = 10
_ROLES = ("transmitters", "receivers", "haps")
_HELP = {each.name: each.help.partition(" For one table")[0] for each in ReadingOptions.described()}


@click.command(short_help="Show how stations, borders, terrain, antennas or orbits are read.")
@click.argument("file")
@click.option(
    "--kind",
    type=click.Choice(["ground", *_ROLES, "beams", "borders", "pattern", "terrain", "orbits"]),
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
@click.option("--out", metavar="FILE", help="Write the stations as a GeoPackage, in our columns.")
@click.option("--overwrite", is_flag=True, help="Replace that file if it exists.")
# For the plugin's dialog, which lists the columns even of a file that is refused.
@click.option("--review", is_flag=True, hidden=True)
@click.option("--ignore", multiple=True, hidden=True)
def inspect(
    file: str, kind: str | None, as_json: bool, borders_field: str | None, **given: Any
) -> int:
    """Show how FILE is understood: its columns and units, its rows, and what is wrong or lacking.

    Exit status 2 means that the file, or some row of it, cannot be used.
    """
    terrain = {"unit": given.pop("terrain_unit"), "crs": given.pop("terrain_crs")}
    out, overwrite, review, ignore = map(given.pop, ("out", "overwrite", "review", "ignore"))
    options = ReadingOptions.checked(given)
    assert isinstance(options, ReadingOptions)
    if out or review:
        from geosharing.io.registers.reading import read_register

        if kind not in (None, "ground", *_ROLES):
            raise InputError("out-needs-stations", "{--out} is only for a file of stations.")
        register = read_register(file, kind, options, ignore)
        if out:
            _write(register, Path(out), overwrite, as_json or review)
        if review or as_json:
            _print_review(register)
        return 0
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


def _write(register: "Register", out: Path, overwrite: bool, quietly: bool) -> None:
    from geosharing.io.registers.layer_file import write_layer

    write_layer(register, out, overwrite, worded)
    if quietly:
        return
    click.echo(printable(f"{out}: {len(register.stations)} {register.role}."))
    if register.bad:
        click.secho(f"{len(register.bad)} bad row(s) are in it too, marked as left out.", fg="red")
    _print_lacking({need.column: need.lacking for need in register.needs if need.lacking})
    print_notes_and_warnings(register.messages)


def _print_review(register: "Register") -> None:
    from geosharing.io.registers.review import review

    click.echo(json.dumps(review(register, worded)))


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
    _print_lacking(found["lacking"])
    for problem in found["problems"]:
        click.secho(f"Bad: {printable(problem)}", fg="red")


def _print_lacking(counts: dict[str, int]) -> None:
    if lacking := [f"{name} ({count} rows)" for name, count in counts.items()]:
        click.echo(f"Lacking: {', '.join(lacking)}.")
        click.echo("Give what your study needs with --set COLUMN=VALUE or --set preset=NAME.")


def _text(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(value)
    return f"{value:.8g}" if isinstance(value, float) else value
