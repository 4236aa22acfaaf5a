"""The dialog that opens a register."""

from driving import project, run, wait_until
from geosharing_qgis import station_layers
from geosharing_qgis.register_dialog import RegisterDialog
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface


def opened(path):
    dialog = RegisterDialog(iface, str(path))
    dialog.open()
    return settled(dialog)


def settled(dialog):
    wait_until(lambda: not dialog.is_busy)
    return dialog


def pick(choice, text):
    index = choice.findText(text)
    assert index >= 0 and choice.isEnabled(), text
    choice.setCurrentIndex(index)
    choice.activated.emit(index)


def lists_of(dialog, header):
    return dialog.columns.lists_of([each[0] for each in dialog.columns.shown].index(header))


def accepted(dialog):
    count = project.count()
    assert dialog.ok.isEnabled(), dialog.status.text()
    dialog.ok.click()
    wait_until(lambda: project.count() > count or not dialog.is_busy)
    QTest.qWait(30)
    return iface.activeLayer()


def check_a_refused_register_is_mended_from_lists_and_remembered(folder):
    path = folder / "pozwolenia.csv"
    rows = [
        "Site;Wsch;Poln;Tx power;<b>Owner</b>",
        "Łódź;500000;460000;-30;Ż",
        "B;500100;460000;x;Y",
    ]
    path.write_bytes("\n".join(rows).encode("cp1250"))
    dialog = opened(path)
    assert "No position" in dialog.status.text() and "“Tx power” states no" in dialog.status.text()
    assert not dialog.ok.isEnabled() and dialog.source.encoding.isVisible()
    pick(lists_of(dialog, "Wsch")[0], "Easting (x)")
    pick(lists_of(dialog, "Poln")[0], "Northing (y)")
    pick(lists_of(dialog, "Tx power")[1], "dBm")
    pick(dialog.source.encoding, "Central European (cp1250)")
    dialog.source.crs.setCrs(QgsCoordinateReferenceSystem("EPSG:2180"))
    presets = dialog.fills.preset
    pick(presets, presets.itemText(presets.findData("sf1486-central-omni")))
    QTest.keyClicks(dialog.fills.edits["height_m"], "100 ft")
    settled(dialog)
    assert dialog.review["bad_count"] == 1 and not dialog.ok.isEnabled()
    dialog.reject()

    dialog = opened(path)
    assert dialog.fills.edits["height_m"].text() == "100 ft" and not dialog.ok.isEnabled()
    dialog.leave_out.click()
    layer = accepted(dialog)
    good, bad = layer.getFeatures()
    assert (good["name"], good["power_dbw"], good["height_m"]) == ("Łódź", -60, 30.48)
    assert good["kept_<b>Owner</b>"] == "Ż" and not good["gain_dbi"] and "'x'" in bad["left_out"]
    assert abs(good.geometry().asPoint().x() - 19) < 1e-9  # the projection's central meridian
    assert layer.customProperty(station_layers.ROLE) == "transmitters" and layer.startEditing()
    assert iface.mapCanvas().scale() < 1e6

    form = {"transmitters": layer, "limit": "rr-5.430a", "verdicts_only": True, "load": False}
    found = run("border-check", form | {"out": str(folder / "r.gpkg")})
    assert found["exceeded"] and "Incomplete: 1 row" in found["summary"]
    assert QgsVectorLayer(f"{found['out']}|layername=input_transmitters").featureCount() == 1
