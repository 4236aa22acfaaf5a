"""A run's result takes the place of its predecessor, and leaves the user where they were."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer

from . import layer_tree, results
from .layer_tree import LIVE, Focus

_RUN_AS = "geosharing/run_as"  # the name that a run gave its group


def focus_before(study: str, project: QgsProject | None) -> Focus:
    """What a run must leave as it is. That includes the view, unless it is the study's first."""
    if project is None:
        return Focus()
    earlier = any(
        each.isVisible() or each.customProperty(_RUN_AS) for each in results.groups(project, study)
    )
    tried_live = any(
        node.parent().customProperty(LIVE) and node.parent().customProperty(results.STUDY) == study
        for node in project.layerTreeRoot().findLayers()
    )
    return Focus.now(with_view=earlier or tried_live)


def _is_scratch(group: QgsLayerTreeGroup, project: QgsProject) -> bool:
    """A temporary result on which the user has spent nothing. Renaming one keeps it."""
    folder = Path(QgsProcessingUtils.tempFolder())
    return (
        Path(group.customProperty(results.PATH)).is_relative_to(folder)
        and group.customProperty(_RUN_AS) == group.name()
        and not layer_tree.is_in_use(group, project)
    )


class _Loader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, path: Path, focus: Focus, project: QgsProject) -> None:
        super().__init__()
        self.path, self.focus = path, focus
        # Only what is there already: the steps of one model are no reruns of each other.
        self.replaced = {each.customProperty(results.PATH) for each in results.groups(project)}

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        project = context.project()
        group = results.load(self.path, project, layer, keep_view=self.focus.extent is not None)
        for earlier in results.groups(project, group.customProperty(results.STUDY)):
            if earlier.customProperty(results.PATH) in self.replaced and _is_scratch(
                earlier, project
            ):
                project.removeMapLayers(earlier.findLayerIds())
                earlier.parent().removeChildNode(earlier)
        group.setCustomProperty(_RUN_AS, group.name())
        self.focus.restore(group)
        if len(group.findLayers()) == project.count():  # QGIS will zoom to a project's first layers
            QTimer.singleShot(0, lambda focus=self.focus: focus.restore())


_loaders: list[_Loader] = []  # QGIS does not keep their Python half alive


def load_on_completion(path: Path, context: QgsProcessingContext, focus: Focus) -> None:
    """Processing loads the record when a form or `runAndLoadResults` ends; the rest follows it."""
    _loaders[:] = [each for each in _loaders if not sip.isdeleted(each)]
    _loaders.append(_Loader(path, focus, context.project()))
    details = QgsProcessingContext.LayerDetails("study", context.project(), "out")
    details.setPostProcessor(_loaders[-1])
    context.addLayerToLoadOnCompletion(results.address(path, "study"), details)
