"""What the stations of each option are there for, and so which columns they need."""

from functools import cache
from typing import Any

from pydantic import create_model

from geosharing.io.parsing.spellings import STAND_INS
from geosharing.io.stations.borrowing import RECEIVING_ROLES, SENDING_ROLES, TO_RECEIVE, TO_SEND
from geosharing.options.reading import ReadingOptions
from geosharing.options.service import ServiceOptions
from geosharing.systems import needs
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.rows import Place
from geosharing.systems.stations import Haps, Station

# What a register may hold.
MODELS: dict[str, type[Station]] = {
    "transmitters": GroundStation,
    "receivers": GroundStation,
    "haps": Haps,
}
_MOVED_ABOUT = ("victim", "receiver", "interferer")  # these may take another's channel


def side_of(role: str) -> str:
    """Whether "Tx" or "Rx" marks the columns that are theirs. The ends of hops do both."""
    return "receives" if role in RECEIVING_ROLES else "" if role == "hops" else "transmits"


def spare_columns(role: str) -> frozenset[str]:
    """Those that serve only the other role. What is wrong with them stops nothing."""
    if role in RECEIVING_ROLES:
        return TO_SEND | {name for name, ours in STAND_INS.items() if ours in TO_SEND}
    # The size and the elevation of a turned dish count when it transmits too.
    turning = {"larger_dish_gain_dbi", "max_elevation_deg"}
    return TO_RECEIVE - turning if role in SENDING_ROLES else frozenset()


def needs_of(role: str, model: type[Place], options: ReadingOptions) -> needs.Needs:
    if model is Haps:
        has_beams = getattr(options, "beams", None) is not None
        return needs.PLATFORM + (() if has_beams else needs.GENERATED_BEAMS)
    if not issubclass(model, GroundStation) or role not in (
        *SENDING_ROLES,
        *RECEIVING_ROLES,
        "hops",
    ):
        return ()
    found = needs.ANTENNA + (() if role in _MOVED_ABOUT else needs.CHANNEL)
    if role in SENDING_ROLES:
        return found + needs.POWER
    is_terminal = role == "receiver" and isinstance(options, ServiceOptions)
    is_protected = model is GroundStation and not is_terminal
    return found + needs.NOISE + (needs.CRITERION if is_protected else ())


@cache
def lenient(model: type[Place]) -> type[Place]:
    """A register without heights is understood all the same; --set can give them later."""
    optional: dict[str, Any] = {
        name: (info.rebuild_annotation() | None, None)
        for name, info in model.model_fields.items()
        if info.is_required() and name not in Place.model_fields
    }
    return create_model(model.__name__, __base__=model, **optional)
