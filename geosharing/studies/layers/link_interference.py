"""The interference into a satellite link, by the sums of `interference`."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.interferers import InterferencePaths
from geosharing.analysis.link.obstacles import Obstacles, obstacles_of
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import Floats, to_db
from geosharing.studies.layers.receiver_sums import with_doubtful_front_end
from geosharing.studies.layers.receivers import Judged
from geosharing.systems.earth_stations import EarthStation

_NOTICED_DB = -10.0  # the I/N against which a transmitter is found negligible
_OFFENDERS_NAMED = 3


class Heard(NamedTuple):
    """Sums are linear I/N."""

    i_over_n: float = 0.0  # as `interference` reports it
    least: float = 0.0  # by the overlap and the isolation that are given
    most: float = 0.0  # with the least isolation where none is given, and all that was left out
    blocking_margin_db: float = math.nan
    main_offenders: str = ""
    strongest: str = ""  # of those in `least`
    channels: Judged | None = None  # for the warnings on what is not given
    obstacles: Obstacles | None = None


NO_INTERFERENCE = Heard()


def as_victim(station: EarthStation, criterion_db: float = _NOTICED_DB) -> Receiver:
    """With all that a doubt about its front end may ask for."""
    return with_doubtful_front_end(Receiver(station.replacing(criterion_db=criterion_db)))


class LinkInterference(InterferencePaths):
    @cached_property
    def _lonlat_deg(self) -> Floats:
        return np.array(coordinates([each.station for each in self.emitters]))

    def at(self, station: EarthStation, room: float | None) -> Heard:
        """`room` is the I/N that the link can bear, which takes the place of a criterion."""
        (probe, selection), site = self.interferers.tuned(as_victim(station)), self.site(station)
        incoming = self.incoming(probe, site, selection)
        probed = ReceiverAssessment(probe, site, incoming, selection.neglected)

        def against(criterion_db: float) -> ReceiverAssessment:
            receiver = Receiver(station.replacing(criterion_db=criterion_db), probe.bands)
            return replace(probed, receiver=receiver)

        found = against(_NOTICED_DB)
        borne = against(float(np.clip(to_db(room), -60, 60))) if room and room > 0 else found
        has_level = station.blocking_dbm is not None
        is_filtered = has_level and station.front_end_rejection_db is None
        fails_anyway = room is not None and found.stated > room and found.stated >= found.i_over_n
        channels = Judged(
            {
                "name": station.name,
                "isolation_needed_db": math.nan if fails_anyway else borne.isolation_needed_db,
                "path_count": len(found.paths),
                "neglected_i_over_n_db": to_db(selection.neglected),
            },
            math.nan if has_level else probed.blocking_margin_db,
            probed.blocking_margin_db if is_filtered else math.nan,
            borne.acs_relied_on_db,
            bool(found.receiver.channel_shares.stated.any()),
        )
        main, stated = found.paths[:_OFFENDERS_NAMED], found.paths_by("stated")
        offenders = (
            f"{self.emitters[number].station.name} ({100 * own / found.i_over_n:.0f} %)"
            for number, own in zip(main.emitter, main.i_over_n, strict=True)
        )
        return Heard(
            found.i_over_n,
            found.stated,
            max(found.assumed, found.i_over_n) + selection.neglected,
            found.blocking_margin_db,
            ", ".join(offenders),
            self.emitters[stated.emitter[0]].station.name if len(stated) else "",
            channels,
            obstacles_of(borne, self.emitters, self._lonlat_deg, self.radio_paths),
        )
