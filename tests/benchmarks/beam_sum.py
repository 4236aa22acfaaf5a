"""700 beams on 2000 × 2000 cells, beside plain vectorised NumPy doing the same sum."""

import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import study

import geosharing
from geosharing.runtime.threads import chunks, in_threads
from geosharing.systems.beam_plans import generated_platform
from geosharing.systems.stations import Haps
from support import plain

PLATFORM = {"name": "A", "lon": 17, "lat": 50.8, "coverage_radius_km": 62}
RADIUS_KM, CELL_M = 100, 100


def main(folder):
    haps = folder / "haps.csv"
    haps.write_text(
        f"{','.join(PLATFORM)},preset\n{','.join(map(str, PLATFORM.values()))},m1456-cdma\n"
    )
    words = "pfd-map", "--haps", haps, "--radius-km", RADIUS_KM, "--resolution-m", CELL_M
    words += "--out", folder / "map.gpkg", "--overwrite"
    cache = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    (first_s, _), (command_s, gb) = study(*words, **cache), study(*words, **cache)
    result = geosharing.open_result(folder / "map.gpkg")

    axis_m = np.arange(-1000 * RADIUS_KM, 1000 * RADIUS_KM + 1, CELL_M)
    x_m, y_m = (each.ravel() for each in np.meshgrid(axis_m, axis_m[::-1]))
    nadir = np.full(x_m.size, 17.0), np.full(x_m.size, 50.8)
    lon, lat, _ = plain.GEOD.fwd(*nadir, np.degrees(np.arctan2(x_m, y_m)), np.hypot(x_m, y_m))
    above, ground = plain.ecef(17, 50.8, 22_000), plain.ecef(lon, lat, 0)

    start, beams = time.perf_counter(), result.layers["beams"]
    parts = [plain.m1456_eirp_dbw(above, beams, ground[part]) for part in chunks(len(ground), 500)]
    plain_dbw, plain_s = np.concatenate(parts), time.perf_counter() - start

    station = Haps(lon=17, lat=50.8, **result.layers["input_haps"].drop(columns="geometry").iloc[0])
    platform, directions = generated_platform(station), plain.unit(ground - above).T.copy()
    start = time.perf_counter()
    parts = in_threads(
        lambda part: platform.eirp_w(directions[:, part])[0], chunks(len(ground), 65_536)
    )
    ours_w, ours_s = np.concatenate(list(parts)), time.perf_counter() - start

    map_db = plain_dbw - 10 * np.log10(4 * np.pi * np.sum((ground - above) ** 2, axis=1) * 5)
    print(f"{len(beams)} beams, {len(ground):,} cells. Plain NumPy: {plain_s:.1f} s")
    print(f"Beam sum: {ours_s:.2f} s, {plain_s / ours_s:.0f}× faster (at least 60)")
    print(f"  within {abs(10 * np.log10(ours_w) - plain_dbw).max():.4f} dB (0.01)")
    print(
        f"Whole command: {command_s:.1f} s, {plain_s / command_s:.0f}× faster (at least 12), "
        f"{gb:.2f} GB (1)"
    )
    print(f"  within {abs(result.rasters['pfd'].values.ravel() - map_db).max():.4f} dB")
    print(f"First run, compiling: {first_s:.1f} s (under 60)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
