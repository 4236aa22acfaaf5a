"""ΔN and N0 from the user's copy of the maps of ITU-R P.452, which may not be redistributed."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.runtime import journal
from geosharing.terrain.heights import Lattice

_SHAPE, _STEP_DEG = (121, 241), 1.5  # from 90° N southwards, and from 0° to 360° E
_WHERE_FROM = phrase(
    "It comes with Recommendation ITU-R P.452; or give {--delta-n} and {--n0} instead."
)


@dataclass(frozen=True)
class RefractivityMaps:
    delta_n: Lattice
    n0: Lattice

    @classmethod
    def open(cls, folder: Path) -> "RefractivityMaps":
        return cls(_read(folder, "DN50.TXT", 0, 150), _read(folder, "N050.TXT", 200, 500))

    def at(self, lon_deg: float, lat_deg: float) -> tuple[float, float]:
        """ΔN and N0, bilinear. The Recommendation takes them at mid-path."""
        return float(self.delta_n.at(lon_deg, lat_deg)), float(self.n0.at(lon_deg, lat_deg))


def _read(folder: Path, name: str, least: float, most: float) -> Lattice:
    file = next((file for file in sorted(folder.glob("*")) if file.name.upper() == name), None)
    if file is None:
        raise InputError(
            "refractivity-map-missing",
            "{folder} is not a folder with {name} in it. {remedy}",
            folder=folder,
            name=name,
            remedy=_WHERE_FROM,
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # an empty file is reported below
            values = np.loadtxt(file, np.float32, encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(
            "refractivity-map-unreadable",
            "{path} is not a table of numbers ({reason}). {remedy}",
            path=file,
            reason=error,
            remedy=_WHERE_FROM,
        ) from None
    if values.shape != _SHAPE or not ((values > least) & (values < most)).all():
        raise InputError(
            "refractivity-map-wrong",
            "{path} should have {rows} rows of {columns} numbers between {least} and {most}, and "
            "does not. {remedy}",
            path=file,
            rows=_SHAPE[0],
            columns=_SHAPE[1],
            least=least,
            most=most,
            remedy=_WHERE_FROM,
        )
    journal.used_file(file)
    return Lattice(values, 0.0, 90.0, _STEP_DEG, _STEP_DEG)
