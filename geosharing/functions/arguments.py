"""The forms that a study's arguments may take."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, TypeVar

from pandas import DataFrame

_Value = TypeVar("_Value")

OneOrMany: TypeAlias = _Value | Sequence[_Value]
FilePath: TypeAlias = str | PathLike[str]
# A file, "FILE|layername=NAME" or a (Geo)DataFrame; for one station, also a preset's name.
Table: TypeAlias = FilePath | DataFrame
# A file, or what it would hold; for a limit, also its name.
Definition: TypeAlias = FilePath | DataFrame | dict[str, Any]
# "height_m=30" or {"height_m": 30}
Setting: TypeAlias = str | dict[str, Any]
