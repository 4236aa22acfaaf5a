from typing import Any, Self

from pydantic import model_validator

from geosharing.options.base import REQUIRED, option
from geosharing.options.satellites import ConstellationOptions, refuse_together


class Options(ConstellationOptions):
    """Check a real multi-hop route under a constellation, with multipath fading.

    After ITU-R IS.1143, Annex 3: noise and interference add along the route, each hop fades as in
    ITU-R P.530, and the distribution of C/(N+I) is held against objectives, in both directions.
    """

    hops: Any = option(REQUIRED, "The route's links, as lines from end to end.", "features")
    objectives: Any = option(
        None, "A table of time_percent, with c_over_n_i_db or noise_pw0p.", "table"
    )
    threshold_db: float | None = option(
        None,
        "The C/(N+I) that the route needs. Default: from the hops' threshold_dbw.",
        ge=-30,
        le=100,
    )
    time_percent: float | None = option(
        None, "How much of the worst month it may be below that. Default: 0.015.", gt=0, le=100
    )
    dn1: float | None = option(
        None,
        "Refractivity gradient in the lowest 65 m, not exceeded for 1 % of a year. Default: −400.",
        ge=-2000,
        le=0,
    )

    @model_validator(mode="after")
    def _one_set_of_objectives(self) -> Self:
        refuse_together(self, "objectives", "threshold_db", "time_percent")
        return self
