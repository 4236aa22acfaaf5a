"""Options of every study that reads stations."""

import re
from collections.abc import Iterator
from typing import Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from geosharing.errors import InputError
from geosharing.messages import Keyword, phrase
from geosharing.options.base import StudyOptions, option

BORDERS_FIELD_HELP = (
    "The column of the borders that names each administration. Default: the country, or the name."
)
_FORMS = {
    "column": phrase("OURS=THEIRS, such as height_m=Mast"),
    "set": phrase("COLUMN=VALUE, such as height_m=30"),
}


class ReadingOptions(StudyOptions):
    presets: Any = option(None, "A TOML file of your own presets.", "file", rare=True)
    column: list[str] = option(
        [],
        "OURS=THEIRS: the file's name for a column, as in power_dbm=Moc. For one table only, "
        "write receivers.OURS=THEIRS.",
        rare=True,
    )
    set: list[str] = option(
        [],
        "COLUMN=VALUE: a value for the rows that have none, as in height_m=30. For one table only, "
        "write receivers.COLUMN=VALUE.",
        rare=True,
    )
    crs: list[str] = option(
        [],
        "Coordinate system of stations whose file states none, as in EPSG:25830. For one table "
        "only, write receivers=EPSG:25830.",
        rare=True,
    )
    encoding: list[str] = option(
        [],
        "Code page of station files that are not in Unicode, as in cp1251 or shift_jis. For one "
        "table only, write receivers=cp1251.",
        rare=True,
    )
    skip_invalid: bool = option(
        False, "Go on without bad rows; the result lists them and is incomplete.", rare=True
    )

    @field_validator("column", "set", "crs", "encoding", mode="before")
    @classmethod
    def _as_text(cls, given: Any, info: ValidationInfo) -> list[str]:
        entries = [text for each in given for text in _flattened(each)]
        form = _FORMS.get(str(info.field_name))
        if form and not all(re.match(r"[^=]*[^=.\s]\s*=", entry) for entry in entries):
            raise InputError("setting-malformed", "write it as {form}", form=form)
        return entries

    @model_validator(mode="after")
    def _aims_at_its_tables(self) -> Self:
        tables = self.station_tables()
        for name in ("column", "set", "crs", "encoding"):
            for table, _ in self.aimed(name):
                if table and table not in tables:
                    raise InputError(
                        "setting-for-no-table",
                        "{option} is aimed at {table}, which is not among this run's station "
                        "tables: {tables}",
                        option=Keyword(name),
                        table=table,
                        tables=list(tables) or phrase("it has none"),
                    )
        return self

    def station_tables(self) -> dict[str, str]:
        """The options that hold stations in this run, each with its type."""
        return {
            each.name: each.type
            for each in self.described()
            if each.type in ("points", "features", "station")
            and getattr(self, each.name) is not None
        }

    def aimed(self, name: str) -> list[tuple[str, str]]:
        """The entries of an option such as `set`: the table each names or "", and the rest."""
        is_one_value = name in ("crs", "encoding")
        aim = re.compile(r"([a-z_-]+)=(.*)" if is_one_value else r"([A-Za-z_-]+)\.([^=]*=.*)", re.S)
        found = [(aim.fullmatch(entry.strip()), entry) for entry in getattr(self, name)]
        return [(m[1].lower().replace("-", "_"), m[2]) if m else ("", text) for m, text in found]


def _flattened(entry: Any, key: str = "") -> Iterator[str]:
    """Python and study files may give mappings, nested by table."""
    if isinstance(entry, dict):
        for name, value in entry.items():
            yield from _flattened(value, f"{key}.{name}" if key else str(name))
    else:
        yield f"{key}={entry}" if key else str(entry)
