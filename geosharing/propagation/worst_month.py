"""From a share of the worst month to a share of the year (ITU-R P.452-18, §3.2)."""

import math

from geosharing.runtime.inner_kernels import inner_kernel, log10

MONTHS = 12  # at the worst, all of a year's anomalous time falls in one month


@inner_kernel
def annual_percent(worst_month_percent: float, sea_fraction: float, latitude_deg: float) -> float:
    """Eqs. (1) and (1a), for the latitude of the middle of the path.

    Near the equator and above 34 % the fit would make the worst month milder than the year, so
    the result is held to `worst_month_percent`.
    """
    swing = abs(math.cos(math.radians(2 * latitude_deg))) ** 0.7
    gl = math.sqrt(1.1 + swing if abs(latitude_deg) <= 45 else 1.1 - swing)
    above = log10(worst_month_percent * gl) - 0.186 * sea_fraction - 0.444
    percent = 10 ** (above / (0.816 + 0.078 * sea_fraction))
    return min(max(percent, worst_month_percent / MONTHS), worst_month_percent)
