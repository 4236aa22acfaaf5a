"""Tables without places, as checked rows."""

import re
from typing import Any, TypeVar

import pandas as pd
from pydantic import BaseModel, ValidationError

from geosharing.errors import Words, explained, in_turn, refusal_at
from geosharing.io.parsing.cells import Source, values_in
from geosharing.io.tables.table import read_table
from geosharing.messages import Message
from geosharing.runtime import journal

M = TypeVar("M", bound=BaseModel)
_TEXTS = ("name", "epoch")
_LEVEL = re.compile("pfd|eirp|power")


def checked(model: type[M], values: dict[str, Any], where: Words) -> M:
    try:
        return model(**values)
    except ValidationError as error:
        raise refusal_at(where, explained(error, model)) from None


def parse_records(source: Any, role: str, model: type[M]) -> list[M]:
    table, known = read_table(source, role), model.model_fields
    named = {re.sub(r"\W+", "_", column).strip("_"): column for column in table.columns}
    sources = {
        name: [Source(named[name], name, is_number=name not in _TEXTS)]
        for name in known
        if name in named
    }
    absent = known.keys() - named.keys() - {"name"}
    unused = [named[name] for name in named if name not in known]
    if absent and unused:
        journal.warn(
            "columns-ignored",
            "{origin}: {columns} was ignored. Other columns that it may have are {known:50}.",
            origin=table.origin,
            columns=unused,
            known=sorted(absent),
        )
    elif levels := [column for column in unused if _LEVEL.search(column)]:
        journal.warn(
            "level-columns-ignored",
            "{origin}: {columns} was ignored. It sets no level here.",
            origin=table.origin,
            columns=levels,
        )
    records = []
    for index, row in enumerate(table.rows):
        problems: list[Message] = []
        values = values_in(row, table, sources, problems)
        if problems:
            raise refusal_at(table.where(index), in_turn(problems))
        records.append(checked(model, values, table.where(index)))
    return records


def read_records(source: Any, role: str, model: type[M]) -> list[M]:
    """The rows of the table in the option `role`. The result keeps a copy as understood."""
    records = parse_records(source, role, model)
    journal.keep_input(role, pd.DataFrame([each.model_dump(exclude_none=True) for each in records]))
    return records
