"""What stands at the top of a report. It never reads more permissive than the result."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import pandas as pd

from geosharing.io.output.emphasis import verdicts_of
from geosharing.messages.message import Message, Severity, phrase
from geosharing.options.layers import looks
from geosharing.report.canvas import wrapped
from geosharing.report.language import Text, Words
from geosharing.result import Result

VERDICT_COLOURS = {
    "exceeded": looks.VERMILION,
    "incomplete": looks.ORANGE,
    "compliant": looks.BLUE,
}
LABELS = {
    "exceeded": phrase("Exceeded"),
    "incomplete": phrase("Incomplete"),
    "reserved": phrase("Compliant, with reservations"),
    "compliant": phrase("Compliant"),
    "qualified": phrase("Result, with reservations"),
    "result": phrase("Result"),
}
_JUDGED = ("verdicts", "links", "receivers", "attenuations", "objectives", "path")
_ALIKE_AT_TOP = 3
_OBSTACLE_CODES = {
    "verdict-rests-on-obstacle",
    "limit-met-behind-obstacle",
    "arc-hinges-on-terrain",
}
_SUM_CODES = {"sum-exceeded", "sum-exceeded-after-back-off"}


@dataclass(frozen=True)
class Verdict:
    state: str  # a key of LABELS
    label: str
    sentences: list[Text]
    reservations: list[Text]

    @property
    def is_long(self) -> bool:
        """Whether the map must shrink to share the first page with it."""
        said = self.sentences + self.reservations
        return sum(len(each.text) + 50 for each in said) > 450

    def as_title(self, size_pt: float) -> str:
        """For a picture without a page."""
        sentence = wrapped(self.sentences[0].text, size_pt)
        is_plain = self.state in ("compliant", "result")
        return sentence if is_plain else f"{self.label.upper()}\n{sentence}"


def messages_of(result: Result, severity: Severity) -> list[Message]:
    return [each for each in result.messages if each.severity == severity]


def verdict_of(result: Result, words: Words) -> Verdict:
    found = [verdicts_of(result.layers[name]) for name in _JUDGED if name in result.layers]
    counts = Counter(verdict for each in found for verdict in each)
    reservations = _reservations(result, words, counts["incomplete"])
    is_open = "incomplete" in counts or "skipped_rows" in result.layers
    if "exceeded" in counts or (result.exceeded and not is_open):
        state = "exceeded"
    elif is_open:
        state = "incomplete"
    elif counts:
        state = "reserved" if reservations else "compliant"
    else:
        state = "qualified" if reservations else "result"
    sentences = [words.told(each) for each in messages_of(result, "finding")]
    sentences[1:1] = map(Text, _territories(result, words))
    shielded = [each for each in messages_of(result, "note") if each.code in _OBSTACLE_CODES]
    sentences += grouped(shielded, words, _ALIKE_AT_TOP)
    label = words(LABELS[state])
    return Verdict(state, label, sentences or [Text(f"{label}.")], reservations)


def _territories(result: Result, words: Words) -> list[str]:
    """The finding names the worst. Each of the other neighbours looks for its own name."""
    checks = result.layers.get("verdicts", pd.DataFrame())
    if not {"administration", "verdict", "margin_db"} <= set(checks.columns):
        return []
    abroad = checks[checks.administration.fillna("") != ""]
    if abroad.administration.nunique() < 2:
        return []
    said = []
    over = abroad[abroad.verdict == "exceeded"].groupby("administration").margin_db.min()
    excesses = [
        words.country(str(name))
        + (f" ({words.number(-db, '.1f')}\N{NO-BREAK SPACE}dB)" if db < 0 else "")
        for name, db in over.sort_values().items()
    ]
    if len(excesses) > 1:
        said.append(words("Greatest excess on each territory: {names}.", names=", ".join(excesses)))
    if len(open_in := abroad.administration[abroad.verdict == "incomplete"].unique()):
        names = ", ".join(map(words.country, open_in))
        said.append(words("Not shown to comply on the territory of {names}.", names=names))
    return said


def _reservations(result: Result, words: Words, incomplete: int) -> list[Text]:
    """The tables speak for themselves, in case no warning does."""
    warnings = messages_of(result, "warning")
    codes, own = {each.code for each in warnings}, []
    if incomplete:
        own.append(
            words("Checks that are incomplete, and so not shown to hold: {n}.", n=incomplete)
        )
    if "skipped_rows" in result.layers and "rows-skipped" not in codes:
        count = len(result.layers["skipped_rows"])
        own.append(words("Rows of the input that were skipped and not checked: {n}.", n=count))
    clipped = (table["clipped"].any() for table in result.layers.values() if "clipped" in table)
    if any(clipped) and not any(code.endswith("-clipped") for code in codes):
        own.append(words("The search radius cut the result off: it may be worse beyond it."))
    cuts = (table["back_off_db"] for table in result.layers.values() if "back_off_db" in table)
    if any((cut_db > 0).any() for cut_db in cuts):
        own.append(
            words("The findings hold only once the powers are lowered as this report shows.")
        )
    sums = result.layers.get("summed_verdicts")
    if sums is not None and (verdicts_of(sums) != "compliant").any() and not codes & _SUM_CODES:
        own.append(words("The sum of the stations is not shown to comply."))
    return [*map(Text, own), *grouped(warnings, words, _ALIKE_AT_TOP)]


def grouped(messages: list[Message], words: Words, most_alike: int) -> list[Text]:
    """A warning given for each of a thousand stations must not bury the others."""
    alike = defaultdict(list)
    for message in messages:
        alike[message if message.code == "verbatim" else message.code].append(message)
    told: list[Text] = []
    for same in alike.values():
        told += map(words.told, same[:most_alike])
        if (more := len(same) - most_alike) > 0:
            told.append(Text(words("The result file holds {more} more like the last.", more=more)))
    return told
