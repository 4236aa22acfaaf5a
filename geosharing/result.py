"""What a study returns, and its stored form."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, cast

import pandas as pd

from geosharing.errors import InputError
from geosharing.io.output import format_1, geopackage, kept_paths
from geosharing.io.output.notebook import notebook_html
from geosharing.io.output.rasters import Raster, as_declared
from geosharing.io.output.without_folders import with_cells
from geosharing.messages.message import Message, Severity, verbatim

FORMAT_VERSION = 2
_LISTS = {"summary": ("finding",), "warnings": ("warning", "note"), "credits": ("credit",)}


class _Texts:
    """A result's list of plain texts. It can be set from messages, which the result then keeps."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Result | None", owner: type) -> list[str]:
        return vars(result)[self.name] if result else cast(list[str], ())  # the field's default

    def __set__(self, result: "Result", said: Iterable[Message | str]) -> None:
        pairs = [(str(each), each) for each in said]
        result._behind = result._behind | {t: m for t, m in pairs if isinstance(m, Message)}
        vars(result)[self.name] = [text for text, _ in pairs]


@dataclass(eq=False, repr=False)
class Result:
    """What a study returns: its layers and rasters, with all that is needed to repeat it.

    Attributes
    ----------
    summary : list of str
        The findings, the main one first.
    exceeded : bool
        True if some limit or criterion is exceeded, or is not shown to hold. Maps, contours and
        zones have no verdict, so False does not mean that they comply with anything.
    layers : dict of DataFrames
        GeoDataFrames in WGS84, and plain tables. A column's name ends in its unit.
    rasters : dict of Raster
    warnings, credits : list of str
        What the result rests on, and whose data it used.
    messages : list of Message
        The summary, warnings and credits as data, each with a code to test for.
    study, options, defaults
        The study's name, the value of every option, and the names of those that were not given.
    checksums : dict
        Of the files that were read, by path; or by name, in a result that someone else saved.
    path : Path or None
        Where the result is saved.

    Examples
    --------
    >>> import geosharing
    >>> result = geosharing.fleet(centre_lon=10, centre_lat=47, columns=3, rows=2)
    >>> len(result.layers["haps"]), result.options["spacing_km"], "spacing_km" in result.defaults
    (6, 50, True)
    """

    # The message behind each text of `summary`, `warnings` and `credits`. It must be set first.
    _behind: dict[str, Message] = field(default_factory=dict, kw_only=True)
    layers: dict[str, pd.DataFrame]  # GeoDataFrames in EPSG:4326, and plain tables
    rasters: dict[str, Raster] = field(default_factory=dict)
    summary: _Texts = _Texts()  # the findings, the main one first
    exceeded: bool = False  # some limit or criterion is not shown to hold
    headline: str | None = None  # the layer that a summary shows,
    headline_columns: list[str] = field(default_factory=list)  # and which of it; default all
    # The rest is filled in around the study.
    study: str = ""
    product_version: str = ""
    created: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    defaults: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    credits: _Texts = _Texts()
    warnings: _Texts = _Texts()  # and the notes
    path: Path | None = None  # where it is saved
    cell_messages: dict[str, Message] = field(default_factory=dict)  # by the text that a cell has

    def __repr__(self) -> str:
        return f"<Result of {self.study}: {', '.join([*self.rasters, *self.layers])}>"

    @property
    def messages(self) -> list[Message]:
        """The summary, the warnings and notes, and the credits, each with its code and values.

        It follows those lists. A text that a program has put in one has the code `verbatim`.
        """
        return [
            *(self._message(text, "finding") for text in self.summary),
            *(self._message(text, "warning") for text in self.warnings),
            *(self._message(text, "credit") for text in self.credits),
        ]

    def _message(self, text: str, severity: Severity) -> Message:
        message = self._behind.get(text) or verbatim(text)
        is_note = (severity, message.severity) == ("warning", "note")
        return message if is_note else message.with_severity(severity)

    def _repr_html_(self) -> str:
        names = [*self.rasters, *self.layers]
        return notebook_html(
            self.summary, self.exceeded, self.headline_table(), self.messages, names
        )

    def headline_table(self) -> pd.DataFrame:
        """The main findings, without columns that are empty throughout."""
        table = pd.DataFrame(self.layers[self.headline] if self.headline else None)
        table = table.drop(columns="geometry", errors="ignore")
        shown = [each for each in self.headline_columns or table.columns if each in table]
        return table[shown].dropna(axis=1, how="all")

    def record(self) -> dict[str, Any]:
        """Everything but the data, as the `study` table holds it, with options named as flags."""
        fields = {k: v for k, v in vars(self).items() if k not in ("path", "_behind")}
        messages = self.messages
        for name, own in _by_list(messages).items():
            fields[name] = [each.text("command") for each in own]
        return {
            "format_version": FORMAT_VERSION,
            **fields,
            "messages": [each.as_stored() for each in messages],
            "cell_messages": {text: each.as_record() for text, each in self.cell_messages.items()},
            "layers": list(self.layers),
            "rasters": {name: raster.unit for name, raster in self.rasters.items()},
        }

    def save(self, path: str | PathLike[str], overwrite: bool = False) -> Path:
        """Write one GeoPackage, whole or not at all. It names files without their folders."""
        path = geopackage_path(path)
        record, layers = kept_paths.fit_to_send(self.record(), self.layers, path)
        geopackage.write(path, layers, as_declared(self.study, self.rasters), record, overwrite)
        self.path = path
        return path


def geopackage_path(path: str | PathLike[str]) -> Path:
    if Path(path).suffix.lower() != ".gpkg":
        raise InputError(
            "result-suffix", "{file}: a result is a GeoPackage. End its name with .gpkg.", file=path
        )
    return Path(path).expanduser()


def stored_record(path: Path) -> dict[str, Any]:
    record = geopackage.read_record(path)
    if record.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            "result-of-later-format",
            "{file}: it was made by a later geosharing. Upgrade to open it.",
            file=path,
        )
    return record


def open_result(path: str | PathLike[str]) -> Result:
    """Read a saved result back, with all its layers and rasters.

    Parameters
    ----------
    path : file
        A GeoPackage that `out` or `Result.save` wrote, in this release or an earlier one.

    Examples
    --------
    >>> import geosharing
    >>> saved = geosharing.fleet(centre_lon=10, centre_lat=47).save("fleet.gpkg")
    >>> geosharing.open_result(saved).study
    'fleet'
    """
    path = Path(path)
    record, cells = kept_paths.as_made(stored_record(path))
    layers = {name: geopackage.read_layer(path, name) for name in record.pop("layers")}
    layers = with_cells(layers, cells)
    record |= _stored_messages(record, layers)
    record.pop("messages", None)
    version, units = record.pop("format_version"), record.pop("rasters")
    rasters = {name: geopackage.read_raster(path, name, units[name], version) for name in units}
    return Result(layers, as_declared(record["study"], rasters), **record, path=path)


def _stored_messages(record: dict[str, Any], layers: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """The fields of a `Result` that are made of messages."""
    if record["format_version"] > 1:
        messages = [Message.from_record(each) for each in record["messages"]]
        cells = {text: Message.from_record(each) for text, each in record["cell_messages"].items()}
    else:
        messages, cells = format_1.messages(record, layers), format_1.cell_messages(record, layers)
    return _by_list(messages) | {"cell_messages": cells}


def _by_list(messages: list[Message]) -> dict[str, list[Message]]:
    return {
        name: [each for each in messages if each.severity in severities]
        for name, severities in _LISTS.items()
    }
