"""The live panel."""

import json
import os
import signal
import subprocess
import threading
from pathlib import Path

import qgis.utils
from driving import add_station, menu_action, platforms, project, wait_until
from geosharing_qgis import child, engine, results
from geosharing_qgis.live_session import LiveSession
from geosharing_qgis.station_edits import number_field
from live_driving import (
    drag,
    go_live,
    live_rows,
    move_to,
    panel,
    pixel,
    press,
    release,
    settle,
    slide,
    slider,
)
from qgis.core import NULL, QgsGeometry, QgsPointXY, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

ITALY = {"neighbour": "Italy", "limit": "m1456-cochannel"}
PROVENCE = (5, 43, 8, 45)
NEAR, FAR = (6.95, 44.22), (5.5, 44.0)  # the border is 4 km away, and 110 km
SMALL_MAP = {"radius_km": 20, "resolution_m": 1000}


def _commands_answer(folder, layer, *flags):
    """Of a process of its own, from a file written here."""
    path, names = folder / "stations.csv", layer.fields().names()
    lines = [",".join(["lon", "lat", *names])]
    for each in layer.getFeatures():
        at = each.geometry().asPoint()
        cells = ["" if cell is None or cell == NULL else str(cell) for cell in each.attributes()]
        lines.append(",".join([repr(at.x()), repr(at.y()), *cells]))
    path.write_text("\n".join(lines), "utf-8")
    words = [engine.chosen(), "-m", "geosharing", *(x.format(path) for x in flags), "--json"]
    return json.loads(subprocess.check_output(words, env=child.environment()))


def _states(live):
    """A list that will hold the banner's first line at each answer."""
    seen = []
    live.session.answered.connect(lambda *_: seen.append(live.banner.text().partition("\n")[0]))
    return seen


def _move(layer, lon, lat):
    layer.startEditing()
    first = next(layer.getFeatures()).id()
    layer.changeGeometry(first, QgsGeometry.fromPointXY(QgsPointXY(lon, lat)))


def check_a_dragged_platform_gets_a_coarse_answer_and_then_the_commands(folder):
    layer = platforms(FAR)
    live = go_live("border-check", ITALY | {"haps": layer}, PROVENCE)
    assert live.banner.text().startswith("Compliant")
    view, ids, seen = iface.mapCanvas().extent(), set(project.mapLayers()), _states(live)
    iface.setActiveLayer(layer)
    drag(FAR, NEAR)
    assert "Compliant" not in live.banner.text() and not live.keep.isEnabled()
    settle()
    assert seen == ["Coarse answer: no verdict yet", "Exceeded"]
    assert set(project.mapLayers()) == ids and iface.activeLayer() == layer
    assert iface.mapCanvas().extent() == view
    flags = "--haps={}", "--neighbour=Italy", "--limit=m1456-cochannel"
    [expected] = _commands_answer(folder, layer, "border-check", *flags)["verdicts"]
    [shown] = live_rows("verdicts")
    assert abs(shown["margin_db"] - expected["margin_db"]) < 1e-9  # the command prints 10 places
    assert f"−{-expected['margin_db']:.2f} dB" in live.banner.text()
    assert live.details.budget.topLevelItemCount() > 5
    layer.undoStack().undo()
    assert settle()["verdict"] == "compliant" and not live_rows("exceedances")


def check_a_drag_is_only_tried_until_it_is_dropped(folder):
    layer = platforms(FAR)
    live = go_live("border-check", ITALY | {"haps": layer}, PROVENCE)
    press(pixel(*FAR))
    move_to(pixel(*NEAR))
    assert settle()["verdict"] == "exceeded" and not layer.isEditable()
    QTest.keyClick(iface.mapCanvas(), Qt.Key.Key_Escape)
    release(pixel(*NEAR))
    assert settle()["verdict"] == "compliant" and not layer.isEditable()
    before_db = live.answer["margin_db"]
    slide("power", -108, and_drop=False)
    assert abs(settle()["margin_db"] - before_db - 9.8) < 0.01  # from the preset's −98.2
    assert not layer.isEditable()
    slide("power", -118)
    assert abs(settle()["margin_db"] - before_db - 19.8) < 0.01
    assert next(layer.getFeatures())["peak_pfd_4khz_dbw_m2"] == -118
    assert layer.undoStack().count() == 1
    layer.undoStack().undo()
    settle()
    assert slider("power").box.value() == -98.2


def check_a_late_answer_never_replaces_a_newer_one(folder):
    layer = platforms(NEAR)
    live = go_live("border-check", ITALY | {"haps": layer})
    usual, is_held, may_go = LiveSession._reply, threading.Event(), threading.Event()

    def hold_one_exact_answer(*arguments):
        reply = usual(*arguments)
        if isinstance(reply, dict) and reply["verdict"] == "compliant" and not is_held.is_set():
            is_held.set()
            may_go.wait(100)
        return reply

    LiveSession._reply = hold_one_exact_answer
    try:
        seen = _states(live)
        _move(layer, *FAR)
        wait_until(is_held.is_set)
        _move(layer, *NEAR)
        wait_until(live.keep.isEnabled)
    finally:
        LiveSession._reply = usual
        may_go.set()
    assert settle()["verdict"] == "exceeded" and "Compliant" not in seen
    assert {row["verdict"] for row in live_rows("verdicts")} == {"exceeded"}


