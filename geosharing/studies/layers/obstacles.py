"""Saying which verdicts rest on an obstacle."""

from collections.abc import Sequence

from geosharing.analysis.link.obstacles import Obstacles
from geosharing.runtime import journal
from geosharing.systems.transmitters import Emitter


def note_obstacles(compliant: dict[str, Obstacles], emitters: Sequence[Emitter]) -> None:
    """Of those compliant receivers, by name, that would not be without their obstacles."""
    resting = sorted(
        (each.margin_without_db, name, each.main)
        for name, each in compliant.items()
        if each.margin_without_db < 0 and each.main is not None
    )
    if not resting:
        return
    margin_db, receiver, main = resting[0]
    path = compliant[receiver].paths.loc[main]
    journal.note(
        "verdict-rests-on-obstacle",
        "{stations}: compliant only by the loss that terrain and clutter give. Without it "
        "{receiver} would be {excess_db:.1f} dB over: its path from {transmitter} owes "
        "{loss_db:.1f} dB to an obstacle {distance_km:.2f} km from the receiver. Check that the "
        "obstacle is really there.",
        stations=[name for _, name, _ in resting],
        receiver=receiver,
        excess_db=-margin_db,
        transmitter=emitters[main].station.name,
        loss_db=path.obstacle_loss_db,
        distance_km=path.obstacle_from_rx_km,
    )
