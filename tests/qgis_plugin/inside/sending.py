"""The print layout and the report of a result."""

import shutil
from contextlib import contextmanager

import qgis.utils
from driving import menu_action, platforms, project, run, wait_until
from geosharing_qgis import print_layout, report_dialog, results
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsDistanceArea,
    QgsFeature,
    QgsGeometry,
    QgsLayoutItemLabel,
    QgsPointXY,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, QObject, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QContextMenuEvent, QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QMessageBox
from qgis.utils import iface

LAYOUT, REPORT = "Make a print layout", "Write a report"
_made = {}


def _checked(folder, name, place=(7.0, 43.95)):
    """A border check, loaded. The Italian border is 45 km from the usual place."""
    path = folder / f"{name}.gpkg"
    results.close(path, project)
    if place in _made:
        shutil.copy(_made[place], path)
    else:
        haps = platforms(place)
        run("border-check", {"haps": haps, "radius_km": 60, "out": str(path)})
        _made[place] = shutil.copy(path, folder / f"as made at {place[0]}.gpkg")
    return results.load(path, project, announced=False)


def laid_out():
    """The layout that the command opens, or else its complaint."""
    iface.messageBar().clearWidgets()
    menu_action(LAYOUT).trigger()
    wait_until(lambda: iface.openLayoutDesigners() or _complaint())
    if not iface.openLayoutDesigners():
        return _complaint()
    [designer] = iface.openLayoutDesigners()
    layout = project.layoutManager().layoutByName(designer.masterLayout().name())
    window = designer.window()
    designer.close()
    # No event loop ends during a test, and a designer that outlives its layout crashes QGIS.
    QApplication.sendPostedEvents(window, QEvent.Type.DeferredDelete)
    return layout


def _complaint():
    item = iface.messageBar().currentItem()
    return item.text() if item is not None and item.title() == "geosharing" else ""


def _labels(layout):
    labels = [each for each in layout.items() if isinstance(each, QgsLayoutItemLabel)]
    return sorted(labels, key=lambda each: (each.page(), each.pagePos().y()))


def _words(layout):
    return " ".join(" ".join(each.currentText() for each in _labels(layout)).split())


def _legend(layout):
    model = layout.itemById("legend").model()
    nodes = model.rootGroup().findLayers()
    return [entry.data(0) for node in nodes for entry in model.layerLegendNodes(node)]


def check_a_layout_shows_the_verdict_the_credits_and_a_true_scale(folder):
    group = _checked(folder, "r")
    record, layout = results.record_of(folder / "r.gpkg"), laid_out()
    words, item = _words(layout), layout.itemById("map")
    warnings = [each for each in record["messages"] if each["severity"] == "warning"]
    assert record["exceeded"] and layout.itemById("verdict").currentText() == "Exceeded"
    for said in (record["created"][:10], record["product_version"], "Natural Earth", "indicative"):
        assert said in words, words
    assert f"Warnings: {len(warnings)}" in words and "Italy" in words and "Out of" not in words
    assert set(item.layers()) <= {node.layer() for node in group.findLayers()}
    assert {"exceeded", "Platforms"} <= set(_legend(layout))
    assert "Names of territories" not in _legend(layout)  # they have no symbol
    to_degrees = QgsCoordinateTransform(
        item.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project
    )
    extent, ruler = item.extent(), QgsDistanceArea()
    ruler.setEllipsoid("WGS84")
    assert to_degrees.transformBoundingBox(extent).contains(QgsPointXY(7.0, 43.95))
    foot = (to_degrees.transform(x, extent.yMinimum()) for x in (0, extent.xMinimum()))
    assert abs(ruler.measureLine(*foot) / extent.xMinimum() + 1) < 0.002


def check_a_rerun_never_puts_its_map_under_an_earlier_text(folder):
    _checked(folder, "first")
    layout = laid_out()
    words, layers = _words(layout), layout.itemById("map").layers()
    results.hide_earlier("border-check", project)
    _checked(folder, "second", (2.5, 46.5))
    assert (_words(layout), layout.itemById("map").layers()) == (words, layers)
    other = laid_out()
    assert other.name() == "Border check (second)" and "Exceeded" not in _words(other)
    assert "exceeded" not in _legend(other)
    iface.setActiveLayer(layers[0])
    assert _words(laid_out()) == words  # selected, though unticked

    # The command replaces a file while the project is closed.
    assert project.write(saved := str(folder / "p.qgs"))
    project.clear()
    shutil.copy(_made[2.5, 46.5], folder / "first.gpkg")
    assert project.read(saved)  # of which the plugin hears nothing
    stamped = project.layoutManager().layoutByName("Border check (first)")
    assert "Out of date" in _words(stamped) and stamped.itemById("map") is not None
    project.clear()
    assert iface.addProject(saved)
    layout, other = map(
        project.layoutManager().layoutByName, (f"Border check ({n})" for n in ("first", "second"))
    )
    assert _words(layout).startswith("Out of date") and layout.itemById("map") is None
    assert "Out of date" not in _words(other)

    _checked(folder, "second")  # a form replaces it
    assert _words(other).startswith("Out of date") and other.itemById("map") is None


