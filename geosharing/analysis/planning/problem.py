"""All that a plan starts from."""

from dataclasses import dataclass
from itertools import compress

from geosharing.analysis.compliance.border_study import BorderStudy
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.planning.candidates import Candidates
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import plane_amid, points_in
from geosharing.analysis.service.downlinks import Downlinks, downlinks, terminal_sites
from geosharing.analysis.service.network import Service
from geosharing.arrays import Bools
from geosharing.systems.premises import Premises


@dataclass(frozen=True, eq=False)
class Problem:
    candidates: Candidates
    service: Service  # of all the carriers
    wanted: Environment  # with the paths to the premises
    premises: list[Premises]
    near: Bools  # those in reach
    receivers: list[Receiver]
    borders: BorderStudy  # of all the carriers. Its environment has the paths to those protected.
    slant_gases: bool

    @property
    def reached(self) -> list[Premises]:
        return list(compress(self.premises, self.near))

    def downlinks(self, service: Service) -> Downlinks:
        """From a network to the premises in reach."""
        plane, emitters = (
            plane_amid([each.station for each in service.own]),
            [*service.own, *service.foreign],
        )
        area = points_in(plane, self.reached).convex_hull.buffer(1, quad_segs=1)
        paths = paths_to_area(self.wanted, plane, area, emitters, self.slant_gases)
        sites = terminal_sites(self.reached, service.terminal, paths.ground)
        return downlinks(service, service.origins(paths), sites)
