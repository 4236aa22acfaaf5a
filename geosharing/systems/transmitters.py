"""A ground station in the role of a transmitter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from geosharing.geometry.plane import Plane
from geosharing.radio.spectrum import Band
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import GroundStation


@dataclass(frozen=True, eq=False)
class Transmitter:
    kind: ClassVar[str] = "ground"

    station: GroundStation

    @cached_property
    def bands(self) -> list[Band]:
        return [self.station.band]

    @cached_property
    def plane(self) -> Plane:
        return Plane(self.station.lon, self.station.lat)

    def band_power_dbw(self, band: int) -> float:
        return self.station.needed("power_dbw")

    @property
    def fed_dbw(self) -> float:
        """The power that reaches the antenna."""
        return self.station.needed("power_dbw") - self.station.feeder_loss_db

    @property
    def peak_eirp_dbw(self) -> float:
        """No direction gets more."""
        sectors_db = 10 * math.log10(self.station.sector_count)
        return self.fed_dbw + self.station.antenna.peak_dbi + sectors_db


Emitter = Platform | Transmitter


def platforms_in(emitters: Sequence[Emitter]) -> list[Platform]:
    return [each for each in emitters if isinstance(each, Platform)]
