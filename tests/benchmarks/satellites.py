"""Speed and memory of ngso and gso-arc. Run by hand: python tests/benchmarks/satellites.py"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely

import geosharing

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.satellites import LEO, plain_i_over_n

WALKER = LEO | {"first_node_lon_deg": 0}
BEAMS = pd.DataFrame(
    {
        "off_nadir_deg": [0] + [25] * 6 + [46] * 9,
        "azimuth_deg": [0, *range(0, 360, 60), *range(20, 360, 40)],
        "beamwidth_deg": 30,
        "eirp_dbw": 10,
    }
)
LINK = pd.DataFrame([{"lon": -4, "lat": 40, "preset": "is1143-digital-45m", "azimuth_deg": 50}])


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    return work(), time.perf_counter() - wall, time.process_time() - cpu


def constellation(days):
    settings = {"duration_days": days, "time_step_s": 1, "azimuth_step_deg": 5}
    result = geosharing.ngso(
        constellation=WALKER,
        receivers=LINK,
        beams=BEAMS,
        beam_pattern="parabolic",
        downlink_polarization="circular",
        **settings,
    )
    return result.layers["azimuth_scan"].fdp_percent.to_numpy()


def plain(days):
    parts = np.arange(days * 86_400.0).reshape(-1, 1440)
    azimuths_deg = np.arange(0, 360, 5)
    means = [plain_i_over_n(WALKER, BEAMS, -4, 40, azimuths_deg, t).mean(axis=0) for t in parts]
    return 100 * np.mean(means, axis=0)


def peak_mb(days):
    tracemalloc.start()
    constellation(days)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def receivers(count):
    """Three sizes of dish on 68 channels, all over Iberia."""
    rng = np.random.default_rng(0)
    columns = {
        "azimuth_deg": rng.uniform(0, 360, count),
        "elevation_deg": rng.normal(0, 2, count),
        "gain_dbi": rng.choice([39, 44, 47], count),
        "frequency_mhz": rng.choice(np.arange(37_600, 39_500, 28), count),
        "preset": "f1669-link",
    }
    points = shapely.points(rng.uniform(-9, 3, count), rng.uniform(36, 44, count))
    return geopandas.GeoDataFrame(columns, geometry=points, crs=4326)


def lines(count):
    links = receivers(count)
    start = shapely.get_coordinates(links.geometry)
    turn = np.radians(links.pop("azimuth_deg"))
    end = start + 0.015 * np.column_stack([np.sin(turn), np.cos(turn)])
    shapes = shapely.linestrings(np.stack([start, end], axis=1))
    return links.drop(columns="elevation_deg").set_geometry(shapes, crs=4326)


def constellations():
    constellation(0.1)
    fast, wall_s, cpu_s = timed(lambda: constellation(30))
    slow, plain_s, plain_cpu_s = timed(lambda: plain(30))
    print(f"ngso, 48 × 16 beams, 30 days at 1 s, 72 azimuths: {wall_s:.1f} s ({cpu_s:.1f} s CPU)")
    print(f"  plain NumPy: {plain_s:.1f} s ({plain_cpu_s:.1f} s CPU), {plain_s / wall_s:.1f}× that")
    print(f"  largest difference in FDP: {abs(fast / slow - 1).max():.2%}")
    print(f"  peak memory: {peak_mb(3):.0f} MB for 3 days, {peak_mb(30):.0f} MB for 30")


def arc():
    geosharing.gso_arc(receivers=receivers(1))
    for kind, links in (("points", receivers(10_000)), ("lines", lines(10_000))):
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "arc.gpkg"
            _, wall_s, cpu_s = timed(lambda: geosharing.gso_arc(receivers=links, out=out))  # noqa: B023
        print(f"gso-arc, 10,000 {kind}, saved: {wall_s:.1f} s ({cpu_s:.1f} s CPU)")


if __name__ == "__main__":
    constellations()
    arc()
