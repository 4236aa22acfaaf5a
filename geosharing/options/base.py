"""How an option is declared, and how the doors read a declaration."""

import types
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Self, Union, get_args, get_origin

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
REQUIRED: Any = ...


def option(
    default: Any,
    help: str,
    refers: Refers | None = None,
    advanced: bool = False,
    choices: Callable[[], tuple[str, ...]] | None = None,
    **bounds: Any,
) -> Any:
    """Declare an option. `bounds` are pydantic's ge, gt, le and lt.

    `choices` is for a list that a registry holds; a fixed list is a `Literal`.
    """
    extra: dict[str, Any] = {"refers": refers, "advanced": advanced, "choices": choices}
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
    advanced: bool

    @property
    def is_reference(self) -> bool:
        return self.type in get_args(Refers)


class StudyOptions(BaseModel):
    """The base of every declaration. A subclass's docstring is the study's help."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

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
        """The options in the order to show them: inputs, the study's own, then rare ones."""
        options = [_described(cls, name) for name in cls.model_fields]
        return sorted(options, key=lambda o: (o.advanced, not o.required, not o.is_reference))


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


def _described(model: type[StudyOptions], name: str) -> Option:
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
        advanced=extra["advanced"],
    )
