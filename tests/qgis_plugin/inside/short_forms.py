"""A study's dialog, a station's form, and the profile tool beside a result."""

import json
from pathlib import Path

import processing
from driving import Log, add_station, platforms, project, run, wait_until
from geosharing_qgis import last_runs, results, station_layers
from geosharing_qgis.declarations import declared
from geosharing_qgis.profile_ends import station_from
from live_driving import go_live
from osgeo import gdal
from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.gui import QgsAttributeForm
from qgis.PyQt.QtWidgets import QComboBox, QLabel
from qgis.utils import plugins
from studies import _words


def opened(study, form=None):
    return processing.createAlgorithmDialog(f"geosharing:{study}", form or {})


def shown(dialog):
    """The labels of the fields that stand before Advanced, by parameter."""
    labels = {
        name: wrapper.wrappedLabel() or wrapper.wrappedWidget()
        for name, wrapper in dialog.inputs.items()
        if wrapper.wrappedWidget().parentWidget() is dialog.front
        and not wrapper.wrappedWidget().isHidden()
    }
    return {name: label.text() for name, label in labels.items()}


def choose(dialog, name, text):
    box = dialog.wrappers[name].wrappedWidget()
    [index] = [k for k in range(box.count()) if box.itemText(k).startswith(text)]
    box.setCurrentIndex(index)


def words(dialog):
    return sorted(_words(dialog.algorithm().name(), dialog.createProcessingParameters()))


def station_layer(kind, lon, lat, **columns):
    layer = project.addMapLayer(station_layers.new_layer(kind))
    add_station(layer, lon, lat, **columns)
    return layer


def flat_terrain(folder):
    path = str(folder / "relieve.tif")
    raster = gdal.GetDriverByName("GTiff").Create(path, 300, 300, 1, gdal.GDT_Int16)
    raster.SetGeoTransform([4, 0.01, 0, 46, 0, -0.01])
    raster.SetProjection("EPSG:4326")
    raster.GetRasterBand(1).Fill(300)
    del raster
    return project.addMapLayer(QgsRasterLayer(path, "Relieve"))


def check_every_dialog_is_short_and_calls_nothing_needed_optional(folder):
    for study, declaration in declared()["studies"].items():
        dialog = opened(study)
        labels = shown(dialog)
        assert len(labels) <= (7 if study == "ngso" else 6), labels
        needed = [x["name"] for x in declaration["options"] if x["required"] or x["one_of"]]
        assert not [labels[name] for name in needed if "optional" in labels[name]]
        assert dialog.notice.isHidden()
        dialog.close()


def check_a_folder_of_tiles_is_not_called_a_smooth_earth(folder):
    dialog = opened("pfd-map")
    terrain = dialog.wrappers["terrain_download"].wrappedWidget()
    assert terrain.currentText() == "None: a smooth Earth"
    dialog.setParameters({"terrain_folder": str(folder)})
    assert terrain.currentText() == "The folder of tiles, under Advanced"
    dialog.close()


def check_one_list_takes_a_preset_or_a_layer(folder):
    vsat = station_layer("VSAT", 5.3, 44.3, name="Dish", preset="sf1486-vsat-1.8m")
    terrain, dialog = flat_terrain(folder), opened("path-profile")
    box = dialog.wrappers["transmitter"].wrappedWidget()
    assert box.findText("FWA terminal, 3.5 GHz (SF.1486)") > 0 > box.findData("sf1486-vsat-1.8m")
    choose(dialog, "transmitter", "FWA terminal")
    choose(dialog, "receiver", "Layer: VSAT")
    choose(dialog, "terrain_download", "Layer: Relieve")
    assert {"transmitter_lon", "receiver_lon", "receiver_layer"} & shown(dialog).keys() == {
        "transmitter_lon"
    }
    assert dialog.createProcessingParameters()["receiver_layer"] == vsat.id()
    assert words(dialog) == [f"--terrain={terrain.source()}", "--transmitter=sf1486-terminal"]
    choose(dialog, "receiver", "VSAT, 2.4 m")
    choose(dialog, "terrain_download", "Download Copernicus DEM, 90")
    assert words(dialog)[:2] == ["--receiver=sf1486-vsat-2.4m", "--terrain=copernicus-90"]
    assert len(words(dialog)) == 3
    choose(dialog, "receiver", "A station from a layer")
    assert "receiver_layer" in shown(dialog)
    dialog.close()


