"""Processing's dialog for a study: short, and filled in as it was at its last run."""

from __future__ import annotations

from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QFrame, QHBoxLayout, QLabel, QPushButton
from qgis.utils import iface

from . import fields, forms, last_runs
from .declarations import declared
from .fields import values_in
from .language import tr
from .station_layers import ROLE


class StudyDialog(AlgorithmDialog):
    def __init__(self, study: Any, parent: Any) -> None:
        super().__init__(study, parent=parent)
        self.options = declared()["studies"][study.name()]["options"]
        self.wrappers = self.mainWidget().wrappers
        self.field_context = self.mainWidget().processing_context
        self.inputs = {
            name: wrapper
            for name, wrapper in self.wrappers.items()
            if not wrapper.parameterDefinition().isDestination()
        }
        self.defaults = self._held()
        self.last = last_runs.recall(study)
        self.lists: list[fields.NameOrLayer] = []
        self.places: dict[str, str] = {}  # a longitude or a latitude, and its station
        self._add_notice()
        self._shorten()
        self._fill(self.last.form)
        self._offer_layers()
        for wrapper in self.inputs.values():
            wrapper.widgetValueHasChanged.connect(self._update)

    def _held(self) -> dict[str, Any]:
        return {name: wrapper.parameterValue() for name, wrapper in self.inputs.items()}

    def _add_notice(self) -> None:
        self.notice, self.notice_text = QFrame(), QLabel(wordWrap=True)
        self.notice.setFrameShape(QFrame.Shape.StyledPanel)
        self.notice_text.setTextFormat(Qt.TextFormat.PlainText)
        self.reset = QPushButton(tr("Back to the defaults"), autoDefault=False)
        self.reset.clicked.connect(self._start_afresh)
        row = QHBoxLayout(self.notice)
        row.addWidget(self.notice_text, 1)
        row.addWidget(self.reset, 0, Qt.AlignmentFlag.AlignTop)
        first = self.wrappers[self.options[0]["name"]].wrappedWidget()
        self.front = first.parentWidget()
        self.front.layout().insertWidget(0, self.notice)

    def _shorten(self) -> None:
        """A companion moves up beside its option, where it is shown only when it is called for."""
        for wrapper in self.inputs.values():
            fields.dress(wrapper)
        for option in self.options:
            name = option["name"]
            if name == "terrain" and not option["advanced"]:
                self.lists.append(fields.terrain_list(self.wrappers, self.field_context))
            if option["type"] == "station" and not option["advanced"]:
                for place in (f"{name}_lat", f"{name}_lon"):
                    if wrapper := self.wrappers.get(place):
                        fields.move(wrapper, self.wrappers[name].wrappedWidget(), 1)
                        wrapper.wrappedLabel().setText(wrapper.parameterDefinition().description())
                        self.places[place] = name
                self.lists.append(fields.station_list(self.wrappers, name, self.field_context))

    def _fill(self, form: dict[str, Any]) -> None:
        for each in self.lists:
            each.muted = True
        for name, value in form.items():
            if name in self.wrappers:
                fields.put(self.wrappers[name], value, self.field_context)
        for each in self.lists:
            each.refresh()
        self._update()

    def _offer_layers(self) -> None:
        """For stations that are needed and not recalled: the active layer, or the only one."""
        of_points = {each["name"] for each in self.options if each["type"] == "points"}
        for option in self.options:
            names = {name for way in option["one_of"] for name in way} or {option["name"]}
            is_needed = option["required"] or option["one_of"]
            if not is_needed or not names <= of_points or names & self.last.form.keys():
                continue
            layers = QgsProject.instance().mapLayers().values()
            fitting = [each for each in layers if each.customProperty(ROLE) in names]
            fitting = [iface.activeLayer()] if iface.activeLayer() in fitting else fitting
            if len(fitting) == 1:
                self._fill({fitting[0].customProperty(ROLE): fitting[0].id()})

    def setParameters(self, form: dict[str, Any]) -> None:
        """From the history or a script: what they leave out is the default, not the last run's."""
        if form:
            self.last = last_runs.LastRun({}, {})
            self._fill(self.defaults | _as_fields(form, self.options))

    def _start_afresh(self) -> None:
        last_runs.forget(self.algorithm())
        self.last = last_runs.LastRun({}, {})
        self._fill(self.defaults)
        self._offer_layers()

    def runAlgorithm(self) -> None:
        last_runs.keep(self.algorithm(), self._held())
        super().runAlgorithm()

    def _update(self, *_: Any) -> None:
        held = self._held()
        for place, station in self.places.items():  # a preset has no place of its own
            fields.show(self.wrappers[place], bool(values_in([held[place], held[station]])))
        if any(each.is_terrain for each in self.lists):
            fields.name_no_choice(self.wrappers["terrain_download"], bool(held["terrain_folder"]))
        lines = [tr("Filled in as at the last run.")] if self.last.form else []
        for name, lost in self.last.lost.items():
            gone = tr("{field}: the last run had {layers}, which is no longer here.")
            lines.append(gone.format(field=self._label(name), layers=", ".join(lost)))
        changed = [
            f"• {self._label(name)}: {self._worded(name, value)}"
            for name, value in held.items()
            if values_in(value) != values_in(self.defaults[name])
            and self.wrappers[name].wrappedWidget().parentWidget() is not self.front
        ]
        lines += [tr("Set under Advanced:"), *changed] if changed else []
        self.notice_text.setText("\n".join(lines))
        self.notice.setVisible(bool(lines))

    def _label(self, name: str) -> str:
        return self.wrappers[name].parameterDefinition().description().partition(" (")[0]

    def _worded(self, name: str, value: Any) -> str:
        widget = self.wrappers[name].wrappedWidget()
        if isinstance(widget, QComboBox):
            return widget.currentText()
        if isinstance(value, bool):
            return tr("yes") if value else tr("no")
        if isinstance(value, float):
            return f"{value:.10g}"
        layers = [(each, fields.project_layer(each)) for each in values_in(value)]
        return ", ".join(str(each) if layer is None else layer.name() for each, layer in layers)


def _as_fields(form: dict[str, Any], options: list[forms.Option]) -> dict[str, Any]:
    """A script may give a list, or a layer for a station, where a dialog has text or companions."""
    form = dict(form)
    for option in options:
        name, slots = option["name"], forms.slots(option)
        given = [each for slot in slots for each in values_in(form.get(slot))]
        if len(slots) > 1 and given:  # any that the lists have no room for share the last
            texts = [*map(str, given), *[""] * len(slots)]
            last = "; ".join(filter(None, texts[len(slots) - 1 :]))
            form |= dict(zip(slots, [*texts[: len(slots) - 1], last]))
        elif option["type"] == "station" and given and not isinstance(given[0], str):
            form |= {name: None, f"{name}_layer": given[0]}
        elif option["many"] and option["type"] in ("number", "text") and given:
            form[name] = "; ".join(map(str, given))
    return form
