"""The window that writes the report of a result."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsProcessingUtils, QgsProject, QgsSettings
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QDir, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QProgressBar,
    QWidget,
)

from . import engine, language
from .language import tr
from .tasks import Task

SENDER, _FOLDER = "geosharing/report_sender", "geosharing/report_folder"
_LANGUAGE_NAMES = {"en": "English", "es": "Español"}  # not shown


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget | None, result: Path, study: str, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Write a report"))
        self.source = result
        self.task: Task | None = None
        self.file = QgsFileWidget()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("HTML (*.html *.htm)")
        self.file.setConfirmOverwrite(False)  # a typed name needs asking too, so `write` asks
        self.file.setFilePath(str(_usual_file(result, study)))
        self.language = QComboBox()
        for code in language.LANGUAGES:
            self.language.addItem(_LANGUAGE_NAMES[code], code)
        self.language.setCurrentIndex(self.language.findData(language.current()))
        self.sent_by, self.sent_to = self._lines(), self._lines()
        self.sent_by.setPlainText(QgsSettings().value(SENDER, "", type=str))
        self.reference = QLineEdit(placeholderText=tr("Optional"))
        self.problem = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.problem.setStyleSheet("font-weight: bold")
        self.busy = QProgressBar(maximum=0)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(tr("Write and open"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.write)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(tr("Result"), QLabel(name, textFormat=Qt.TextFormat.PlainText))
        form.addRow(tr("File"), self.file)
        form.addRow(tr("Language"), self.language)
        form.addRow(tr("Sender"), self.sent_by)
        form.addRow(tr("Addressee"), self.sent_to)
        form.addRow(tr("Reference"), self.reference)
        for widget in (self.problem, self.busy, buttons):
            form.addRow(widget)
        self._show(None)
        self.resize(560, self.sizeHint().height())

    def _lines(self) -> QPlainTextEdit:
        field = QPlainTextEdit(placeholderText=tr("Optional"), tabChangesFocus=True)
        field.setFixedHeight(4 * field.fontMetrics().lineSpacing())
        return field

    def write(self) -> None:
        if not (typed := self.file.filePath().strip()):
            self._show(None, tr("Choose a file for the report."))
            return
        page = _usual_folder() / Path(typed).expanduser()
        if page.suffix.lower() not in (".html", ".htm"):
            page = page.with_name(f"{page.name}.html")
        replaces = page.exists()
        if replaces and not self._may_replace(page):
            return
        given = {
            "out": page,
            "language": self.language.currentData(),
            "sender": self.sent_by.toPlainText().strip(),
            "addressee": self.sent_to.toPlainText().strip(),
            "reference": self.reference.text().strip(),
        }
        QgsSettings().setValue(SENDER, given["sender"])
        flags = [f"--{name}={value}" for name, value in given.items() if value]
        words = ["report", str(self.source), *flags, *["--overwrite"] * replaces]
        work, failed = partial(engine.run, words), partial(self._show, None)
        self._show(task := Task(tr("Writing a report"), work, lambda _: self._open(page), failed))
        task.start()

    def reject(self) -> None:
        if self.task:
            self.task.cancel()
        super().reject()

    def _may_replace(self, page: Path) -> bool:
        answers = QMessageBox.StandardButton
        text = tr("{file} exists. Replace it?").format(file=page.name)
        question = QMessageBox(
            QMessageBox.Icon.Question, self.windowTitle(), text, answers.Yes | answers.No, self
        )
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setDefaultButton(answers.No)
        return question.exec() == answers.Yes

    def _open(self, page: Path) -> None:
        QgsSettings().setValue(_FOLDER, str(page.parent))
        if QDesktopServices.openUrl(QUrl.fromLocalFile(str(page))):
            self._show(None)
            self.accept()
        else:
            self._show(None, tr("{file} is written, but no browser opened it.").format(file=page))

    def _show(self, task: Task | None, problem: str = "") -> None:
        self.task = task
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.busy.setVisible(task is not None)
        self.go.setEnabled(task is None)


def _usual_folder() -> Path:
    last = QgsSettings().value(_FOLDER, "", type=str)
    known = (QgsProject.instance().homePath(), last, QDir.homePath())
    return next((Path(each) for each in known if each and Path(each).is_dir()), Path.home())


def _usual_file(result: Path, study: str) -> Path:
    """Beside the result, unless that is in a folder that QGIS deletes."""
    if result.resolve().is_relative_to(Path(QgsProcessingUtils.tempFolder()).resolve()):
        return _usual_folder() / f"{study}.html"
    return result.with_suffix(".html")
