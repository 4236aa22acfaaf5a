"""Rows that cannot be used: one message for them all, or a record of their absence."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pyogrio

from geosharing.errors import InputError, Words, refusal_at, within
from geosharing.io.parsing import numbers
from geosharing.io.tables.layers import has_layer
from geosharing.io.tables.layout import row_named
from geosharing.io.tables.table import Table
from geosharing.messages import Message, phrase, verbatim
from geosharing.runtime import journal

_MOST_LINES = 100
# It says why a row is no station. The row stays in its table, so that no copy can pass for whole.
LEFT_OUT_COLUMN = "left_out"


@dataclass(frozen=True)
class BadRow:
    row: int
    name: str | None
    problem: Message  # a clause; or whole sentences, if they are about the row's antenna file

    @property
    def is_left_out(self) -> bool:
        """By its table's own word, so that it needs no --skip-invalid."""
        return self.problem.code == "row-left-out"

    def as_record(self) -> dict[str, Any]:
        """For `skipped_rows` and `geosharing inspect`, which hold English text."""
        return vars(self) | {"problem": journal.cell_text(self.problem, "command")}


def check_not_left_out(row: dict[str, Any]) -> None:
    if (why := row.get(LEFT_OUT_COLUMN)) and not numbers.says_nothing(why):
        raise InputError(
            "row-left-out",
            "it is marked as left out ({why}); mend it, and empty its cell {column}",
            why=str(why),
            column=LEFT_OUT_COLUMN,
        )


def described(bad: list[BadRow], origin: Words) -> list[Message]:
    """A line for each problem, with all the rows that have it."""
    alike = defaultdict(list)
    for each in bad:
        alike[each.problem].append(each)
    return [_line(within(origin, _rows(rows)), problem) for problem, rows in alike.items()]


def _line(where: Message, problem: Message) -> Message:
    if problem.template.endswith("."):  # it brings its own full stop
        return phrase("{where}: {sentence}", where=where, sentence=problem)
    return refusal_at(where, problem).message


def _rows(bad: list[BadRow]) -> Message:
    if len(bad) <= 3:
        return phrase("{rows}", rows=[row_named(each.row, each.name) for each in bad])
    runs: list[list[int]] = []
    for number in sorted({each.row for each in bad}):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return phrase("rows {rows:50}", rows=["-".join(map(str, run)) for run in runs])


def refusal(bad: list[BadRow], table: Table, some_are_good: bool) -> InputError:
    lines = described(bad, table.origin)
    if (more := len(lines) - _MOST_LINES) > 0:
        lines[_MOST_LINES:] = [
            phrase("And {count} more; `geosharing inspect` lists them all.", count=more)
        ]
    if some_are_good:
        lines.append(phrase("Correct the rows, or add {--skip-invalid} to go on without them."))
    return InputError("bad-rows", "{lines:lines}", lines=lines)


def all_faults(faults: list[Message]) -> Message:
    """What is wrong with a table as a whole. It keeps the code of a fault that stands alone."""
    if len(faults) == 1:
        return faults[0]
    return Message("table-faults", "{lines:lines}", "error", lines=faults)


def record_skipped(bad: list[BadRow], origin: Words, role: str) -> None:
    journal.skip([{"table": role, "file": origin} | each.as_record() for each in bad])
    journal.warn(
        "rows-skipped",
        "{origin}: {count} bad row(s) were skipped, so the result says nothing about them and sums "
        "leave them out: {rows}. The table skipped_rows says why.",
        origin=origin,
        count=len(bad),
        rows=_rows(bad),
    )


def carry_over_skipped(table: Table, role: str) -> None:
    """A result's copy of its stations is as incomplete as it was the first time."""
    if table.path is None or not has_layer(table.path, "skipped_rows"):
        return
    skipped = pyogrio.read_dataframe(table.path, layer="skipped_rows")
    skipped = skipped[skipped["table"] == str(table.layer).removeprefix("input_")]
    for origin, rows in skipped.astype(object).where(skipped.notna(), None).groupby("file"):
        records = rows[["row", "name", "problem"]].to_numpy().tolist()
        bad = [BadRow(row, name, verbatim(problem)) for row, name, problem in records]
        record_skipped(bad, str(origin), role)
