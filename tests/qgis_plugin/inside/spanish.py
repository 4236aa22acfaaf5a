"""The plugin under a Spanish QGIS."""

import re
from contextlib import contextmanager

from driving import Log, platforms, project, refusal, run
from geosharing_qgis import engine, inputs, language, results, station_layers, wording
from geosharing_qgis.messages import Said
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsFeature,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
)
from qgis.gui import QgsAttributeEditorContext, QgsAttributeForm
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLineEdit
from studies import QUICK, _opened_form, _values, _words, algorithm


@contextmanager
def qgis_in(locale):
    """As QGIS sets itself up when it starts."""
    translation, numbers = QgsApplication.instance().translation(), QLocale()
    QgsApplication.setTranslation(locale)
    QLocale.setDefault(QLocale(locale))
    try:
        yield
    finally:
        QgsApplication.setTranslation(translation)
        QLocale.setDefault(numbers)


def worded(messages):
    with qgis_in("es"):
        return [wording.worded(each) for each in messages]


def check_spanish_is_for_every_spanish_qgis_and_no_other(folder):
    for locale, code in {"es": "es", "es_MX": "es", "es-419": "es", "et": "en", "gl": "en"}.items():
        with qgis_in(locale):
            assert language.current() == code, locale
            study = algorithm("pfd-map")
            assert study.parameterDefinition("language").defaultValue() == code


def check_the_engine_speaks_spanish_and_names_the_forms_fields(folder):
    form, log = QUICK | {"haps": platforms(), "out": str(folder / "r.gpkg")}, Log()
    with qgis_in("es_ES"):
        study = algorithm("pfd-map")
        engine.stop()  # one that is still warming up would keep the language that it began with
        field = study.parameterDefinition("radius_km").description()
        assert field == "Radio, km"
        assert f"«{field}»" in refusal("pfd-map", form | {"radius_km": -1})
        summary = run("pfd-map", form, log)["summary"]
    assert summary.startswith("La dfp máxima en el mapa")
    assert "Calculando el mapa de dfp" in log.stages
    [finding, *_] = Said.in_record(results.record_of(folder / "r.gpkg")).findings
    assert finding.startswith("The highest pfd")  # for a colleague whose QGIS is in English


def _listed(text):
    try:
        return [word.partition("=")[2] for word in _words("pfd-map", {"contour_dbw_m2": text})]
    except QgsProcessingException as error:
        return str(error)


def check_a_decimal_comma_does_not_part_a_number_in_a_list(folder):
    for locale in ("es_ES", "pl_PL"):
        with qgis_in(locale):
            for text in ("-120; -130,5", "-120, -130,5", "−120;−130,5", "-120,-130.5"):
                assert _listed(text) == ["-120", "-130.5"], text
            assert _listed("0,10,20") == ["0", "10", "20"]
            assert "-130.5" in _listed("-130,5")
            assert "-130; 5" in _listed("-130,5")
    assert _listed("0,10") == ["0", "10"]


def check_a_number_typed_in_a_form_keeps_its_meaning(folder):
    with qgis_in("es_ES"):
        dialog, wrappers = _opened_form("pfd-map")
        layer = project.addMapLayer(station_layers.new_layer("HAPS"))
        layer.startEditing()
        for text in ("12,5", "12.5"):
            box = wrappers["radius_km"].wrappedWidget()
            box.selectAll()
            QTest.keyClicks(box, text)
            box.interpretText()
            assert "--radius-km=12.5" in _words("pfd-map", _values(wrappers))
            form = QgsAttributeForm(layer, QgsFeature(layer.fields()))
            form.setMode(QgsAttributeEditorContext.Mode.AddFeatureMode)
            QTest.keyClicks(form.findChild(QLineEdit, "coverage_radius_km"), text)
            assert form.save()
        dialog.close()
        source = QgsProcessingFeatureSource(layer, context := QgsProcessingContext())
        inputs.export(source, str(folder / "copy.gpkg"), context.transformContext(), Log())
    copied = results.rows(folder / "copy.gpkg", "copy")
    assert [row["coverage_radius_km"] for row in copied] == [12.5, 12.5]


def _map_labels(layer):
    expression = QgsExpression(layer.labeling().settings().fieldName)
    context = layer.createExpressionContext()
    for feature in layer.getFeatures():
        context.setFeature(feature)
        yield expression.evaluate(context)


def check_a_result_that_was_made_in_english_opens_in_spanish(folder):
    out = folder / "out.gpkg"
    form = {"haps": platforms(), "limit": "m1456-cochannel", "neighbour": "Italy"}
    run("border-check", form | {"verdicts_only": True, "out": str(out)})
    with qgis_in("es_ES"):
        group = results.load(out, project)
        [finding, *_] = Said.in_record(results.record_of(out)).findings
        layers = {x.layer().source().rpartition("=")[2]: x.layer() for x in group.findLayers()}
        [label] = _map_labels(layers["verdicts"])
    assert group.name().startswith("Comprobación en frontera")
    assert "Italia" in finding
    assert re.fullmatch(r"Italia: margen [+−]\d+,\d dB", label), label
    assert "Italia" in list(_map_labels(layers["territories"]))
    assert layers["verdicts"].name().startswith("Dictámenes")
    legend = {each.value(): each.label() for each in layers["verdicts"].renderer().categories()}
    assert (legend["exceeded"], legend["compliant"]) == ("se rebasa", "cumple")
