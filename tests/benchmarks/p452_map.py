"""A P.452 loss map of the Sudetes beside pycraf 2.1: time, memory and scaling.

    python -m venv peer && peer/bin/pip install pycraf==2.1.0
    python tests/benchmarks/p452_map.py peer/bin/python

Without the peer's interpreter only geosharing is measured. Each measurement is a process of its
own with 2 threads. "Tiles to loss map" starts after the imports; a "whole command" includes them.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from measuring import TERRAIN, THREADS, measured

LON, LAT, HEIGHTS_M = 17.0, 50.4, (10, 10)
RESOLUTION_M = 92.6  # 3″, which gives 1081 cells over 100 km


def ours(radius_km):
    import numpy as np

    from geosharing.geometry.grid import Grid
    from geosharing.geometry.plane import Plane
    from geosharing.propagation.clear_air.over_terrain import map_losses
    from geosharing.propagation.p452 import Conditions
    from geosharing.terrain.dem import Dem
    from geosharing.terrain.landscape import Landscape, Site

    start = time.perf_counter()
    grid = Grid.covering(Plane(LON, LAT), radius_km * 1000, radius_km * 1000, RESOLUTION_M)
    heights = Dem.open([TERRAIN]).load(grid.plane, grid.outline)
    landscape = Landscape.over(grid.plane, grid.outline, heights)
    site, conditions = Site(LON, LAT, HEIGHTS_M[0]), Conditions(3500, 20)
    loss_db = map_losses(landscape, site, grid, HEIGHTS_M[1], conditions, 30).loss_db()
    return time.perf_counter() - start, loss_db.shape, float(np.median(loss_db))


def peer(radius_km):
    import numpy as np
    from astropy import units as u
    from pycraf import pathprof

    pathprof.set_num_threads(THREADS)
    start = time.perf_counter()
    pathprof.SrtmConf.set(srtm_dir=str(TERRAIN), download="never")
    side = 0.018 * radius_km * u.deg
    profiles = pathprof.height_map_data(
        LON * u.deg, LAT * u.deg, side, side, map_resolution=3 * u.arcsec
    )
    air, heights = (288.15 * u.K, 1013.25 * u.hPa), HEIGHTS_M * u.m
    found = pathprof.atten_map_fast(
        3.5 * u.GHz, *air, *heights, 20 * u.percent, profiles, polarization=1
    )
    seconds, loss_db = time.perf_counter() - start, found["L_b"].value
    print(f"pycraf's steps: {np.diff(profiles['dist_prof'])[0] * 1000:.0f} m", file=sys.stderr)
    return seconds, loss_db.shape, float(np.nanmedian(loss_db))


def loss_map(python, tool, radius_km):
    output, whole_s, cpu_s, gb = measured(python, __file__, tool, radius_km)
    seconds, shape, median_db = json.loads(output[output.rindex(b"\n[") :])
    print(
        f"{tool}, {shape[0]} × {shape[1]} cells: tiles to loss map {seconds:.2f} s; process "
        f"{whole_s:.1f} s, {cpu_s:.1f} s of CPU, {gb:.2f} GB; median loss {median_db:.1f} dB"
    )
    return seconds, whole_s


def command(radius_km):
    with tempfile.TemporaryDirectory() as folder:
        receivers = Path(folder) / "vsat.csv"
        receivers.write_text(
            f"name,lon,lat,preset,azimuth_deg,elevation_deg\nA,{LON},{LAT},sf1486-vsat-1.8m,180,20\n"
        )
        _, seconds, cpu_s, gb = measured(
            *(sys.executable, "-m", "geosharing", "exclusion-zone", "--receivers", receivers),
            *("--interferer", "sf1486-terminal", "--terrain", TERRAIN, "--radius-km", radius_km),
            *("--resolution-m", RESOLUTION_M, "--profile-step-m", 30, "--time-percent", 20),
            *("--out", Path(folder) / "zone.gpkg"),
            PYTHONDONTWRITEBYTECODE="",  # an installed package has its bytecode, as pycraf does
        )
    print(f"exclusion-zone, {2 * radius_km} km: {seconds:.1f} s, {cpu_s:.1f} s of CPU, {gb:.2f} GB")
    return seconds, gb


def main(peer_python=None):
    print("To fill numba's cache:")
    loss_map(sys.executable, "geosharing", 2)
    command(2)
    print("Measured:")
    (map_s, _), (wide_map_s, _) = (loss_map(sys.executable, "geosharing", km) for km in (50, 100))
    (whole_s, gb), (wide_whole_s, _) = command(50), command(100)
    print(
        f"200 km against 100 km: map {wide_map_s / map_s:.1f}×, command "
        f"{wide_whole_s / whole_s:.1f}× (at most 6). Memory {gb:.2f} GB (at most 0.45)."
    )
    if peer_python:
        peer_map_s, peer_whole_s = loss_map(peer_python, "pycraf", 50)
        print(f"Tiles to loss map: {peer_map_s / map_s:.1f}× faster (at least 20).")
        print(f"Whole command: {peer_whole_s / whole_s:.1f}× faster (the aim is 20).")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        found = {"geosharing": ours, "pycraf": peer}[sys.argv[1]](float(sys.argv[2]))
        print(f"\n{json.dumps(found)}")  # pycraf prints lines of its own first
    else:
        main(*sys.argv[1:])
