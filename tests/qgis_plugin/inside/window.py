"""The menu, the toolbar and the map tool."""

import qgis.utils
from driving import add_station, menu_action, platforms, project, run, wait_until
from geosharing_qgis import results
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

NAME = "geosharing_qgis"


def _new_layer(kind):
    menu_action(f"New {kind} layer").trigger()
    QTest.qWait(20)
    return iface.activeLayer()


def check_new_layers_are_ready_for_clicks_and_check_ranges(folder):
    for kind, column, good, bad in (
        ("HAPS", "altitude_km", 21.5, 500),
        ("FWA", "elevation_deg", -90, 120),
        ("VSAT", "diameter_m", 1.8, 0),
    ):
        layer = _new_layer(kind)
        assert layer.isEditable() and iface.actionAddFeature().isChecked()
        feature, index = QgsVectorLayerUtils.createFeature(layer), layer.fields().indexOf(column)
        offered = layer.editorWidgetSetup(layer.fields().indexOf("preset")).config()["map"]
        assert feature["name"] == f"{kind} 1" and any(
            feature["preset"] in each.values() for each in offered
        )
        assert ("vsat" in feature["preset"]) == (kind == "VSAT")
        assert layer.fields()[index].isNumeric()
        for value, is_valid in ((None, True), (good, True), (bad, False)):
            feature[column] = value
            assert QgsVectorLayerUtils.validateAttribute(layer, feature, index)[0] == is_valid


def _click(lon, lat, button=Qt.MouseButton.LeftButton):
    canvas = iface.mapCanvas()
    to_map = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), project.crs(), project
    )
    pixel = canvas.getCoordinateTransform().transform(to_map.transform(QgsPointXY(lon, lat)))
    QTest.mouseClick(canvas.viewport(), button, pos=QPoint(round(pixel.x()), round(pixel.y())))


def _start_profile():
    QTest.qWait(20)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:32631"))
    menu_action("Profile").trigger()
    QTest.qWait(50)
    iface.mapCanvas().setExtent(QgsRectangle(685_000, 4_915_000, 715_000, 4_945_000))
    return qgis.utils.plugins[NAME].panel


def _profile_to(panel, lon, lat):
    _click(lon, lat)
    wait_until(lambda: panel.task is None and not panel.text.toPlainText().startswith("Computing"))
    assert panel.result, panel.text.toPlainText()
    panel.plot.grab()
    return results.record_of(panel.result)["options"]


def check_the_map_tool_profiles_from_each_kind_of_station(folder):
    add_station(_new_layer("VSAT"), 5.45, 44.5, preset="sf1486-vsat-1.8m", satellite_lon_deg=10)
    add_station(_new_layer("FWA"), 5.55, 44.45, preset="sf1486-central-omni")
    platforms((5.5, 44.55))
    panel = _start_profile()
    _click(5.6, 44.5)
    assert "no station here" in panel.text.toPlainText()
    for lon, lat, far in ((5.45, 44.5, "transmitter"), (5.55, 44.45, "receiver")):
        _click(lon, lat)
        _click(5.4, 44.4)  # a second click overtakes it
        options = _profile_to(panel, lon, lat + 0.05)
        assert abs(options[f"{far}_lon"] - lon) < 2e-3
        assert abs(panel.plot.points[-1]["distance_km"] - 5.556) < 0.15  # 0.05° of meridian
        assert "dB" in (text := panel.text.toPlainText()), text
        _click(lon, lat, Qt.MouseButton.RightButton)
    _click(5.5, 44.55)
    assert _profile_to(panel, 5.5, 44.5)["haps"]
    panel.keep.click()
    assert project.layerTreeRoot().findGroup("Path profile")


def check_the_demo_opens_as_groups(folder):
    menu_action("Open the demo").trigger()
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    QTest.qWait(50)
    groups = project.layerTreeRoot().findGroups()
    assert len(groups) > 1, iface.messageBar().currentItem().text()
    assert [group.isVisible() for group in groups] == [True] + [False] * (len(groups) - 1)
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert project.mapLayersByName("Demo terrain")


def check_opening_a_result_shows_it_and_its_warnings(folder):
    haps, path = platforms(), folder / "r.gpkg"
    run("border-check", {"haps": haps, "out": str(path)})
    project.clear()
    (folder / "<b>.gpkg").write_text("not a result")
    qgis.utils.plugins[NAME].open_results([folder / "<b>.gpkg"])
    assert "&lt;b&gt;.gpkg: this is not a result" in iface.messageBar().currentItem().text()
    qgis.utils.plugins[NAME].open_results([path])
    QTest.qWait(100)
    assert "Warnings: 1." in iface.messageBar().currentItem().text()  # of the coverage radius
    assert iface.messageBar().currentItem().level() == Qgis.MessageLevel.Warning
    verdicts = project.layerTreeRoot().findGroup("Border check (r)").findLayers()[0].layer()
    assert "margin_db" in verdicts.labeling().settings().fieldName
    view = (
        iface.mapCanvas().mapSettings().mapToLayerCoordinates(verdicts, iface.mapCanvas().extent())
    )
    assert view.contains(verdicts.extent()) and view.height() < 2 * verdicts.extent().height()


def check_the_plugin_unloads_and_loads_again(folder):
    assert qgis.utils.unloadPlugin(NAME)
    QTest.qWait(20)
    assert "geosharing" not in [action.text() for action in iface.pluginMenu().actions()]
    assert QgsApplication.processingRegistry().providerById("geosharing") is None
    assert qgis.utils.loadPlugin(NAME) and qgis.utils.startPlugin(NAME)
    assert menu_action("Engine").isEnabled()
