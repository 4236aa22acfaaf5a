"""The receivers' criteria and blocking levels, as sums over a plan's carriers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.back_off.receivers import ReceiverConstraint
from geosharing.analysis.link.facings import facings
from geosharing.analysis.link.interferers import InterferencePaths, Interferers, paths_to_receivers
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.planning.candidates import Candidates
from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.protection import Protected, Sums, fullest
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import from_db
from geosharing.messages.message import phrase
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.systems.pointing import Ray


@dataclass(frozen=True, eq=False)
class ReceiverLimits:
    receivers: Sequence[Receiver]
    candidates: Candidates
    environment: Environment

    @cached_property
    def _paths(self) -> InterferencePaths:
        interferers = Interferers.of(self.candidates.carriers, self.environment)
        paths = paths_to_receivers(self.environment, interferers, self.receivers, slant_gases=False)
        return InterferencePaths(interferers, paths)

    def first_sums(self) -> list[Sums]:
        """They are all there is to it, unless a receiver turns to face the worst."""
        if not self.receivers:
            return []
        _, count = self._paths, len(self.receivers)
        found = in_units(
            lambda n: self._sums(self.receivers[n]), count, phrase("Summing the paths")
        )
        return [each for own in found for each in own]

    def check(self, plan: Plan) -> list[Sums]:
        """The sums of the receivers that `interference` would not find compliant."""
        if not self.receivers:
            return []
        transmitters, choices, broken = (
            self.candidates.transmitters(plan),
            self.candidates.choices,
            [],
        )
        interferers = Interferers.of(transmitters, self.environment)
        paths = InterferencePaths(interferers, self._paths.radio_paths)
        with journal.recording():  # the last check of all has its say
            for receiver in self.receivers:
                found = ReceiverConstraint(receiver, paths, transmitters)
                if found.before.verdict != "compliant":
                    rays = filter(None, facings(found.receiver, found.aim, found.incoming))
                    sums = self._sums(receiver, list(rays))
                    broken.append(fullest(sums, plan, choices).excluding(plan, choices))
        return broken

    def _sums(self, receiver: Receiver, rays: Sequence[Ray] = ()) -> list[Sums]:
        """Of its I/N and of its blocking. One that turns faces these rays, or each site in turn."""
        paths, candidates, choices = self._paths, self.candidates, self.candidates.choices
        (tuned, selection), site = paths.interferers.tuned(receiver), paths.site(receiver.given)
        aim, incoming = tuned.aim(site), paths.incoming(tuned, site, selection)
        towards = {
            choices.site[carrier]: Ray(*angles_deg)
            for each in incoming
            for carrier, *angles_deg in zip(
                each.emitter, each.arrival.azimuth_deg, each.arrival.elevation_deg, strict=True
            )
        }
        tried = (rays or list(towards.values())) if tuned.turns and towards else [None]
        gathered_w_m2 = np.zeros((len(tried), choices.count))
        for row, ray in zip(gathered_w_m2, tried, strict=True):
            for each in incoming:
                row[each.emitter] = each.arrival.gathered_w_m2(aim.gain_dbi(each.arrival, ray))[0]
        sums = []
        for coupling in receiver.exposed_to(candidates.emissions).couplings:
            by_steps = coupling.reshape(-1, len(choices.kept)) * choices.kept
            by_steps = np.minimum.accumulate(by_steps, axis=1) / from_db(receiver.criterion_db)
            shares = gathered_w_m2 * by_steps[candidates.kind, 0]
            curves = by_steps / np.maximum(by_steps[:, :1], 1e-300)
            sums.append(Sums(Protected(receiver.given.name), shares, candidates.kind, curves))
        return sums
