"""Text files: their encoding, and the cells of delimited ones."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from geosharing.errors import InputError
from geosharing.io.tables import code_pages, sizes
from geosharing.io.tables.layout import Grid
from geosharing.messages import Message, phrase
from geosharing.runtime import journal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_SEPARATORS = {
    "\t": phrase("tabs"),
    ";": phrase("semicolons"),
    "|": phrase("bars"),
    ",": phrase("commas"),
    " ": phrase("spaces"),
}
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*\r?\n', re.IGNORECASE)
_SAMPLE_ROWS = 200


def known_encoding(name: str) -> str | None:
    """Python's name for an encoding of text files, if this is one."""
    try:
        found = codecs.lookup(name.strip()).name
        is_for_text = "a\\u0041,1\n".encode(found).decode(found) and "escape" not in found
    except (LookupError, ValueError):
        return None
    if not is_for_text or found in ("idna", "punycode"):
        return None
    return "cp932" if found == "shift_jis" else found  # Windows adds signs to Shift JIS


def decoded(raw: bytes, origin: object, given: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding. Plain Unicode goes before one that is `given`."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if given and encoding is None and (raw.isascii() or not _is_utf_8(raw)):
        encoding = given
    if encoding is None and raw[:400].count(0) > len(raw[:400]) / 4:
        encoding = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding := encoding or "utf-8")
    except UnicodeError as error:
        if encoding == given:
            raise InputError(
                "not-in-encoding",
                "{origin}, line {line}: it is not in {encoding}. Correct {--encoding}, or leave "
                "it out.",
                origin=origin,
                line=raw.count(b"\n", 0, getattr(error, "start", 0)) + 1,
                encoding=given,
            ) from None
        if encoding != "utf-8" or b"\0" in raw:
            raise _not_text(origin) from None
        text, encoding = _in_code_page(raw, origin)
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise _not_text(origin)
    return text, encoding


def _is_utf_8(raw: bytes) -> bool:
    return not _STRAY_BYTE.search(raw.decode("utf-8", "surrogateescape"))


def _not_text(origin: object) -> InputError:
    return InputError(
        "not-text",
        "{origin}: it is not readable text, or it is damaged. Save it in UTF-8.",
        origin=origin,
    )


def _in_code_page(raw: bytes, origin: object) -> tuple[str, str]:
    """Only letters depend on the guess, never digits."""
    mixed = raw.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(mixed))
    if len(re.findall(r"[^\0-\x7f]", mixed)) > 2 * strays:
        journal.warn(
            "stray-bytes",
            "{origin}: {count} byte(s) of it are not UTF-8 and were read as cp1252.",
            origin=origin,
            count=strays,
        )
        return _STRAY_BYTE.sub(_as_western, mixed), "utf-8"
    encoding = code_pages.likeliest(raw)
    text = raw.decode(encoding, errors="replace")
    if letter := re.search(r"[^\W\d_a-zA-Zº]|\ufffd", text):
        before = re.split(r"\W", text[max(letter.start() - 20, 0) : letter.start()])[-1]
        word = before + letter[0] + re.split(r"\W", text[letter.end() : letter.end() + 20])[0]
        journal.note(
            "not-utf-8",
            "{origin} is not in UTF-8 and was read as {encoding}, which gives {word!r}. If that is "
            "misspelt, name the code page with {--encoding}, or save the file in UTF-8.",
            origin=origin,
            encoding=encoding,
            word=word,
        )
    return text, encoding


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def delimited(raw: bytes, origin: object, encoding: str | None = None) -> tuple[Grid, Message, str]:
    """The cells by row number, the file's form in words, and its separator."""
    text, encoding = decoded(raw, origin, encoding)
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _regularity(text[:100_000], each))
    grid: Grid = {}
    number = 0
    try:
        for number, cells in enumerate(_records(text, separator), 1):
            if any(cells := [cell.strip() for cell in cells]):
                grid[number] = cells
                sizes.check_rows(len(grid) - _SAMPLE_ROWS, origin)
            if "\n" in "".join(cells) and _swallows_rows(cells, separator):
                raise _unclosed(origin, number)
    except csv.Error:
        raise _unclosed(origin, number + 1) from None
    named = _SEPARATORS.get(separator, separator)
    form = phrase(
        "text in {encoding}, separated by {separator}", encoding=encoding, separator=named
    )
    return grid, form, separator


def _records(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell holds what look like further rows, as after a stray quotation mark."""
    return any(
        line.count(separator) >= max(len(cells) - 1, 2) and re.search(r"\d", line)
        for cell in cells
        if "\n" in cell
        for line in cell.split("\n")[1:]
    )


def _unclosed(origin: object, row: int) -> InputError:
    return InputError(
        "quote-not-closed",
        "{origin}, row {row}: a quotation mark is not closed. Close or remove it.",
        origin=origin,
        row=row,
    )


def _regularity(sample: str, separator: str) -> float:
    """How well a separator cuts the lines into equally many cells, the header included."""
    try:
        rows = [row for row in islice(_records(sample, separator), _SAMPLE_ROWS) if any(row)]
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:  # one column, whose cells may well hold spaces
        return 0.5 if separator == "," else 0
    # Rows may leave out their last cells, but a header is as wide as any of them.
    words = [len(row) for row in rows[:30] if not any(re.match(r"\s*[-+]?\d", c) for c in row)]
    fitting = sum(count for width, count in widths.items() if width <= max(words, default=0))
    score = (fitting + max(widths.values())) / 2
    # Spaces and commas also occur within cells, so they must do clearly better.
    return score * {" ": 0.4, ",": 0.8}.get(separator, 1)
