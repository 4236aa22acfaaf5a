"""The window in which the engine is installed, or an existing one is named."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from . import engine, installer
from .declarations import declared
from .language import tr
from .tasks import Feedback, Task


def _about() -> str:
    if installer.wheel():
        return tr(
            "The calculations run in a separate program, the engine. Installing it takes a few "
            "minutes, the internet and 1 GB in your QGIS profile. QGIS and its other plugins are "
            "not touched."
        )
    return tr(
        "The calculations run in a separate program, the engine. This plugin was put here by "
        "`geosharing qgis install`; run that again after upgrading or moving the engine."
    )


class EngineDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("geosharing engine"))
        self.resize(620, 340)
        self.task: Task | None = None
        about = QLabel(_about(), wordWrap=True)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.status.setStyleSheet("font-weight: bold")
        self.log = QPlainTextEdit(readOnly=True)
        self.busy = QProgressBar(maximum=0)
        self.install = QPushButton(tr("Install the engine"), clicked=lambda: self.install_engine())
        self.browse = QPushButton(tr("Use an existing engine…"), clicked=lambda: self._browse())
        self.stop = QPushButton(tr("Cancel"), clicked=lambda: self.task and self.task.cancel())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, rejected=self.reject)
        self.leave = buttons.button(QDialogButtonBox.StandardButton.Close)
        for button in (self.install, self.browse, self.stop):
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)
        layout = QVBoxLayout(self)
        for widget in (about, self.status, self.log, self.busy, buttons):
            layout.addWidget(widget)
        self._show(None, tr("The engine is not installed yet."))

    def present(self) -> None:
        self.show()
        self.raise_()
        if engine.chosen() and not self.task:
            self.use(engine.chosen())

    def install_engine(self) -> None:
        self._start(tr("Installing the engine"), installer.install)

    def use(self, program: str) -> None:
        self._start(tr("Checking the engine"), lambda told: engine.check(program, told))

    def _browse(self) -> None:
        title = tr("The geosharing command, or a Python that has geosharing")
        # Followed to its end, a virtual environment's link would be another Python.
        as_named = QFileDialog.Option.DontResolveSymlinks
        if program := QFileDialog.getOpenFileName(self, title, options=as_named)[0]:
            self.use(program)

    def _start(self, title: str, work: Callable[[Feedback], str]) -> None:
        task = Task(title, work, self._ready, lambda problem: self._show(None, problem))
        task.feedback.printed.connect(self.log.appendPlainText)
        self._show(task, f"{title}…")
        task.start()

    def _ready(self, program: str) -> None:
        engine.choose(program)
        self.log.appendPlainText(tr("Engine: {program}").format(program=program))
        ready = tr("The engine is ready (version {version}).")
        self._show(None, ready.format(version=declared()["version"]))
        engine.warm_up()
        self.leave.setFocus()

    def _show(self, task: Task | None, status: str) -> None:
        self.task = task
        self.status.setText(status)
        self.busy.setVisible(bool(task))
        self.stop.setVisible(bool(task))
        self.install.setVisible(not task and bool(installer.wheel()))
        self.browse.setVisible(not task)
