"""Work in the background, shown in QGIS's task manager, where it can be cancelled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication, QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import QTimer, pyqtSignal

from .child import Cancelled
from .language import tr

_running: set[Task] = set()  # QGIS does not keep the Python half of a task alive


class Feedback(QgsProcessingFeedback):
    printed = pyqtSignal(str)

    def pushConsoleInfo(self, info: str) -> None:
        self.printed.emit(info)


class Task(QgsTask):
    """Calls `done` with what `work` returns, or `failed` with a message, on the main thread."""

    def __init__(
        self,
        title: str,
        work: Callable[[Feedback], Any],
        done: Callable[[Any], None],
        failed: Callable[[str], None],
    ) -> None:
        # QGIS has that flag from 3.26 on.
        silent = getattr(QgsTask.Flag, "Silent", QgsTask.Flag.CanCancel)  # not shown
        super().__init__(title, QgsTask.Flag.CanCancel | silent)
        self.work, self.done, self.failed = work, done, failed
        self.feedback = Feedback(False)
        self.outcome: Any = tr("Cancelled.")

    def start(self) -> None:
        _running.add(self)
        QgsApplication.taskManager().addTask(self)

    def run(self) -> bool:
        try:
            self.outcome = self.work(self.feedback)
        except Cancelled:
            return False
        except Exception as error:
            self.outcome = str(error)
            return False
        return True

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()

    def finished(self, result: bool) -> None:
        _running.discard(self)
        # After QGIS's own notice of the task's end, which would hide ours.
        QTimer.singleShot(0, lambda: (self.done if result else self.failed)(self.outcome))


def cancel_all() -> None:
    for task in list(_running):
        task.cancel()
