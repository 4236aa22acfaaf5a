"""The report's page."""

from markupsafe import escape

from geosharing.report.language import Words
from geosharing.result import Result


def page(result: Result, words: Words) -> str:
    return "<!doctype html><meta charset=utf-8>" + "".join(
        f"<p>{escape(s)}" for s in result.summary + result.warnings
    )
