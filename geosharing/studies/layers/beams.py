"""The layer `beams`."""

from collections.abc import Sequence

import pandas as pd
import shapely

from geosharing.geometry import earth
from geosharing.options.layers.shared import BEAMS
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform


def beam_layer(platforms: Sequence[Platform]) -> pd.DataFrame:
    """Every beam at its aim point, in the form that `--beams` takes."""
    frames = []
    for platform in platforms:
        lon, lat, altitude_m = earth.geodetic(platform.aims_m)
        columns = {
            name: getattr(platform, name) for name in ("power_dbw", "gain_dbi", "frequency_mhz")
        }
        columns |= {
            "haps": platform.station.name,
            "name": platform.beam_names,
            "colour": platform.colour + 1,
        }
        columns |= {"aim_altitude_m": altitude_m.round(3), "geometry": shapely.points(lon, lat)}
        frames.append(pd.DataFrame(columns))
    return layer(pd.concat(frames) if frames else [], BEAMS)
