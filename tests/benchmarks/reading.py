"""CPU time to read 100,000 stations: a clean CSV, an untidy one, and a workbook.

Each is set against the released version. Then how the time grows with ten times the rows, the
sheets and the folders.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl
from measuring import measured
from released import released

from geosharing.io.stations.layers import read_stations
from geosharing.options.base import option
from geosharing.options.reading import ReadingOptions
from geosharing.systems.ground_stations import GroundStation

ROWS = 100_000
# For a process of its own, in either version. The first read loads the presets and the coastline.
READ = """
import sys, time
from {} import read_stations
from geosharing.options.base import option
from geosharing.options.reading import ReadingOptions
from geosharing.systems.ground_stations import GroundStation

class Options(ReadingOptions):
    transmitters: object = option(None, "", "points")

for path in sys.argv[1:]:
    start_s = time.process_time()
    read_stations(Options(transmitters=path), "transmitters", GroundStation)
    print(time.process_time() - start_s)
"""


class Options(ReadingOptions):
    transmitters: object = option(None, "", "points")


def files(folder, count=ROWS):
    rng = np.random.default_rng(1)
    parts = rng.integers([16, 0, 0, 51, 0, 0], [22, 60, 60, 54, 60, 60], (count, 6)).tolist()
    clean = [["name", "lon", "lat", "height_m", "frequency_mhz", "power_dbw", "gain_dbi"]]
    untidy = [
        [
            "Nombre",
            "Longitud",
            "Latitud",
            "Altura (ft)",
            "Frec. (GHz)",
            "PIRE (W)",
            "Ganancia (dBd)",
        ]
    ]
    for k, (a, b, c, d, e, f) in enumerate(parts):
        clean.append([f"S{k}", a + b / 60 + c / 3600, d + e / 60 + f / 3600, 30.5, 3600, 13, 17])
        untidy.append([f"S{k}", f"{a}E{b}'{c}", f"{d}°{e}'{f}N", "99,5", "3,6", "1000", "14,85"])
    for name, rows, separator in (("clean.csv", clean, ","), ("untidy.csv", untidy, ";")):
        text = "\n".join(separator.join(map(str, row)) for row in rows)
        (folder / name).write_text(text, "utf-8")
        yield folder / name
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in clean:
        sheet.append(row)
    book.save(folder / "clean.xlsx")
    yield folder / "clean.xlsx"


def workbook_of_sheets(folder, count):
    """One sheet of stations, among many of notes."""
    book = openpyxl.Workbook(write_only=True)
    for number in range(count):
        sheet = book.create_sheet(f"Sheet {number}")
        for row in range(20):
            sheet.append([f"Remark {row}", "on the register"])
    sheet = book.create_sheet("Stations")
    for row in (["lon", "lat", "height_m"], [17.3, 50.7, 30]):
        sheet.append(row)
    book.save(folder / "sheets.xlsx")
    return folder / "sheets.xlsx"


def kml_of_folders(folder, count):
    placemark = (
        '<Placemark><name>S{}-{}</name><ExtendedData><Data name="height_m"><value>30</value></Data>'
        "</ExtendedData><Point><coordinates>{},{}</coordinates></Point></Placemark>"
    )
    folders = (
        "".join(placemark.format(n, k, 17 + n / count, 51 + k / 100) for k in range(5))
        for n in range(count)
    )
    text = "".join(f"<Folder>{each}</Folder>" for each in folders)
    (folder / "folders.kml").write_text(f"<kml><Document>{text}</Document></kml>", "utf-8")
    return folder / "folders.kml"


def reading_s(path):
    start_s = time.process_time()
    read_stations(Options(transmitters=path), "transmitters", GroundStation)
    return time.process_time() - start_s


def main(folder):
    reading_s(first := kml_of_folders(folder, 1))
    now = sys.executable, "-c", READ.format(read_stations.__module__), first
    tenth = measured(*now, *files(folder, ROWS // 10))
    paths = list(files(folder))
    ours = measured(*now, *paths)
    with released() as old:
        theirs = old.python("-c", READ.format("geosharing.io.stations"), first, *paths)
    now_s, then_s, tenth_s = (map(float, each[0].split()[1:]) for each in (ours, theirs, tenth))
    for path, taken_s, released_s, few_s in zip(paths, now_s, then_s, tenth_s, strict=True):
        print(
            f"{path.name}: {ROWS} rows, {taken_s:.1f} s, {taken_s / released_s:.2f} x released, "
            f"{taken_s / few_s:.1f} x a tenth of the rows"
        )
    for made, count in ((workbook_of_sheets, 1000), (kml_of_folders, 4000)):
        few_s, many_s = (reading_s(made(folder, each)) for each in (count // 10, count))
        print(f"{made.__name__}: {count}, {many_s:.1f} s, {many_s / few_s:.1f} x a tenth of them")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
