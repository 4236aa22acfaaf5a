"""The clear-air method as a study's propagation model."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry.grid import Grid
from geosharing.messages import phrase
from geosharing.propagation.clear_air.conditions import Conditions
from geosharing.propagation.clear_air.many_paths import many_path_losses
from geosharing.propagation.clear_air.obstacles import path_obstacles
from geosharing.propagation.clear_air.over_terrain import (
    map_losses,
    path_losses,
    radial_losses,
    ray_losses,
)
from geosharing.propagation.clear_air.path import profile_loss
from geosharing.propagation.clear_air.profile_table import read_profile
from geosharing.propagation.clear_air.screened_loss import screened_bounds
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
from geosharing.propagation.worst_month import annual_percent
from geosharing.runtime import journal
from geosharing.terrain.landscape import Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg


class ClearAirModel(PropagationModel):
    """A subclass states its range, and writes `least_loss_db` and these two methods."""

    @abstractmethod
    def _conditions(self, setup: PathSetup) -> Conditions:
        """The climate is that at the site, which the maps' 1.5° cells cannot tell from mid-path."""

    @abstractmethod
    def _check_lowest_antenna(self, height_m: float) -> None: ...

    def to_points(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Values
    ) -> Losses:
        self._check_heights(setup, height_m)
        targets = lon_deg, lat_deg, height_m
        return path_losses(
            setup.landscape, setup.site, *targets, self._conditions(setup), setup.profile_step_m
        )

    def to_carriers(
        self,
        setups: Sequence[PathSetup],
        antennas: Antennas,
        antenna: Ints,
        signal: Ints,
        of_many: bool,
    ) -> Losses:
        if not of_many:
            return super().to_carriers(setups, antennas, antenna, signal, of_many)
        first, signals = setups[0], [self._conditions(each) for each in setups]
        self._check_heights(first, antennas.height_m)
        return many_path_losses(
            first.landscape, first.site, antennas, signals, antenna, signal, first.profile_step_m
        )

    def to_discs(self, setup: PathSetup, discs: Discs) -> DiscBounds:
        return screened_bounds(setup, discs, self._conditions(setup))

    def along_radials(
        self, setup: PathSetup, azimuth_deg: Floats, distance_m: Floats, height_m: float
    ) -> Losses:
        self._check_heights(setup, height_m)
        radials, step_m = (azimuth_deg, float(distance_m[-1]), height_m), float(distance_m[0])
        return radial_losses(
            setup.landscape,
            setup.site,
            *radials,
            self._conditions(setup),
            step_m,
            phrase("Following the azimuths"),
        ).flattened()

    def on_rays(
        self,
        setup: PathSetup,
        azimuth_deg: Floats,
        distance_m: Floats,
        height_m: Floats,
        or_lower: bool,
    ) -> Losses:
        self._check_heights(setup, height_m)
        targets = azimuth_deg, distance_m, height_m
        model = self.for_any_receiver() if or_lower else self
        return ray_losses(
            setup.landscape,
            setup.site,
            *targets,
            model._conditions(setup),
            setup.profile_step_m,
            or_lower,
        )

    def on_map(self, setup: PathSetup, grid: Grid, height_m: float) -> Losses:
        self._check_heights(setup, height_m)
        step_m, conditions = setup.profile_step_m, self._conditions(setup)
        return map_losses(
            setup.landscape, setup.site, grid, height_m, conditions, step_m
        ).flattened()

    def obstacles(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Floats
    ) -> PathObstacles:
        return path_obstacles(setup, lon_deg, lat_deg, height_m, self._conditions(setup))

    def detail(self, setup: PathSetup, end: Site, total_gain_dbi: float) -> PathDetail:
        profile = cut_profile(setup.landscape, setup.site, end, setup.profile_step_m)
        heights_m, latitude_deg = (setup.site.height_m, end.height_m), middle_latitude_deg(profile)
        conditions = self._conditions(setup)
        points = read_profile(profile, conditions.longest_path_km)
        loss = profile_loss(points, conditions, heights_m, latitude_deg, total_gain_dbi)
        mechanisms = [
            (phrase("free space"), loss.free_space_db),
            (phrase("line of sight"), loss.line_of_sight_db),
            (phrase("diffraction"), loss.diffraction_db),
            (phrase("troposcatter"), loss.troposcatter_db),
            (phrase("ducting"), loss.ducting_db),
        ]
        horizons_km = [loss.tx_horizon_km, loss.distance_km - loss.rx_horizon_km]
        return PathDetail(
            profile,
            asdict(loss),
            mechanisms,
            1000 * loss.earth_radius_km,
            horizons_km if loss.trans_horizon else [],
        )

    def _check_heights(self, setup: PathSetup, height_m: Values) -> None:
        self._check_lowest_antenna(np.asarray(height_m, float).min(initial=setup.site.height_m))

    def _annual_percents(self, setup: PathSetup) -> list[float]:
        """The shares of the year that the time percentage comes to, over land and over sea."""
        percent, latitude_deg = float(setup.time_percent), float(setup.site.lat_deg)
        if not self.atmosphere.worst_month:
            return [percent, percent]
        return [annual_percent(percent, sea, latitude_deg) for sea in (0.0, 1.0)]

    def _warn_if_too_rare(self, setup: PathSetup) -> None:
        """Stopping at the least percentage would give too much loss, so the method carries on."""
        if min(self._annual_percents(setup)) < (least := self.time_range_percent[0]):
            journal.warn(
                "worst-month-beyond-model",
                "{percent:g} % of the worst month can be less than {least:g} % of the year, where "
                "{model} ends. Its formulas were carried on beyond that, which gives less loss "
                "than at {least:g} %.",
                percent=float(setup.time_percent),
                model=self.title,
                least=least,
            )
