from typing import Annotated, Any, ClassVar

from pydantic import Field, field_validator

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.border_check import LimitOptions
from geosharing.options.common import ShieldingOptions
from geosharing.options.interference import RECEIVERS as JUDGED_RECEIVERS
from geosharing.options.layers import Category, Depth, Layer, Listing, Look, integer, number, text
from geosharing.options.layers.columns import yes_no
from geosharing.options.layers.labels import NAME_AND_BACK_OFF
from geosharing.options.layers.looks import BLACK, GREY, SKY, WHITE
from geosharing.options.layers.service import PREMISES
from geosharing.options.layers.shared import BORDER_LINES, TERRITORIES
from geosharing.options.layers.verdicts import RULES, SUMMED_VERDICTS, VERDICTS
from geosharing.options.service import PREMISES_HELP, ServiceOptions
from geosharing.propagation.registry import model_names


class Options(LimitOptions, ShieldingOptions, ServiceOptions):
    """Choose the sites, powers and channels that serve the most premises and harm nobody.

    Every receiver's criterion and every border rule holds. The result says how far from the best
    the plan can be, and what protection costs. Its sites serve as --transmitters.
    """

    asks_first = ("candidates", "premises", "receiver", "required_db", "receivers", "terrain")

    predicts_service: ClassVar[bool] = True

    candidates: Any = option(
        REQUIRED, "Transmitters that could be built. Rows on one mast are one site.", "points"
    )
    premises: Any = option(REQUIRED, PREMISES_HELP, "points")
    receivers: Any = option(None, "Receivers to protect.", "points")
    sites: int | None = option(None, "The most sites to use. Default: any number.", ge=1)
    channels_mhz: list[Annotated[float, Field(ge=100, le=100_000)]] = option(
        [], "The centre of a channel that any row may take. Default: each row keeps its own."
    )
    max_back_off_db: float = option(
        20, "Largest cut in power, for rows with no max_back_off_db.", ge=0, le=200
    )
    back_off_step_db: float = option(
        0.1, "Powers are cut by whole steps of this size.", rare=True, ge=0.1, le=50
    )
    together: bool = option(
        False, "Hold the sum of the sites to the border limits, not only each alone."
    )
    time_limit_s: float = option(
        45, "How long to search, if the best plan is not proven sooner.", gt=0, le=86_400
    )
    gap_percent: float = option(
        0, "Stop once the plan is proven to be this near the best.", rare=True, ge=0, le=50
    )
    propagation: str | None = option(  # type: ignore[assignment]
        None,
        "To the premises. Default: P.1812-8 up to 6 GHz, and P.452-18 above.",
        choices=model_names,
    )
    protection_propagation: str | None = option(
        None,
        "To the receivers and the borders. Default: P.452-18, or free space if that is the model "
        "to the premises.",
        rare=True,
        choices=model_names,
    )
    time_percent: float = option(
        20,
        "Share of the year for which interference to receivers and borders may be stronger.",
        ge=0.001,
        le=50,
    )
    wanted_time_percent: float = option(
        50,
        "The same for all paths to the premises. Below 50 flatters the coverage.",
        rare=True,
        ge=0.001,
        le=50,
    )

    @field_validator("channels_mhz")
    @classmethod
    def _without_repeats(cls, channels_mhz: list[float]) -> list[float]:
        return list(dict.fromkeys(channels_mhz))

    @field_validator("protection_propagation")
    @classmethod
    def _is_a_model_too(cls, name: str) -> str:
        return cls._is_a_model(name)


_LIMITED_BY = text(
    "limited_by", phrase("Limited by"), "The receiver or rule that a higher power would break."
)

PLAN = Layer(
    "plan",
    None,
    phrase("The plan against the best possible"),
    "One row: what the plan serves, the proof of how good that is, and what protection costs.",
    integer("sites", phrase("Sites"), "The masts that it uses."),
    number("served", phrase("Weight served"), "By the plan, as `coverage` finds it."),
    number("bound", phrase("Proven bound"), "No plan within the limits serves more."),
    number(
        "gap_percent", phrase("Gap"), "The bound less the weight served, as a share of the bound."
    ),
    yes_no("optimal", phrase("Proven to be the best"), "There is no gap."),
    number(
        "served_unprotected", phrase("Weight served without protection"), "By the best plan found."
    ),
    number(
        "bound_unprotected",
        phrase("Proven bound without protection"),
        "No plan at all serves more.",
    ),
    number("protection_cost", phrase("Cost of protection"), "`served_unprotected` less `served`."),
    number("total", phrase("Weight of all premises"), "Served or not."),
    report=Listing(sideways=True),
)
SITES = Layer(
    "sites",
    "Point",
    phrase("Chosen sites"),
    "The chosen rows, at their powers and channels, in the form that `--transmitters` takes.",
    text("name", phrase("Name"), "The candidate."),
    number("back_off_db", phrase("Back-off"), "How far its power was lowered."),
    _LIMITED_BY,
    number("serves", phrase("Weight served"), "Of the premises whose server it is."),
    more_columns="Those of a ground station, with the plan's `power_dbw` and `frequency_mhz`.",
    summary="name frequency_mhz power_dbw back_off_db limited_by serves",
    report=Listing(
        "name frequency_mhz power_dbw back_off_db limited_by serves lon lat", "as-stored"
    ),
    look=Look(
        Depth.PROPOSALS,
        size_mm=5.0,
        marker="triangle",
        labels=NAME_AND_BACK_OFF,
        categories=(
            Category(phrase("full power"), BLACK, "back_off_db < 0.05"),
            Category(phrase("backed off"), WHITE, rim=BLACK),
        ),
    ),
)
CONSTRAINTS = Layer(
    "constraints",
    None,
    phrase("What limits the plan"),
    "The receivers and rules that limit some candidate or plan. Those that bind come first.",
    text("name", phrase("Name"), "The receiver or the rule."),
    text("administration", phrase("Administration"), "For a rule, the neighbour."),
    yes_no("binds", phrase("Binds"), "A plan that serves more was found to break it."),
    number("gain", phrase("Gain without it"), "At least this much more weight could be served."),
    integer(
        "held_back", phrase("Candidates held back"), "Rows that break it alone, at full power."
    ),
    text("reason", phrase("Reason"), "If it is more than a level that was found."),
    report=Listing(rows="as-stored"),
)
NOT_CHOSEN = Layer(
    "not_chosen",
    "Point",
    phrase("Candidates not chosen"),
    "The other rows of `--candidates`.",
    text("name", phrase("Name"), "The candidate."),
    yes_no("allowed", phrase("Allowed"), "No limit is known to bar it, were it alone."),
    number(
        "least_back_off_db",
        phrase("Least back-off"),
        "Alone, on its best channel: no less would do.",
    ),
    _LIMITED_BY,
    look=Look(
        Depth.STATIONS,
        size_mm=3.0,
        marker="triangle",
        categories=(
            Category(phrase("allowed"), SKY, "allowed"),
            Category(phrase("barred by a limit"), GREY),
        ),
    ),
)
RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "With `--receivers`: each against the sum of the plan, as `interference` finds it.",
    *JUDGED_RECEIVERS.columns,
    report=Listing(JUDGED_RECEIVERS.summary),
    look=JUDGED_RECEIVERS.look,
)
LAYERS = (
    SITES,
    PLAN,
    CONSTRAINTS,
    RECEIVERS,
    VERDICTS,
    SUMMED_VERDICTS,
    RULES,
    PREMISES,
    NOT_CHOSEN,
    BORDER_LINES,
    TERRITORIES,
)
