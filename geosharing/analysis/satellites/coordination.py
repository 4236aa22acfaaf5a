"""Whether a receiver needs coordination (ITU-R IS.1143, Annex 1 §4), and the sums behind it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geosharing.analysis.compliance.verdict import verdict_of
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.satellites.analogue import ReferenceRoute
from geosharing.analysis.satellites.degradation import Degradation
from geosharing.arrays import to_db
from geosharing.geometry.orbits import DAY_S
from geosharing.options.ngso import Options

LONG_TERM_PERCENT = 20.0
SHORT_TERM_PW0P = 50_000.0  # ITU-R SF.357


@dataclass(frozen=True, eq=False)
class Finding:
    options: Options
    found: Degradation
    route: ReferenceRoute | None  # for an analogue system

    @property
    def objectives(self) -> list[tuple[float, float, float]]:
        """For an analogue route: each part of the time, with its noise and the noise allowed."""
        options, route = self.options, self.route
        allowed = (
            (LONG_TERM_PERCENT, options.long_term_pw0p),
            (options.short_term_percent, options.short_term_pw0p or SHORT_TERM_PW0P),
        )
        return [(time, route.noise_pw0p(time), most) for time, most in allowed] if route else []

    @cached_property
    def row(self) -> dict[str, Any]:
        found, site, criterion = self.found, self.found.site, self.options.fdp_criterion_percent
        fdp, error = found.fdp_percent[found.judged], found.error_percent[found.judged]
        margin_db, doubtful, noises = -float(to_db(fdp / criterion)), fdp + error > criterion, {}
        if self.route:
            margin_db = min(-float(to_db(noise / most)) for _, noise, most in self.objectives)
            (_, long_pw0p, _), (_, short_pw0p, _) = self.objectives
            doubtful = any(self.route.may_exceed(most, time) for time, _, most in self.objectives)
            noises = {"long_term_pw0p": long_pw0p, "short_term_pw0p": short_pw0p}
        verdict = verdict_of(margin_db, doubtful)
        return noises | {
            "name": site.station.name,
            "link": site.station.link,
            "latitude_deg": site.station.lat,
            "fdp_percent": fdp,
            "fdp_error_percent": error,
            "margin_db": margin_db,
            "coordination_required": verdict != "compliant",
            "verdict": verdict,
            "azimuth_deg": site.azimuth_deg,
            "elevation_deg": site.elevation_deg,
            "worst_azimuth_deg": found.azimuth_deg[found.fdp_percent.argmax()],
            "worst_fdp_percent": found.fdp_percent.max(),
            "peak_i_over_n_db": found.distribution.level_db(0),
            "duration_days": round(found.steps * found.step_s / DAY_S, 2),
            "time_step_s": found.step_s,
            "geometry": site.point,
        }

    def sentence(self) -> str:
        row = self.row
        where = f"The worst is {row['name']}, at azimuth {row['azimuth_deg']:.0f}°"
        if self.route:
            noises = [
                f"{noise:,.0f} pW0p for {time:g} % of the time ({most:,.0f} allowed)"
                for time, noise, most in self.objectives
            ]
            return f"{where}: {' and '.join(noises)}."
        return (
            f"{where}: FDP is {row['fdp_percent']:.1f} ± {row['fdp_error_percent']:.1f} %, "
            f"against {self.options.fdp_criterion_percent:g} %."
        )

    def budget(self) -> list[BudgetLine]:
        row, site = self.row, self.found.site
        pfd_db, mean_db = float(to_db(self.found.mean_flux)), float(to_db(row["fdp_percent"] / 100))
        gain_dbi = mean_db - pfd_db - site.coupling_db if np.isfinite(pfd_db) else np.nan
        lines = [
            ("Mean pfd of all satellites in 1 MHz, after averaging", pfd_db, "dB(W/m²)"),
            ("Mean antenna gain towards them, after polarisation", gain_dbi, "dBi"),
            *site.coupling_lines(),
            ("Mean I/N", mean_db, "dB"),
            ("FDP", row["fdp_percent"], "%"),
        ]
        for time, noise, most in self.objectives:
            lines += [(f"Route noise for {time:g} % of the time", noise, "pW0p")]
            lines += [(f"Allowed for {time:g} % of the time", most, "pW0p")]
        if not self.route:
            lines.append(("FDP allowed", self.options.fdp_criterion_percent, "%"))
        return [*lines, ("Margin", row["margin_db"], "dB")]
