"""The inputs that a result stores, so that it can be repeated."""

from geosharing.messages import Message, phrase
from geosharing.options.layers.columns import integer, text
from geosharing.options.layers.labels import NAME
from geosharing.options.layers.layer import Geometry, Layer
from geosharing.options.layers.looks import PURPLE, Depth, Look


def _input(
    option: str, geometry: Geometry | None, title: Message, look: Look | None = None
) -> Layer:
    meaning = f"The table given as `{option}`, as it was understood."
    columns = (
        "Those of the input, with presets and defaults filled in. For stations, `from_preset` "
        "lists those that a preset filled."
    )
    return Layer(f"input_{option}", geometry, title, meaning, more_columns=columns, look=look)


_PLATFORM = Look(Depth.PLATFORMS, size_mm=4.5, marker="star", labels=NAME)
_TRANSMITTER = Look(
    Depth.STATIONS, size_mm=3.0, marker="triangle", labels=NAME, gives_way_to="transmitters"
)
_FOREIGN = Look(Depth.STATIONS, PURPLE, 4.2, "diamond", labels=NAME, sets_frame=False)
_SITES = Look(
    Depth.STATIONS,
    size_mm=2.2,
    labels=NAME,
    title=phrase("Receivers' sites"),
    gives_way_to="receivers links",
)

INPUTS = (
    _input("haps", "Point", phrase("Platforms"), _PLATFORM),
    _input("beams", "Point", phrase("Beams")),
    _input("transmitters", "Point", phrase("Transmitters"), _TRANSMITTER),
    _input("transmitter", "Point", phrase("Transmitter"), _TRANSMITTER),
    _input("receivers", "Point", phrase("Receivers"), _SITES),
    _input("receiver", "Point", phrase("Receiver"), Look(Depth.STATIONS, size_mm=2.2, labels=NAME)),
    _input("victim", None, phrase("Victim")),
    _input("interferer", None, phrase("Interferer")),
    _input("interferers", "Point", phrase("Interferers"), _FOREIGN),
    _input("premises", "Point", phrase("Premises")),
    _input("candidates", "Point", phrase("Candidate sites")),
    _input("hops", "Point", phrase("Hops")),
    _input("borders", "MultiPolygon", phrase("Territories")),
    _input("area", "MultiPolygon", phrase("Area")),
    _input("objectives", None, phrase("Objectives")),
    _input("satellites", None, phrase("Satellites")),
    _input("mask", None, phrase("Mask")),
)

SKIPPED_ROWS = Layer(
    "skipped_rows",
    None,
    phrase("Skipped rows"),
    "With `--skip-invalid`: the rows that were left out, and so not checked.",
    text("table", phrase("Table"), "The option that gave the table."),
    text("file", phrase("File"), "Where the table came from."),
    integer("row", phrase("Row"), "The row's number there."),
    text("name", phrase("Name"), "The station's name."),
    text("problem", phrase("Problem"), "What is wrong with the row."),
)
