from geosharing.messages import phrase
from geosharing.options.common import FleetOptions
from geosharing.options.layers import Depth, Layer, Listing, number, text
from geosharing.options.layers.labels import MARGIN
from geosharing.options.layers.looks import judged
from geosharing.options.layers.shared import (
    ARRIVAL_ANGLE,
    ATTENUATION_COLUMNS,
    BUDGET,
    COMPLIANT,
    CRITERION,
    PLATFORM_COVERAGE,
)


class Options(FleetOptions):
    """Find the out-of-band attenuation that each platform needs (M.1456, Annex 2).

    The limits of recommends 4 and 5 are held against the worst point of the smooth Earth, the
    platform's own country included. The budgets behind those limits are worked out too.
    """

    asks_first = ("haps", "beams")


ATTENUATIONS = Layer(
    "attenuations",
    "Point",
    phrase("Out-of-band attenuation"),
    "The worst point on the ground, for each platform and limit.",
    text("station", phrase("Station"), "The platform."),
    text("limit", phrase("Limit"), "The limit's name."),
    COMPLIANT,
    *ATTENUATION_COLUMNS,
    number("in_band_pfd_dbw_m2", phrase("pfd in band"), "In the limit's reference bandwidth."),
    number("limit_dbw_m2", phrase("Limit"), "The limit at this angle of arrival."),
    ARRIVAL_ANGLE,
    number("distance_km", phrase("Ground distance"), "From the nadir."),
    report=Listing(
        "station limit compliant attenuation_needed_db attenuation_db margin_db "
        "in_band_pfd_dbw_m2 limit_dbw_m2 distance_km"
    ),
    look=judged(Depth.VERDICTS, 3.0, MARGIN),
)
VICTIMS = Layer(
    "victims",
    None,
    phrase("Victims behind the limits"),
    "The pfd that each receiver of M.1456, Annex 2, could bear, beside the limit that was set.",
    text("limit", phrase("Limit"), "The limit's name."),
    text("victim", phrase("Victim"), "The receiver that the limit protects."),
    number("gain_dbi", phrase("Gain"), "Its gain towards the platform."),
    number("noise_dbw", phrase("Noise"), "Its noise, in the limit's reference bandwidth."),
    CRITERION,
    number("bearable_dbw_m2", phrase("Bearable pfd"), "The pfd that just meets the criterion."),
    number("limit_dbw_m2", phrase("Limit"), "The limit at its angle of arrival."),
    report=Listing(),
)
LAYERS = (ATTENUATIONS, VICTIMS, PLATFORM_COVERAGE, BUDGET)
