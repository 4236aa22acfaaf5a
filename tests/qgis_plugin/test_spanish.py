"""The plugin words a stored message without the engine, and must come to the same text."""

import math
from itertools import cycle
from string import Formatter

from geosharing.messages import Country, Keyword, Message, catalogue, phrase, verbatim

TEXTS = cycle(
    [
        Country("Czechia"),
        Keyword("radius_km"),
        Keyword("missing_terrain=sea-level"),
        Keyword("overwrite"),
        phrase("at least {bound:g}", bound=-1.5),
        verbatim("a {mast}", es="un {mástil}"),
        "Peña 1.5",
        1200,
    ]
)
NUMBERS = cycle([-12345.678, 0.5, math.inf])


def value_for(spec, conversion):
    if conversion:
        return "it's"
    if spec == "lines" or spec.isdigit():
        return [next(TEXTS) for _ in range(8)]
    return 12345 if spec.endswith("d") else next(NUMBERS) if spec else next(TEXTS)


def test_the_plugin_words_every_message_as_the_engine_does(in_qgis):
    messages = []
    for code, template in catalogue.entries("es"):
        if code not in (catalogue.HELP, catalogue.LABEL, catalogue.SOURCE):
            fields = sorted(each[1:] for each in Formatter().parse(template) if each[1])
            values = {name: value_for(*how) for name, *how in fields if not name.startswith("--")}
            messages.append(Message(code, template, **values))
    assert len(messages) > 800
    texts = in_qgis("spanish.worded", [each.as_record() for each in messages])
    assert texts == [each.text("qgis", "es") for each in messages]
