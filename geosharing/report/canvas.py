"""Figures that look alike, in which every text is plain text."""

import io
import textwrap
import warnings
from collections.abc import Iterable
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from geosharing.options.layers import looks
from geosharing.report.language import Words

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
WIDTH_IN, TEXT_PT = 7.2, 8.0
SERIES = (looks.BLUE, looks.GREEN, looks.PURPLE, looks.ORANGE, looks.SKY, looks.GREY)
DASHES = ("-", "--", "-.", ":", "-", "--")  # for printers without colour
_DPI = 200
# For names in scripts that matplotlib's own font lacks, where the machine has them.
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


def new_figure(height_in: float) -> Figure:
    return Figure((WIDTH_IN, height_in), layout="constrained", facecolor="white")


def new_axes(panel: FigureBase, words: Words, x_label: str, y_label: str, *place: int) -> Axes:
    axes = panel.add_subplot(*place)
    axes.set_xlabel(x_label, size=TEXT_PT + 0.5)
    axes.set_ylabel(y_label, size=TEXT_PT + 0.5)
    axes.tick_params(labelsize=TEXT_PT)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e3e3e3", linewidth=0.6)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(figures(words))
    return axes


def figures(words: Words, unit: str = "") -> FuncFormatter:
    return FuncFormatter(lambda value, _: words.number(round(value, 10)) + unit)


def short(name: object, most: int = 36) -> str:
    """A name on one line that fits a picture. The tables have it whole."""
    text = "".join(char if char.isprintable() else " " for char in str(name))
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, size_pt: float, share: float = 1) -> str:
    """To this share of a figure's width."""
    return textwrap.fill(short(text, 1000), int(share * WIDTH_IN * 72 / (0.56 * size_pt)))


def add_legend(panel: FigureBase, entries: Iterable[tuple[Any, str]]) -> int:
    """Below the panel. Each entry is an artist and its label. Returns the number of rows."""
    handles = {label: handle for handle, label in entries}
    if not handles:
        return 0
    columns = max(1, min(4, len(handles), 112 // (max(map(len, handles)) + 7)))
    legend = panel.legend(
        list(handles.values()),
        ["-"] * len(handles),  # matplotlib would drop a label that starts with an underscore
        loc="outside lower center",
        ncols=columns,
        fontsize=TEXT_PT,
        frameon=False,
    )
    for text, label in zip(legend.get_texts(), handles, strict=True):
        text.set_text(label)
    return -(-len(handles) // columns)


def picture(figure: Figure, suffix: str) -> bytes:
    for text in figure.findobj(Text):
        text.set(parse_math=False, usetex=False, fontfamily=_fonts())
    file, kind = io.BytesIO(), suffix.lower().lstrip(".")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=_DPI, facecolor="white")
    return file.getvalue()


@cache
def _fonts() -> list[str]:
    installed = font_manager.fontManager.get_font_names()
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