def check_a_dialog_shows_all_that_a_script_gave_it(folder):
    terrain = flat_terrain(folder)
    form = {"victim": "is1143-analogue", "terrain": [terrain], "terrain_download": "copernicus-30"}
    dialog = opened("coordination-contour", form)
    assert words(dialog) == sorted(_words("coordination-contour", form))
    assert "terrain" in shown(dialog)
    dialog.close()
    form = {"limit": ["res221", "rr21-40ghz", "rr-21.3", "rr-21.4", "rr-21.5"]}
    dialog = opened("border-check", form)
    assert words(dialog) == sorted(f"--limit={name}" for name in form["limit"])
    dialog.setParameters({"neighbour": ["Italy", "Spain"]})
    assert words(dialog) == ["--neighbour=Italy", "--neighbour=Spain"]
    dialog.close()


def check_only_a_dialog_remembers_and_it_shows_what_is_hidden(folder):
    platforms()
    haps, terrain, dialog = platforms((6.5, 44)), flat_terrain(folder), opened("pfd-map")
    study = QgsApplication.processingRegistry().algorithmById("geosharing:pfd-map")
    form = {"haps": haps, "terrain": [terrain], "radius_km": 5, "resolution_m": 2500}
    dialog.setParameters(form | {"no_gases": True, "load": False, "out": f"{folder}/a.gpkg"})
    expected = words(dialog)
    try:
        dialog.show()
        dialog.runAlgorithm()
        wait_until(dialog.results)
        dialog.close()
        dialog = study.createCustomParametersWidget(None)  # as the toolbox does
        again = dialog.createProcessingParameters()
        assert words(dialog) == expected and again["haps"] == haps.id()
        assert "a.gpkg" not in str(again["out"])
        assert "• Resolution, m: 2500\n• No gases: yes" in dialog.notice_text.text()
        dialog.close()

        log = Log()
        run("pfd-map", {"haps": haps, "resolution_m": 9000, "out": f"{folder}/b.gpkg"}, log)
        assert "radius" not in log.commands[0] and "gases" not in log.commands[0]
        dialog = opened("pfd-map", {"radius_km": 7})  # as from the history
        assert words(dialog) == ["--radius-km=7.0"]
        dialog.close()

        project.removeMapLayer(terrain)
        dialog = opened("pfd-map")
        assert "Terrain: the last run had Relieve" in dialog.notice_text.text()
        assert "--radius-km=5.0" in words(dialog) and "terrain" not in str(words(dialog))
        dialog.reset.click()
        assert words(dialog) == [] and dialog.notice.isHidden()
        assert not last_runs.recall(study).form
        dialog.close()
    finally:
        last_runs.forget(study)


def check_a_stations_form_follows_its_preset_and_writes_nothing(folder):
    layer = project.addMapLayer(station_layers.new_layer("FWA"))
    layer.startEditing()
    layer.addFeature(QgsVectorLayerUtils.createFeature(layer))
    form = QgsAttributeForm(layer, next(layer.getFeatures()))

    def labels():
        return [each.text() for each in form.findChildren(QLabel)]

    assert "Height, m (preset: 30)" in labels()  # SF.1486's central station
    [presets] = [box for box in form.findChildren(QComboBox) if "SF.1486" in box.currentText()]
    assert presets.findData("sf1486-vsat-1.8m") < 0
    presets.setCurrentText("FWA subscriber, 30 cm dish, 28 GHz (F.1609)")
    assert {"Height, m (preset: 10)", "Noise figure, dB (preset: 6)"} <= set(labels())
    form.changeAttribute("noise_temperature_k", 300)
    assert "Noise figure, dB" in labels()  # which the preset then no longer gives
    assert form.save()
    row = next(layer.getFeatures())
    filled = {name for name in layer.fields().names() if row[name] != NULL}
    assert filled == {"name", "preset", "noise_temperature_k"}


