"""Numbers as people type them: decimal commas, grouped thousands, a unit behind."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

from geosharing.errors import InputError

FULL_WIDTH = str.maketrans(
    "０１２３４５６７８９．，＋－", "0123456789.,+-"
)  # as typed in East Asia
_TYPOGRAPHY = str.maketrans("−–‑\u00a0\u202f\u2009’", "---   '") | FULL_WIDTH
LONGEST = 80  # characters of a number or a coordinate; longer text would only slow the patterns
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_PLAIN = re.compile(rf"[-+]?(?:\d+[.,]?\d*|[.,]\d+){_EXPONENT}")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,500: one and a half, or 1500
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_WITH_UNIT = re.compile(r"([^/]*[\d.]) ?([^\d\s.,'][^\d/]*(?:/[\d. ]*\D+)?)")
_NOTHING = {"-", "--", "–", "—", "n/a", "n.a.", "na", "n/d", "s/d", "null", "none", "nan", "\\n"}


def says_nothing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def decimal_marks(cells: Iterable[Any]) -> str:
    """Which of `.` and `,` these cells use where it can only be a decimal mark."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and len(cell) <= LONGEST and not _EITHER.fullmatch(cell):
            if _PLAIN.fullmatch(cell):
                marks.update(mark for mark in ".," if mark in cell)
            elif grouped := _GROUPED.fullmatch(cell):
                marks.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2], ""))
    return "".join(sorted(marks))


def doubtful_mark(cell: Any) -> str:
    """The mark in a number such as 1,500, which could be either kind; else nothing."""
    either = isinstance(cell, str) and _EITHER.fullmatch(cell)
    return either[1] if either else ""


def groups_thousands(cell: Any, marks: str) -> bool:
    """Whether `number` takes the only mark in this cell for a thousands separator."""
    return bool(marks) and doubtful_mark(cell) not in marks


def number(cell: Any, marks: str) -> float:
    """A cell's value. `marks` are the decimal marks known to be in use; they settle `1,500`."""
    if isinstance(cell, str) and len(cell) <= LONGEST:
        value = _from_text(cell if cell.isascii() else cell.translate(_TYPOGRAPHY), marks)
    elif type(cell) is float or (isinstance(cell, Real) and not isinstance(cell, bool)):
        value = math.inf if isinstance(cell, int) and abs(cell) > 1e308 else float(cell)
    else:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("not-a-number", "it must be a number")
    return value


def _from_text(text: str, marks: str) -> float:
    if (either := _EITHER.fullmatch(text)) and either[1] not in (marks or "."):
        if not marks:
            raise InputError(
                "number-ambiguous",
                "it may mean {decimal} or {whole}, so write one of those",
                decimal=text.replace(",", "."),
                whole=text.replace(",", ""),
            )
        return float(text.replace(either[1], ""))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    return math.nan


def split_off_unit(cell: Any) -> tuple[Any, str]:
    """`43 dBm` as `43` and `dBm`."""
    may_have = isinstance(cell, str) and not cell[-1:].isdigit() and len(cell) < 60
    found = may_have and _WITH_UNIT.fullmatch(cell.replace("\u00a0", " "))
    return (found[1], found[2]) if found else (cell, "")


def holds_number(cell: Any) -> bool:
    """Whether a cell is a number, with or without a unit."""
    try:
        number(split_off_unit(cell)[0], ".,")
    except InputError:
        return False
    return True
