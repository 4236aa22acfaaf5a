"""Saving the live panel's answer as a result. That goes on whatever the panel does next."""

from __future__ import annotations

import shutil
import tempfile
from functools import partial
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingUtils, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QDir, QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog

from . import engine, layer_tree, results, window
from .drafts import Draft
from .language import tr
from .live_inputs import Scene
from .live_session import LiveSession
from .tasks import Feedback, Task


class Keeper(QObject):
    """One at a time, so that an older answer never overwrites a newer one."""

    busy_changed = pyqtSignal()

    def __init__(self, iface: QgisInterface) -> None:
        super().__init__()
        self.iface, self.project = iface, QgsProject.instance()
        self.is_busy = False
        self.is_outdated = False  # the panel has gone on to other inputs
        self.is_orphan = False  # its project has been closed

    def ask_where(self, study: str) -> Path | None:
        start = Path(self.project.homePath() or QDir.homePath()) / f"{study}.gpkg"
        chosen, _ = QFileDialog.getSaveFileName(
            self.iface.mainWindow(), tr("Keep the result"), str(start), "GeoPackage (*.gpkg)"
        )
        if not chosen:
            return None
        return Path(chosen if chosen.lower().endswith(".gpkg") else f"{chosen}.gpkg")

    def keep(self, session: LiveSession, path: Path) -> None:
        if self.is_busy:
            return
        try:
            results.check_replaceable(path, self.project)
            draft = Draft(path)
        except QgsProcessingException as error:
            return window.complain(self.iface, str(error))
        self.is_outdated = self.is_orphan = False
        self._set_busy(True)
        work = partial(_save, session.study, session.inputs.own_scene(), draft)
        Task(tr("Keep the result"), work, self._load, self._failed).start()

    def _set_busy(self, is_busy: bool) -> None:
        self.is_busy = is_busy
        self.busy_changed.emit()

    def _failed(self, problem: str) -> None:
        self._set_busy(False)
        window.complain(self.iface, tr("The result was not kept. {why}").format(why=problem))

    def _load(self, draft: Draft) -> None:
        self._set_busy(False)
        focus = layer_tree.Focus.now(with_view=False)
        results.close(draft.target, self.project)
        path = draft.keep()
        if not self.is_orphan:
            group = results.load(path, self.project, announced=not self.is_outdated, keep_view=True)
            if self.is_outdated:
                layer_tree.put_away(group)
            focus.restore()


def _save(study: str, scene: Scene, draft: Draft, feedback: Feedback) -> Draft:
    folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
    try:
        for name, copy in scene.copies.items():
            copy.write(folder / f"{name}.gpkg")
        flags = f"--out={draft.path}", "--json", "--progress=json"
        engine.run([study, *scene.words(), *flags], feedback)
    except BaseException:
        draft.discard()
        raise
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    return draft
