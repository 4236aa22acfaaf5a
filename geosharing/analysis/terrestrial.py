"""The loss between stations on the ground, by whichever method the options ask for."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from shapely import Geometry

from geosharing import journal
from geosharing.analysis.places import Cells, Places, Rays, Sites
from geosharing.arrays import Floats, Values
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.options.base import warn_if_given
from geosharing.options.common import PathOptions, PropagationOptions
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.gases import specific_attenuation_db_km
from geosharing.propagation.least_loss import least_loss_db
from geosharing.propagation.p452 import Conditions
from geosharing.propagation.p452.conditions import DEFAULT_DELTA_N, DEFAULT_N0
from geosharing.propagation.terminal_clutter import terminal_clutter_db
from geosharing.systems.stations import GroundStation
from geosharing.terrain.climate import RefractivityMaps
from geosharing.terrain.clutter import load_clutter
from geosharing.terrain.heights import Lattice, sea_level
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.losses import Losses, map_losses, path_losses, radial_losses
from geosharing.terrain.shadow import Ground

SMOOTH_STEP_M = 200.0
_NO_SCATTER_DB = 999.0


@dataclass(frozen=True, eq=False)
class Terrestrial:
    options: PropagationOptions
    time_percent: float
    maps: RefractivityMaps | None = None
    ground: Ground = Ground()  # noqa: RUF009  (it is frozen)
    landscape: Landscape | None = None

    @classmethod
    def of(cls, options: PropagationOptions) -> "Terrestrial":
        """The method and its climate, not yet over any ground."""
        maps = None
        if isinstance(options, PathOptions) and options.refractivity_maps:
            maps = RefractivityMaps.open(Path(options.refractivity_maps).expanduser())
        elif options.propagation == "p452" and None in (options.delta_n, options.n0):
            journal.warn(
                f"P.452 ran with ΔN = {_given(options.delta_n, DEFAULT_DELTA_N):g} and N0 = "
                f"{_given(options.n0, DEFAULT_N0):g}, for a temperate climate. Give --delta-n and "
                "--n0 for your region, or --refractivity-maps."
            )
        if options.propagation == "free-space":
            warn_if_given(options, "time_percent", "delta_n", "n0", "refractivity_maps", "clutter")
        elif maps is None:
            journal.resolve("delta_n", _given(options.delta_n, DEFAULT_DELTA_N))
            journal.resolve("n0", _given(options.n0, DEFAULT_N0))
        return cls(options, options.time_percent, maps)

    @property
    def is_free_space(self) -> bool:
        return self.options.propagation == "free-space"

    def over(self, ground: Ground, plane: Plane, area: Geometry) -> "Terrestrial":
        """For paths that stay within `area`, a shape in the plane."""
        options, clutter = self.options, None
        if self.is_free_space:
            return replace(self, ground=ground)
        if isinstance(options, PathOptions) and options.clutter:
            paths = [Path(each).expanduser() for each in options.clutter]
            spacing_m = ground.step_m or SMOOTH_STEP_M
            clutter = load_clutter(paths, options.clutter_kind, plane, area, spacing_m)
        landscape = Landscape.over(plane, area, ground.heights or sea_level(), clutter)
        return replace(self, ground=ground, landscape=landscape)

    def over_smooth(self, zone: int) -> "Terrestrial":
        """Over a smooth Earth that lies all in one radio-climatic zone."""
        zones = Lattice(np.full((2, 2), zone, np.float32), -360.0, 90.0, 720.0, 180.0)
        landscape = Landscape(sea_level(), zones, sea_level(), False)
        return replace(self, ground=Ground(), landscape=landscape)

    def at_time(self, time_percent: float | None) -> "Terrestrial":
        return replace(self, time_percent=time_percent or self.time_percent)

    @property
    def step_m(self) -> float:
        return self.ground.step_m or getattr(self.options, "profile_step_m", 0) or SMOOTH_STEP_M

    def conditions(self, transmitter: GroundStation, site: Site) -> Conditions:
        """The climate is that at `site`, which the maps' 1.5° cells cannot tell from mid-path."""
        delta_n, n0 = self.maps.at(*site[:2]) if self.maps else (DEFAULT_DELTA_N, DEFAULT_N0)
        frequency_mhz = transmitter.needed("frequency_mhz")
        if frequency_mhz > 50_000:
            raise transmitter.refuse("P.452-18 ends at 50 GHz; use --propagation free-space")
        return Conditions(
            frequency_mhz,
            self.time_percent,
            transmitter.polarization,
            _given(self.options.delta_n, delta_n),
            _given(self.options.n0, n0),
            gases=not self.options.no_gases,
        )

    def clutter_db(self, transmitter_height_m: Values) -> Floats:
        """A loss on top of that of `losses`."""
        return terminal_clutter_db(self.options.terminal_clutter, transmitter_height_m)

    def least_loss_db(self, transmitter: GroundStation, site: Site, distance_m: Values) -> Floats:
        """No ground could bring `losses` below this."""
        if self.is_free_space:
            return self._free_space_db(transmitter, distance_m)
        return least_loss_db(distance_m, self.conditions(transmitter, site))

    def losses(self, transmitter: GroundStation, site: Site, places: Places) -> Losses:
        """Between `site` and each place, on the transmitter's frequency and polarisation."""
        if self.is_free_space:
            return self._in_free_space(transmitter, site, places)
        assert self.landscape
        if min(site.height_m, np.min(places.height_m, initial=np.inf)) < 1:
            journal.warn(
                "An antenna is less than 1 m above the ground, where P.452 gives far more loss "
                "than at a real height. If 0 stands for unknown, give the height."
            )
        start, rest = (self.landscape, site), (self.conditions(transmitter, site), self.step_m)
        if isinstance(places, Cells):
            if places.sketch:
                rest = rest[0], max(self.step_m, min(places.grid.resolution_m / 4, SMOOTH_STEP_M))
            found = map_losses(
                *start, places.grid, float(places.height_m), *rest, sketch=places.sketch
            )
        elif isinstance(places, Rays) and places.are_even_from(*site[:2]):
            rays = places.azimuth_deg, float(places.distance_m[-1]), float(places.height_m)
            step_m = float(places.distance_m[0])
            found = radial_losses(
                self.landscape, site, *rays, rest[0], step_m, "Following the azimuths"
            )
        else:
            sites = places if isinstance(places, Sites) else places.sites(slice(0, places.count))
            found = path_losses(*start, *sites.lonlat_deg, sites.height_m, *rest)
        return Losses(*(values.ravel() for values in vars(found).values()))

    def _free_space_db(self, transmitter: GroundStation, range_m: Values) -> Floats:
        """Eq. (3) of SF.1486; Ls and Latm in eq. (3) of F.1609."""
        frequency_mhz, range_m = transmitter.needed("frequency_mhz"), np.maximum(range_m, 1.0)
        db_km = 0.0 if self.options.no_gases else specific_attenuation_db_km(frequency_mhz)
        return free_space_loss_db(range_m, frequency_mhz) + db_km * range_m / 1000

    def _in_free_space(self, transmitter: GroundStation, site: Site, places: Places) -> Losses:
        """As in those Recommendations the Earth is flat, so stations of one height look level."""
        here = Sites.at(self.ground, *site[:3])
        table = np.empty((8, places.count), np.float32)
        for batch in places.batches():
            there = places.sites(batch)
            azimuth_deg, back_deg, distance_m = earth.both_bearings(*site[:2], *there.lonlat_deg)
            rise_m = there.altitude_m - here.altitude_m
            up_deg = np.degrees(np.arctan2(rise_m, distance_m))
            table[:5, batch] = distance_m, azimuth_deg, back_deg, up_deg, -up_deg
            table[5, batch] = _NO_SCATTER_DB
            table[6:, batch] = self._free_space_db(transmitter, np.hypot(distance_m, rise_m))
        return Losses(*table)


def _given(value: float | None, default: float) -> float:
    return default if value is None else value


def site_of(station: GroundStation, receives: bool = False) -> Site:
    return Site(station.lon, station.lat, station.height_m, receives)
