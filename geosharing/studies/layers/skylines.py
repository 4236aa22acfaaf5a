"""The rows of `sight_lines`, `skyline` and `arc`."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.earth_stations.skyline import Surroundings
from geosharing.geometry import earth, gso
from geosharing.geometry.refraction import apparent_elevation_deg


def sight_line(link: dict[str, Any]) -> dict[str, Any]:
    """From a row of `links`."""
    start = link["geometry"]
    lon, lat = earth.travel(start.x, start.y, link["azimuth_deg"], 1000 * link["horizon_km"])
    end = earth.wrap_deg(lon, start.x).item(), np.asarray(lat).item()
    return link | {"geometry": shapely.LineString([start, end])}


def skyline_and_arc(around: Surroundings) -> tuple[pd.DataFrame, pd.DataFrame]:
    station, altitude_m = around.station, around.altitude_m
    satellites_deg = earth.wrap_deg(round(station.lon) + np.arange(-90.0, 91))
    towards_deg, up_deg = gso.look_angles_deg(station.lon, station.lat, altitude_m, satellites_deg)
    arc = pd.DataFrame(
        {
            "name": station.name,
            "satellite_lon_deg": satellites_deg,
            "azimuth_deg": towards_deg,
            "elevation_deg": apparent_elevation_deg(up_deg, altitude_m, around.ground.refraction),
            "horizon_deg": around.horizon(towards_deg).elevation_deg,
        }
    )[up_deg >= 0]
    azimuths_deg = np.arange(360.0)
    horizon = around.horizon(azimuths_deg)
    skyline = {
        "name": station.name,
        "azimuth_deg": azimuths_deg,
        "horizon_deg": horizon.elevation_deg,
        "horizon_km": horizon.distance_m / 1000,
    }
    return pd.DataFrame(skyline), arc.assign(clearance_deg=arc.elevation_deg - arc.horizon_deg)
