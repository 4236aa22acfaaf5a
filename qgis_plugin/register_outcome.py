"""What reading a register came to: its messages, its bad rows and its first stations."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QPlainTextEdit, QTabWidget

from .language import tr
from .register_widgets import Rows
from .register_words import advice, titled, without_unit


def headline(review: dict[str, Any]) -> tuple[str, bool]:
    """What to do next, and whether the user must."""
    if review["faults"]:
        return "\n".join(map(advice, review["faults"])), True
    good, bad = review["good_count"], review["bad_count"]
    said = [tr("{good} of {all} rows are understood.").format(good=good, all=good + bad)]
    if bad:
        said.append(tr("“Bad rows” says what is wrong with the others."))
    if lacking := [without_unit(each["column"]) for each in review["needs"] if each["lacking"]]:
        gaps = tr("Studies will also need: {columns}. Choose a preset, or give the values.")
        said.append(gaps.format(columns=", ".join(lacking)))
    return " ".join(said), bool(bad or lacking)


class OutcomeTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stations, self.messages, self.bad_rows = Rows(), QPlainTextEdit(readOnly=True), Rows()
        self.bad_rows.horizontalHeader().setStretchLastSection(True)
        self.addTab(self.stations, tr("First stations"))
        self.addTab(self.messages, "")
        self.addTab(self.bad_rows, "")
        self.present({"stations": [], "messages": [], "bad_rows": [], "bad_count": 0})

    def present(self, review: dict[str, Any]) -> None:
        rows = review["stations"]
        names = list(dict.fromkeys(["name", "lon", "lat", *(n for row in rows for n in row)]))
        self.stations.fill(list(map(titled, names)), [list(map(row.get, names)) for row in rows])
        warnings, notes = (
            [advice(each) for each in review["messages"] if each["severity"] == severity]
            for severity in ("warning", "note")
        )
        lines = [tr("Warning: {text}").format(text=each) for each in warnings]
        lines += [tr("Note: {text}").format(text=each) for each in notes]
        self.messages.setPlainText("\n".join(lines))
        bad = [[each["row"], each["name"], each["problem"]] for each in review["bad_rows"]]
        if (more := review["bad_count"] - len(bad)) > 0:
            bad.append(["", "", tr("And {n} more.").format(n=more)])
        self.bad_rows.fill([tr("Row"), titled("name"), tr("What is wrong")], bad)
        counted = tr("Warnings ({warnings}) and notes ({notes})")
        self.setTabText(1, counted.format(warnings=len(warnings), notes=len(notes)))
        self.setTabText(2, tr("Bad rows ({n})").format(n=review["bad_count"]))
        gravest = self.bad_rows if bad else self.messages if warnings else self.stations
        self.setCurrentWidget(gravest)
