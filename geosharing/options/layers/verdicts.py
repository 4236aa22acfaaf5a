"""The layers of verdicts on pfd limits, which border-check and back-off share."""

from geosharing.messages import phrase
from geosharing.options.layers.columns import number, text, yes_no
from geosharing.options.layers.labels import Label, with_verdict
from geosharing.options.layers.layer import Layer, Listing
from geosharing.options.layers.looks import Depth, judged
from geosharing.options.layers.shared import (
    ARRIVAL_ANGLE,
    CLIPPED,
    COMPLIANT,
    OBSTACLE_COLUMNS,
    UNOBSTRUCTED_MARGIN,
    VERDICT,
)

CHECK_NAMES = (
    text("station", phrase("Station"), "The station checked, or those summed."),
    text("administration", phrase("Territory affected"), "The neighbour."),
    text("limit", phrase("Limit"), "The limit's name."),
)
PFD_AGAINST_LIMIT = (
    number("pfd_dbw_m2", phrase("pfd"), "At this point, in the limit's reference bandwidth."),
    number("limit_dbw_m2", phrase("Limit"), "The limit at this angle of arrival."),
    number("margin_db", phrase("Margin"), "Limit minus pfd."),
)
STATUS = text("status", phrase("Status"), "`in force`, `recommendation`, `superseded` or `own`.")

_NEIGHBOUR = {"name": "administration", "margin_db": "margin_db"}
_AGREED = Label(phrase("{name}: agreed, margin {margin_db:+.1f} dB", **_NEIGHBOUR), "agreed")
_SUM = Label(phrase("{name}: margin of the sum {margin_db:+.1f} dB", **_NEIGHBOUR), "margin_db < 0")
VERDICT_LOOK = judged(Depth.VERDICTS, 3.6, (_AGREED, *with_verdict("administration")))

VERDICTS = Layer(
    "verdicts",
    "Point",
    phrase("Verdicts at the worst points"),
    "The worst point for each station, neighbour and limit; for a rule that is no pfd limit, the "
    "station. The worst verdict comes first.",
    *CHECK_NAMES,
    VERDICT,
    *PFD_AGAINST_LIMIT,
    COMPLIANT,
    CLIPPED,
    yes_no("limit_applies", phrase("Limit applies"), "It is meant for this station and band."),
    number("bandwidth_khz", phrase("Bandwidth"), "The limit's reference bandwidth."),
    number(
        "attenuation_needed_db",
        phrase("Attenuation needed"),
        "For an out-of-band limit: the attenuation that would just meet it here.",
    ),
    ARRIVAL_ANGLE,
    number(
        "distance_km", phrase("Ground distance"), "From the station; for a sum, from the nearest."
    ),
    number("azimuth_deg", phrase("Azimuth"), "From that station."),
    number("ground_m", phrase("Ground"), "The ground's height above sea level."),
    number(
        "margin_beyond_db",
        phrase("Least margin beyond the radius"),
        "The least margin that territory beyond the search radius could have.",
    ),
    number(
        "attenuation_needed_anywhere_db",
        phrase("Attenuation needed anywhere"),
        "As `attenuation_needed_db`, for all ground in view, the platform's own country included.",
    ),
    text("mast", phrase("Mast"), "The rows that were checked as one station, if several."),
    text("reason", phrase("Reason"), "Why the check is incomplete, or needed no search."),
    *OBSTACLE_COLUMNS,
    UNOBSTRUCTED_MARGIN,
    STATUS,
    yes_no("agreed", phrase("Agreed"), "It is compliant only because the neighbour has agreed."),
    summary="station administration limit verdict margin_db pfd_dbw_m2 distance_km "
    "attenuation_needed_db margin_beyond_db",
    report=Listing(
        "station administration limit verdict margin_db margin_beyond_db pfd_dbw_m2 limit_dbw_m2 "
        "distance_km attenuation_needed_db lon lat reason"
    ),
    look=VERDICT_LOOK._replace(marker="diamond"),
)

SUMMED_VERDICTS = Layer(
    "summed_verdicts",
    "Point",
    phrase("Verdicts on the sum"),
    "Where several stations of one administration reach the same ground: verdicts on their sum.",
    *VERDICTS.columns,
    report=VERDICTS.report,
    look=VERDICT_LOOK._replace(marker="square", labels=(_SUM,), most_labels=2),
)

RULES = Layer(
    "rules",
    None,
    phrase("Rules"),
    "Every rule in force for each station's band, and any other that was named.",
    text("station", phrase("Station"), "The station."),
    text("rule", phrase("Rule"), "The rule's name."),
    text(
        "outcome",
        phrase("Outcome"),
        "`held`, `exceeded`, `needs agreement`, `agreed`, `not applicable` or `not checked`: the "
        "worst among the neighbours.",
    ),
    text("neighbours", phrase("Neighbours"), "Those with that outcome; if held, the tightest."),
    number("margin_db", phrase("Margin"), "The least among them."),
    text("reason", phrase("Reason"), "Why; if it is not checked, what that would take."),
    STATUS,
    text("source", phrase("Source"), "The clause."),
    report=Listing("station rule outcome neighbours margin_db reason source", rows="as-stored"),
)
