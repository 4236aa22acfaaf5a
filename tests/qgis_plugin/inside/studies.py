"""Forms, inputs and outputs of the algorithms."""

import sys
from pathlib import Path

import processing
from driving import Log, add_station, platforms, project, refusal, run
from geosharing_qgis import results
from geosharing_qgis.arguments import Arguments
from geosharing_qgis.declarations import declared
from geosharing_qgis.messages import Said
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QComboBox

QUICK = {"radius_km": 20, "resolution_m": 2000}


def algorithm(study):
    return QgsApplication.processingRegistry().createAlgorithmById(f"geosharing:{study}")


def parameter_names():
    provider = QgsApplication.processingRegistry().providerById("geosharing")
    return {a.id(): [p.name() for p in a.parameterDefinitions()] for a in provider.algorithms()}


def run_and_load(study, form):
    """The outputs, the warnings, and the source of each layer that was loaded."""
    log = Log()
    outputs = processing.runAndLoadResults(f"geosharing:{study}", form, feedback=log)
    [group] = project.layerTreeRoot().findGroups()
    layers = [node.layer() for node in group.findLayers()]
    assert all(layer.isValid() for layer in layers)
    return outputs["exceeded"], log.warnings, [layer.source() for layer in layers]


def _words(study, form):
    context = QgsProcessingContext()
    context.setProject(project)
    arguments = Arguments(algorithm(study), form, context)
    for option in declared()["studies"][study]["options"]:
        arguments.add(option)
    return arguments.words


def _opened_form(study, filled=None):
    dialog = processing.createAlgorithmDialog(f"geosharing:{study}", filled or {})
    return dialog, dialog.mainWidget().wrappers


def _values(wrappers):
    return {name: wrapper.parameterValue() for name, wrapper in wrappers.items()}


def check_an_untouched_form_sets_no_option(folder):
    for study in declared()["studies"]:
        dialog, wrappers = _opened_form(study)
        words = _words(study, _values(wrappers))
        assert not words, words
        dialog.close()


def check_what_is_picked_in_a_form_is_what_the_engine_gets(folder):
    dialog, wrappers = _opened_form("border-check")
    picks = {"limit": "m1456-oob-mss", "limit_2": "m1456-cochannel", "terrain_unit": "ft"}
    for name, text in picks.items():
        box = wrappers[name].wrappedWidget()
        assert isinstance(box, QComboBox)
        box.setCurrentIndex(box.findData(text))
    wrappers["radius_km"].wrappedWidget().setValue(12.5)
    assert wrappers["radius_km"].parameterDefinition().description() == "Radius, km"
    assert sorted(_words("border-check", _values(wrappers))) == [
        "--limit=m1456-cochannel",
        "--limit=m1456-oob-mss",
        "--radius-km=12.5",
        "--terrain-unit=ft",
    ]
    dialog.close()


def check_typed_lists_and_zeros_reach_the_engine(folder):
    form = {"contour_dbw_m2": "-120, -130.5", "centre_lon": 0, "set": "name=a, b; gain_dbi=3"}
    assert sorted(_words("pfd-map", form)) == [
        "--centre-lon=0",
        "--contour-dbw-m2=-120",
        "--contour-dbw-m2=-130.5",
        "--set=gain_dbi=3",
        "--set=name=a, b",
    ]


def _platforms_seen(haps, out):
    run("pfd-map", QUICK | {"haps": haps, "out": str(out)})
    stored = QgsVectorLayer(results.address(out, "input_haps"))
    places = {each["name"]: each.geometry().asPoint() for each in stored.getFeatures()}
    return {name: (round(at.x(), 6), round(at.y(), 6)) for name, at in places.items()}


def check_a_selection_from_a_projected_memory_layer(folder):
    # In UTM zone 31 the point (500 km, 0) is 3° E on the equator.
    layer = platforms((400_000, 50_000), (500_000, 0), crs="EPSG:32631")
    layer.selectByExpression("name = 'Peña 2'")
    selection = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert _platforms_seen(selection, folder / "r.gpkg") == {"Peña 2": (3, 0)}


def _saved(layer, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), project.transformContext(), options)
    return project.addMapLayer(QgsVectorLayer(str(path), "saved"))


def check_unsaved_edits_count_though_the_form_names_the_file(folder):
    layer = _saved(platforms((1, 41), (1.1, 41)), folder / "estación.gpkg")
    layer.startEditing()
    layer.deleteFeature(1)
    add_station(layer, 1.2, 41, name="Nueva", preset="m1456-cdma")
    seen = _platforms_seen(layer.source(), folder / "r.gpkg")
    assert seen == {"Peña 2": (1.1, 41), "Nueva": (1.2, 41)}


def check_a_file_is_passed_on_only_while_qgis_shows_it_as_it_is(folder):
    layer = _saved(platforms(), folder / "estación.gpkg")
    assert _words("pfd-map", {"haps": layer}) == [f"--haps={layer.source()}"]
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4230"))
    assert _words("pfd-map", {"haps": layer}) == []
    layer.setCrs(layer.dataProvider().crs())
    layer.setSubsetString("name = 'other'")
    assert _words("pfd-map", {"haps": layer}) == []


