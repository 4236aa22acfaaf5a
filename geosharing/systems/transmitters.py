"""A ground station in the role of a transmitter."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from geosharing.geometry.plane import Plane
from geosharing.radio.emissions import Emission, spurious_limit_per_mhz
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.platforms import Platform

_ONE_TRANSMITTER = ("lon", "lat", "height_m", "azimuth_deg", "frequency_mhz", "bandwidth_mhz")


@dataclass(frozen=True, eq=False)
class Transmitter:
    kind: ClassVar[str] = "ground"

    station: GroundStation
    # Rows that share an antenna and a channel are one transmitter, with one spurious limit.
    share_of_power: float = 1.0

    @cached_property
    def bands(self) -> list[Emission]:
        whole_dbw = self.station.needed("power_dbw") - 10 * math.log10(self.share_of_power)
        spurious = spurious_limit_per_mhz(whole_dbw, self.station.needed("frequency_mhz"))
        return [Emission.of(self.station.band, self.station.mask, spurious)]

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


def transmitters_of(stations: Sequence[GroundStation]) -> list[Transmitter]:
    def antenna_and_channel(station: GroundStation) -> tuple[object, ...]:
        return tuple(getattr(station, name) for name in _ONE_TRANSMITTER)

    whole_w: dict[object, float] = defaultdict(float)
    powers_w = [10 ** (station.needed("power_dbw") / 10) for station in stations]
    keys = list(map(antenna_and_channel, stations))
    for key, power_w in zip(keys, powers_w, strict=True):
        whole_w[key] += power_w
    return [
        Transmitter(station, power_w / whole_w[key])
        for station, key, power_w in zip(stations, keys, powers_w, strict=True)
    ]
