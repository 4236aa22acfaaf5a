"""The part of the loss that terrain and clutter cause."""

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.propagation.clear_air.conditions import Conditions
from geosharing.propagation.clear_air.mechanisms import overall_loss_db
from geosharing.propagation.clear_air.sweep import sweep
from geosharing.propagation.model import PathObstacles, PathSetup


def path_obstacles(
    setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Floats, conditions: Conditions
) -> PathObstacles:
    """For a few paths. Ground that lowers the loss, as one sharp ridge can, counts as none."""
    azimuth_deg, distance_m = earth.bearing(*setup.site[:2], lon_deg, lat_deg)
    *_, lbam, lbs, floor, level_lbam, level_lbs, level_floor, from_site_km, from_target_km = sweep(
        setup.landscape,
        setup.site,
        conditions,
        azimuth_deg=azimuth_deg,
        starts=np.arange(len(distance_m) + 1),
        distance_m=distance_m,
        height_m=height_m,
        step_m=setup.profile_step_m,
        levelled_too=True,
    ).astype(float)
    owed_db = overall_loss_db(lbs, lbam, floor) - overall_loss_db(
        level_lbs, level_lbam, level_floor
    )
    return PathObstacles(np.maximum(owed_db, 0), 1000 * from_site_km, 1000 * from_target_km)
