"""What the margin at a worst point owes to terrain and clutter."""

import numpy as np

from geosharing.analysis.link.obstacles import COLUMNS, LEAST_OBSTACLE_DB, on_paths
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.sources import arrival_at
from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import from_db, to_db
from geosharing.geometry import earth
from geosharing.terrain.landscape import Site


def no_obstacle_columns(margin_db: float) -> dict[str, float]:
    """For a platform over the smooth Earth."""
    columns = dict(zip(COLUMNS, (0.0, np.nan, np.nan), strict=True))
    return columns | {"unobstructed_margin_db": margin_db}


def obstacle_columns(pfd_margin: PfdMargin, site: Sites, paths: RadioPaths) -> dict[str, float]:
    """The margin without any path's obstacles, and those of the path that would then weigh most."""
    emitters = [source.emitter for source in pfd_margin.sources]
    (lon,), (lat,) = site.lonlat_deg
    distance_m = earth.bearing(lon, lat, *coordinates([each.station for each in emitters]))[1]
    end = Site(lon, lat, pfd_margin.limit.height_m, receives=True)
    values = on_paths(emitters, distance_m, end, site, paths)
    values[1:, values[0] < LEAST_OBSTACLE_DB] = np.nan
    used = np.zeros((len(emitters), len(pfd_margin.shares[0])))
    for number, source in enumerate(pfd_margin.sources):
        if (arrival := arrival_at(source, site)) and np.isfinite(values[0, number]):
            over_mask = pfd_margin.over_mask(arrival)[:, 0] * from_db(values[0, number])
            used[number] = pfd_margin.shares[number] @ over_mask
    columns = dict(zip(COLUMNS, values[:, used.max(axis=1).argmax()], strict=True))
    return columns | {"unobstructed_margin_db": -float(to_db(used.sum(axis=0).max()))}
