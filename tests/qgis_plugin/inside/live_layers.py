"""The live panel edits the right cell, and misses no change, whatever the layer."""

from array import array

from driving import add_station, project, wait_until
from geosharing_qgis import results
from geosharing_qgis.station_edits import number_field
from live_driving import drag, go_live, panel, settle, slide, slider
from osgeo import gdal
from qgis.core import (
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.utils import iface

AROUND, HERE, THERE = (5.2, 44.2, 5.8, 44.6), (5.47, 44.39), (5.4, 44.3)
QUIET_DBW = -90  # at which the dish has 50 dB to spare


def _layer(shape, *fields):
    typed = "".join(f"&field={each}" for each in ("name:string", *fields))
    return project.addMapLayer(QgsVectorLayer(f"{shape}?crs=EPSG:4326{typed}", "Masts", "memory"))


def _masts(*fields, shape="Point", lons=HERE[:1], **cells):
    layer = _layer(shape, "preset:string", *fields)
    for lon in lons:
        add_station(layer, lon, HERE[1], name="Mast", preset="sf1486-central-omni", **cells)
    return layer


def _beside_a_dish(masts, **settings):
    dish = _layer("Point", "preset:string", "satellite_lon_deg:double")
    add_station(dish, 5.6, 44.39, name="Dish", preset="sf1486-vsat-1.8m", satellite_lon_deg=-27.5)
    return go_live("interference", {"transmitters": masts, "receivers": dish} | settings, AROUND)


def _column(layer, name):
    return [each[name] for each in layer.getFeatures()]


def _comes_to(verdict):
    wait_until(lambda: (panel().answer or {}).get("verdict") == verdict, 60)
    return settle()


def check_a_bad_value_is_mended_on_its_own_station(folder):
    layer = _masts("height_m:double", lons=(5.47, 5.4), height_m=30)
    _beside_a_dish(layer).stations.list.setCurrentIndex(1)
    slider("height").box.setValue(-4)
    assert settle() is None
    slider("height").box.setValue(4)
    assert settle() and _column(layer, "height_m") == [30, 4]
    assert iface.activeLayer() == layer


def check_the_sliders_stay_with_their_station_when_a_shapefile_is_renumbered(folder):
    path = str(folder / "masts.shp")
    made = _masts("power_dbw:double", lons=(5.47, 5.45, 5.43), power_dbw=0)
    how = QgsVectorFileWriter.SaveVectorOptions()
    how.driverName = "ESRI Shapefile"
    QgsVectorFileWriter.writeAsVectorFormatV3(made, path, project.transformContext(), how)
    layer = project.addMapLayer(QgsVectorLayer(path, "Masts", "ogr"))
    _beside_a_dish(layer).stations.list.setCurrentIndex(1)
    layer.startEditing()
    assert layer.deleteFeature(0) and layer.commitChanges()
    slide("power", -9)  # too soon to know which row is which
    assert not layer.isModified()
    settle()
    slide("power", -5)
    assert _column(layer, "power_dbw") == [-5, 0]


def check_a_drag_keeps_each_sectors_z_and_moves_no_stranger(folder):
    layer = _masts(shape="PointZ", lons=(5.47, 5.47, 5.3))
    points = {1: "5.47 44.39 700", 2: "5.47 44.39 720", 3: "5.3 44.39 1"}
    shapes = {k: QgsGeometry.fromWkt(f"POINT Z ({each})") for k, each in points.items()}
    layer.dataProvider().changeGeometryValues(shapes)
    layer.selectByIds([1])
    _beside_a_dish(QgsProcessingFeatureSourceDefinition(layer.id(), True))
    drag(HERE, THERE)
    drag((5.3, 44.39), (5.3, 44.5))
    found = [each.geometry().vertexAt(0) for each in layer.getFeatures()]
    assert [(round(at.y(), 1), at.z()) for at in found] == [(44.3, 700), (44.3, 720), (44.4, 1)]


def check_a_station_that_its_columns_place_is_not_dragged(folder):
    layer = _masts("e:double", "n:double", e=HERE[0], n=HERE[1])
    assert _beside_a_dish(layer, column="transmitters.lon=e; transmitters.lat=n").answer
    drag(HERE, THERE)
    assert not layer.isModified()


def check_back_off_never_rounds_a_power_to_nothing(folder):
    layer = _masts("power_w:integer", power_w=2)
    _beside_a_dish(layer).fix.click()
    wait_until(lambda: iface.messageBar().currentItem())
    assert "cannot take" in iface.messageBar().currentItem().text() and not layer.isModified()


def check_an_edit_to_a_joined_table_is_followed(folder):
    layer, powers = _masts(), _layer("Point", "power_dbw:double")
    add_station(powers, 0, 0, name="Mast", power_dbw=QUIET_DBW)
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(powers)
    join.setJoinFieldName("name")
    join.setTargetFieldName("name")
    join.setPrefix("")
    layer.addJoin(join)
    assert _beside_a_dish(layer).answer["verdict"] == "compliant"
    powers.startEditing()
    powers.changeAttributeValue(1, 1, 0)
    _comes_to("exceeded")


def check_files_that_another_program_changes_are_read_again(folder):
    def write_pattern(gain_dbi):
        cut = "".join(f"{angle} 0\n" for angle in range(360))
        head = f"NAME Flat\nFREQUENCY 3500\nGAIN {gain_dbi} dBi\n"
        (folder / "flat.msi").write_text(f"{head}HORIZONTAL 360\n{cut}VERTICAL 360\n{cut}")

    def write_masts(power_dbw):
        row = f"Mast,5.47,44.39,sf1486-central-omni,flat.msi,{power_dbw}"
        (folder / "masts.csv").write_text(f"name,lon,lat,preset,pattern,power_dbw\n{row}\n")

    write_pattern(0)
    write_masts(-35)
    address = (folder / "masts.csv").as_uri() + "?type=csv&xField=lon&yField=lat&crs=EPSG:4326"
    layer = project.addMapLayer(QgsVectorLayer(address, "Masts", "delimitedtext"))
    before_db = _beside_a_dish(layer).answer["margin_db"]
    write_pattern(12)
    assert abs(_comes_to("exceeded")["margin_db"] - before_db + 12) < 1e-6
    write_masts(-55.5)
    assert abs(_comes_to("compliant")["margin_db"] - before_db - 8.5) < 1e-6


def check_a_virtual_column_and_a_changed_terrain_file_are_followed(folder):
    def write_terrain(ridge_m):
        raster = gdal.GetDriverByName("GTiff").Create(path, 200, 200, 1, gdal.GDT_Int16)
        raster.SetGeoTransform([5, 0.005, 0, 45, 0, -0.005])
        raster.SetProjection("EPSG:4326")
        row = array("h", [300 + ridge_m * (104 <= column < 110) for column in range(200)])
        raster.WriteRaster(0, 0, 200, 200, row.tobytes() * 200)

    path, layer = str(folder / "relief.tif"), _masts()
    write_terrain(0)
    column = layer.addExpressionField(str(QUIET_DBW), number_field("power_dbw"))
    before_db = _beside_a_dish(layer, terrain=[path]).answer["margin_db"]
    layer.updateExpressionField(column, str(QUIET_DBW + 60))
    assert abs(_comes_to("exceeded")["margin_db"] - before_db + 60) < 1e-6
    write_terrain(400)  # between the mast and the dish
    assert _comes_to("compliant")["margin_db"] > before_db - 60 + 20


def check_the_panels_own_layer_is_refused_as_its_input(folder):
    live = _beside_a_dish(_masts("power_dbw:double", power_dbw=QUIET_DBW))
    running = live.session
    live.start("exclusion-zone", {"receivers": live.map.layers()["receivers"]})
    assert live.session is running and "Press Keep" in iface.messageBar().currentItem().text()


def check_an_old_answer_never_passes_for_the_present_one(folder):
    live = _beside_a_dish(_masts("power_dbw:double", power_dbw=QUIET_DBW))
    live.keep_as(folder / "Kept.gpkg")
    wait_until(lambda: results.groups(project))
    group, root = live.map.group, project.layerTreeRoot()
    root.insertChildNode(0, group.clone())  # as QGIS moves a group
    root.removeChildNode(group)
    labelled = []
    live.session.answered.connect(
        lambda *_: labelled.append(live.map.layers()["receivers"].labelsEnabled())
    )
    slider("power").box.setValue(0)
    shown = [each.name() for each in root.findGroups() if each.isVisible()]
    assert shown == ["Interference (live, out of date)"] and not iface.messageBar().items()
    assert settle()["verdict"] == "exceeded" and labelled == [False, True]


def check_a_result_is_kept_though_the_panel_is_stopped_at_once(folder):
    live = _beside_a_dish(_masts())
    margin_db = live.answer["margin_db"]
    live.keep_as(folder / "Kept.gpkg")
    live.stop()
    wait_until(lambda: results.groups(project), 60)
    assert results.rows(folder / "Kept.gpkg", "receivers")[0]["margin_db"] == margin_db
