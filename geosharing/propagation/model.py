"""What the studies ask of a model of the loss between two stations on the ground."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from geosharing.arrays import Floats, Ints, Values, groups_of
from geosharing.errors import Words
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.messages import Message
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.terrain.landscape import Landscape, Site


class PathSetup(NamedTuple):
    """What all the paths of one calculation share: one end, the signal, and the ground."""

    site: Site  # transmits, unless it says that it receives
    frequency_mhz: float
    polarization: str
    time_percent: float  # for which the loss may be less
    landscape: Landscape
    profile_step_m: float


class Antennas(NamedTuple):
    """Each `height_m` above the ground."""

    lon_deg: Floats
    lat_deg: Floats
    height_m: Floats


class Discs(NamedTuple):
    """Patches of ground, as seen from the site, with antennas `height_m` above them."""

    azimuth_deg: Floats
    distance_m: Floats
    radius_m: Floats
    height_m: float


class DiscBounds(NamedTuple):
    """What holds for the path from a transmitter to any antenna of each disc."""

    least_loss_db: Floats
    lowest_deg: Floats  # of `Losses.elevation_deg`
    highest_deg: Floats
    lowest_back_deg: Floats


@dataclass(frozen=True)
class Losses:
    """Float32 arrays with a value for each target. Indexing it indexes them all.

    Elevations are those of the ray to the bare ground's horizon, or of the direct ray on a
    line-of-sight path. "Back" is at the target, towards the site.
    """

    distance_m: Floats
    azimuth_deg: Floats
    back_azimuth_deg: Floats
    elevation_deg: Floats
    back_elevation_deg: Floats
    basic_db: Floats  # of the mechanisms that do not depend on the antennas

    def loss_db(self, total_gain_dbi: Values = 0.0) -> Floats:
        """The basic loss, given the sum of both antennas' gains along those two rays."""
        return self.basic_db

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(self)))

    def flattened(self) -> Self:
        return type(self)(*(getattr(self, field.name).ravel() for field in fields(self)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*map(np.concatenate, columns))


class PathObstacles(NamedTuple):
    """What each path owes to terrain and clutter, and how far from each end the obstacles begin.

    The loss is that beyond the same path over bare ground, levelled to its lowest point.
    """

    loss_db: Floats
    from_site_m: Floats
    from_target_m: Floats

    @classmethod
    def unplaced(cls, count: int, loss_db: float) -> "PathObstacles":
        return cls(np.full(count, loss_db), np.full(count, np.nan), np.full(count, np.nan))


class PathDetail(NamedTuple):
    """One path taken apart, for the study `path-profile`."""

    profile: pd.DataFrame  # as `cut_profile` gives it
    values: dict[str, Any]  # the model's intermediate results, by column
    mechanisms: list[tuple[Message, float]]  # each with its loss in dB
    earth_radius_m: float  # effective
    horizons_km: list[float]  # from the site; none on a line-of-sight path


@dataclass(frozen=True)
class PropagationModel(ABC):
    """A subclass states its range, and writes `to_points` and `least_loss_db`.

    Radials and maps follow from `to_points`. A model overrides them if it has a quicker way.
    """

    title: ClassVar[Words]
    frequency_range_mhz: ClassVar[tuple[float, float]] = (0.0, math.inf)
    time_range_percent: ClassVar[tuple[float, float]] = (0.0, 100.0)
    uses_profile: ClassVar[bool] = True  # the clutter and the climatic zones along a path
    uses_climate: ClassVar[bool] = True  # the time percentage, the worst month, ΔN and N0
    uses_locations: ClassVar[bool] = False  # the location percentage

    atmosphere: Atmosphere
    location_percent: float = 50.0  # of the places around a receiver, at which the loss is less

    @abstractmethod
    def to_points(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Values
    ) -> Losses:
        """To antennas anywhere, `height_m` above the ground."""

    @abstractmethod
    def least_loss_db(self, setup: PathSetup, distance_m: Values) -> Floats:
        """A loss that no ground could undercut at this distance, or beyond it.

        Searches leave out whatever this shows to be harmless, so it must never be too high.
        """

    def for_any_receiver(self) -> Self:
        """For a bound, whose one antenna stands for receivers among any clutter, on land or sea."""
        return self

    def to_carriers(
        self,
        setups: Sequence[PathSetup],
        antennas: Antennas,
        antenna: Ints,
        signal: Ints,
        of_many: bool,
    ) -> Losses:
        """For each pair of an `antenna` and a `signal`, which number `antennas` and `setups`.

        The setups differ only in frequency and polarisation. If the pairs are `of_many`, a quicker
        way is worth the time that it takes to compile.
        """
        groups = groups_of(signal)
        parts = [
            self.to_points(setups[signal[own[0]]], *(each[antenna[own]] for each in antennas))
            for own in groups
        ]
        return parts[0].joined(parts)[np.argsort(np.concatenate(groups))]

    def to_discs(self, setup: PathSetup, discs: Discs) -> DiscBounds:
        """Searches rely on these bounds too. A model that knows of shadows can tighten them."""
        loss_db = self.least_loss_db(setup, np.maximum(discs.distance_m - discs.radius_m, 0))
        up_deg = np.full(len(loss_db), 90.0)
        return DiscBounds(loss_db, -up_deg, up_deg, -up_deg)

    def along_radials(
        self, setup: PathSetup, azimuth_deg: Floats, distance_m: Floats, height_m: float
    ) -> Losses:
        """Radial by radial, to the distances of one step, two steps and so on."""
        lon, lat = earth.travel(*setup.site[:2], azimuth_deg[:, None], distance_m)
        return self.to_points(setup, lon.ravel(), lat.ravel(), height_m)

    def on_rays(
        self,
        setup: PathSetup,
        azimuth_deg: Floats,
        distance_m: Floats,
        height_m: Floats,
        or_lower: bool,
    ) -> Losses:
        """To antennas at these azimuths and distances, where many share an azimuth.

        With `or_lower`, each loss must also hold for a lower antenna. A model in which that can
        lose less overrides this.
        """
        lon, lat = earth.travel(*setup.site[:2], azimuth_deg, distance_m)
        return self.to_points(setup, lon, lat, height_m)

    def on_map(self, setup: PathSetup, grid: Grid, height_m: float) -> Losses:
        """To every cell's centre, row by row."""
        centres = (earth.lonlat_deg(grid.normals(rows)) for rows in grid.strips())
        parts = [self.to_points(setup, lon, lat, height_m) for lon, lat in centres]
        return parts[0].joined(parts)

    def obstacles(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Floats
    ) -> PathObstacles:
        """On the paths of `to_points`. NaN where the model cannot tell."""
        return PathObstacles.unplaced(len(lon_deg), np.nan if self.uses_profile else 0.0)

    def detail(self, setup: PathSetup, end: Site, total_gain_dbi: float) -> PathDetail | None:
        """None if there is no more to tell than the loss."""
        return None
