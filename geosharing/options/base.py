"""How an option is declared, and how the doors read a declaration."""

import types
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from geosharing.errors import InputError, bounds_of, explained
from geosharing.messages import Keyword
from geosharing.runtime import journal

# What a value that is not a plain number, word or flag refers to.
#   points, polygons, features, table: a file, `file|layername=x`, or a (Geo)DataFrame
#   station: a preset's name, or a table of one row
#   limit: a limit's name, a file, or the limit's own fields
#   rasters: a raster file or a folder of them
#   file: a file, or in a study file its content as a table
Refers = Literal[
    "points", "polygons", "features", "table", "station", "limit", "rasters", "file", "folder"
]
# Which presets or limits a form lists for an option. The option itself takes any.
Offers = Literal[
    "platform",
    "transmitter",
    "protected",
    "terminal",
    "fixed",
    "rule",
    "pfd rule",
    "satellite mask",
]
REQUIRED: Any = ...


def option(
    default: Any,
    help: str,
    refers: Refers | None = None,
    rare: bool = False,
    offers: Offers | None = None,
    choices: Callable[[], tuple[str, ...]] | None = None,
    **bounds: Any,
) -> Any:
    """Declare an option. `bounds` are pydantic's ge, gt, le and lt.

    A `rare` option comes last in help and in forms.
    `choices` is for a list that a registry holds; a fixed list is a `Literal`.
    """
    extra: dict[str, Any] = {"refers": refers, "rare": rare, "offers": offers, "choices": choices}
    return Field(default, description=help, json_schema_extra=extra, **bounds)


@dataclass(frozen=True)
class Option:
    """An option in plain data."""

    name: str
    help: str
    type: str  # number, integer, flag, choice, text, or one of `Refers`
    many: bool
    required: bool
    default: Any
    choices: tuple[str, ...]
    bounds: dict[str, float]
    rare: bool
    offers: Offers | None
    advanced: bool  # not among those that the study asks for first
    one_of: tuple[tuple[str, ...], ...]  # if it is needed or others are: each way to meet the need

    @property
    def is_reference(self) -> bool:
        return self.type in get_args(Refers)


class StudyOptions(BaseModel):
    """The base of every declaration. A subclass's docstring is the study's help."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    # What a form shows before Advanced, in that order. A tuple holds alternatives, of which one is
    # needed; names in one text go together.
    asks_first: ClassVar[tuple[str | tuple[str, ...], ...]] = ()

    @classmethod
    def checked(cls, values: dict[str, Any]) -> "StudyOptions":
        try:
            return cls(**values)
        except ValidationError as error:
            problem = explained(error, cls, are_options=True)
            raise InputError("bad-options", "{problem}.", problem=problem) from None

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, values: dict[str, Any]) -> dict[str, Any]:
        """None means "not given", and one value will do for a repeatable option."""
        many = {each.name for each in cls.described() if each.many}
        return {
            name: [value] if name in many and not isinstance(value, list | tuple) else value
            for name, value in values.items()
            if value is not None
        }

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        """An empty path, as from an unset shell variable, would mean the current folder."""
        for each in self.described():
            given = getattr(self, each.name)
            values = given if each.many else [given]
            if each.is_reference and any(isinstance(v, str) and not v.strip() for v in values):
                raise InputError(
                    "option-empty",
                    "{option} is empty; give it a value or leave it out",
                    option=Keyword(each.name),
                )
        return self

    @classmethod
    def summary(cls) -> str:
        return (cls.__doc__ or "").strip().partition("\n")[0]

    @classmethod
    def described(cls) -> list[Option]:
        """The options in the order to show them: those asked first, inputs, then rare ones last."""
        first: dict[str, tuple[tuple[str, ...], ...]] = {}
        for entry in cls.asks_first:
            if isinstance(entry, str):
                first[entry] = ()
            else:
                ways = tuple(tuple(way.split()) for way in entry)
                first |= {name: ways for way in ways for name in way}
        rest = (_described(cls, name, True, ()) for name in cls.model_fields if name not in first)
        return [
            *(_described(cls, name, False, ways) for name, ways in first.items()),
            *sorted(rest, key=lambda o: (o.rare, not o.required, not o.is_reference)),
        ]


def warn_if_given(options: StudyOptions, *names: str) -> None:
    """Of options that cannot bear on this run."""
    fields = type(options).model_fields
    given = [n for n in names if n in fields and getattr(options, n) != fields[n].default]
    if idle := [Keyword(name) for name in given]:
        journal.warn(
            "options-without-effect",
            "These options had no effect here: {options:99}.",
            options=idle,
        )


def _described(
    model: type[StudyOptions], name: str, advanced: bool, one_of: tuple[tuple[str, ...], ...]
) -> Option:
    field = model.model_fields[name]
    extra: Any = field.json_schema_extra
    held: Any = field.annotation
    if get_origin(held) in (Union, types.UnionType):
        held = get_args(held)[0]
    many = get_origin(held) is list
    held = get_args(held)[0] if many else held
    held = getattr(held, "__origin__", held) if hasattr(held, "__metadata__") else held
    choices = get_args(held) if get_origin(held) is Literal else ()
    choices = extra["choices"]() if extra["choices"] else choices
    plain = {float: "number", int: "integer", bool: "flag"}.get(held, "text")
    return Option(
        name=name,
        help=field.description or "",
        type=extra["refers"] or ("choice" if choices else plain),
        many=many,
        required=field.is_required(),
        default=None if field.is_required() else field.default,
        choices=choices,
        bounds=bounds_of(model, name),
        rare=extra["rare"],
        offers=extra["offers"],
        advanced=advanced,
        one_of=one_of,
    )
