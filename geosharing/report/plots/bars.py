"""Plots with a bar for each receiver, check or beam."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from geosharing.options.layers import looks
from geosharing.report.canvas import TEXT_PT, add_legend, new_axes, short, wrapped
from geosharing.report.html.terms import TERMS
from geosharing.report.html.verdict import VERDICT_COLOURS, verdicts_of
from geosharing.report.language import Words
from geosharing.report.plots.lines import check_name, note_worst
from geosharing.result import Result

_MOST_BARS, _MOST_PAIRS = 12, 6


def receivers(panel: FigureBase, result: Result, words: Words) -> None:
    _both_margins(panel, result.layers["receivers"], words)


def _both_margins(panel: FigureBase, table: pd.DataFrame, words: Words) -> None:
    if "blocking_margin_db" not in table or table.blocking_margin_db.isna().all():
        return _margins(panel, table, words)
    axes = new_axes(panel, words, f"{words('Margin')}, dB", "")
    least = table.assign(
        own_db=table.margin_db, margin_db=np.fmin(table.margin_db, table.blocking_margin_db)
    )
    shown = _worst(axes, words, least, _MOST_PAIRS)
    pairs = {words("I/N"): shown.own_db, words("Blocking"): shown.blocking_margin_db}
    _paired(panel, axes, words, pairs, [short(name) for name in shown["name"]])


def candidates(panel: FigureBase, result: Result, words: Words) -> None:
    _both_margins(panel, result.layers["candidates"], words)


def _margins(panel: FigureBase, table: pd.DataFrame, words: Words) -> None:
    axes = new_axes(panel, words, f"{words('Margin')}, dB", "")
    shown = _worst(axes, words, table, _MOST_BARS)
    verdicts, legend = verdicts_of(shown).to_numpy(), []
    for verdict, colour in VERDICT_COLOURS.items():
        if len(rows := np.flatnonzero(verdicts == verdict)):
            bars = _bars(axes, words, rows, shown.margin_db.iloc[rows], colour, 0.6)
            legend.append((bars, words(TERMS[verdict])))
    _name_rows(axes, map(short, shown["name"]))
    add_legend(panel, legend)


def before_and_after(panel: FigureBase, result: Result, words: Words) -> None:
    axes = new_axes(panel, words, f"{words('Margin')}, dB", "")
    keys = ["station", "administration", "limit"]
    before = _worst(axes, words, result.layers["verdicts_before"], _MOST_PAIRS)
    after = before[keys].merge(result.layers["verdicts"].drop_duplicates(keys), "left", keys)
    pairs = {words("At full power"): before.margin_db, words("After back-off"): after.margin_db}
    names = [
        check_name(words, station, neighbour, limit, 0.55)
        for station, neighbour, limit in before[keys].to_numpy()
    ]
    _paired(panel, axes, words, pairs, names)


def attenuations(panel: FigureBase, result: Result, words: Words) -> None:
    axes = new_axes(panel, words, f"{words('Out-of-band attenuation')}, dB", "")
    shown = _worst(axes, words, result.layers["attenuations"], _MOST_PAIRS - 2)
    cases = shown["limit"].map(words.rule) if "limit" in shown else shown["case"].map(words.label)
    pairs = {words("Needed"): shown.attenuation_needed_db, words("Provided"): shown.attenuation_db}
    names = [
        f"{short(a)}\n{wrapped(short(b, 240), TEXT_PT, 0.5)}"
        for a, b in zip(shown.station, cases, strict=True)
    ]
    _paired(panel, axes, words, pairs, names, "")


def back_off(panel: FigureBase, result: Result, words: Words) -> None:
    axes = new_axes(
        panel, words, words("Beams turned down, by back-off"), f"{words('Back-off')}, dB"
    )
    cut_db = result.layers["beams"].back_off_db.dropna().sort_values(ascending=False)
    cut_db = cut_db[cut_db >= cut_db.max() / 1000]
    axes.stairs(cut_db, fill=True, color=looks.ORANGE)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlim(0, len(cut_db))


def _worst(axes: Axes, words: Words, table: pd.DataFrame, most: int) -> pd.DataFrame:
    shown = table.dropna(subset="margin_db").nsmallest(most, "margin_db")
    if len(shown) < len(table):
        note_worst(axes, words, len(shown), len(table))
    return shown


def _paired(
    panel: FigureBase,
    axes: Axes,
    words: Words,
    pairs: dict[str, pd.Series],
    names: list[str],
    sign: str = "+",
) -> None:
    rows, sides = np.arange(len(names)), ((-0.19, looks.GREY), (0.19, looks.SKY))
    legend = [
        (_bars(axes, words, rows + offset, values, colour, 0.36, sign), label)
        for (label, values), (offset, colour) in zip(pairs.items(), sides, strict=True)
    ]
    _name_rows(axes, names)
    add_legend(panel, legend)


def _bars(
    axes: Axes,
    words: Words,
    rows: np.ndarray,
    values: pd.Series,
    colour: str,
    height: float,
    sign: str = "+",
) -> object:
    bars = axes.barh(rows, values.fillna(0), height, color=colour)
    labels = [words.number(value, f"{sign}.1f") for value in values]
    axes.bar_label(bars, labels, padding=3, size=TEXT_PT)
    return bars


def _name_rows(axes: Axes, names: Iterable[str]) -> None:
    names = list(names)
    axes.set_yticks(range(len(names)), names)
    spare = max(0, 3 - len(names)) / 2
    axes.set_ylim(len(names) - 0.4 + spare, -0.6 - spare)
    axes.use_sticky_edges = False
    axes.margins(x=0.16)
    axes.axvline(0, color=looks.BLACK, linewidth=0.8)
    axes.grid(False, axis="y")
