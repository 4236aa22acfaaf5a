"""A typed list of numbers, where a comma may be a decimal comma."""

from __future__ import annotations

import re

from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QLocale

from .language import current, tr

_DECIMAL = re.compile(r"[+-]?\d+,\d+")


def numbers(text: str, field: str) -> list[str]:
    """Each with a decimal point. `-120; -130,5` and `-120, -130,5` are two, and `0,10,20` three."""
    text = text.replace("−", "-")  # as Spanish messages write it
    pieces = [each.strip() for each in re.split(r";|,\s", text)]
    if current() != "en" or QLocale().decimalPoint() == ",":
        if len(pieces) == 1 and _DECIMAL.fullmatch(pieces[0]):
            doubt = tr("{field}: {text} may be one number or two. Write {one} or {two}.")
            one, two = pieces[0].replace(",", "."), pieces[0].replace(",", "; ")
            raise QgsProcessingException(doubt.format(field=field, text=text, one=one, two=two))
        pieces = [each.replace(",", ".") if _DECIMAL.fullmatch(each) else each for each in pieces]
    return [number.strip() for each in pieces for number in each.split(",") if number.strip()]
