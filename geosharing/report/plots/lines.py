"""What the line plots share."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from geosharing.messages.message import Message
from geosharing.options.layers import looks
from geosharing.report.canvas import DASHES, SERIES, TEXT_PT, figures, short, wrapped
from geosharing.report.language import Words

LIMIT: dict[str, Any] = {"color": looks.VERMILION, "linewidth": 1.6, "zorder": 3}
_MOST_SERIES = 4


def pen(number: int) -> dict[str, Any]:
    style = {"color": SERIES[number % len(SERIES)], "linestyle": DASHES[number % len(DASHES)]}
    return style | {"linewidth": 1.3, "zorder": 2.9 - number / 100}


def column_lines(
    axes: Axes, words: Words, table: pd.DataFrame, x_column: str, labels: dict[str, Message]
) -> list[tuple[Any, str]]:
    """A line for each of the labelled columns. Returns the legend's entries."""
    axes.margins(x=0)
    return [
        (axes.plot(table[x_column], table[column], **pen(number))[0], words(label))
        for number, (column, label) in enumerate(labels.items())
    ]


def worst_series(
    axes: Axes, words: Words, table: pd.DataFrame, keys: list[str], badness: pd.Series
) -> Iterator[tuple[Any, pd.DataFrame, dict[str, Any]]]:
    """The few groups of rows that fare worst, each with its key and its pen."""
    groups = table.assign(badness=badness).groupby(keys, sort=False)
    ranked = groups.badness.transform("max").groupby(groups.ngroup()).first()
    if len(ranked) > _MOST_SERIES:
        note_worst(axes, words, _MOST_SERIES, len(ranked))
    first = ranked.sort_values(ascending=False, kind="stable").index[:_MOST_SERIES]
    for number, group in enumerate(first):
        own = table[groups.ngroup() == group]
        yield tuple(own[keys].iloc[0]), own, pen(number)


def check_name(words: Words, station: str, neighbour: str, limit: str, share: float) -> str:
    """A border check, on lines that take this share of the figure's width."""
    source = short(words.label(station), 28)
    if neighbour:
        territory = short(words.country(neighbour), 28)
        source = words("From {station} to the territory of {name}", station=source, name=territory)
    return "\n".join(
        wrapped(each, TEXT_PT, share) for each in (source, short(words.rule(limit), 240))
    )


def note_worst(axes: Axes, words: Words, shown: int, count: int) -> None:
    note = words("The worst {shown} of {count}", shown=shown, count=count)
    axes.set_title(note, loc="right", size=TEXT_PT, color=looks.GREY)


def logarithmic(axes: Axes, words: Words) -> None:
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set_major_formatter(figures(words))
    low, high = axes.get_ylim()
    axes.yaxis.set_minor_formatter(NullFormatter())
    if high < 300 * low:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
