"""What is written beside a feature, alike in QGIS and on a report's map."""

from typing import NamedTuple

from geosharing.messages import Message, phrase

_MARGINS = "least_margin_db", "margin_db"  # the first decides, where a layer has it


class Label(NamedTuple):
    """It fits a feature that meets the condition and has a value in each of its columns."""

    text: Message  # each of its values is the name of a column
    condition: str = ""  # which both QGIS and `DataFrame.eval` read


def with_margin(name: str, margin: str = "margin_db", condition: str = "") -> Label:
    text = phrase("{name}: margin {margin_db:+.1f} dB", name=name, margin_db=margin)
    return Label(text, condition)


def with_verdict(name: str) -> tuple[Label, ...]:
    is_open = "verdict == 'incomplete'"
    so_far = (
        phrase("{name}: incomplete, margin {margin_db:+.1f} dB", name=name, margin_db=each)
        for each in _MARGINS
    )
    return (
        *(Label(text, is_open) for text in so_far),
        Label(phrase("{name}: incomplete", name=name), is_open),
        *(with_margin(name, each) for each in _MARGINS),
        Label(phrase("{name}: exceeded", name=name), "verdict == 'exceeded'"),
    )


def with_reach(name: str) -> tuple[Label, ...]:
    columns = {"name": name, "km": "max_distance_km"}
    return (
        Label(phrase("{name}: over {km:.1f} km", **columns), "clipped"),
        Label(phrase("{name}: out to {km:.1f} km", **columns)),
    )


MARGIN = tuple(Label(phrase("margin {margin_db:+.1f} dB", margin_db=column)) for column in _MARGINS)
NAME = (Label(phrase("{name}", name="name")),)
NAME_AND_VERDICT = (*with_verdict("name"), *NAME)
NAME_AND_BACK_OFF = (
    Label(
        phrase("{name}: back-off {db:.1f} dB", name="name", db="back_off_db"), "back_off_db >= 0.05"
    ),
    *NAME,
)
