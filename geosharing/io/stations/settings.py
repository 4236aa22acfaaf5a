"""What --column, --set, --crs and --encoding say about one table of a study."""

from dataclasses import dataclass

from pyproj import CRS

from geosharing.errors import InputError
from geosharing.geometry.map_systems import map_system
from geosharing.io.tables.text import known_encoding
from geosharing.messages import Keyword, Message
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal


@dataclass(frozen=True)
class Setting:
    option: str
    role: str
    key: str
    value: str
    shared: bool  # it names no table, and the study has several

    @property
    def as_given(self) -> Keyword:
        return Keyword(f"{self.option}={self.key}={self.value}")

    @property
    def with_table(self) -> Keyword:
        """The same setting, for this table alone."""
        return Keyword(f"{self.option}={self.role}.{self.key}={self.value}")

    def refusal(self, why: Message) -> InputError:
        return InputError(
            "bad-setting", "{setting}: {problem}.", setting=self.as_given, problem=why
        )

    def does_not_fit(self, why: Message) -> None:
        """Refuse a setting, unless it may be meant for another table."""
        if not self.shared:
            raise self.refusal(why)
        journal.warn(
            "setting-not-applied",
            "{setting} was not applied to the {role}: {problem}.",
            setting=self.as_given,
            role=self.role,
            problem=why,
        )


def _entries(options: ReadingOptions, option: str, role: str) -> list[tuple[str, bool]]:
    """Those for this table, the ones that name it last, each with whether it is shared.

    An entry that names no table passes by a victim or other single station, unless the study
    has nothing else.
    """
    tables = options.station_tables()
    main = [name for name, kind in tables.items() if kind != "station"] or list(tables)
    takes_unnamed = role in main or role not in tables
    entries = options.aimed(option)
    unnamed = [(text, len(main) > 1) for table, text in entries if not table and takes_unnamed]
    return unnamed + [(text, False) for table, text in entries if table == role]


def settings(options: ReadingOptions, option: str, role: str) -> list[Setting]:
    found: dict[str, Setting] = {}
    for text, shared in _entries(options, option, role):
        key, _, value = map(str.strip, text.partition("="))
        earlier = found.get(key.lower())
        if earlier and earlier.shared == shared and earlier.value != value:
            raise InputError(
                "setting-twice",
                "{option} gives {column} twice. Keep only one.",
                option=Keyword(option),
                column=key,
            )
        found[key.lower()] = Setting(option, role, key, value, shared)
    return list(found.values())


def _one_value(options: ReadingOptions, option: str, role: str) -> str | None:
    entries = _entries(options, option, role)
    if not entries:
        return None
    text, shared = entries[-1]
    if any(other != text and also == shared for other, also in entries):
        raise InputError(
            "option-twice",
            "{option} is given twice for the {role}. Keep only one.",
            option=Keyword(option),
            role=role,
        )
    return text


def encoding_of(options: ReadingOptions, role: str) -> str | None:
    if (name := _one_value(options, "encoding", role)) is None:
        return None
    if (encoding := known_encoding(name)) is None:
        raise InputError(
            "encoding-unknown",
            "{--encoding} is {name!r:.80}, which is not known. Give a name such as cp1250, cp1251, "
            "shift_jis or gbk.",
            name=name,
        )
    return encoding


def crs_of(options: ReadingOptions, role: str) -> CRS | None:
    if (text := _one_value(options, "crs", role)) is None:
        return None
    if (crs := map_system(text)) is None:
        raise InputError(
            "crs-unknown",
            "{--crs} is {crs!r:.80}, which is no coordinate system for maps. Give its code, such "
            "as EPSG:25830.",
            crs=text,
        )
    return crs
