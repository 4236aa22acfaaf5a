"""Longitudes and latitudes as people type them."""

import re
from typing import Any, Literal

from geosharing.errors import InputError
from geosharing.io.parsing.numbers import FULL_WIDTH, LONGEST, number
from geosharing.messages import Message, phrase

Axis = Literal["lon", "lat"]

_SIGNS = {"lon": {"E": 1, "W": -1, "O": -1}, "lat": {"N": 1, "S": -1}}
_WORDS = {
    "N": "NORTH|NORTE|NORD",
    "S": "SOUTH|SUR|SUD|SUL",
    "W": "WEST|OESTE|OUEST|OVEST",
    "E": "EAST|ESTE|EST|LESTE|OST",
}
_HEMISPHERE_WORD = re.compile("|".join(f"(?P<{k}>{words})" for k, words in _WORDS.items()))
# Masculine ordinals, rings and the "Â°" of a file that was encoded twice all stand for degrees.
_MARKS = str.maketrans("º˚⁰′’‘´`″”“−–\u00a0", "°°°'''''\"\"\"-- ", "Â") | FULL_WIDTH
_FIGURE = r"(\d+(?:[.,]\d*)?)"
_SEXAGESIMAL = re.compile(
    rf"([-+]?) *{_FIGURE}(?:(?: *[°:-] *| +){_FIGURE}(?:(?: *[':-] *| +){_FIGURE} *\"?| *'?)| *°?)"
)
_LETTERED = re.compile(r"(\d) ?[dD] ?(\d+(?:[.,]\d+)?) ?[mM](?: ?(\d+(?:[.,]\d+)?) ?s)?")
_DECIMAL = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+|\d(?:[.,]\d+)?[eE][-+]\d{1,3})")
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)")  # DDMMSS
_PACKED_TAIL = re.compile(r"(\d+[NSEWO]) ?(\d\d)(\d\d(?:[.,]\d+)?)")  # the ITU's 019E5708
_PACKED_MINUTES = re.compile(r"(\d\d|0\d\d)(\d\d(?:[.,]\d+)?)")  # DDMM, as in 5042N
_PACKED_CELL = re.compile(r"([NSEWO]?) ?([-+−]?)(\d+)(?:[.,](\d*))? ?([NSEWO]?)", re.IGNORECASE)
_CYRILLIC = {"N": "С", "S": "Ю", "E": "В", "W": "З"}
PACKINGS = ("ddmmss", "ddmm", "dd.mmss")
_FORMS = Message("coordinate-unreadable", "write it like 19.9522 or 19°57'08\"E", "error")


def degrees(cell: Any, axis: Axis) -> float:
    """Signed decimal degrees from a number, or from degrees, minutes and seconds."""
    if not isinstance(cell, str):
        return number(cell, ".")
    if len(cell) > LONGEST:
        raise InputError(_FORMS)
    if _DECIMAL.fullmatch(cell):
        return number(cell.replace(",", "."), ".")
    text, letter = _without_hemisphere(cell)
    if letter and (packed := _PACKED.fullmatch(text) or _PACKED_MINUTES.fullmatch(text)):
        text = " ".join(packed.groups())
    if not (found := _SEXAGESIMAL.fullmatch(text)):
        raise InputError(_FORMS)
    return _signed(_summed([part for part in found.groups()[1:] if part]), found[1], letter, axis)


def unpacked(cell: Any, packing: str) -> Any:
    """171800 as `17 18 00`, for one of `PACKINGS`. A cell in another form stays as it is."""
    if not (found := _PACKED_CELL.fullmatch(_as_figure(cell)[: LONGEST + 1])):
        return cell
    before, sign, digits, decimals, after = found.groups("")
    if packing == "dd.mmss":
        decimals = decimals.ljust(4, "0")
        digits, decimals = digits + decimals[:4], decimals[4:]
    if packing == "ddmm":
        parts = [digits.zfill(3)[:-2], digits.zfill(3)[-2:]]
    else:  # a spreadsheet drops the zeros in front
        digits = digits.zfill(5)
        parts = [digits[:-4], digits[-4:-2], digits[-2:]]
    return f"{sign}{' '.join(parts)}.{decimals or 0} {before}{after}".strip()


def _as_figure(cell: Any) -> str:
    return f"{cell:.10f}".rstrip("0").rstrip(".") if isinstance(cell, float) else str(cell)


