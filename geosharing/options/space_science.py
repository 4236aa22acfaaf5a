from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.common import FleetOptions
from geosharing.options.layers import Depth, Layer, Listing, number, text
from geosharing.options.layers.labels import MARGIN
from geosharing.options.layers.looks import judged
from geosharing.options.layers.shared import ATTENUATION_COLUMNS, BUDGET, COMPLIANT


class Options(FleetOptions):
    """Check each platform against science satellites at 2025-2110 MHz (M.1456, Annex 3).

    Gives the out-of-band attenuation needed for one platform at the satellite's horizon, and for
    many platforms like it in the satellite's view.
    """

    asks_first = (
        "haps",
        "eirp_dbw_mhz",
        "satellite_altitude_km",
        "satellite_gain_dbi",
        "platforms_in_view",
    )

    eirp_dbw_mhz: float | None = option(
        None, "In-band e.i.r.p. density towards space. Default: all beams at 0 dBi.", ge=-99, le=99
    )
    satellite_altitude_km: float = option(250, "Height of the satellite's orbit.", ge=150, le=5000)
    satellite_gain_dbi: float = option(0, "Its gain towards the platforms.", ge=-30, le=60)
    platforms_in_view: int = option(12, "Platforms that it sees at once.", ge=1, le=100_000)
    frequency_mhz: float = option(2070, "Frequency that it receives.", ge=2025, le=2110)
    polarization_db: float = option(2, "Polarisation discrimination.", ge=0, le=30)


ATTENUATIONS = Layer(
    "attenuations",
    "Point",
    phrase("Out-of-band attenuation"),
    "Each platform, at its nadir, in the three cases of M.1456, Annex 3.",
    text("station", phrase("Station"), "The platform."),
    text("case", phrase("Case"), "One platform or all in view, and the link that is protected."),
    COMPLIANT,
    *ATTENUATION_COLUMNS,
    number("eirp_dbw_mhz", phrase("e.i.r.p."), "In band, towards space."),
    number("threshold_dbw_mhz", phrase("Threshold"), "The e.i.r.p. allowed out of band."),
    number("loss_db", phrase("Loss"), "In free space; for all in view, the mean."),
    number("distance_km", phrase("Slant distance"), "To the satellite, for one platform."),
    report=Listing(
        "station case compliant attenuation_needed_db attenuation_db margin_db eirp_dbw_mhz "
        "threshold_dbw_mhz loss_db distance_km"
    ),
    look=judged(Depth.VERDICTS, 3.0, MARGIN),
)
LAYERS = (ATTENUATIONS, BUDGET)
