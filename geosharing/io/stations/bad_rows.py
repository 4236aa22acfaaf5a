"""Rows that cannot be used: one message for them all, or a record of their absence."""

from collections import defaultdict
from dataclasses import dataclass

import pyogrio

from geosharing.errors import InputError
from geosharing.io.tables.layers import has_layer
from geosharing.io.tables.table import Table
from geosharing.runtime import journal

_MOST_LINES = 100


@dataclass(frozen=True)
class BadRow:
    row: int
    name: str | None
    problem: str


def described(bad: list[BadRow], origin: str) -> list[str]:
    """A line for each problem, with all the rows that have it."""
    alike = defaultdict(list)
    for each in bad:
        alike[each.problem].append(each)
    return [f"{origin}, {_rows(rows)}: {problem}." for problem, rows in alike.items()]


def _rows(bad: list[BadRow]) -> str:
    if len(bad) <= 3:
        return ", ".join(f"row {b.row}" + (f" ({b.name})" if b.name else "") for b in bad)
    runs: list[list[int]] = []
    for number in sorted({each.row for each in bad}):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return "rows " + journal.some(("-".join(map(str, run)) for run in runs), 50)


def refusal(bad: list[BadRow], table: Table, some_are_good: bool) -> InputError:
    lines = described(bad, table.origin)
    if (more := len(lines) - _MOST_LINES) > 0:
        lines[_MOST_LINES:] = [f"And {more} more; `geosharing inspect` lists them all."]
    if some_are_good:
        lines.append("Correct the rows, or add --skip-invalid to go on without them.")
    return InputError("\n".join(lines))


def record_skipped(bad: list[BadRow], origin: str, role: str) -> None:
    journal.skip([{"table": role, "file": origin} | vars(each) for each in bad])
    journal.warn(
        f"{origin}: {len(bad)} bad row(s) were skipped, so the result says nothing about them "
        f"and sums leave them out: {_rows(bad)}. The table skipped_rows says why."
    )


def carry_over_skipped(table: Table, role: str) -> None:
    """A result's copy of its stations is as incomplete as it was the first time."""
    if table.path is None or not has_layer(table.path, "skipped_rows"):
        return
    skipped = pyogrio.read_dataframe(table.path, layer="skipped_rows")
    skipped = skipped[skipped["table"] == str(table.layer).removeprefix("input_")]
    for origin, rows in skipped.astype(object).where(skipped.notna(), None).groupby("file"):
        bad = [BadRow(*row) for row in rows[["row", "name", "problem"]].to_numpy().tolist()]
        record_skipped(bad, str(origin), role)