def check_an_existing_layer_keeps_its_rows_under_the_station_form(folder):
    fields = "&field=name:string&field=preset:string&field=height_m:double&field=Uwagi:string"
    layer = project.addMapLayer(QgsVectorLayer(f"Point?crs=EPSG:4326{fields}", "UKE", "memory"))
    add_station(layer, 19, 50, name="A", preset="mine", height_m=12.5, Uwagi="x")
    station_layers.give_form(layer, "FWA")
    layer.startEditing()
    form = QgsAttributeForm(layer, next(layer.getFeatures()))
    form.changeAttribute("name", "B")
    assert form.save() and next(layer.getFeatures()).attributes() == ["B", "mine", 12.5, "x"]
    dialog = opened("border-check")
    assert dialog.createProcessingParameters()["transmitters"] == layer.id()
    dialog.close()


def profile_margin_db(layer, point):
    panel = plugins["geosharing_qgis"].panel
    panel.set_station(station_from(layer, next(layer.getFeatures()).id()))
    panel.set_point(point, None)
    wait_until(lambda: panel.task is None)
    assert panel.result, panel.text.toPlainText()
    return results.rows(panel.result, "path")[0]["margin_db"], panel.text.toPlainText()


def check_the_profile_tool_agrees_with_the_zone_on_the_map(folder):
    vsat = station_layer(
        "VSAT", 5.3, 44.3, name="Dish", preset="sf1486-vsat-1.8m", satellite_lon_deg=10
    )
    form = {"receivers": vsat, "interferer": "sf1486-terminal", "interferer_azimuth_deg": 200}
    form |= {"shielding_db": "20; 35", "time_percent": 1, "terrain": [flat_terrain(folder)]}
    form |= {"radius_km": 10, "resolution_m": 500, "out": f"{folder}/zona.gpkg"}
    path = Path(run("exclusion-zone", form)["out"])
    group = results.load(path, project, announced=False)
    [raster] = [x for x in project.mapLayers().values() if x.source().endswith(":margin")]
    box = raster.extent()
    across, up = 30.5 * box.width() / raster.width(), 28.5 * box.height() / raster.height()
    centre = QgsPointXY(box.xMinimum() + across, box.yMinimum() + up)
    mapped_db = raster.dataProvider().sample(centre, 1)[0]
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    point = QgsCoordinateTransform(raster.crs(), degrees, project).transform(centre)

    exact_db, text = profile_margin_db(vsat, point)
    assert -0.05 < exact_db - mapped_db < 1  # a drawn cell holds the worst of those it overlaps
    assert f"With the settings of “{group.name()}”: Terrain: relieve.tif" in text
    group.setItemVisibilityChecked(False)
    margin_db, text = profile_margin_db(vsat, point)
    assert abs(margin_db - mapped_db) > 3 and "With the default settings" in text

    del form["out"]
    go_live("exclusion-zone", form | {"shielding_db": "26"})
    margin_db, text = profile_margin_db(vsat, point)
    assert abs(margin_db - (exact_db + 6)) < 1e-6 and "live" in text


def check_the_profile_tool_finds_an_antenna_file_beside_its_layer(folder):
    cut = [f"{degree} 0" for degree in range(360)]
    lines = ["GAIN 7 dBi", "HORIZONTAL 360", *cut, "VERTICAL 360", *cut]
    (folder / "panel.msi").write_text("\n".join(lines))
    row = {"name": "Mast", "preset": "sf1486-terminal", "pattern": "panel.msi"}
    place = {"type": "Point", "coordinates": [5.3, 44.3]}
    file = folder / "masts.geojson"
    file.write_text(json.dumps({"type": "Feature", "properties": row, "geometry": place}))
    _, text = profile_margin_db(QgsVectorLayer(str(file)), QgsPointXY(5.35, 44.3))
    assert "Transmitter's gain along the path 7.00" in " ".join(text.split()), text
