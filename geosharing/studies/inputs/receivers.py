"""Stations in the role of a receiver, as a study's options set them up."""

from geosharing.analysis.link.receiver import Receiver
from geosharing.messages.message import Message
from geosharing.options.common import ReceptionOptions, ShieldingOptions
from geosharing.radio.emissions import Emissions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation


def receiver_of(station: GroundStation, options: ReceptionOptions) -> Receiver:
    if isinstance(options, ShieldingOptions) and options.shielding_db is not None:
        station = station.replacing(shielding_db=options.shielding_db)
    if (station.criterion_db or 0) > 0:
        journal.warn_of_all(_positive_criterion, [station.name])
    return Receiver(
        station, Emissions(), options.pointing == "worst-case", options.offset_factor_db
    )


def _positive_criterion(names: set[str]) -> Message:
    return Message(
        "positive-criterion",
        "{stations}: criterion_db is positive, which allows more interference than noise. Is "
        "its minus sign missing?",
        severity="warning",
        stations=sorted(names),
    )
