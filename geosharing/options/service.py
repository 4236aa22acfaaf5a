"""Options of the studies that ask whether a network serves its users."""

from typing import Any

from geosharing.options.base import REQUIRED, option
from geosharing.options.reading import ReadingOptions

PREMISES_HELP = "Places to serve, with a name and an optional weight, such as households."


class ServiceOptions(ReadingOptions):
    receiver: Any = option(
        REQUIRED,
        "The user's terminal: a preset, or a file with one station. It turns and tunes to its "
        "server.",
        "station",
        offers="terminal",
    )
    premises: Any = option(None, PREMISES_HELP, "points")
    interferers: Any = option(None, "Other networks' transmitters, or their platforms.", "points")
    required_db: float = option(
        10, "The C/(N+I) that service needs, with any margin for fading.", ge=-30, le=80
    )
