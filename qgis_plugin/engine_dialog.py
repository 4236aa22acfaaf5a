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
from .tasks import Feedback, Task

_ABOUT = (
    "The calculations run in a separate program, the engine. Installing it takes a few minutes, "
    "the internet and 1 GB in your QGIS profile. QGIS and its other plugins are not touched."
)
_WITHOUT_WHEEL = (
    "The calculations run in a separate program, the engine. This plugin was put here by "
    "`geosharing qgis install`; run that again after upgrading or moving the engine."
)


class EngineDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("geosharing engine")
        self.resize(620, 340)
        self.task: Task | None = None
        about = QLabel(_ABOUT if installer.wheel() else _WITHOUT_WHEEL, wordWrap=True)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.status.setStyleSheet("font-weight: bold")
        self.log = QPlainTextEdit(readOnly=True)
        self.busy = QProgressBar(maximum=0)
        self.install = QPushButton("Install the engine", clicked=lambda: self.install_engine())
        self.browse = QPushButton("Use an existing engine…", clicked=lambda: self._browse())
        self.stop = QPushButton("Cancel", clicked=lambda: self.task and self.task.cancel())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, rejected=self.reject)
        self.leave = buttons.button(QDialogButtonBox.StandardButton.Close)
        for button in (self.install, self.browse, self.stop):
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)
        layout = QVBoxLayout(self)
        for widget in (about, self.status, self.log, self.busy, buttons):
            layout.addWidget(widget)
        self._show(None, "The engine is not installed yet.")

    def present(self) -> None:
        self.show()
        self.raise_()
        if engine.chosen() and not self.task:
            self.use(engine.chosen())

    def install_engine(self) -> None:
        self._start("Installing the engine", installer.install)

    def use(self, program: str) -> None:
        self._start("Checking the engine", lambda told: engine.checked_command(program, told)[0])

    def _browse(self) -> None:
        title = "The geosharing command, or a Python that has geosharing"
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
        self.log.appendPlainText(f"Engine: {program}")
        self._show(None, f"The engine is ready (version {declared()['version']}).")
        self.leave.setFocus()

    def _show(self, task: Task | None, status: str) -> None:
        self.task = task
        self.status.setText(status)
        self.busy.setVisible(bool(task))
        self.stop.setVisible(bool(task))
        self.install.setVisible(not task and bool(installer.wheel()))
        self.browse.setVisible(not task)
