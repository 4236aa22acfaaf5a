"""Tables without places, as checked rows."""

from typing import Any, TypeVar

import pandas as pd
from pydantic import BaseModel, ValidationError

from geosharing import journal
from geosharing.errors import InputError, explained, suggestion
from geosharing.io.tables import read_table

M = TypeVar("M", bound=BaseModel)


def checked(model: type[M], values: dict[str, Any], where: str) -> M:
    try:
        return model(**values)
    except ValidationError as error:
        raise InputError(f"{where}: {explained(error, model)}.") from None


def parse_records(source: Any, role: str, model: type[M]) -> list[M]:
    table, known = read_table(source, role), model.model_fields
    absent = [name for name in known if name not in table.columns]
    for column in table.columns:
        if column not in known and (hint := suggestion(column, absent)):
            journal.warn(f"{table.origin}: the column {column} was ignored{hint}.")
    return [
        checked(model, {key: row[key] for key in row if key in known}, table.where(index))
        for index, row in enumerate(table.rows)
    ]


def read_records(source: Any, role: str, model: type[M]) -> list[M]:
    """The rows of the table in the option `role`. The result keeps a copy as understood."""
    records = parse_records(source, role, model)
    journal.keep_input(role, pd.DataFrame([each.model_dump(exclude_none=True) for each in records]))
    return records
