"""What `coverage` says when it serves nothing."""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.analysis.service.downlinks import Downlinks
from geosharing.arrays import from_db, to_db
from geosharing.messages.message import Message


def nearest_miss(
    links: Downlinks, places: Sequence[Message | str], required_db: float
) -> list[Message]:
    """What the best of these places lacks, and whether more power would serve it."""
    found, carriers = links.reception, links.service.carriers
    if not np.isfinite(found.signal_dbw).any():
        return [Message("no-signal-arrives", "No transmitter's signal arrives there at all.")]
    best = int(np.nanargmax(found.c_over_n_plus_i_db))
    if (lacking_db := required_db - found.c_over_n_plus_i_db[best]) <= 0:
        return []  # its own path is a little better than the map's
    findings = [
        Message(
            "service-nearest-miss",
            "The nearest miss is at {place}, where the link from {station} lacks "
            "{lacking_db:.1f} dB.",
            place=places[best],
            station=carriers[found.server[best]].name,
            lacking_db=lacking_db,
        )
    ]
    # The network's own interference grows with its signal; the rest must fit in what that leaves.
    room_w = float(from_db(found.signal_dbw[best] - required_db) - from_db(found.own_dbw[best]))
    rest_w = from_db(found.noise_dbw[best]) + from_db(found.foreign_dbw[best])
    if room_w > 0:
        findings.append(
            Message(
                "more-power-would-serve",
                "With all the network's transmitters {more_db} dB stronger, it would be served.",
                more_db=math.ceil(to_db(rest_w / room_w)),
            )
        )
    if room_w <= 0 or found.foreign_dbw[best] > found.noise_dbw[best]:
        findings.append(_interference(carriers[found.worst_interferer[best]].name, room_w <= 0))
    return findings


def _interference(station: str, is_own: bool) -> Message:
    if is_own:
        return Message(
            "own-interference-bars-service",
            "More power throughout would not help: the network's own interference is too strong "
            "there. The worst interferer is {station}; try other channels.",
            station=station,
        )
    return Message(
        "foreign-interference-limits-service",
        "Foreign interference there is above the noise. The worst interferer is {station}.",
        station=station,
    )
