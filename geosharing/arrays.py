"""Array type names, and decibels."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.integer[Any]]
Values: TypeAlias = float | Floats


def groups_of(labels: Ints) -> list[Ints]:
    """The places of each distinct label, in order."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def to_db(ratio: Values) -> Floats:
    """A power ratio in decibels; zero gives −inf."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(ratio))


def from_db(level_db: ArrayLike) -> Floats:
    """Decibels as a power ratio."""
    return np.exp(np.asarray(level_db) * 0.23025850929940458)  # ln(10)/10
