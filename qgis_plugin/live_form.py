"""A study's own dialog, used to choose the live panel's layers and settings."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDialogButtonBox

from . import fields, last_runs
from .declarations import label
from .language import tr
from .study_dialog import StudyDialog

_OF_A_SAVED_RUN = ("out", "report", "language", "load")


class LiveForm(StudyDialog):
    chosen = pyqtSignal(object)  # the form

    def __init__(self, study: str, parent: Any) -> None:
        registry = QgsApplication.processingRegistry()
        super().__init__(registry.createAlgorithmById(f"geosharing:{study}"), parent)
        self.setWindowTitle(tr("{study}, live").format(study=label(study)))
        for name in _OF_A_SAVED_RUN:
            wrapper = self.wrappers[name]
            wrapper.wrappedWidget().hide()
            if wrapper.wrappedLabel():
                fields.show(wrapper, False)
        box = self.buttonBox()
        for button in box.buttons():
            if box.buttonRole(button) == QDialogButtonBox.ButtonRole.ResetRole:  # such as batch
                button.hide()
        self.runButton().setText(tr("Go live"))

    def runAlgorithm(self) -> None:
        form = self._held()
        last_runs.keep(self.algorithm(), form)
        self.chosen.emit(form)
        self.close()