def check_terrain_that_qgis_shows_otherwise_is_refused(folder):
    from osgeo import gdal

    path = str(folder / "relieve.tif")
    gdal.GetDriverByName("GTiff").Create(path, 2, 2).SetGeoTransform([6, 1, 0, 45, 0, -1])
    terrain = project.addMapLayer(QgsRasterLayer(path, "Relieve"))
    assert _words("pfd-map", {"terrain": [terrain.id()]}) == [f"--terrain={path}"]
    terrain.setCrs(QgsCoordinateReferenceSystem("EPSG:4230"))
    assert "Relieve has a CRS" in refusal("pfd-map", {"terrain": [terrain], "out": f"{path}.gpkg"})


def check_an_error_arrives_plain_and_names_the_layer(folder):
    message = refusal("pfd-map", {"haps": platforms(altitude_km=500), "out": f"{folder}/r.gpkg"})
    assert message == "Mis HAPS, row 1 (Peña 1): altitude_km is 500; it must be between 10 and 100."
    assert not list(folder.iterdir())


def check_an_error_names_the_fields_label(folder):
    """tests/cli has the same error in Python and in the command."""
    message = refusal(
        "pfd-map", {"haps": platforms(), "radius_km": "far", "out": f"{folder}/r.gpkg"}
    )
    study = algorithm("pfd-map")  # which owns its parameters
    field = study.parameterDefinition("radius_km").description()
    assert message == f"“{field}” is 'far'; it must be a number."


def check_warnings_name_fields_and_stand_apart_from_notes(folder):
    log, out = Log(), folder / "r.gpkg"
    run("border-check", {"haps": platforms(), "radius_km": 60, "out": str(out)}, log)
    _, clipped = log.warnings  # the first is of the preset's coverage radius
    assert clipped.startswith("The search was clipped by “Radius, km”")
    assert any(each.startswith("Note: No terrain was given") for each in log.infos)
    assert Said.in_record(results.record_of(out)).warnings == log.warnings


def check_a_misspelt_parameter_is_refused(folder):
    form = {"haps": platforms(), "limits": "m1456-oob-mss", "out": f"{folder}/r.gpkg"}
    assert "no parameter limits" in refusal("border-check", form)


def check_a_file_that_is_not_a_result_is_never_replaced(folder):
    path = folder / "estación.gpkg"
    layer = _saved(platforms(), path)
    assert "is not a result" in refusal("pfd-map", {"haps": layer, "out": str(path)})
    assert QgsVectorLayer(str(path)).featureCount() == 1


def check_running_again_replaces_the_styled_group(folder):
    form = QUICK | {"haps": platforms(), "out": f"{folder}/Pirineo.gpkg"}
    for contour in (-100, -110):
        log = Log()
        form["contour_dbw_m2"] = contour
        processing.runAndLoadResults("geosharing:pfd-map", form, feedback=log)
        [group] = project.layerTreeRoot().findGroups()
        layers = {node.name(): node.layer() for node in group.findLayers()}
        contours = layers["pfd contours, dB(W/m²)"]
        assert {each["pfd_dbw_m2"] for each in contours.getFeatures()} == {contour}
    assert group.name() == "pfd map (Pirineo)" and contours.labelsEnabled() and log.stages
    assert len(project.layerTreeRoot().findLayers()) == len(layers) + 1 == project.count()
    [raster] = [layer for layer in layers.values() if isinstance(layer, QgsRasterLayer)]
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    centre = QgsCoordinateTransform(raster.crs(), degrees, project).transform(
        raster.extent().center()
    )
    assert centre.distance(6.45, 43.95) < 0.005  # a quarter of a cell
    legend = [text for text, colour in raster.renderer().legendSymbologyItems()]
    assert len(legend) == 7 and all("dB(W/m²" in text for text in legend)


def check_a_model_passes_the_findings_on(folder):
    model, source = QgsProcessingModelAlgorithm(), QgsProcessingModelChildParameterSource
    study = QgsProcessingModelChildAlgorithm("geosharing:border-check")
    for name, value in {"haps": platforms().id(), "radius_km": 60, "load": False}.items():
        study.addParameterSources(name, [source.fromStaticValue(value)])
    save = QgsProcessingModelChildAlgorithm("native:savefeatures")
    findings = source.fromChildOutput(model.addChildAlgorithm(study), "findings")
    save.addParameterSources("INPUT", [findings])
    save.addParameterSources("OUTPUT", [source.fromStaticValue(f"{folder}/verdicts.csv")])
    model.addChildAlgorithm(save)
    processing.run(model, {})
    assert "Peña 1,Italy" in (folder / "verdicts.csv").read_text()


def check_the_engine_stays_out_of_qgis(folder):
    assert "geosharing" not in sys.modules and "numba" not in sys.modules
    assert Path(results.__file__).is_relative_to(QgsApplication.qgisSettingsDirPath())
