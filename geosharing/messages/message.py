"""A message: a code, a severity, named values, and the stations that it concerns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

# error: the run stops. warning: the user must act on it before relying on the result.
# note: a routine assumption. finding: part of the summary. credit: for data that was used.
# label: part of another message, or a table's cell.
Severity = Literal["error", "warning", "note", "finding", "credit", "label"]
# Where the user is, which decides how an option is named to them. The reader of a report is also
# spared the advice on how to run the study: see for_readers.py.
Door = Literal["python", "command", "qgis", "report"]
VERBATIM = "{text}"  # the template of words that no catalogue holds
FOR_READER = "for_reader"  # among their values: a message that a report shows in their place


class Keyword(str):
    """An option's name, as a value of a message. It is spelled for the reader's door.

    `Keyword("crs=EPSG:25830")` is the option with a value, as the user would give it.
    """


class Country(str):
    """A bundled country's English name, as a value of a message. It is translated."""


@dataclass(frozen=True, init=False)
class Message:
    """`Message("low-mast", "{station} is only {height_m:g} m high.", station=name, height_m=2)`

    The code is what programs test for. The template is English, in the syntax of `str.format`,
    and with the code it is the key of the gettext catalogues, so both are literals.

    - `{--radius-km}` and `{--missing-terrain=sea-level}` name an option.
    - A value may be a number, a text, a `Keyword`, a `Country`, another message, or a list.
    - A list shows its first six items and counts the rest; `{names:12}` shows twelve, and
      `{names:lines}` all of them, one to a line.
    - The values `station` and `stations` name the stations concerned.
    """

    code: str
    template: str
    severity: Severity
    values: dict[str, Any]

    def __init__(
        self, code: str, template: str, /, severity: Severity = "finding", **values: Any
    ) -> None:
        plain = {name: _plain(value) for name, value in values.items()}
        vars(self).update(code=code, template=template, severity=severity, values=plain)

    def __hash__(self) -> int:
        return hash((self.code, self.template, *self.values.items()))

    def __str__(self) -> str:
        return self.text()

    @property
    def stations(self) -> tuple[str, ...]:
        own = self.values
        return (own["station"],) if "station" in own else own.get("stations", ())

    def text(self, door: Door = "python", language: str = "en") -> str:
        from geosharing.messages.wording import worded  # which needs this class

        return worded(self, door, language)

    def with_severity(self, severity: Severity) -> "Message":
        return Message(self.code, self.template, severity, **self.values)

    def with_values(self, values: Mapping[str, Any]) -> "Message":
        return Message(self.code, self.template, self.severity, **values)

    def with_texts(self, changed: Callable[[str], Any]) -> "Message":
        """With each value that is a text changed, in its lists and inner messages too."""

        def visited(value: Any) -> Any:
            if isinstance(value, Message):
                return value.with_texts(changed)
            if isinstance(value, tuple):
                return tuple(map(visited, value))
            if isinstance(value, Keyword):  # its value may be a file's path
                option, equals, given = value.rpartition("=")
                return Keyword(f"{option}={changed(given)}") if equals else value
            return changed(value) if isinstance(value, str) else value

        values = {name: visited(value) for name, value in self.values.items()}
        return self.with_values(values)

    def as_record(self) -> dict[str, Any]:
        """For JSON. The template goes along, so that any later release can word it."""
        values = {name: _stored(value) for name, value in self.values.items()}
        return vars(self) | {"values": values}

    def as_stored(self) -> dict[str, Any]:
        """The record with its texts, for those who cannot word it, such as the QGIS plugin."""
        return self.as_record() | {"text": self.text("command"), "qgis_text": self.text("qgis")}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Message":
        values = {name: _restored(value) for name, value in record["values"].items()}
        return cls(record["code"], record["template"], record["severity"], **values)


def phrase(template: str, /, **values: Any) -> Message:
    """A label or a fragment that is translated, but that no program needs a code for."""
    return Message("", template, "label", **values)


def from_data(template: str) -> Message:
    """A phrase that stands in a data file, where scripts/update_catalogues.py finds it."""
    return Message("", template, "label")


def verbatim(
    text: str, severity: Severity = "label", code: str = "verbatim", **translations: str
) -> Message:
    """Words that are not ours, and stay as they are unless they bring their own `es="..."`."""
    return Message(code, VERBATIM, severity, text=text, **translations)


_PLAIN_TYPES = {type(None), str, int, float, Message}  # a register makes two messages a row


def _plain(value: Any) -> Any:
    """Hashable, and free of NumPy's and pandas's types."""
    if type(value) in _PLAIN_TYPES or isinstance(value, Message | Keyword | Country):
        return value
    if isinstance(value, str | PathLike):
        return str(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, int | float):
        return value
    return tuple(map(_plain, value)) if isinstance(value, Iterable) else str(value)


def _stored(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_stored(each) for each in value]
    if isinstance(value, Message):
        return {"message": value.as_record()}
    if isinstance(value, Keyword | Country):
        return {type(value).__name__.lower(): str(value)}
    if isinstance(value, float) and value - value != 0:  # JSON has no infinity and no NaN
        return {"number": str(value)}
    return value


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(each) for each in value]
    if not isinstance(value, dict):
        return value
    [(kind, content)] = value.items()
    readers: dict[str, Any] = {"keyword": Keyword, "country": Country, "number": float}
    return readers.get(kind, Message.from_record)(content)
