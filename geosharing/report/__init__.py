"""Maps, plots and the HTML report, drawn from a Result."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure

from geosharing.errors import InputError, one_of
from geosharing.io.output.atomic import check_target, replacing
from geosharing.report.canvas import PICTURE_SUFFIXES, picture
from geosharing.report.html.letterhead import letterhead
from geosharing.report.html.page import page
from geosharing.report.language import Words
from geosharing.report.maps.result_map import map_of
from geosharing.report.plots import plots_for, stacked
from geosharing.report.plots.masks import mask_figure
from geosharing.result import Result, open_result
from geosharing.rules.limits import Limit

_Name = str | PathLike[str]


def write_report(
    result: Result | _Name,
    path: _Name,
    *,
    language: str = "en",
    overwrite: bool = False,
    sender: str | None = None,
    addressee: str | None = None,
    reference: str | None = None,
) -> Path:
    """Write a result's report: one self-contained HTML file.

    Parameters
    ----------
    result : Result, or the path of a saved one
    path : file
        Where to write. It must end in .html or .htm.
    language : "en" or "es"
    overwrite : bool
        Replace the file if it exists.
    sender, addressee, reference : text
        The report's letterhead. Each is shown as typed, if given, and may have several lines.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import geosharing
    >>> result = geosharing.rain_mask(length_km=1.2, fade_margin_db=14)
    >>> geosharing.write_report(result, "informe.html", language="es").name
    'informe.html'
    """
    path = _target(path, (".html", ".htm"), overwrite)
    result, words = _opened(result, language)
    html = page(result, words, letterhead(words, sender, addressee, reference))
    return _write(path, html.encode(errors="replace"), overwrite)


def write_plot(
    result: Result | _Name, path: _Name, *, language: str = "en", overwrite: bool = False
) -> Path:
    """Write the plot that the study calls for, or its map if it has no plot.

    Parameters
    ----------
    result : Result, or the path of a saved one
    path : file
        Where to write. It must end in .png, .svg or .pdf.
    language : "en" or "es"
    overwrite : bool
        Replace the file if it exists.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import geosharing
    >>> result = geosharing.rain_mask(length_km=1.2, fade_margin_db=14)
    >>> geosharing.write_plot(result, "mask.png").name
    'mask.png'
    """
    path = _target(path, PICTURE_SUFFIXES, overwrite)
    result, words = _opened(result, language)
    plots = plots_for(result)
    figure = stacked(plots, result, words) if plots else _titled_map(result, words)
    return _write(path, picture(figure, path.suffix), overwrite)


def write_map(
    result: Result | _Name, path: _Name, *, language: str = "en", overwrite: bool = False
) -> Path:
    """Write the result's map: PNG, SVG or PDF."""
    path = _target(path, PICTURE_SUFFIXES, overwrite)
    return _write(path, picture(_titled_map(*_opened(result, language)), path.suffix), overwrite)


def write_masks(limits: Sequence[Limit], path: _Name, overwrite: bool = False) -> Path:
    """Draw pfd masks: PNG, SVG or PDF."""
    path = _target(path, PICTURE_SUFFIXES, overwrite)
    return _write(path, picture(mask_figure(limits, Words("en")), path.suffix), overwrite)


def _target(name: _Name, suffixes: tuple[str, ...], overwrite: bool) -> Path:
    path = Path(name).expanduser()
    if path.suffix.lower() not in suffixes:
        raise InputError(
            "report-suffix",
            "{file}: end the name with {suffixes}.",
            file=path,
            suffixes=one_of(suffixes),
        )
    check_target(path, overwrite)
    return path


def _opened(result: Result | _Name, language: str) -> tuple[Result, Words]:
    if not isinstance(result, Result):
        result = open_result(Path(result).expanduser())
    return result, Words.of(result, language)


def _titled_map(result: Result, words: Words) -> Figure:
    if (drawn := map_of(result, words)) is None:
        raise InputError(
            "result-without-map",
            "This {study} result lies at no place, so it has no map.",
            study=result.study,
        )
    return drawn.standing_alone(result, words)


def _write(path: Path, content: bytes, overwrite: bool) -> Path:
    with replacing(path, overwrite) as draft:
        draft.write_bytes(content)
    return path
