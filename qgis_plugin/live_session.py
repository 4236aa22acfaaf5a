"""Following the user's edits with answers: coarse at once, then exact, and never out of turn."""

from __future__ import annotations

import itertools
import json
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingUtils
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from . import engine, live_map
from .child import Cancelled
from .engine_process import EngineProcess
from .live_inputs import LiveInputs, Scene
from .tasks import Feedback

_REST_MS = 400  # for which a drag must pause before its exact answer is asked for

Answer = dict[str, Any]


class _Question:
    def __init__(self, about: str, scene: Scene, edition: int, stem: Path) -> None:
        self.about, self.scene, self.edition, self.stem = about, scene, edition, stem
        self.feedback = Feedback(False)

    @property
    def outlives_edits(self) -> bool:
        return self.about == "coarse"


class LiveSession(QObject):
    """One study of one form. Each change to its inputs makes a new edition."""

    outdated = pyqtSignal()
    answered = pyqtSignal(object, object)  # an answer, or None if there is no coarse one; its scene
    stations_read = pyqtSignal(object, object)  # None if a table cannot be read at all
    refused = pyqtSignal(str)
    progressed = pyqtSignal(float)
    _arrived = pyqtSignal(object)

    def __init__(self, study: str, form: dict[str, Any]) -> None:
        super().__init__()
        self.study, self.inputs = study, LiveInputs(study, form)
        self.folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
        self.shown_files: set[Path] = set()
        self.edition, self.is_dragging, self.is_tuning = 0, False, False
        self._scene: Scene | None = None
        self._questions: set[_Question] = set()
        self._is_sketching = self._is_closed = False
        self._numbers = itertools.count()
        # Not QGIS's tasks: while they wait, they hold threads that it needs to draw the map.
        self._threads = ThreadPoolExecutor(4)
        self._soon = QTimer(self, singleShot=True, timeout=self._sketch)
        self._rest = QTimer(self, singleShot=True, timeout=self._refine)
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.inputs.changed.connect(self.refresh)

    def close(self) -> None:
        self._is_closed = True
        self.inputs.close()
        self._soon.stop()
        self._rest.stop()
        for question in self._questions:
            question.feedback.cancel()
        self._threads.shutdown(wait=False, cancel_futures=True)
        shutil.rmtree(self.folder, ignore_errors=True)

    def refresh(self) -> None:
        self.edition += 1
        self._rest.stop()
        for question in self._questions:
            if not question.outlives_edits:
                question.feedback.cancel()
        self.outdated.emit()
        self._soon.start(0)  # one edit sends many signals

    def _sketch(self) -> None:
        """One at a time, and to its end: were each cancelled, a drag would show nothing."""
        if not self._is_sketching:
            self._is_sketching, self._scene = True, self.inputs.scene()
            done = partial(self._sketched, self.edition, self._scene)
            self.ask("coarse", done, lambda problem: done(None))

    def _sketched(self, edition: int, scene: Scene, answer: Answer | None) -> None:
        self._is_sketching = False
        self.answered.emit(answer, scene)
        if edition == self.edition:
            self._rest.start(_REST_MS if self.is_dragging else 0)
        else:
            self._sketch()

    def _refine(self) -> None:
        scene = self.scene

        def read(found: list[Any] | None) -> None:
            self.stations_read.emit(found, scene)

        self.ask("stations", read, lambda _: read(None))
        self.ask("exact", partial(self._refined, self.edition, scene), self.refused.emit)

    def _refined(self, edition: int, scene: Scene, answer: Answer) -> None:
        self.inputs.watch(answer["record"]["checksums"], scene)
        if edition == self.edition:  # unless a file changed while it was being read
            self.answered.emit(answer, scene)

    @property
    def scene(self) -> Scene:
        assert self._scene is not None  # nosec B101
        return self._scene

    def ask(self, about: str, done: Callable[[Any], None], failed: Callable[[str], None]) -> None:
        """Of the present scene. Unless it is the coarse question, the next edit makes it void."""
        stem = self.folder / f"{next(self._numbers)}"
        question = _Question(about, self.scene, self.edition, stem)
        question.feedback.progressChanged.connect(self.progressed)
        try:
            process = engine.warm()
        except QgsProcessingException as error:
            return failed(str(error))
        self._questions.add(question)

        def work() -> None:
            try:
                outcome = partial(done, self._reply(process, question))
            except Cancelled:
                outcome = partial(failed, "")
            except Exception as error:
                outcome = partial(failed, question.scene.in_users_terms(str(error)))
            with suppress(RuntimeError):  # the plugin has been unloaded
                self._arrived.emit((question, outcome))

        self._threads.submit(work)

    def _reply(self, process: EngineProcess, question: _Question) -> Any:
        """In a thread. The coarse question comes alone and first, so it writes the copies."""
        for name, copy in question.scene.copies.items():
            copy.write(Path(f"{question.stem}-{name}.gpkg"))
        how = {"is_tuning": self.is_tuning, "is_precious": True}
        words = ["live", question.about, self.study, str(question.stem), *question.scene.words()]
        reply = json.loads(engine.run_in(process, words, question.feedback, **how))
        if isinstance(reply, dict) and "is_coarse" in reply:
            live_map.prepare(reply)
        return reply

    def _deliver(self, arrival: tuple[_Question, Callable[[], None]]) -> None:
        question, outcome = arrival
        if self._is_closed:
            return
        if question.outlives_edits or question.edition == self.edition:
            outcome()
        self._questions.discard(question)
        self._sweep()

    def _sweep(self) -> None:
        """What Windows still holds open goes the next time."""
        scenes = [self.scene, *(each.scene for each in self._questions)]
        needed = {copy.path for each in scenes for copy in each.copies.values()} | self.shown_files
        awaited = {each.stem.name for each in self._questions}
        for path in self.folder.iterdir():
            if path not in needed and path.name.partition("-")[0] not in awaited:
                with suppress(OSError):
                    path.unlink()
