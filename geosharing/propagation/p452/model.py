"""ITU-R P.452-18 as a study's propagation model."""

from dataclasses import asdict

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.geometry.grid import Grid
from geosharing.messages import phrase
from geosharing.propagation.model import (
    Losses,
    PathDetail,
    PathObstacles,
    PathSetup,
    PropagationModel,
)
from geosharing.propagation.p452.conditions import LEAST_PERCENT, Conditions
from geosharing.propagation.p452.least_loss import least_loss_db
from geosharing.propagation.p452.obstacles import path_obstacles
from geosharing.propagation.p452.over_terrain import (
    map_losses,
    path_losses,
    radial_losses,
    ray_losses,
    scattered_losses,
)
from geosharing.propagation.p452.path import profile_loss
from geosharing.propagation.worst_month import annual_percent
from geosharing.runtime import journal
from geosharing.terrain.landscape import Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg

_COARSEST_SKETCH_STEP_M = 200.0


class P452(PropagationModel):
    title = "P.452-18"
    frequency_range_mhz = (100.0, 50_000.0)
    time_range_percent = (LEAST_PERCENT, 50.0)

    def to_points(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Values
    ) -> Losses:
        _warn_if_on_the_ground(setup.site, height_m)
        targets = lon_deg, lat_deg, height_m
        return path_losses(
            setup.landscape, setup.site, *targets, self._conditions(setup), setup.profile_step_m
        )

    def along_radials(
        self, setup: PathSetup, azimuth_deg: Floats, distance_m: Floats, height_m: float
    ) -> Losses:
        _warn_if_on_the_ground(setup.site, height_m)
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
        targets = azimuth_deg, distance_m, height_m
        return ray_losses(
            setup.landscape,
            setup.site,
            *targets,
            self._conditions(setup),
            setup.profile_step_m,
            or_lower,
        )

    def on_map(self, setup: PathSetup, grid: Grid, height_m: float, sketch: bool) -> Losses:
        _warn_if_on_the_ground(setup.site, height_m)
        step_m, conditions = setup.profile_step_m, self._conditions(setup)
        if sketch:
            step_m = max(step_m, min(grid.resolution_m / 4, _COARSEST_SKETCH_STEP_M))
        return map_losses(
            setup.landscape, setup.site, grid, height_m, conditions, step_m, sketch=sketch
        ).flattened()

    def near_points(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Floats, within_m: float
    ) -> Losses:
        targets, conditions = (lon_deg, lat_deg, height_m), self._conditions(setup)
        return scattered_losses(
            setup.landscape, setup.site, *targets, conditions, setup.profile_step_m, within_m
        )

    def least_loss_db(self, setup: PathSetup, distance_m: Values) -> Floats:
        return least_loss_db(distance_m, self._conditions(setup))

    def obstacles(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Floats
    ) -> PathObstacles:
        return path_obstacles(setup, lon_deg, lat_deg, height_m, self._conditions(setup))

    def detail(self, setup: PathSetup, end: Site, total_gain_dbi: float) -> PathDetail:
        profile = cut_profile(setup.landscape, setup.site, end, setup.profile_step_m)
        heights_m, latitude_deg = (setup.site.height_m, end.height_m), middle_latitude_deg(profile)
        loss = profile_loss(
            profile, self._conditions(setup), heights_m, latitude_deg, total_gain_dbi
        )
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

    def _conditions(self, setup: PathSetup) -> Conditions:
        """The climate is that at the site, which the maps' 1.5° cells cannot tell from mid-path."""
        air = self.atmosphere
        if air.worst_month:
            _warn_if_too_rare(setup)
        return Conditions(
            setup.frequency_mhz,
            setup.time_percent,
            setup.polarization,
            *air.refractivity_at(*setup.site[:2]),
            gases=air.gases,
            water_vapour_g_m3=air.vapour_g_m3,
            worst_month=air.worst_month,
        )


def _warn_if_too_rare(setup: PathSetup) -> None:
    """Stopping at the method's least percentage would give too much loss, so it is carried on."""
    percent, latitude_deg = float(setup.time_percent), float(setup.site.lat_deg)
    if min(annual_percent(percent, sea, latitude_deg) for sea in (0.0, 1.0)) < LEAST_PERCENT:
        journal.warn(
            "worst-month-beyond-model",
            "{percent:g} % of the worst month can be less than {least:g} % of the year, where "
            "P.452-18 ends. Its formulas were carried on beyond that, which gives less loss than "
            "at {least:g} %.",
            percent=percent,
            least=LEAST_PERCENT,
        )


def _warn_if_on_the_ground(site: Site, height_m: Values) -> None:
    if min(site.height_m, np.min(height_m, initial=np.inf)) < 1:
        journal.warn(
            "antenna-on-the-ground",
            "An antenna is less than 1 m above the ground, where P.452 gives far more loss than at "
            "a real height. If 0 stands for unknown, give the height.",
        )
