"""What stands at the top of a report. It never reads more permissive than the result."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosharing.options.layers import looks
from geosharing.report.language import Text, Words
from geosharing.result import Result

VERDICT_COLOURS = {
    "exceeded": looks.VERMILION,
    "incomplete": looks.ORANGE,
    "compliant": looks.BLUE,
}
LABELS = {
    "exceeded": "Exceeded",
    "incomplete": "Incomplete",
    "reserved": "Compliant, with reservations",
    "compliant": "Compliant",
    "qualified": "Result, with reservations",
    "result": "Result",
}
_JUDGED = ("verdicts", "receivers", "attenuations", "objectives", "path")
# Warnings that can wait for their own section: usual assumptions, cautious ones, and how a file
# was read. Any other, a new one above all, stands beside the verdict.
_ROUTINE = re.compile(
    r"^(No terrain was given|The bundled borders|M\.1456 states|P\.452 ran with|No azimuth is|"
    r"Without azimuth_deg|The standoff is|The back-off is set|A generated layout|--dn1 was not)|"
    r"void points|lists the \d+ strongest|azimuth_scan holds|is not given and was taken as 0|"
    r"is an out-of-band limit|in place of --time-percent|states no height|as it says\.$|"
    r"were numbered|left out as notes|were moved from|not in UTF-8|only the sheet|no rasters"
)
_NEVER_ROUTINE = re.compile("clipped|unconfirmed|skipped")
_ALIKE_AT_TOP, _ENDING = 3, 30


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

    def in_a_line(self) -> str:
        """For a picture without a page."""
        sentence = self.sentences[0].text
        is_plain = self.state in ("compliant", "result") or sentence.startswith(self.label)
        return sentence if is_plain else f"[{self.label}] {sentence}"


def verdicts_of(table: pd.DataFrame) -> pd.Series:
    """Each row's verdict. An empty margin means that nothing arrives."""
    if "verdict" in table:
        return table["verdict"]
    over = table.get("margin_db", pd.Series(np.nan, table.index)) < 0
    if "compliant" in table:
        over |= ~table["compliant"].astype(bool)
    return over.map({True: "exceeded", False: "compliant"})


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
    sentences = [words.told(each) for each in result.summary]
    label = words(LABELS[state])
    return Verdict(state, label, sentences or [Text(f"{label}.")], reservations)


def _reservations(result: Result, words: Words, incomplete: int) -> list[Text]:
    """The tables speak for themselves, in case no warning does."""
    grave = [w for w in result.warnings if _NEVER_ROUTINE.search(w) or not _ROUTINE.search(w)]
    said, own = " ".join(grave), []
    if incomplete:
        own.append(
            words("Checks that are incomplete, and so not shown to hold: {n}.", n=incomplete)
        )
    if "skipped_rows" in result.layers and "skipped" not in said:
        count = len(result.layers["skipped_rows"])
        own.append(words("Rows of the input that were skipped and not checked: {n}.", n=count))
    clipped = (table["clipped"].any() for table in result.layers.values() if "clipped" in table)
    if any(clipped) and "clipped" not in said:
        own.append(words("The search radius clipped the result: it may be worse beyond it."))
    cuts = (table["back_off_db"] for table in result.layers.values() if "back_off_db" in table)
    if any((cut_db > 0).any() for cut_db in cuts):
        own.append(
            words("The findings hold only once the powers are lowered as this report shows.")
        )
    sums = result.layers.get("summed_verdicts")
    if sums is not None and (verdicts_of(sums) != "compliant").any() and "their sum" not in said:
        own.append(words("The sum of the stations is not shown to comply."))
    return [*map(Text, own), *warnings_told(grave, words, _ALIKE_AT_TOP)]


def warnings_told(warnings: list[str], words: Words, most_alike: int) -> list[Text]:
    """A warning given for each of a thousand stations must not bury the others."""
    alike = defaultdict(list)
    for warning in warnings:
        alike[re.sub(r"[\d.,]", "", warning)[-_ENDING:]].append(warning)
    told: list[Text] = []
    for same in alike.values():
        told += map(words.told, same[:most_alike])
        if (more := len(same) - most_alike) > 0:
            told.append(Text(words("The GeoPackage holds {more} more like the last.", more=more)))
    return told
