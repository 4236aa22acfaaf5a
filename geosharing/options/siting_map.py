from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import MapOptions, PathOptions, ShieldingOptions, SourceOptions
from geosharing.options.layers import (
    Depth,
    Layer,
    Listing,
    Look,
    RasterLayer,
    integer,
    number,
    text,
    yes_no,
)
from geosharing.options.layers.labels import Label
from geosharing.options.layers.looks import BLUE, BY_MARGIN, EXCESS, FORBIDDEN, judged
from geosharing.options.layers.shared import (
    AREA,
    BLOCKING_MARGIN,
    BORDER_LINES,
    BUDGET,
    I_OVER_N,
    I_OVER_N_MARGIN,
    PLATFORM_COVERAGE,
    TERRITORIES,
)


class Options(PathOptions, MapOptions, ShieldingOptions, SourceOptions):
    """Map where a receiver can stand among a network of transmitters or platforms.

    Each cell holds the summed I/N that the receiver would see there, in its worst channel, and
    the shielding that it would need.
    """

    asks_first = (
        ("haps", "transmitters"),
        "receiver",
        "satellite_lon_deg",
        "shielding_db",
        "terrain",
    )

    receiver: Any = option(
        REQUIRED,
        "The receiver to place: a preset, or a file with one station.",
        "station",
        offers="protected",
    )
    candidates: Any = option(None, "Sites to rank, with an optional height_m.", "points")
    receiver_azimuth_deg: float | None = option(
        None, "Where it points, from true north. Default: at the worst source.", ge=-180, le=360
    )
    receiver_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    satellite_lon_deg: float | None = option(
        None, "Point it at the geostationary satellite at this longitude.", ge=-180, le=360
    )


I_OVER_N_MAP = RasterLayer(
    "i_over_n",
    phrase("I/N"),
    "dB",
    "With the receiver in the cell: the summed I/N in its worst channel, behind its shielding. "
    "The colours break at its criterion.",
    worse="higher",
    colours=BY_MARGIN[::-1],
    levels=(-10, 0, 10, 20),
    breaks_at="criterion_db",
    failing=phrase("exceeded"),
)
SHIELDING_NEEDED = RasterLayer(
    "shielding_needed",
    phrase("Shielding needed"),
    "dB",
    "The shielding that would just meet the criterion and prevent blocking, with what it has.",
    worse="higher",
    colours=(BY_MARGIN[-1], *EXCESS),
    levels=(0, 10, 20),
    breaks_at="shielding_db",
    failing=phrase("more than it has"),
)
_SITE = {"rank": "rank", "name": "name"}
_CANDIDATE_LABELS = (
    *(
        Label(
            phrase("{rank:g}. {name}: margin {margin_db:+.1f} dB", **_SITE, margin_db=column),
            f"allowed or {column} < 0",
        )
        for column in ("least_margin_db", "margin_db")
    ),
    Label(phrase("{rank:g}. {name}", **_SITE), "allowed"),
    Label(phrase("{rank:g}. {name}: not allowed", **_SITE)),
)
CANDIDATES = Layer(
    "candidates",
    "Point",
    phrase("Candidate sites"),
    "With `--candidates`: the sites from the best down, each worked out on its own paths.",
    integer(
        "rank", phrase("Rank"), "1 for the most margin; sites with a hidden satellite come last."
    ),
    text("name", phrase("Name"), "The site."),
    yes_no("allowed", phrase("Allowed"), "The verdict is `compliant`."),
    number("height_m", phrase("Height"), "Of the antenna, above the ground."),
    number("ground_m", phrase("Ground"), "The ground's height above sea level."),
    I_OVER_N,
    I_OVER_N_MARGIN,
    number("shielding_needed_db", phrase("Shielding needed"), "In all, blocking included."),
    BLOCKING_MARGIN,
    number("least_margin_db", phrase("Least margin"), "Of I/N, as assumed, and of blocking."),
    text(
        "verdict",
        phrase("Verdict"),
        "`compliant`; `incomplete` if only an assumed isolation forbids the site; else `exceeded`.",
    ),
    text("reason", phrase("Reason"), "Why the site is not allowed."),
    summary="rank name allowed i_over_n_db margin_db blocking_margin_db shielding_needed_db reason",
    report=Listing(rows="as-stored"),  # the best site is what is asked for
    look=judged(Depth.VERDICTS, 3.0, _CANDIDATE_LABELS),
)
ALLOWED = Layer(
    "allowed",
    "MultiPolygon",
    phrase("Allowed area"),
    "Where, on every place, the criterion holds, nothing blocks, and its satellite is in view.",
    text("receiver", phrase("Receiver"), "The receiver that is placed."),
    AREA,
    number("map_percent", phrase("Share of the map"), "The share of the map that is allowed."),
    report=Listing(),
    look=Look(Depth.AREAS, BLUE, 0.0, gives_way_to="forbidden"),
)
NOT_ALLOWED = Layer(
    "forbidden",
    "MultiPolygon",
    phrase("Not allowed"),
    "The rest of the map.",
    text("receiver", phrase("Receiver"), "The receiver that is placed."),
    look=FORBIDDEN._replace(colour=EXCESS[1], fill_opacity=0.35),
)
LAYERS = (
    I_OVER_N_MAP,
    SHIELDING_NEEDED,
    CANDIDATES,
    NOT_ALLOWED,
    ALLOWED,
    PLATFORM_COVERAGE,
    BORDER_LINES,
    TERRITORIES,
    BUDGET,
)
