"""How quick the coarse answers are, and how near to the exact ones.

python tests/benchmarks/sketches.py

Each scene is sketched four times in one workspace, with its station moved by 2 km in between and
read from a new GeoPackage. The times are the median of the last three, and the exact study's after.
"""

import os
import tempfile
import time
from pathlib import Path

from measuring import TERRAIN, THREADS

os.environ["NUMBA_NUM_THREADS"] = str(THREADS)

import geopandas
import numpy as np
from pyproj import Transformer

import geosharing
from geosharing.sketches import sketch

ALPS = {"terrain": [Path(__file__).parents[2] / "data" / "demo"], "missing_terrain": "sea-level"}
SILESIA = {"terrain": [TERRAIN], "radius_km": 50}
PLATFORM = "haps", {"preset": "m1456-cdma"}
NARROW_PLATFORM = "haps", PLATFORM[1] | {"coverage_radius_km": 40}
VSAT = "receivers", {"preset": "sf1486-vsat-1.8m", "satellite_lon_deg": -27.5}
OMNI = "transmitters", {"preset": "sf1486-central-omni"}
SECTOR = (
    "transmitters",
    {"frequency_mhz": 3550, "bandwidth_mhz": 100, "power_dbw": 20, "gain_dbi": 17, "height_m": 30}
    | {"pattern": "f1336-sector", "azimuth_beamwidth_deg": 65, "azimuth_deg": 270},
)
ZONE = {"interferer": "sf1486-terminal", "shielding_db": [0, 20, 40]}
VICTIM = {"victim": "sf1486-vsat-1.8m", "shielding_db": 30}
TERMINAL = {"receiver": Path(__file__).parents[2] / "examples" / "coverage" / "terminal.csv"}
SCENES = [
    ("border-check", PLATFORM, 19.0, 50.3, {}),
    ("border-check", NARROW_PLATFORM, 6.62, 44.0, {}),
    ("border-check", NARROW_PLATFORM, 16.9, 50.7, SILESIA),
    ("border-check", SECTOR, 7.36, 48.08, {}),
    ("border-check", SECTOR, 16.65, 50.44, SILESIA),
    ("pfd-map", PLATFORM, 19.0, 50.3, {}),
    ("pfd-map", SECTOR, 16.65, 50.44, SILESIA),
    ("exclusion-zone", VSAT, 17.0, 51.0, ZONE),
    ("exclusion-zone", VSAT, 17.0, 51.0, ZONE | SILESIA),
    ("exclusion-zone", VSAT, 16.65, 50.44, ZONE | SILESIA),
    ("exclusion-zone", VSAT, 5.5, 44.5, ZONE | ALPS),
    ("coordination-contour", NARROW_PLATFORM, 6.62, 44.0, {}),
    ("coordination-contour", SECTOR, 16.65, 50.44, VICTIM | SILESIA),
    ("coordination-contour", OMNI, 5.47, 44.39, VICTIM | ALPS | {"radius_km": 35}),
    ("siting-map", SECTOR, 16.65, 50.44, {"receiver": "sf1486-vsat-1.8m"} | SILESIA),
    ("coverage", SECTOR, 16.65, 50.44, TERMINAL | SILESIA | {"radius_km": 15, "required_db": 10}),
]


def timed(work, *args, **keywords):
    start_s, start_cpu_s = time.perf_counter(), time.process_time()
    return work(*args, **keywords), time.perf_counter() - start_s, time.process_time() - start_cpu_s


def differences(coarse, exact):
    if "verdicts" in coarse.layers:
        keys = ["station", "administration", "limit"]
        own, true = (each.layers["verdicts"].set_index(keys).margin_db for each in (coarse, exact))
        yield f"margins {(own - true).min():+.2f} to {(own - true).max():+.2f} dB"
        own, true = (each.layers["exceedances"].area_km2.sum() for each in (coarse, exact))
        yield f"area {own / true:.2f}"
    for name in {"zones", "contours"} & coarse.layers.keys():
        for column in ("area_km2", "max_distance_km"):
            shares = coarse.layers[name][column] / exact.layers[name][column]
            yield f"{column} {shares.min():.2f} to {shares.max():.2f}"
    for name, raster in list(coarse.rasters.items())[:1]:
        rows, columns = np.indices(raster.values.shape) + 0.5
        to_lonlat = Transformer.from_crs(raster.crs, 4326, always_xy=True).transform
        true = exact.rasters[name].at(*to_lonlat(*raster.transform * (columns, rows)))
        yield f"9 cells in 10 within {np.nanpercentile(abs(raster.values - true), 90):.1f} dB"


def main(folder):
    for number, (study, (role, columns), lon, lat, options) in enumerate(SCENES):
        times_s = []
        with geosharing.Workspace(ahead_db=0):
            for step in (3, 2, 1, 0):
                file = folder / f"{number}-{step}.gpkg"
                place = geopandas.points_from_xy([lon + 0.028 * step], [lat])
                geopandas.GeoDataFrame([columns], geometry=place, crs=4326).to_file(file)
                coarse, *seconds = timed(sketch, study, options | {role: file})
                times_s.append(seconds)
            function = getattr(geosharing, study.replace("-", "_"))
            exact, _, exact_cpu_s = timed(function, **options | {role: file})
        seconds, cpu_s = np.median(times_s[1:], axis=0)
        print(
            f"{study} at {lon}, {lat}{' on terrain' * ('terrain' in options)}: {seconds:.2f} s, "
            f"{cpu_s:.2f} s of CPU, {cpu_s / exact_cpu_s:.2f} of the exact study's; "
            + "; ".join(differences(coarse, exact))
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