def from_parts(parts: dict[str, Any], axis: Axis) -> float:
    """The same from the columns `degrees`, `minutes`, `seconds` and `hemisphere`."""
    if "seconds" in parts and "minutes" not in parts:
        raise InputError("minutes-missing", "its minutes are missing")
    figures = [_as_figure(parts[p]) for p in ("degrees", "minutes", "seconds") if p in parts]
    return degrees(f"{' '.join(figures)} {parts.get('hemisphere', '')}".strip(), axis)


def axis_of(cell: Any) -> Axis | None:
    """Which coordinate a cell shows itself to be by its hemisphere letter, if any."""
    axes: tuple[Axis, ...] = ("lon", "lat")
    for axis in axes:
        try:
            text, letter = _without_hemisphere(str(cell))
            if letter and not text.isdigit() and abs(degrees(cell, axis)) <= 180:
                return axis
        except InputError:
            continue
    return None


def pair(cell: Any, first: Axis | None) -> dict[str, float]:
    """Both coordinates from one cell. `first` is the order that the header states, if it does."""
    text = str(cell).strip("()[] ")[: 2 * LONGEST + 1]
    for cut in re.finditer(r" *[;/] *|, *| +", text):
        halves = text[: cut.start()], text[cut.end() :]
        one, other = map(axis_of, halves)
        if one and other and one != other:
            return {one: degrees(halves[0], one), other: degrees(halves[1], other)}
        if first and all(_DECIMAL.fullmatch(half) for half in halves):
            second: Axis = "lon" if first == "lat" else "lat"
            return {first: degrees(halves[0], first), second: degrees(halves[1], second)}
    raise InputError(
        "coordinate-order-unknown",
        "it does not show which figure is the latitude; add N/S and E/W, or name the column `lat "
        "lon` or `lon lat`",
    )


def _without_hemisphere(cell: str) -> tuple[str, str]:
    text = _LETTERED.sub(lambda m: f"{m[1]} {m[2]} {m[3] or ''} ", cell[:LONGEST].translate(_MARKS))
    text = _HEMISPHERE_WORD.sub(lambda m: str(m.lastgroup), text.upper().replace("''", '"'))
    for ours, theirs in () if text.isascii() else _CYRILLIC.items():  # as in "с. ш." and "в. д."
        text = re.sub(rf"{theirs}(?:\.? ?[ШД]\.?)?", ours, text)
    text = text.replace("DEG", "°").strip()
    if tail := _PACKED_TAIL.fullmatch(text):
        text = " ".join(tail.groups())
    letters = re.findall("[NSEWO]", text)
    # A letter between digits may be a mistyped zero or an exponent, unless minutes follow it.
    if len(letters) > 1 or re.search(r"[.,]\d*[NSEWO][-+]?\d|\d[NSEWO]\d?[.,]|\dO\d$", text):
        raise InputError(_FORMS)
    return re.sub("-[NSEWO]$|[NSEWO]", " ", text).strip(), "".join(letters)


def _summed(parts: list[str]) -> float:
    values = [float(part.replace(",", ".")) for part in parts]
    if any(value % 1 for value in values[:-1]):
        raise InputError(
            "decimals-not-last", "only the last of degrees, minutes and seconds may have decimals"
        )
    # Registers round 59.96 seconds up to 60.
    if any(value > 60 for value in values[1:]) or (len(values) > 2 and values[1] == 60):
        raise InputError("sixty-or-more", "its minutes and seconds must be below 60")
    return sum(value / 60**place for place, value in enumerate(values))


def _signed(size: float, sign: str, letter: str, axis: Axis) -> float:
    if not letter:
        return -size if sign == "-" else size
    if letter not in _SIGNS[axis]:
        kind = phrase("longitude") if axis == "lat" else phrase("latitude")
        raise InputError(
            "hemisphere-of-other-axis",
            "{letter} marks a {axis}, so the two may be swapped",
            letter=letter,
            axis=kind,
        )
    if sign and (sign == "-") != (_SIGNS[axis][letter] < 0):
        raise InputError(
            "sign-contradicts-hemisphere",
            "its sign contradicts {letter}; keep only one of them",
            letter=letter,
        )
    return _SIGNS[axis][letter] * size
