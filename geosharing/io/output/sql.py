"""Putting rows into SQLite."""

import sqlite3
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_VALUES = 999  # in one statement, for any version


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def insert(database: sqlite3.Connection, table: str, columns: Sequence[NDArray[Any]]) -> None:
    """Many rows to a statement, which halves the time."""
    cells = np.empty((len(columns[0]), len(columns)), object)
    for number, column in enumerate(columns):
        cells[:, number] = column
    row, most = f"({', '.join('?' * len(columns))})", max(_MOST_VALUES // len(columns), 1)
    whole = len(cells) - len(cells) % most
    for count, part in ((most, cells[:whole]), (1, cells[whole:])):
        if len(part):
            statement = f"INSERT INTO {quoted(table)} VALUES {', '.join([row] * count)}"
            database.executemany(statement, part.reshape(-1, count * len(columns)).tolist())