def check_backing_off_can_be_undone_and_its_result_kept(folder):
    layer = platforms(NEAR)
    live = go_live("border-check", ITALY | {"haps": layer})
    before_db = live.answer["margin_db"]
    live.fix.click()
    wait_until(layer.isModified)
    assert settle()["verdict"] == "compliant" and 0 <= live.answer["margin_db"] < 0.05
    live.keep_as(folder / "Kept.gpkg")
    wait_until(lambda: results.groups(project))
    [kept], [row] = results.groups(project), results.rows(folder / "Kept.gpkg", "verdicts")
    assert abs(row["margin_db"] - live.answer["margin_db"]) < 1e-9
    assert kept.isVisible() and not live.map.group.isVisible()
    iface.activeLayer().undoStack().undo()
    assert settle()["margin_db"] == before_db
    assert live.map.group.isVisible() and not kept.isVisible()


def check_a_refusal_empties_the_map_and_a_warning_leads_to_its_station(folder):
    layer = platforms(FAR, NEAR)
    live = go_live("pfd-map", SMALL_MAP | {"haps": layer})
    layer.startEditing()
    layer.changeAttributeValue(2, layer.fields().indexOf("altitude_km"), 500)
    assert settle() is None and live.details.findings.item(0).text().startswith("Mis HAPS, row 2")
    shown = [node.layer() for node in live.map.group.findLayers() if node.isVisible()]
    assert not any(isinstance(each, QgsRasterLayer) or each.featureCount() for each in shown)
    layer.undoStack().undo()
    layer.addAttribute(number_field("coverage_radius_km"))
    layer.changeAttributeValue(1, 3, 8)  # so that only the second is warned of its preset's
    settle()
    assert all(node.isVisible() for node in live.map.group.findLayers())
    warnings = live.details.warnings
    items = [warnings.item(k) for k in range(warnings.count())]
    about_second = next(x for x in items if x.data(Qt.ItemDataRole.UserRole) == ["Peña 2"])
    iface.mapCanvas().zoomToFeatureIds(layer, [1])
    warnings.itemClicked.emit(about_second)
    assert live.stations.list.currentText() == "Peña 2"
    assert iface.mapCanvas().extent().contains(QgsPointXY(*NEAR))


def check_a_zone_follows_the_shielding_and_the_interferers_power(folder):
    fields = "field=name:string&field=preset:string&field=satellite_lon_deg:double"
    layer = project.addMapLayer(QgsVectorLayer(f"Point?crs=EPSG:4326&{fields}", "VSATs", "memory"))
    add_station(layer, 5.6, 44.2, name="Lure", preset="sf1486-vsat-1.8m", satellite_lon_deg=-27.5)
    form = {"receivers": layer, "interferer": "sf1486-terminal", "radius_km": 60}
    live = go_live("exclusion-zone", form | {"resolution_m": 2000})
    [bare] = live_rows("zones")
    slide("shielding", 10)
    settle()
    [shielded] = live_rows("zones")
    live.stations.list.setCurrentIndex(1)
    slider("power").box.setValue(slider("power").box.value() + 10)
    settle()
    [louder] = live_rows("zones")
    assert shielded["area_km2"] < 0.9 * bare["area_km2"]
    assert abs(louder["area_km2"] / bare["area_km2"] - 1) < 1e-3


def check_edits_leave_no_files_and_a_saved_project_opens_clean(folder):
    layer = platforms(FAR)
    live = go_live("pfd-map", SMALL_MAP | {"haps": layer})
    own = live.session.folder
    for step in range(12):
        _move(layer, 5.5 + step / 100, 44)
        QTest.qWait(30 * (step % 4))
    settle()
    assert sorted(path.suffix for path in own.iterdir()) == [".gpkg", ".tif"]
    layer.commitChanges()
    assert project.write(str(folder / "p.qgs"))
    assert f"<datasource>{own}" not in (folder / "p.qgs").read_text("utf-8")
    _move(layer, *NEAR)
    QTest.qWait(20)
    layer.rollBack()
    project.clear()  # in mid-run
    assert live.session is None and not own.exists()
    assert project.read(str(folder / "p.qgs"))
    wait_until(lambda: project.count() == 1, 10)
    assert [each.name() for each in project.layerTreeRoot().children()] == ["Mis HAPS"]


def check_killing_the_engine_costs_the_panel_one_answer(folder):
    layer = platforms(FAR)
    live = go_live("pfd-map", SMALL_MAP | {"haps": layer})
    usual = LiveSession._reply

    def kill_it_at_the_exact_question(session, process, question):
        if question.about == "exact":
            LiveSession._reply = usual
            os.kill(process.process.pid, signal.SIGKILL)
        return usual(session, process, question)

    LiveSession._reply = kill_it_at_the_exact_question
    _move(layer, *NEAR)
    assert settle() is None and "The engine stopped" in live.details.findings.item(0).text()
    live.again.click()
    assert not settle()["is_coarse"]


def check_the_panel_takes_its_settings_from_the_studys_form(folder):
    layer = platforms(NEAR)
    menu_action("Live panel").trigger()
    panel().study.setCurrentIndex(panel().study.findData("border-check"))
    panel().choose.click()
    panel().form.setParameters(ITALY | {"haps": layer.id()})
    panel().form.runButton().click()
    assert settle()["record"]["options"]["neighbour"] == ["Italy"]
    panel().close()
    assert list(project.mapLayers()) == [layer.id()]


def check_unloading_in_mid_run_ends_the_engine_and_leaves_nothing(folder):
    layer = platforms(FAR)
    own = go_live("pfd-map", SMALL_MAP | {"haps": layer}).session.folder
    process = Path(f"/proc/{engine.warm().process.pid}")
    _move(layer, *NEAR)
    QTest.qWait(20)
    assert qgis.utils.unloadPlugin("geosharing_qgis")
    try:
        wait_until(lambda: not process.exists(), 10)
        _move(layer, *FAR)
        QTest.qWait(50)
        assert list(project.mapLayers()) == [layer.id()] and not own.exists()
    finally:
        assert qgis.utils.loadPlugin("geosharing_qgis")
        assert qgis.utils.startPlugin("geosharing_qgis")
