"""Opening a register: how it was understood, the user's corrections, and then a layer."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QDir, Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QScrollArea,
    QVBoxLayout,
)

from . import engine, register_layer
from .language import tr
from .register_columns import ColumnsTable
from .register_corrections import Corrections
from .register_fills import FillsForm
from .register_outcome import OutcomeTabs, headline
from .register_source import SourceForm
from .register_widgets import NEEDS_ATTENTION
from .tasks import Feedback, Task

_PAUSE_MS = 300  # in typing, before the file is read again
_SUFFIXES = "csv tsv txt xlsx xlsm xls ods kml kmz gpkg shp zip geojson json"  # not shown


def choose_register(iface: QgisInterface) -> None:
    folder = QgsProject.instance().homePath() or QDir.homePath()
    endings = " ".join(f"*.{suffix} *.{suffix.upper()}" for suffix in _SUFFIXES.split())
    kinds = f"{tr('Tables and layers')} ({endings});;{tr('All files')} (*)"
    if path := QFileDialog.getOpenFileName(
        iface.mainWindow(), tr("Open a register"), folder, kinds
    )[0]:
        RegisterDialog(iface, path).open()


class RegisterDialog(QDialog):
    def __init__(self, iface: QgisInterface, path: str) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(tr("Open a register: {file}").format(file=Path(path).name))
        self.iface, self.corrections = iface, Corrections.recalled(path)
        self.were_recalled = not self.corrections.are_none
        self.review: dict[str, Any] = {}
        self.task: Task | None = None
        self.is_stale = self.is_closed = False
        self.pause = QTimer(self, singleShot=True, interval=_PAUSE_MS, timeout=self._read)
        self.source, self.columns, self.fills = SourceForm(), ColumnsTable(), FillsForm()
        for part in (self.source, self.columns, self.fills):
            part.changed.connect(self._corrected)
        self.source.part_changed.connect(lambda part: self._begin(Corrections.recalled(path, part)))
        self.source.role_changed.connect(self._role_chosen)
        self._lay_out()
        self._set_editable(False)
        self._read()

    def _lay_out(self) -> None:
        self.about, self.status = (
            QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText) for _ in range(2)
        )
        self.outcome = OutcomeTabs()
        self.leave_out = QCheckBox(visible=False, toggled=lambda: self._allow_ok())
        self.busy = QProgressBar(maximum=0, maximumWidth=120, maximumHeight=12)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, rejected=self.reject)
        self.ok = buttons.button(kinds.Ok)
        buttons.accepted.connect(self._make_layer)
        self.forget = buttons.addButton(
            tr("Forget my corrections"), QDialogButtonBox.ButtonRole.ResetRole
        )
        self.forget.clicked.connect(
            lambda: self._begin(Corrections(self.corrections.path, self.corrections.part))
        )
        self.forget.setAutoDefault(False)
        lacks = QGroupBox(tr("For the rows that have no value of their own"))
        scroll = QScrollArea(widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)
        scroll.setWidget(self.fills)
        QVBoxLayout(lacks).addWidget(scroll)
        last = QHBoxLayout()
        last.addWidget(self.status, 1)
        last.addWidget(self.busy)
        grid = QGridLayout(self)
        grid.addWidget(self.source, 0, 0)
        grid.addWidget(self.about, 0, 1)
        grid.addWidget(self.columns, 1, 0)
        grid.addWidget(lacks, 1, 1)
        grid.addLayout(last, 2, 0, 1, 2)
        for row, widget in enumerate((self.outcome, self.leave_out, buttons), 3):
            grid.addWidget(widget, row, 0, 1, 2)
        for place, share in ((0, 2), (1, 1)):
            grid.setColumnStretch(place, share)
        grid.setRowStretch(1, 5)
        grid.setRowStretch(3, 2)
        self.resize(1080, 720)
        self._say(tr("Reading the file…"), False)

    def _begin(self, corrections: Corrections) -> None:
        self.corrections, self.were_recalled = corrections, not corrections.are_none
        self.corrections.remember()
        self.fills.empty()
        self._set_editable(False)  # the parts still hold the earlier corrections
        self._read()

    def _role_chosen(self, role: str) -> None:
        if (role == "haps") != (self.review["role"] == "haps"):  # their columns differ
            self.corrections.fills.clear()
        self.corrections.role = role
        self._begin(self.corrections)
        self.were_recalled = False

    def _corrected(self) -> None:
        if self.review["columns"]:  # so that a preset does not change the kind that was shown
            self.corrections.role = self.review["role"]
        self.corrections.remember()
        self.pause.start()
        self._allow_ok()

    def _read(self) -> None:
        """One reading at a time. One that a correction has overtaken is never shown."""
        self.pause.stop()
        self.is_stale = self.task is not None
        if not self.is_stale:
            command = self.corrections.command()
            self._start(lambda feedback: json.loads(engine.run(command, feedback)), self._present)
        self._allow_ok()

    def _start(self, work: Callable[[Feedback], Any], done: Callable[[Any], None]) -> None:
        def ended(then: Callable[[Any], None], outcome: Any) -> None:
            self.task = None
            if self.is_closed:
                return
            if self.is_stale:
                self._read()
            elif not self.pause.isActive():
                then(outcome)
                self._allow_ok()

        title = tr("Reading a register")
        self.task = Task(title, work, lambda it: ended(done, it), lambda it: ended(self._fail, it))
        self.task.start()

    def _present(self, review: dict[str, Any]) -> None:
        if self.corrections.drop_what_misfits(review):
            self._read()
            return
        if review["bad_rows"] != self.review.get("bad_rows"):  # consent is for the rows shown
            self.leave_out.setChecked(False)
        self.review = review
        for part in (self.source, self.columns, self.fills):
            part.present(review, self.corrections)
        self.outcome.present(review)
        self._set_editable(True)
        form = tr("Read as: {form}.").format(form=review["form"]) if review["form"] else ""
        recalled = tr("Your earlier corrections are applied.") if self.were_recalled else ""
        self.about.setText(f"{form} {recalled}".strip())
        leave_out = tr("Leave out the {n} bad row(s). Every study of the layer will be incomplete.")
        self.leave_out.setText(leave_out.format(n=review["bad_count"]))
        self.leave_out.setVisible(bool(review["bad_count"] and review["good_count"]))
        self._say(*headline(review))

    def _fail(self, problem: str) -> None:
        if self.review:
            self.review["good_count"] = 0  # what is shown is not what a layer would hold
            for part in (self.source, self.columns, self.fills):
                part.present(self.review, self.corrections)
            self._set_editable(True)
        self._say(problem, True)

    def _say(self, text: str, needs_attention: bool) -> None:
        self.status.setText(text)
        self.status.setStyleSheet(
            "font-weight: bold; padding: 4px;" + NEEDS_ATTENTION * needs_attention
        )

    def _set_editable(self, is_editable: bool) -> None:
        for part in (self.source, self.columns, self.fills):
            part.setEnabled(is_editable)

    @property
    def is_busy(self) -> bool:
        return self.task is not None or self.pause.isActive()

    def _allow_ok(self) -> None:
        is_whole = not self.review.get("bad_count") or self.leave_out.isChecked()
        self.ok.setEnabled(not self.is_busy and bool(self.review.get("good_count")) and is_whole)
        self.busy.setVisible(self.is_busy)

    def _make_layer(self) -> None:
        command = self.corrections.command(*["--skip-invalid"] * self.leave_out.isChecked())
        self._set_editable(False)
        self._start(lambda feedback: register_layer.made(command, feedback), self._add_layer)
        self._allow_ok()

    def _add_layer(self, made: register_layer.Made) -> None:
        name = " ".join(filter(None, [Path(self.corrections.path).stem, self.corrections.part]))
        register_layer.show(self.iface, *made, name)
        self.accept()

    def done(self, result: int) -> None:
        self.is_closed = True
        self.pause.stop()
        if self.task is not None:
            self.task.cancel()
        super().done(result)
        self.deleteLater()
