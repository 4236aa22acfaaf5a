from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.options.base import option
from geosharing.options.border_check import BorderOptions
from geosharing.options.common import ShieldingOptions


class Options(BorderOptions, ShieldingOptions):
    """Find the power for each beam or station that keeps every limit and loses the least.

    No power is raised. The columns weight and max_back_off_db favour a beam or station, or cap its
    cut. The result serves as --beams or --transmitters in the other studies.
    """

    receivers: Any = option(None, "Receivers whose criterion must hold as well.", "points")
    objective: Literal["fair", "total-power", "uniform"] = option(
        "fair", "The least total back-off in dB, the most power kept, or one cut for all."
    )
    max_back_off_db: float = option(
        100, "Largest cut for those with no max_back_off_db. 100 is as good as off.", ge=0, le=200
    )
    together: bool = option(
        False, "Hold the sum of one administration's stations to the limits, not only each alone."
    )
    standoff: bool = option(
        False, "Also find the smallest move of each platform that complies at full power."
    )

    @model_validator(mode="after")
    def _has_something_to_move(self) -> Self:
        if self.standoff and self.haps is None:
            raise ValueError("--standoff moves platforms; give --haps")
        return self
