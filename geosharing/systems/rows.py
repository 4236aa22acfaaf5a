"""A row of a user's table: one model per kind of row, one field per column."""

from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, model_validator

from geosharing.errors import InputError, Words, refusal_at
from geosharing.geometry.earth import wrap_deg
from geosharing.messages.message import Message
from geosharing.systems.needs import Needs, with_all_gaps


class Row(BaseModel):
    """A row of a user's table."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)
    # Columns that say the same thing in different ways. A row that fills one side of a pair
    # takes nothing on the other side from its preset.
    alternatives: ClassVar[tuple[tuple[set[str], set[str]], ...]] = ()

    name: str
    _origin: Words = PrivateAttr("")
    _needs: Needs = PrivateAttr(())

    def refuse(
        self, code: str | Message, template: str | None = None, /, **values: Any
    ) -> InputError:
        """An error that points at this row. Its template is a clause, with no full stop."""
        problem = with_all_gaps(
            InputError(code, template, **values).message, vars(self), self._needs
        )
        return refusal_at(self._origin or self.name, problem, station=self.name)

    def needed(self, column: str) -> float:
        """A value that other studies can do without."""
        if (value := getattr(self, column)) is None:
            if getattr(self, "preset", None):
                raise self.refuse(
                    "column-missing-in-preset",
                    "{column} is missing, in its preset too; fill that column or use {--set}",
                    column=column,
                )
            raise self.refuse(
                "column-missing",
                "{column} is missing; fill that column or name a preset",
                column=column,
            )
        return float(value)

    @model_validator(mode="after")
    def _one_of_each_alternative(self) -> Self:
        given = self.model_fields_set
        for one, other in self.alternatives:
            if one & given and other & given:
                raise InputError(
                    "alternatives-both-given",
                    "{first} and {second} are both given; keep only one",
                    first=min(one & given),
                    second=min(other & given),
                )
        return self


class Place(Row):
    lon: float = Field(ge=-180, le=360)
    lat: float = Field(ge=-90, le=90)

    @model_validator(mode="after")
    def _east_or_west(self) -> Self:
        if self.lon > 180:
            object.__setattr__(self, "lon", float(wrap_deg(self.lon)))
        return self


class Adjustable(Place):
    """Something whose power `back-off` may cut."""

    weight: float | None = Field(None, ge=1e-3, le=1e6)
    max_back_off_db: float | None = Field(None, ge=0, le=200)


class Candidate(Place):
    """A site where a receiver might go."""

    height_m: float | None = Field(None, ge=0, le=2000)
