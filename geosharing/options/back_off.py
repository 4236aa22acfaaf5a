from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.border_check import BorderOptions
from geosharing.options.common import ShieldingOptions
from geosharing.options.layers import Category, Depth, Layer, Listing, Look, integer, number, text
from geosharing.options.layers.labels import NAME_AND_BACK_OFF, NAME_AND_VERDICT, Label
from geosharing.options.layers.looks import (
    GREY,
    LEVELS,
    PURPLE,
    RED,
    WHITE,
    judged,
)
from geosharing.options.layers.shared import (
    BEAMS,
    BLOCKING_MARGIN,
    BORDER_LINES,
    BUDGET,
    COMPLIANT,
    CRITERION,
    I_OVER_N,
    I_OVER_N_MARGIN,
    LEAST_MARGIN,
    PLATFORM_COVERAGE,
    RECEIVER_NAME,
    TERRITORIES,
    VERDICT,
)
from geosharing.options.layers.verdicts import RULES, SUMMED_VERDICTS, VERDICTS


class Options(BorderOptions, ShieldingOptions):
    """Find the power for each beam or station that keeps every limit and loses the least.

    No power is raised. The columns weight and max_back_off_db favour a beam or station, or cap its
    cut. The result serves as --beams or --transmitters in the other studies.
    """

    asks_first = (("haps", "transmitters"), "receivers", "terrain", "borders", "limit")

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
            raise InputError(
                "standoff-without-platforms", "{--standoff} moves platforms; give {--haps}"
            )
        return self


_BACK_OFF = number("back_off_db", phrase("Back-off"), "How far the power was lowered.")
_BY_BACK_OFF = (
    Category(phrase("full power"), "#f0f4f8", "back_off_db < 0.05", rim=GREY),
    Category(phrase("up to 3 dB"), LEVELS[2], "back_off_db <= 3"),
    Category(phrase("3 to 10 dB"), LEVELS[4], "back_off_db <= 10"),
    Category(phrase("10 to 20 dB"), LEVELS[5], "back_off_db <= 20"),
    Category(phrase("over 20 dB"), LEVELS[6]),
)

POWER_KEPT = Layer(
    "power_kept",
    None,
    phrase("Power kept"),
    "What the chosen objective costs, beside a uniform cut. Empty if no setting works.",
    text("objective", phrase("Objective"), "`fair`, `total-power` or `uniform`."),
    number("power_kept_percent", phrase("Power kept"), "Of the total at full power."),
    number("largest_back_off_db", phrase("Largest back-off"), "Of any beam or station."),
    number("mean_back_off_db", phrase("Mean back-off"), "Over all beams and stations."),
    integer("count_cut", phrase("Number turned down"), "Beams and stations that lose power."),
    report=Listing(),
)
VERDICTS_BEFORE = Layer(
    "verdicts_before",
    "Point",
    phrase("Verdicts at full power"),
    "The border check at full power. `verdicts` and `summed_verdicts` are at the new powers.",
    *VERDICTS.columns,
    report=VERDICTS.report,
    look=Look(  # quiet, since these excesses are past
        Depth.LINES,
        size_mm=2.6,
        labels=(
            Label(
                phrase("margin {margin_db:+.1f} dB at full power", margin_db="margin_db"),
                "margin_db < 0",
            ),
        ),
        most_labels=1,
        categories=(Category(phrase("exceeded"), WHITE, "verdict == 'exceeded'", rim=RED),),
        sets_frame=False,
    ),
)
STANDOFF = Layer(
    "standoff",
    "LineString",
    phrase("Standoff"),
    "With `--standoff`: each platform's smallest move that complies at full power.",
    text("station", phrase("Station"), "The platform."),
    text(
        "outcome", phrase("Outcome"), "`not needed`, `move`, `outside home`, `none` or `unknown`."
    ),
    number("distance_km", phrase("Ground distance"), "How far the nadir moves."),
    number("azimuth_deg", phrase("Azimuth"), "Which way it moves."),
    number("to_lon", phrase("New longitude"), "Of the nadir."),
    number("to_lat", phrase("New latitude"), "Of the nadir."),
    number("margin_db", phrase("Margin"), "The least margin from the new place."),
    report=Listing(),
    look=Look(
        Depth.PROPOSALS,
        PURPLE,
        0.9,
        labels=(Label(phrase("move {km:.1f} km", km="distance_km"), "distance_km > 0"),),
    ),
)
STANDOFF_BEAMS = Layer(
    "standoff_beams",
    "Point",
    phrase("Beams"),
    "With `--standoff` and `--beams`: your beams, moved along with their platform.",
    *BEAMS.columns,
)
RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "With `--receivers`: each one at the new powers and at the old.",
    RECEIVER_NAME,
    VERDICT,
    I_OVER_N,
    I_OVER_N_MARGIN,
    number("i_over_n_before_db", phrase("I/N before"), "At full power."),
    number("margin_before_db", phrase("Margin before"), "At full power."),
    CRITERION,
    COMPLIANT,
    LEAST_MARGIN,
    BLOCKING_MARGIN,
    number("blocking_margin_before_db", phrase("Blocking margin before"), "At full power."),
    text("verdict_before", phrase("Verdict before"), "At full power."),
    report=Listing(),
    look=judged(Depth.VERDICTS, 3.0, NAME_AND_VERDICT),
)
LOWERED_BEAMS = Layer(
    "beams",
    "Point",
    phrase("Beams"),
    "With platforms: every beam at its new power, in the form that `--beams` takes.",
    *BEAMS.columns[:3],
    _BACK_OFF,
    *BEAMS.columns[3:],
    number("weight", phrase("Weight"), "How much the beam was favoured, if that was given."),
    number("max_back_off_db", phrase("Largest back-off allowed"), "If that was given."),
    report=Listing(
        "haps name back_off_db power_dbw lon lat",
        where="back_off_db > 0.005",
        title=phrase("Beams turned down"),
    ),
)
FOOTPRINTS = Layer(
    "footprints",
    "MultiPolygon",
    phrase("Beams by back-off"),
    "With platforms: each beam's 3 dB outline, at the height of its aim point.",
    *BEAMS.columns[:2],
    _BACK_OFF,
    number("power_dbw", phrase("Power"), "The beam's new power."),
    look=Look(Depth.AREAS, size_mm=0.1, fill_opacity=0.6, categories=_BY_BACK_OFF),
)
TRANSMITTERS = Layer(
    "transmitters",
    "Point",
    phrase("Transmitters by back-off"),
    "With ground transmitters: each at its new power, in the form that `--transmitters` takes.",
    text("name", phrase("Name"), "The transmitter."),
    _BACK_OFF,
    more_columns="Those of a ground station, with the new `power_dbw`.",
    report=Listing("name back_off_db power_dbw lon lat"),
    look=Look(
        Depth.PROPOSALS,
        size_mm=4.5,
        marker="triangle",
        labels=NAME_AND_BACK_OFF,
        categories=_BY_BACK_OFF,
    ),
)
LAYERS = (
    POWER_KEPT,
    VERDICTS,
    SUMMED_VERDICTS,
    VERDICTS_BEFORE,
    RULES,
    STANDOFF,
    STANDOFF_BEAMS,
    RECEIVERS,
    LOWERED_BEAMS,
    FOOTPRINTS,
    TRANSMITTERS,
    PLATFORM_COVERAGE,
    BORDER_LINES,
    TERRITORIES,
    BUDGET,
)
