"""The layer `radials`."""

import pandas as pd

from geosharing.result import layer


def radial_layer(frames: list[pd.DataFrame], **more_columns: type) -> pd.DataFrame:
    columns = {"station": str, "azimuth_deg": float, "distance_km": float, "clipped": bool}
    return layer(pd.concat(frames), "Point", **columns, sector_max_km=float, **more_columns)