def check_long_text_and_legends_go_on_to_more_pages_and_stay_text(folder):
    name = "[% 6*7 %] <b>$CURRENT_DATE"
    findings = [f"{name} {'W' * 90}", *(f"Finding {n}. {'More. ' * 30}" for n in range(30))]
    caption = {"title": "T", "created": "", "version": "", "warning_count": 40, "credits": []}
    caption |= {"state": "incomplete", "verdict": "Incomplete", "findings": findings}
    caption["reservations"] = ["Doubt. " * 1500 + "End."]
    caption["frame"] = {"lon_deg": 0, "lat_deg": 0, "is_partial": False}
    caption["frame"] |= {"half_width_m": 1e4, "half_height_m": 1e4}
    layers = []
    for number in range(71):
        layer = QgsVectorLayer("Point?crs=EPSG:4326", f"A layer's long name {number}", "memory")
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(number // 70, 0)))
        layer.dataProvider().addFeature(feature)
        layers.append(project.addMapLayer(layer, False))
    layout = print_layout.new_layout(project, "Long", caption, layers, [], None)
    words, legend = _words(layout), layout.itemById("legend")
    assert name in words and "Finding 29." in words and words.count("Doubt.") == 1500
    assert len(_legend(layout)) == 70 and legend.page() == 1  # the last lies off the map
    for item in (legend, *_labels(layout)):
        sheet = layout.pageCollection().page(item.page()).sceneBoundingRect()
        assert sheet.adjusted(8, 8, -8, -8).contains(item.sceneBoundingRect())


def check_what_has_no_layout_says_why(folder):
    assert "no result on the map" in laid_out()
    run("rain-mask", {"length_km": 1.2, "fade_margin_db": 14, "out": str(folder / "m.gpkg")})
    results.load(folder / "m.gpkg", project, announced=False)
    assert "has no map" in laid_out()
    group = _checked(folder, "r")
    group.setCustomProperty(results.LIVE, True)
    iface.setActiveLayer(group.findLayers()[0].layer())
    assert "Press Keep" in laid_out()
    assert not project.layoutManager().printLayouts()


def _context_menu(node):
    view, found = iface.layerTreeView(), []
    index = view.model().mapFromSource(view.layerTreeModel().node2index(node))
    view.setCurrentIndex(index)

    def read():
        found.extend(each.text() for each in QApplication.activePopupWidget().actions())
        QApplication.activePopupWidget().close()

    QTimer.singleShot(0, read)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, view.visualRect(index).center())
    QApplication.sendEvent(view.viewport(), event)
    return found


def check_only_a_results_context_menu_has_the_commands(folder):
    group, own = _checked(folder, "r"), project.layerTreeRoot().insertGroup(0, "Mine")
    *usual, layout, report = _context_menu(group)
    assert (layout, report) == (LAYOUT, f"{REPORT}…") and any("Remove" in each for each in usual)
    assert LAYOUT not in _context_menu(own)


class _Browser(QObject):
    opened = None

    @pyqtSlot(QUrl)
    def show(self, url):
        self.opened = url.toLocalFile()


@contextmanager
def _browser():
    QDesktopServices.setUrlHandler("file", browser := _Browser(), "show")
    try:
        yield browser
    finally:
        QDesktopServices.unsetUrlHandler("file")
        QgsSettings().remove(report_dialog.SENDER)


def _report_dialog():
    menu_action(REPORT).trigger()
    return qgis.utils.plugins["geosharing_qgis"].sending.dialog


def check_the_report_dialog_writes_opens_and_remembers_the_sender(folder):
    run("rain-mask", {"length_km": 1.2, "fade_margin_db": 14, "out": str(folder / "m.gpkg")})
    results.load(folder / "m.gpkg", project, announced=False)
    page = folder / "m.html"
    with _browser() as browser:
        dialog = _report_dialog()
        assert dialog.file.filePath() == str(page)
        dialog.sent_by.setPlainText("UKE <Warszawa>\nGiełdowa 7/9")
        dialog.sent_to.setPlainText("ČTÚ")
        dialog.reference.setText("--7/2026")
        dialog.language.setCurrentText("Español")
        dialog.go.click()
        wait_until(lambda: dialog.task is None)
        assert browser.opened == str(page) and not dialog.isVisible(), dialog.problem.text()
        html = page.read_text("utf-8")
        assert all(
            each in html for each in ('lang="es"', "UKE &lt;Warszawa&gt;", "ČTÚ", "--7/2026")
        )

        dialog = _report_dialog()
        assert dialog.sent_by.toPlainText() == "UKE <Warszawa>\nGiełdowa 7/9"
        assert not dialog.sent_to.toPlainText()
        no = QMessageBox.StandardButton.No
        QTimer.singleShot(0, lambda: QApplication.activeModalWidget().button(no).click())
        dialog.go.click()
        assert dialog.task is None and page.read_text("utf-8") == html
        dialog.file.setFilePath(str(page / "under a file.html"))
        dialog.go.click()
        wait_until(lambda: dialog.task is None)
        assert dialog.isVisible() and "m.html" in dialog.problem.text()
        dialog.reject()
        QTest.qWait(10)
