"""The paths of a search, which asks about a few places at a time, for sector after sector."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats
from geosharing.propagation.model import Antennas, DiscBounds, Discs, Losses
from geosharing.runtime.keeping import kept
from geosharing.systems.ground_stations import GroundStation
from geosharing.terrain.landscape import Site

T = TypeVar("T")


def path_key(station: GroundStation) -> tuple[object, ...]:
    """Stations with the same key have the same losses, as the sectors of a mast do."""
    return *site_of(station), station.frequency_mhz, station.path_polarization


@dataclass(frozen=True, eq=False)
class SearchPaths(TerrestrialPaths):
    """It keeps its latest answer, for the next station with the same `path_key`."""

    @classmethod
    def of(cls, paths: TerrestrialPaths) -> "SearchPaths":
        return cls(**{each.name: getattr(paths, each.name) for each in fields(paths)})

    def losses(self, transmitter: GroundStation, site: Site, places: Places) -> Losses:
        def work() -> Losses:
            if not (isinstance(places, Sites) and places.count):
                return TerrestrialPaths.losses(self, transmitter, site, places)
            antennas = Antennas(*places.lonlat_deg, np.zeros(places.count) + places.height_m)
            pairs = np.arange(places.count), np.zeros(places.count, int)
            setups, of_many = [self._setup(transmitter, site)], True
            return kept(self.model.to_carriers, setups, antennas, *pairs, of_many)

        return self._shared(work, transmitter, site, places)

    def on_rays(
        self,
        transmitter: GroundStation,
        antennas: tuple[Floats, Floats, Floats],
        step_m: float,
        or_lower: bool,
    ) -> Losses:
        return self._shared(
            lambda: TerrestrialPaths.on_rays(self, transmitter, antennas, step_m, or_lower),
            transmitter,
            *(each.tobytes() for each in antennas),
            step_m,
            or_lower,
        )

    def to_discs(self, transmitter: GroundStation, discs: Discs) -> DiscBounds:
        return self._shared(
            lambda: TerrestrialPaths.to_discs(self, transmitter, discs),
            transmitter,
            *(np.asarray(each).tobytes() for each in discs),
        )

    def _shared(self, work: Callable[[], T], transmitter: GroundStation, *question: object) -> T:
        key, latest = (path_key(transmitter), *question), self._latest
        if latest.get("key") != key:
            latest.clear()  # before the next map is made
            latest.update(answer=work(), key=key)
        return latest["answer"]

    @cached_property
    def _latest(self) -> dict[str, Any]:
        return {}
