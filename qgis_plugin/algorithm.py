"""A study as a Processing algorithm, and the provider that lists them."""

from __future__ import annotations

import json
import shlex
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
    QgsProcessingProvider,
)
from qgis.PyQt.QtGui import QIcon

from . import child, engine, forms, reruns, results
from .arguments import Arguments
from .declarations import FOLDER, declared, label
from .drafts import Draft
from .language import LANGUAGES, current, tr
from .messages import Said

Form = dict[str, Any]


def icon(name: str = "geosharing") -> QIcon:
    return QIcon(str(FOLDER / "icons" / f"{name}.svg"))


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geosharing"

    def name(self) -> str:
        return "geosharing"

    def icon(self) -> QIcon:
        return icon()

    def loadAlgorithms(self) -> None:
        for study in declared()["studies"]:
            self.addAlgorithm(Study(study))


class Study(QgsProcessingAlgorithm):
    def __init__(self, study: str) -> None:
        super().__init__()
        self.study = study
        self.declaration = declared()["studies"][study]
        self.drafts: dict[str, Draft] = {}
        self.record: dict[str, Any] = {}
        self.refusal = ""

    def createInstance(self) -> Study:
        return Study(self.study)

    def name(self) -> str:
        return self.study

    def displayName(self) -> str:
        return label(self.study)

    def icon(self) -> QIcon:
        return icon()

    def shortDescription(self) -> str:
        return self.declaration["summary"]

    def shortHelpString(self) -> str:
        return forms.help_page(self.declaration)

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        """Only a dialog remembers, so a script, a batch or a model starts from the defaults."""
        try:
            from .study_dialog import StudyDialog
        except ImportError:  # a QGIS whose Processing has no such dialog shows its own form
            return None
        return StudyDialog(self.create(), parent)

    def initAlgorithm(self, configuration: Any = None) -> None:
        for option in self.declaration["options"]:
            for parameter in forms.parameters_for(option):
                self.addParameter(parameter)
        language = forms.choice("language", label("language"), LANGUAGES, current())
        load = QgsProcessingParameterBoolean("load", tr("Show the result on the map"), True)
        self.addParameter(forms.advanced(language))
        self.addParameter(forms.advanced(load))
        self.addParameter(
            QgsProcessingParameterFileDestination("out", label("out"), "GeoPackage (*.gpkg)")
        )
        self.addParameter(
            QgsProcessingParameterFileDestination(
                "report",
                label("report"),
                "HTML files (*.html)",
                optional=True,
                createByDefault=False,
            )
        )
        self.addOutput(QgsProcessingOutputString("summary", tr("Summary")))
        self.addOutput(QgsProcessingOutputBoolean("exceeded", tr("A limit is not shown to hold")))
        self.addOutput(QgsProcessingOutputVectorLayer("findings", tr("Main findings")))

    def checkParameterValues(self, form: Form, context: QgsProcessingContext) -> tuple[bool, str]:
        """The engine judges the values: it reads more files than QGIS, and says what is wrong."""
        known = {each.name() for each in self.parameterDefinitions()}
        if unknown := sorted(form.keys() - known):  # QGIS would ignore a misspelt option
            problem = tr("{study} has no parameter {name}. Check its spelling.")
            return False, problem.format(study=self.id(), name=unknown[0])
        return (
            (True, "") if form.get("out") else (False, tr("Name a GeoPackage for the result, out."))
        )

    def prepareAlgorithm(
        self, form: Form, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        try:
            self._read(form, context)
        except QgsProcessingException as error:
            self.refusal = str(error)  # raised from here, scripts would not get its words
        return True

    def _read(self, form: Form, context: QgsProcessingContext) -> None:
        self.arguments = Arguments(self, form, context)
        for option in self.declaration["options"]:
            self.arguments.add(option)
        outputs = {
            name: self.parameterAsFileOutput(form, name, context) for name in ("out", "report")
        }
        self.targets = {name: Path(path).absolute() for name, path in outputs.items() if path}
        if "report" in self.targets:
            self.arguments.words.append(f"--language={form.get('language') or current()}")
        self.load = self.parameterAsBoolean(form, "load", context)
        results.check_replaceable(self.targets["out"], context.project())

    def processAlgorithm(
        self, form: Form, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Form:
        if self.refusal:
            raise QgsProcessingException(self.refusal)
        try:
            words = [self.study, *self.arguments.written(feedback)]
            feedback.pushCommandInfo(shlex.join(["geosharing", *words]))
            for name, target in self.targets.items():
                self.drafts[name] = Draft(target)
                self.arguments.layer_names[str(self.drafts[name].path)] = str(target)
                words.append(f"--{name}={self.drafts[name].path}")
            self.record = json.loads(engine.run([*words, "--json", "--progress=json"], feedback))
        except child.Cancelled:
            raise QgsProcessingException(tr("Cancelled; no result was written.")) from None
        except QgsProcessingException as error:
            raise QgsProcessingException(self.arguments.in_users_terms(str(error))) from None
        finally:
            if not self.record:
                for draft in self.drafts.values():
                    draft.discard()
        said = Said.in_record(self.record)
        for finding in said.findings:
            feedback.pushInfo(finding)
        for note in said.notes:
            feedback.pushInfo(tr("Note: {note}").format(note=self.arguments.in_users_terms(note)))
        for warning in said.warnings:
            feedback.pushWarning(self.arguments.in_users_terms(warning))
        return {}

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Form:
        """On the main thread, where an earlier result can be closed before it is replaced."""
        focus = reruns.focus_before(self.study, context.project())
        results.close(self.targets["out"], context.project())
        kept = {name: draft.keep() for name, draft in self.drafts.items()}
        for name, path in kept.items():
            if path != self.targets[name]:
                warning = tr("{wanted} is in use. The new file is {path}.")
                feedback.pushWarning(warning.format(wanted=self.targets[name], path=path))
        if self.load and context.project():
            reruns.load_on_completion(kept["out"], context, focus)
        headline = self.record["headline"]
        return {name: str(path) for name, path in kept.items()} | {
            "summary": " ".join(Said.in_record(self.record).findings),
            "exceeded": self.record["exceeded"],
            "findings": headline and results.address(kept["out"], headline),
        }
