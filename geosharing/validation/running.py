"""Running the studies for the validation page, as a user would."""

from typing import Any

import pandas as pd

from geosharing.api import study_function
from geosharing.result import Result


def station(preset: str, lon: float = 0.0, lat: float = 45.0, **columns: Any) -> pd.DataFrame:
    return pd.DataFrame([{"name": preset, "lon": lon, "lat": lat, "preset": preset} | columns])


def study(name: str, **options: Any) -> Result:
    return study_function(name)(**options)


def per_cent(computed: float, printed: float) -> float:
    return 100 * (computed / printed - 1)
