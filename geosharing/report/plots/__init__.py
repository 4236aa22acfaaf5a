"""The plots that each study calls for."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.figure import Figure, FigureBase

from geosharing.messages.message import Message, phrase
from geosharing.report.canvas import TEXT_PT, new_figure
from geosharing.report.html.verdict import verdict_of
from geosharing.report.language import Words
from geosharing.report.plots import bars, borders, paths, satellites, service, skyline
from geosharing.result import Result


@dataclass(frozen=True)
class Plot:
    title: Message
    draw: Callable[[FigureBase, Result, Words], None]
    layer: str  # the plot is left out unless this has a value
    column: str  # in this column
    height_in: float = 3.4

    def figure(self, result: Result, words: Words) -> Figure:
        figure = new_figure(self.height_in)
        self.draw(figure, result, words)
        return figure


_ALONG = Plot(
    phrase("Margin along the border"), borders.margin_along, "border_samples", "margin_db", 4.0
)
_MASK = Plot(
    phrase("Power flux density against the mask"), borders.pfd_by_angle, "verdicts", "pfd_dbw_m2"
)
_POLAR = Plot(phrase("Ground distance by azimuth"), paths.polar, "radials", "sector_max_km", 4.6)
_NEEDS = Plot(
    phrase("Out-of-band attenuation"), bars.attenuations, "attenuations", "margin_db", 2.6
)
PLOTS = {
    "border-check": [_ALONG, _MASK],
    "back-off": [
        Plot(
            phrase("Margins before and after"),
            bars.before_and_after,
            "verdicts_before",
            "margin_db",
            4.0,
        ),
        Plot(phrase("Back-off by beam"), bars.back_off, "beams", "back_off_db", 2.6),
        _ALONG,
    ],
    "coordination-contour": [_POLAR],
    "exclusion-zone": [_POLAR],
    "siting-map": [Plot(phrase("Margins"), bars.candidates, "candidates", "margin_db", 2.6)],
    "coverage": [
        Plot(phrase("Premises by C/(N+I)"), service.premises, "premises", "c_over_n_plus_i_db", 2.8)
    ],
    "plan": [
        Plot(
            phrase("Premises by C/(N+I)"), service.premises, "premises", "c_over_n_plus_i_db", 2.8
        ),
        Plot(phrase("Margins"), bars.receivers, "receivers", "margin_db", 2.8),
    ],
    "interference": [Plot(phrase("Margins"), bars.receivers, "receivers", "margin_db", 2.8)],
    "path-profile": [Plot(phrase("Path profile"), paths.profile, "profile", "height_m")],
    "separation-curve": [
        Plot(phrase("Separation by angle"), paths.separation, "curve", "distance_km")
    ],
    "nadir-curve": [
        Plot(phrase("I/N by ground distance from the nadir"), paths.nadir, "curve", "front_db")
    ],
    "out-of-band": [_NEEDS],
    "space-science": [_NEEDS],
    "satellite-link": [
        Plot(phrase("Skyline and the GSO arc"), skyline.with_arc, "skyline", "horizon_deg")
    ],
    "gso-arc": [Plot(phrase("I/N by azimuth"), satellites.arc_scan, "azimuth_scan", "i_over_n_db")],
    "rain-mask": [
        Plot(phrase("I/N allowed near the arc"), satellites.rain_mask, "mask", "i_over_n_db")
    ],
    "ngso": [
        Plot(phrase("FDP by azimuth"), satellites.fdp_scan, "azimuth_scan", "fdp_percent"),
        Plot(phrase("Distribution of I/N"), satellites.i_over_n_cdf, "cdf", "i_over_n_db"),
    ],
    "ngso-route": [
        Plot(phrase("Distribution of C/(N+I)"), satellites.route_cdf, "cdf", "below_percent")
    ],
}


def plots_for(result: Result) -> list[Plot]:
    def has_values(plot: Plot) -> bool:
        table = result.layers.get(plot.layer)
        if table is None or plot.column not in table:
            return False
        values = table[plot.column].dropna()
        return bool(values.any() if plot.column == "back_off_db" else len(values))

    return [plot for plot in PLOTS.get(result.study, []) if has_values(plot)]


def stacked(plots: list[Plot], result: Result, words: Words) -> Figure:
    """One picture of them all, under the finding."""
    heights_in = [plot.height_in + 0.3 for plot in plots]
    figure = new_figure(sum(heights_in) + 0.5)
    figure.suptitle(verdict_of(result, words).as_title(TEXT_PT + 1), size=TEXT_PT + 1)
    panels = figure.subfigures(len(plots), squeeze=False, height_ratios=heights_in)
    for plot, panel in zip(plots, panels.ravel(), strict=True):
        panel.suptitle(words(plot.title), size=TEXT_PT + 1, weight="bold")
        plot.draw(panel, result, words)
    return figure
