"""The report's page."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from geosharing.options.layers.lookup import raster_named
from geosharing.report.canvas import picture
from geosharing.report.html import findings, inputs, sources
from geosharing.report.html.subject import subject_of
from geosharing.report.html.verdict import grouped, messages_of, verdict_of
from geosharing.report.language import Words
from geosharing.report.maps.result_map import credits_of, map_of
from geosharing.report.plots import plots_for
from geosharing.result import Result

_MOST_ALIKE = 25


class Picture(NamedTuple):
    title: str
    address: str
    notes: list[str]

    @classmethod
    def of(cls, title: str, figure: Figure, notes: list[str]) -> "Picture":
        data = base64.b64encode(picture(figure, ".svg")).decode()
        return cls(title, f"data:image/svg+xml;base64,{data}", notes)


def page(result: Result, words: Words, letterhead: Sequence[tuple[str, str]] = ()) -> str:
    pictures = []
    warnings, notes = messages_of(result, "warning"), messages_of(result, "note")
    if drawn := map_of(result, words):
        pictures.append(Picture.of(words("Map"), drawn.figure, drawn.notes))
    for declared in (raster_named(result.study, name) for name in result.rasters):
        if declared.numbers_of and (other := map_of(result, words, declared.name)):
            pictures.append(Picture.of(words(declared.title), other.figure, other.notes))
    for plot in plots_for(result):
        pictures.append(Picture.of(words(plot.title), plot.figure(result, words), []))
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        words=words,
        result=result,
        letterhead=letterhead,
        title=words(sources.title_of(result)),
        created=result.created[:16].replace("T", " "),
        subject=subject_of(result, words),
        verdict=verdict_of(result, words),
        pictures=pictures,
        findings=findings.finding_tables(result, words),
        budgets=findings.budget_tables(result, words),
        budget_title=words(sources.budget_title_of(result)),
        warnings=grouped(warnings, words, _MOST_ALIKE),
        warning_count=len(warnings),
        notes=grouped(notes, words, _MOST_ALIKE),
        note_count=len(notes),
        skipped=inputs.skipped_tables(result, words),
        method=[words(each) for each in sources.method_of(result)],
        sources=inputs.source_tables(result, words),
        stations=inputs.station_tables(result, words),
        files=inputs.file_tables(result, words),
        settings=inputs.option_tables(result, words),
        files_apart=inputs.files_apart(result),
        credits=credits_of(result, words, has_map=drawn is not None),
    )
