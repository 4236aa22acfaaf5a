from typing import Any, Self

from pydantic import model_validator

from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, PlatformOptions, ShieldingOptions


class Options(PathOptions, ShieldingOptions, PlatformOptions):
    """Show one path: its profile, horizons, loss by mechanism and budget.

    Where the criterion is exceeded, it gives the height of a screen beside the receiver that would
    make up the difference (SF.1486, Appendix 1). One platform can stand in for the transmitter.
    """

    transmitter: Any = option(None, "A file with one station, or a preset to place.", "station")
    receiver: Any = option(REQUIRED, "A file with one station, or a preset to place.", "station")
    transmitter_lon: float | None = option(None, "Transmitter's longitude.", ge=-180, le=180)
    transmitter_lat: float | None = option(None, "Transmitter's latitude.", ge=-90, le=90)
    receiver_lon: float | None = option(None, "Receiver's longitude.", ge=-180, le=180)
    receiver_lat: float | None = option(None, "Receiver's latitude.", ge=-90, le=90)
    screen_distance_m: float = option(10, "From the receiver to the screen.", ge=1, le=1000)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.haps is None) == (self.transmitter is None):
            raise ValueError("A path has one source; give either --transmitter or --haps")
        if self.haps is None and self.beams is not None:
            raise ValueError("--beams needs their platforms; give --haps")
        if self.haps is not None and (self.transmitter_lon, self.transmitter_lat) != (None, None):
            raise ValueError(
                "A platform stays where --haps has it; drop --transmitter-lon and -lat"
            )
        return self
