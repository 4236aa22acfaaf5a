"""The loss between stations on the ground: a propagation model, over a study's ground."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from shapely import Geometry

from geosharing.analysis.scenario.places import Cells, Places, Rays, Sites
from geosharing.analysis.scenario.shared_rays import on_shared_rays
from geosharing.arrays import Floats, Ints, Values
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.messages import Keyword
from geosharing.propagation.model import (
    Antennas,
    DiscBounds,
    Discs,
    Losses,
    PathDetail,
    PathObstacles,
    PathSetup,
    PropagationModel,
)
from geosharing.propagation.registry import first_model_for
from geosharing.propagation.terminal_clutter import terminal_clutter_db
from geosharing.runtime.by_item import kept_by_item
from geosharing.runtime.keeping import is_on, kept
from geosharing.systems.ground_stations import GroundStation
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.heights import sea_level
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.shadow import Ground

_SMOOTH_STEP_M = 200.0


@dataclass(frozen=True, eq=False)
class TerrestrialPaths:
    """A propagation model with its time percentage, terminal clutter and ground.

    It starts on the smooth Earth. `Environment.terrestrial_over` puts it on real ground.
    """

    model: PropagationModel
    time_percent: float
    terminal_clutter: str = "none"
    profile_step_m: float | None = None  # the user's own
    ground: Ground = field(default_factory=Ground)
    landscape: Landscape = field(default_factory=Landscape.bare)

    def over(
        self, ground: Ground, plane: Plane, area: Geometry, clutter: Clutter | None
    ) -> "TerrestrialPaths":
        """For paths that stay within `area`, a shape in the plane."""
        if not self.model.uses_profile:
            return replace(self, ground=ground, landscape=Landscape.bare(ground.heights))
        cover = clutter.load(plane, area, ground.step_m or _SMOOTH_STEP_M) if clutter else None
        landscape = Landscape.over(plane, area, ground.heights or sea_level(), cover)
        return replace(self, ground=ground, landscape=landscape)

    def over_smooth(self, zone: int) -> "TerrestrialPaths":
        """Over a smooth Earth that lies all in one radio-climatic zone."""
        return replace(self, ground=Ground(), landscape=Landscape.bare(zone=zone))

    def at_time(self, time_percent: float | None) -> "TerrestrialPaths":
        return replace(self, time_percent=time_percent or self.time_percent)

    @property
    def step_m(self) -> float:
        return self.ground.step_m or self.profile_step_m or _SMOOTH_STEP_M

    def clutter_db(self, transmitter_height_m: Values) -> Floats:
        """A loss on top of that of `losses`."""
        return terminal_clutter_db(self.terminal_clutter, transmitter_height_m)

    def losses(self, transmitter: GroundStation, site: Site, places: Places) -> Losses:
        """Between `site` and each place, on the transmitter's frequency and polarisation."""
        model, setup = self.model, self._setup(transmitter, site)
        if isinstance(places, Cells):
            return kept(model.on_map, setup, places.grid, float(places.height_m))
        if isinstance(places, Rays) and places.are_even_from(*site[:2]):
            radials = places.azimuth_deg, places.distance_m
            return kept(model.along_radials, setup, *radials, float(places.height_m))
        sites = places if isinstance(places, Sites) else places.sites(slice(0, places.count))
        return _to_points(model, setup, *sites.lonlat_deg, sites.height_m)

    def losses_by_carrier(
        self,
        transmitters: Sequence[GroundStation],
        site: Site,
        antennas: Antennas,
        antenna: Ints,
        signal: Ints,
        of_many: bool,
    ) -> Losses:
        """Between `site` and each `antenna`, on the `signal` of one of the transmitters."""
        setups = [self._setup(each, site) for each in transmitters]
        return self.model.to_carriers(setups, antennas, antenna, signal, of_many)

    def losses_near(
        self, transmitter: GroundStation, site: Site, places: Sites, within_m: float
    ) -> Losses:
        """As `losses`, but far quicker for many places: a path may pass `within_m` beside its own.

        The places keep their altitudes, whatever ground they were put on.
        """
        return on_shared_rays(
            self.model, self._setup(transmitter, site), self.ground, places, within_m
        )

    def basis(self, transmitter: GroundStation, site: Site) -> tuple[object, ...]:
        """All that the losses from this site depend on, but for their other ends."""
        return self.model, self._setup(transmitter, site), self.ground

    def on_rays(
        self,
        transmitter: GroundStation,
        antennas: tuple[Floats, Floats, Floats],
        step_m: float,
        or_lower: bool,
    ) -> Losses:
        """To `antennas`: their azimuths, distances and heights. Those on one ray cost little."""
        setup = self._setup(transmitter, site_of(transmitter))._replace(profile_step_m=step_m)
        return kept(self.model.on_rays, setup, *antennas, or_lower)

    def to_discs(self, transmitter: GroundStation, discs: Discs) -> DiscBounds:
        return kept(self.model.to_discs, self._setup(transmitter, site_of(transmitter)), discs)

    def least_loss_db(self, transmitter: GroundStation, site: Site, distance_m: Values) -> Floats:
        """No ground could bring `losses` below this."""
        return self.model.least_loss_db(self._setup(transmitter, site), distance_m)

    def obstacles(
        self,
        transmitter: GroundStation,
        site: Site,
        lon_deg: Floats,
        lat_deg: Floats,
        height_m: Floats,
    ) -> PathObstacles:
        """From transmitters like this one at these places, with their terminal clutter."""
        found = PathObstacles.unplaced(len(lon_deg), 0.0)
        if self.ground.heights or self.landscape.cluttered:
            setup = self._setup(transmitter, site)
            found = kept(self.model.obstacles, setup, lon_deg, lat_deg, height_m)
        terminal_db = np.maximum(self.clutter_db(height_m), 0)
        at_terminal = terminal_db > found.loss_db
        return PathObstacles(
            found.loss_db + terminal_db,
            np.where(at_terminal, earth.bearing(*site[:2], lon_deg, lat_deg)[1], found.from_site_m),
            np.where(at_terminal, 0, found.from_target_m),
        )

    def detail(
        self, transmitter: GroundStation, end: Site, total_gain_dbi: float
    ) -> PathDetail | None:
        return self.model.detail(
            self._setup(transmitter, site_of(transmitter)), end, total_gain_dbi
        )

    def check(self, transmitter: GroundStation) -> None:
        """Refuse now a frequency or a time percentage that the model would refuse later."""
        self._setup(transmitter, site_of(transmitter))

    def _setup(self, transmitter: GroundStation, site: Site) -> PathSetup:
        model, frequency_mhz = self.model, transmitter.needed("frequency_mhz")
        low_mhz, high_mhz = model.frequency_range_mhz
        if not low_mhz <= frequency_mhz <= high_mhz:
            raise transmitter.refuse(
                "frequency-beyond-model",
                "{model} holds from {low_mhz:g} MHz and ends at {high_ghz:g} GHz; use {other}",
                other=Keyword(f"propagation={first_model_for(frequency_mhz)}"),
                model=model.title,
                low_mhz=low_mhz,
                high_ghz=high_mhz / 1000,
            )
        least, most = model.time_range_percent
        if not least <= self.time_percent <= most:
            raise InputError(
                "time-beyond-model",
                "{model} holds for {least:g} to {most:g} % of the time, not {percent:g} %. "
                "Choose another {--propagation}.",
                model=model.title,
                least=least,
                most=most,
                percent=self.time_percent,
            )
        signal = frequency_mhz, transmitter.path_polarization, self.time_percent
        return PathSetup(site, *signal, self.landscape, self.step_m)


def _to_points(
    model: PropagationModel, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Values
) -> Losses:
    """A workspace keeps each path by itself, since the next search may ask for only some."""
    if not (is_on() and model.uses_profile and np.ndim(lon_deg) == 1):
        return model.to_points(setup, lon_deg, lat_deg, height_m)
    ends = np.stack(np.broadcast_arrays(lon_deg, lat_deg, height_m), axis=1, dtype=float)

    def work(packed: np.ndarray) -> Losses:
        return model.to_points(setup, *packed.view(float).reshape(-1, 3).T.copy())

    return kept_by_item((model.to_points, setup), ends.view("S24").ravel(), work, joined)


def joined(parts: list[Losses]) -> Losses:
    return parts[0].joined(parts)


def site_of(station: GroundStation, receives: bool = False) -> Site:
    return Site(station.lon, station.lat, station.height_m, receives)
