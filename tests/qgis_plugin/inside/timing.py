"""The measurements of tests/benchmarks/qgis_loop.py."""

import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import processing
from driving import add_station, platforms, project, wait_until
from geosharing_qgis import child, engine
from live_driving import drag, go_live, panel, settle, slide
from qgis.core import QgsGeometry, QgsPointXY, QgsProcessingUtils, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

STEP_DEG = 0.02


def _until(signal, is_enough=lambda: True):
    """In QGIS's own event loop, which adds no delay of the test's."""
    loop = QEventLoop()
    connection = signal.connect(lambda *_: is_enough() and loop.quit())
    loop.exec()
    signal.disconnect(connection)


@contextmanager
def _stalls():
    """A list that will hold the seconds between the window's chances to respond."""
    gaps, last, timer = [], [time.perf_counter()], QTimer()
    timer.setTimerType(Qt.TimerType.PreciseTimer)

    def tick():
        gaps.append(time.perf_counter() - last[0])
        last[0] += gaps[-1]

    timer.timeout.connect(tick)
    timer.start(10)
    yield gaps
    timer.stop()


def _engine_mb():
    status = Path(f"/proc/{engine.warm().process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1000


def ready():
    wait_until(lambda: not engine.warm().is_busy)


def repeats(folder, lon, lat, settings, count):
    """Seconds at each place: of the command, of the form's run, and until that is loaded too."""
    layer, found = platforms((lon, lat)), []
    layer.startEditing()
    flags = [f"--haps={folder}/h.csv", f"--out={folder}/c.gpkg", "--overwrite"]
    flags += [f"--{name}={value}" for name, value in settings.items()]
    command = [engine.chosen(), "-m", "geosharing", "border-check", *flags]

    def timed(work, *arguments, **keywords):
        nonlocal lon
        lon += STEP_DEG
        Path(folder, "h.csv").write_text(f"lon,lat,preset\n{lon},{lat},m1456-cdma\n")
        layer.changeGeometry(1, QgsGeometry.fromPointXY(QgsPointXY(lon, lat)))
        QTest.qWait(100)
        iface.mapCanvas().waitWhileRendering()
        start = time.perf_counter()
        work(*arguments, **keywords)
        return time.perf_counter() - start

    form = "geosharing:border-check", settings | {"haps": layer, "out": "TEMPORARY_OUTPUT"}
    for _ in range(count + 1):
        own = [timed(subprocess.check_output, command, env=child.environment())]
        found.append(
            [*own, timed(processing.run, *form), timed(processing.runAndLoadResults, *form)]
        )
    return found[1:]


def _scene(study, lon, lat, terrain):
    if study != "exclusion-zone":
        return {"haps": platforms((lon, lat))}, 4
    fields = "field=preset:string&field=satellite_lon_deg:double"
    layer = project.addMapLayer(QgsVectorLayer(f"Point?crs=EPSG:4326&{fields}", "VSAT", "memory"))
    add_station(layer, lon, lat, preset="sf1486-vsat-1.8m", satellite_lon_deg=13)
    form = {"receivers": layer, "interferer": "sf1486-terminal", "radius_km": 50}
    return form | {"terrain_folder": terrain}, 0.8


def _live(study, lon, lat, terrain):
    form, half_deg = _scene(study, lon, lat, terrain)
    box = lon - half_deg, lat - half_deg * 0.7, lon + half_deg, lat + half_deg * 0.7
    live = go_live(study, form, box)
    assert live.answer, live.details.findings.item(0).text()
    iface.mapCanvas().refresh()
    _until(iface.mapCanvas().mapCanvasRefreshed)
    return live, half_deg / 25


def _one_drop(live, start, end):
    """Seconds until the coarse answer comes, until it is drawn, and until the exact one comes."""
    canvas, marks = iface.mapCanvas(), {}

    def note(name, after=None):
        if after is None or after in marks:
            marks.setdefault(name, time.perf_counter() - dropped)

    slots = (
        (live.session.answered, lambda *_: note("coarse" if live.answer["is_coarse"] else "exact")),
        (canvas.renderStarting, lambda: note("begun", after="coarse")),
        (canvas.mapCanvasRefreshed, lambda: note("drawn", after="begun")),
    )
    connections = [(signal, signal.connect(slot)) for signal, slot in slots]
    dropped = time.perf_counter()
    drag(start, end)
    _until(live.session.answered, lambda: "exact" in marks)
    _until(canvas.mapCanvasRefreshed)
    for signal, connection in connections:
        signal.disconnect(connection)
    return marks["coarse"], marks["drawn"], marks["exact"]


def drops(study, lon, lat, terrain, count):
    """Each drop's seconds, and the longest for which the window could not respond."""
    live, step_deg = _live(study, lon, lat, terrain)
    with _stalls() as gaps:
        found = [_one_drop(live, (lon, lat), (lon := lon + step_deg, lat)) for _ in range(count)]
    return found, max(gaps)


def edits(study, lon, lat, terrain, count):
    """The engine's MB and the number of temporary files, after every twentieth edit.

    Moves and sliders take turns. Each is answered coarsely, and every fifth exactly too.
    """
    (live, step_deg), found = _live(study, lon, lat, terrain), []
    kind, lowest = ("shielding", 0) if study == "exclusion-zone" else ("power", -125)
    for edit in range(1, count + 1):
        if edit % 2:
            drag((lon, lat), (lon := lon + step_deg * (1, -0.97)[edit // 10 % 2], lat))
        else:
            slide(kind, lowest + edit % 26)
        _until(panel().session.answered)
        if edit % 5 == 0:
            assert settle(), live.details.findings.item(0).text()
        if edit % 20 == 0:
            files = [x for x in Path(QgsProcessingUtils.tempFolder()).rglob("*") if x.is_file()]
            found.append((_engine_mb(), len(files)))
    return found
