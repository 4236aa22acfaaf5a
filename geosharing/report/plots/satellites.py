"""Plots of interference from satellites: scans over azimuth, masks and distributions."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from geosharing.messages.message import phrase
from geosharing.options.layers import looks
from geosharing.report.canvas import add_legend, new_axes, short
from geosharing.report.language import Words
from geosharing.report.plots.lines import (
    LIMIT,
    column_lines,
    logarithmic,
    note_worst,
    pen,
    worst_series,
)
from geosharing.result import Result

MASKS = {
    "i_over_n_db": phrase("This link"),
    "general_db": phrase("F.1669, general mask"),
    "bwa_db": phrase("F.1669, mask for broadband wireless access"),
}


def arc_scan(panel: FigureBase, result: Result, words: Words) -> None:
    """Of the worst receiver alone: each has a criterion of its own."""
    scans, receivers = result.layers["azimuth_scan"], result.layers["receivers"]
    name = scans["name"].iloc[0]
    own, axes = scans[scans["name"] == name], _azimuth_axes(panel, words, "I/N, dB")
    if len(receivers) > 1:
        note_worst(axes, words, 1, len(receivers))
    legend: list[tuple[Any, str]] = [
        (axes.plot(own.azimuth_deg, own.i_over_n_db, **pen(0))[0], short(name)),
        (axes.plot(own.azimuth_deg, own.criterion_db, **LIMIT)[0], words("Criterion")),
    ]
    aimed = receivers[receivers["name"] == name]
    legend.append(_pointing(axes, words, aimed, "i_over_n_db"))
    add_legend(panel, legend)


def fdp_scan(panel: FigureBase, result: Result, words: Words) -> None:
    scans, receivers = result.layers["azimuth_scan"], result.layers["receivers"]
    axes, legend = _azimuth_axes(panel, words, "FDP, %"), []
    for (name,), own, style in worst_series(axes, words, scans, ["name"], _badness(result, scans)):
        legend.append(
            (axes.plot(own.azimuth_deg, own.fdp_percent, **style)[0], short(words.label(name)))
        )
        pointing = _pointing(axes, words, receivers[receivers["name"] == name], "fdp_percent")
    legend.append(pointing)
    if pd.notna(criterion := scans.criterion_percent.iloc[0]):
        legend.append((axes.axhline(criterion, **LIMIT), words("Criterion")))
    axes.set_ylim(bottom=0)
    add_legend(panel, legend)


def i_over_n_cdf(panel: FigureBase, result: Result, words: Words) -> None:
    curves = result.layers["cdf"]
    axes = new_axes(panel, words, "I/N, dB", f"{words('Time exceeded')}, %")
    series = worst_series(axes, words, curves, ["name"], _badness(result, curves))
    legend = [
        (axes.plot(own.i_over_n_db, own.exceeded_percent, **style)[0], short(words.label(name)))
        for (name,), own, style in series
    ]
    logarithmic(axes, words)
    add_legend(panel, legend)


def route_cdf(panel: FigureBase, result: Result, words: Words) -> None:
    """Of the worst route alone, with and without the satellites."""
    objectives, curves = result.layers["objectives"], result.layers["cdf"]
    name = objectives.sort_values("margin_db")["name"].iloc[0]
    own, aims = (table[table["name"] == name] for table in (curves, objectives))
    axes = new_axes(panel, words, "C/(N+I), dB", f"{words('Time below, worst month')}, %")
    if (count := curves["name"].nunique()) > 1:
        note_worst(axes, words, 1, count)
    [faded] = axes.plot(own.c_over_n_i_db, own.below_percent, **pen(0))
    [alone] = axes.plot(own.c_over_n_i_db, own.below_percent_without, **pen(1))
    [marks] = axes.plot(aims.c_over_n_i_db, aims.time_percent, "v", **LIMIT)
    logarithmic(axes, words)
    labels = short(words.label(name)), words("Without the satellites"), words("Time allowed")
    add_legend(panel, zip((faded, alone, marks), labels, strict=True))


def rain_mask(panel: FigureBase, result: Result, words: Words) -> None:
    mask = result.layers["mask"]
    axes = new_axes(panel, words, f"{words('Azimuth off the arc')}, °", "I/N, dB")
    add_legend(panel, column_lines(axes, words, mask, "offset_deg", MASKS))


def _azimuth_axes(panel: FigureBase, words: Words, y_label: str) -> Axes:
    axes = new_axes(panel, words, f"{words('Azimuth')}, °", y_label)
    axes.set(xlim=(0, 360), xticks=range(0, 361, 45))
    return axes


def _pointing(axes: Axes, words: Words, receivers: pd.DataFrame, column: str) -> tuple[Any, str]:
    style: dict[str, Any] = {"color": looks.BLACK, "mec": "white", "zorder": 4, "clip_on": False}
    [marks] = axes.plot(receivers.azimuth_deg, receivers[column], "o", **style)
    return marks, words("Azimuth judged")


def _badness(result: Result, table: pd.DataFrame) -> pd.Series:
    return -table["name"].map(result.layers["receivers"].groupby("name").margin_db.min())
