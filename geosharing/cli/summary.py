"""A result on standard output."""

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import click

from geosharing.cli.door import for_json, print_notes_and_warnings, printable, worded
from geosharing.messages import Message

if TYPE_CHECKING:
    from geosharing.result import Result


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Plain aligned columns, never cut short, so that they can be searched and pasted."""
    rows = list(rows)
    numeric = [any(isinstance(row[k], float) for row in rows) for k in range(len(header))]
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        cells = zip(line, widths, numeric, strict=True)
        text = "  ".join(
            cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells
        )
        click.secho(text.rstrip(), bold=number == 0)


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        digits = 3 if 99.9 <= value < 100 else 2  # an availability must not round up to 100
        return f"{value:.{digits}f}" if value == value else "-"
    return printable("-" if value is None else str(value))


def print_text(result: "Result", most_rows: int = 20, with_warnings: bool = True) -> None:
    messages = result.messages
    for number, finding in enumerate(each for each in messages if each.severity == "finding"):
        click.secho(printable(worded(finding)), bold=number == 0)
    table = result.headline_table()
    if len(table):
        click.echo()
        print_table(list(table.columns), table.head(most_rows).astype(object).to_numpy().tolist())
        if len(table) > most_rows:
            click.echo(
                f"... and {len(table) - most_rows} more rows in the layer {result.headline}."
            )
    click.echo()
    if with_warnings:
        print_notes_and_warnings(messages)
    click.echo(
        f"Saved {result.path}" if result.path else "Not saved; add --out FILE.gpkg for that."
    )


def print_json(result: "Result") -> None:
    record: dict[str, Any] = result.record() | {"out": result.path and str(result.path)}
    del record["cell_messages"]  # only a report needs them
    record["messages"] = [for_json(Message.from_record(each)) for each in record["messages"]]
    record["layers"] = {name: len(table) for name, table in result.layers.items()}
    if result.headline:
        table = result.layers[result.headline].drop(columns="geometry", errors="ignore")
        record[result.headline] = json.loads(table.to_json(orient="records"))
    click.echo(json.dumps(record, indent=2))
