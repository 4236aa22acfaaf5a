"""A receiver's criterion, as a constraint on the powers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from geosharing.analysis.back_off.controls import Setting, band_of, joined
from geosharing.analysis.link.assessment import ReceiverAssessment
from geosharing.analysis.link.contributions import Incoming, i_over_n_by_path
from geosharing.analysis.link.facings import facings
from geosharing.analysis.link.interferers import InterferencePaths, Interferers, paths_to_receivers
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import Floats, from_db, to_db
from geosharing.messages.message import Message, phrase
from geosharing.propagation.model import Losses
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter

_MOST_SPURIOUS = 0.9  # of the criterion


class ReceiverConstraint:
    """The summed I/N at one receiver, as in the study `interference`, must meet its criterion.

    So must the power at its front end. Isolation that is not given counts as there.
    """

    def __init__(
        self,
        receiver: Receiver,
        paths: InterferencePaths,
        emitters: Sequence[Emitter],
        losses: Losses | None = None,  # from `paths`, if they are known already
    ):
        self.station, site = receiver.given, paths.site(receiver.given)
        self.receiver, selection = paths.interferers.tuned(receiver)
        self.aim, self.incoming = (
            self.receiver.aim(site),
            paths.incoming(self.receiver, site, selection, losses),
        )
        self._emitters_by_arrival = [
            [emitters[number] for number in each.emitter] for each in self.incoming
        ]
        self.emitters: Sequence[Emitter] = [
            each for own in self._emitters_by_arrival for each in own
        ]
        self._parts = {each: _parts_of_band(each, site.position_m) for each in self.emitters}
        self.before = ReceiverAssessment(self.receiver, site, self.incoming, selection.neglected)
        # The paths that were too weak to work out keep their room, and so do spurious emissions,
        # whose limit does not fall with the power.
        room = float(from_db(self.receiver.criterion_db)) - selection.neglected
        self._spurious = self.before.summed("spurious")
        self._after, self._adjustable = self.receiver, self.receiver.counting("adjustable")
        if self._spurious and self.before.verdict != "compliant":
            # If they leave too little, or the masks are nearly as low, count on the cut instead.
            unlimited = self.receiver.exposed_to(self.receiver.bands.without_spurious_limit())
            extra = replace(self.before, receiver=unlimited).assumed - self.before.assumed
            if self._spurious > min(_MOST_SPURIOUS * float(room), extra):
                self._after, self._adjustable, self._spurious = unlimited, unlimited, 0.0
        self._allowed = room - self._spurious
        self.full_power: Setting = {each: np.zeros_like(p) for each, p in self._parts.items()}
        self.margin_before_db = self.margin_db(self.full_power)

    def rows(self, setting: Setting) -> Floats:
        """One for each channel, and for each way that a receiver with no pointing may face."""
        rows = []
        for facing in facings(self._adjustable, self.aim, self._lowered(setting)):
            by_arrival = i_over_n_by_path(self._adjustable, self.aim, self.incoming, facing)[1]
            columns = [
                i_over_n[:, band_of(each), path] * self._parts[each]
                for i_over_n, own in zip(by_arrival, self._emitters_by_arrival, strict=True)
                for path, each in enumerate(own)
            ]
            rows.append(np.hstack(columns))
        return np.concatenate(rows) / self._allowed

    def _lowered(self, setting: Setting) -> list[Incoming]:
        return [
            replace(
                each,
                arrival=replace(
                    each.arrival, eirp_w=each.arrival.eirp_w * self._kept(own, setting)
                ),
            )
            for each, own in zip(self.incoming, self._emitters_by_arrival, strict=True)
        ]

    def _kept(self, emitters: list[Emitter], setting: Setting) -> Floats:
        """The share of its e.i.r.p. that each band (rows) of each emitter keeps."""
        return np.transpose(
            [np.bincount(band_of(e), self._parts[e] * from_db(-setting[e])) for e in emitters]
        )

    def margin_db(self, setting: Setting) -> float:
        if not self.emitters:
            return np.inf
        return -float(to_db((self.rows(setting) @ from_db(-joined(setting, self.emitters))).max()))

    def obstacle(self, setting: Setting) -> Message:
        station = self.station
        return phrase(
            "the criterion of {station} is exceeded by {excess_db:.2f} dB, at lon {lon:.4f}, "
            "lat {lat:.4f}",
            station=station.name,
            excess_db=-self.margin_db(setting),
            lon=station.lon,
            lat=station.lat,
        )

    def row(self, setting: Setting) -> dict[str, Any]:
        before, criterion_db = self.before, self.receiver.criterion_db
        after = replace(before, receiver=self._after, incoming=self._lowered(setting))
        if self._spurious:  # what the cut would have taken off the spurious emissions is put back
            regained = self._spurious - after.summed("spurious")
            after = replace(after, neglected=after.neglected + regained)
        after_db, before_db = to_db(np.array([after.i_over_n, before.i_over_n]))
        return {
            "name": self.station.name,
            "verdict": after.verdict,
            "compliant": after.verdict == "compliant",
            "criterion_db": criterion_db,
            "i_over_n_db": after_db,
            "margin_db": criterion_db - after_db,
            "i_over_n_before_db": before_db,
            "margin_before_db": criterion_db - before_db,
            "least_margin_db": after.least_margin_db,
            "blocking_margin_db": after.blocking_margin_db,
            "blocking_margin_before_db": before.blocking_margin_db,
            "verdict_before": before.verdict,
            "geometry": shapely.Point(self.station.lon, self.station.lat),
        }


def _parts_of_band(emitter: Emitter, site_m: Floats) -> Floats:
    """Each control's part of what its band sends towards a site."""
    if not isinstance(emitter, Platform):
        return np.ones(1)
    ray_m = site_m - emitter.position_m
    eirp_w = emitter.beam_eirp_w(ray_m / np.linalg.norm(ray_m))[:, 0].astype(float)
    return eirp_w / np.bincount(emitter.channel, eirp_w)[emitter.channel]


def receiver_constraints(
    receivers: Sequence[Receiver],
    environment: Environment,
    emitters: Sequence[Emitter],
    slant_gases: bool,
    label: Message | None = None,
) -> list[ReceiverConstraint]:
    """A search radius bounds only the territories. Every transmitter counts at a receiver.

    With a `label`, each receiver's paths are a unit of work.
    """
    if not receivers:
        return []
    interferers = Interferers.of(emitters, environment)
    paths = InterferencePaths(
        interferers, paths_to_receivers(environment, interferers, receivers, slant_gases)
    )

    def unit(number: int) -> Losses | None:
        return paths.losses(*interferers.tuned(receivers[number]))

    found = in_units(unit, len(receivers), label)
    constraints = [
        ReceiverConstraint(receiver, paths, emitters, losses)
        for receiver, losses in zip(receivers, found, strict=True)
    ]
    if untouched := [
        each.station.name for each in constraints if not each.receiver.channel_shares.stated.any()
    ]:
        journal.warn(
            "no-source-on-channel",
            "No source overlaps the channel of {stations}. Check the frequencies.",
            stations=untouched,
        )
    if assumed := [
        each.station.name for each in constraints if each.before.isolation_needed_db > 0
    ]:
        journal.warn(
            "back-off-assumes-isolation",
            "No isolation is given between {stations} and a neighbouring channel, so the least "
            "was assumed. With aclr_db and acs_db, less back-off may do.",
            stations=assumed,
        )
    return constraints
