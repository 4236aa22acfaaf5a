"""Whether a receiver needs coordination (ITU-R IS.1143, Annex 1 §4), and the sums behind it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geosharing.analysis.link import totals
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.satellites.analogue_route import ReferenceRoute
from geosharing.analysis.satellites.degradation import Degradation
from geosharing.arrays import from_db, to_db
from geosharing.geometry.orbits import DAY_S
from geosharing.messages import Message, phrase

LONG_TERM_PERCENT = 20.0
SHORT_TERM_PW0P = 50_000.0  # ITU-R SF.357


@dataclass(frozen=True)
class Criteria:
    fdp_percent: float  # for a digital system
    long_term_pw0p: float  # for an analogue one, as are the rest
    short_term_pw0p: float
    short_term_percent: float

    @property
    def objectives(self) -> list[tuple[float, float]]:
        """Each part of the time, with the noise that an analogue route may exceed for so long."""
        return [
            (LONG_TERM_PERCENT, self.long_term_pw0p),
            (self.short_term_percent, self.short_term_pw0p),
        ]


@dataclass(frozen=True, eq=False)
class Assessment:
    """One receiver held against the criteria."""

    criteria: Criteria
    degradation: Degradation
    route: ReferenceRoute | None  # for an analogue system
    unbounded_density_db: float  # how far the downlink could be above its flat spectrum

    @property
    def objectives(self) -> list[tuple[float, float, float]]:
        """For an analogue route: each part of the time, with its noise and the noise allowed."""
        allowed, route = self.criteria.objectives, self.route
        return [(time, route.noise_pw0p(time), most) for time, most in allowed] if route else []

    def may_exceed(self, rise_db: float = 0.0) -> bool:
        """Within the run's error, and with this much more interference."""
        rise = float(from_db(rise_db))
        if route := self.route:
            return any(route.may_exceed(most / rise, time) for time, _, most in self.objectives)
        return self.degradation.most_percent * rise > self.criteria.fdp_percent

    @cached_property
    def row(self) -> dict[str, Any]:
        found, terminal = self.degradation, self.degradation.terminal
        fdp, error = found.fdp_percent[found.judged], found.error_percent[found.judged]
        margin_db, noises = -float(to_db(fdp / self.criteria.fdp_percent)), {}
        if self.route:
            margin_db = min(-float(to_db(noise / most)) for _, noise, most in self.objectives)
            (_, long_pw0p, _), (_, short_pw0p, _) = self.objectives
            noises = {"long_term_pw0p": long_pw0p, "short_term_pw0p": short_pw0p}
        verdict = verdict_of(margin_db, self.may_exceed(self.unbounded_density_db))
        return noises | {
            "name": terminal.station.name,
            "link": terminal.station.link,
            "latitude_deg": terminal.station.lat,
            "fdp_percent": fdp,
            "fdp_error_percent": error,
            "margin_db": margin_db,
            "coordination_required": verdict != "compliant",
            "verdict": verdict,
            "azimuth_deg": (self.route or terminal).azimuth_deg,
            "elevation_deg": terminal.elevation_deg,
            "worst_azimuth_deg": found.azimuth_deg[found.fdp_percent.argmax()],
            "worst_fdp_percent": found.fdp_percent.max(),
            "peak_i_over_n_db": found.distribution.level_db(0),
            "duration_days": round(found.steps * found.step_s / DAY_S, 2),
            "time_step_s": found.step_s,
            "geometry": terminal.point,
        }

    def as_the_worst(self) -> Message:
        """The summary's sentence on it."""
        row = self.row
        if not self.route:
            return Message(
                "worst-fdp",
                "The worst is {station}, at azimuth {azimuth_deg:.0f}°: FDP is {fdp_percent:.1f} ± "
                "{error_percent:.1f} %, against {criterion_percent:g} %.",
                station=row["name"],
                azimuth_deg=row["azimuth_deg"],
                fdp_percent=row["fdp_percent"],
                error_percent=row["fdp_error_percent"],
                criterion_percent=self.criteria.fdp_percent,
            )
        long_term, short_term = (
            phrase(
                "{noise_pw0p:,.0f} pW0p for {percent:g} % of the time "
                "({allowed_pw0p:,.0f} allowed)",
                noise_pw0p=noise,
                percent=time,
                allowed_pw0p=most,
            )
            for time, noise, most in self.objectives
        )
        return Message(
            "worst-route-noise",
            "The worst is {station}, at azimuth {azimuth_deg:.0f}°: {long_term} and {short_term}.",
            station=row["name"],
            azimuth_deg=row["azimuth_deg"],
            long_term=long_term,
            short_term=short_term,
        )

    def budget(self) -> list[BudgetLine]:
        row, terminal = self.row, self.degradation.terminal
        pfd_db, mean_db = (
            float(to_db(self.degradation.mean_flux)),
            float(to_db(row["fdp_percent"] / 100)),
        )
        gain_dbi = mean_db - pfd_db - terminal.coupling_db if np.isfinite(pfd_db) else np.nan
        lines = [
            (phrase("Mean pfd of all satellites in 1 MHz, after averaging"), pfd_db, "dB(W/m²)"),
            (phrase("Mean antenna gain towards them, after polarisation"), gain_dbi, "dBi"),
            *terminal.coupling_lines(),
            (phrase("Mean I/N"), mean_db, "dB"),
            (totals.FDP, row["fdp_percent"], "%"),
        ]
        for time, noise, most in self.objectives:
            lines += [
                (phrase("Route noise for {percent:g} % of the time", percent=time), noise, "pW0p")
            ]
            lines += [(phrase("Allowed for {percent:g} % of the time", percent=time), most, "pW0p")]
        if not self.route:
            lines.append((phrase("FDP allowed"), self.criteria.fdp_percent, "%"))
        return [*lines, (totals.MARGIN, row["margin_db"], "dB")]
