"""CPU time to read 100,000 stations: a clean CSV, an untidy one, and a workbook."""

import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl

from geosharing.io.stations.layers import read_stations
from geosharing.options.base import option
from geosharing.options.reading import ReadingOptions
from geosharing.systems.stations import GroundStation

ROWS = 100_000


class Options(ReadingOptions):
    transmitters: object = option(None, "", "points")


def files(folder):
    rng = np.random.default_rng(1)
    parts = rng.integers([16, 0, 0, 51, 0, 0], [22, 60, 60, 54, 60, 60], (ROWS, 6)).tolist()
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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        first_s = None
        for path in files(Path(folder)):
            start_s = time.process_time()
            count = len(read_stations(Options(transmitters=path), "transmitters", GroundStation))
            taken_s = time.process_time() - start_s
            first_s = first_s or taken_s
            print(f"{path.name}: {count} rows, {taken_s:.1f} s, {taken_s / first_s:.1f} x clean")
