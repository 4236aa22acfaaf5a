"""Speed and gap of plan. Run by hand: python tests/benchmarks/plan.py [CHANNELS ...]

100 candidates, 20,000 premises and 20 VSATs in the Sudetes, with the Polish border under the rules
in force. The target is a gap of 2 % in 2 minutes and 2 GB. Each argument is a number of channels.
"""

import sys
import tempfile
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from measuring import TERRAIN, measured

import geosharing

WEST, SOUTH, EAST, NORTH = 16.2, 49.45, 17.1, 50.0  # 65 by 61 km
CHANNELS_MHZ = [3510, 3550, 3590]


def scene(folder):
    rng = np.random.default_rng(16)

    def places(name, lonlat, **columns):
        names = [f"{name} {number}" for number in range(len(lonlat))]
        table = {"name": names, "lon": lonlat[:, 0], "lat": lonlat[:, 1]} | columns
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
        return folder / f"{name}.csv"

    def scattered(count, beyond_deg=0.0):
        low, high = np.array([[WEST, SOUTH], [EAST, NORTH]])
        return rng.uniform(low - beyond_deg, high + beyond_deg, (count, 2))

    villages = scattered(400)[rng.integers(400, size=15_000)] + rng.normal(0, 0.006, (15_000, 2))
    homes = np.vstack([villages, scattered(5000)])
    mast = {"height_m": 30, "bandwidth_mhz": 20, "power_dbw": 8, "aclr_db": 45}
    mast |= {"pattern": "f1336-omni", "gain_dbi": 11}
    vsat = {"preset": "sf1486-vsat-1.8m", "satellite_lon_deg": 13, "acs_db": 45}
    terminal = {
        "height_m": 8,
        "pattern": "f699",
        "gain_dbi": 18,
        "noise_figure_db": 7,
        "acs_db": 33,
    }
    lands = {"Czechia": (15.1, 49.1, 18.9, 50.3), "Poland": (15.1, 50.3, 18.9, 51.9)}
    shapes = [shapely.box(*each) for each in lands.values()]
    borders = geopandas.GeoDataFrame({"name": list(lands)}, geometry=shapes, crs=4326)
    borders.to_file(folder / "borders.gpkg")
    return {
        "candidates": places("mast", scattered(100), **mast),
        "premises": places("home", homes, weight=rng.integers(1, 6, len(homes))),
        "receiver": places("terminal", homes[:1], **terminal),
        "receivers": places(
            "vsat", scattered(20, 0.2), frequency_mhz=np.resize(CHANNELS_MHZ, 20), **vsat
        ),
        "borders": folder / "borders.gpkg",
        "terrain": TERRAIN,
        "required_db": 10,
        "sites": 15,
        "max_back_off_db": 20,
    }


def main():
    with tempfile.TemporaryDirectory() as name:
        options, out = scene(Path(name)), Path(name) / "plan.gpkg"
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        for count in map(int, sys.argv[1:] or ["1", "3"]):
            channels = [f"--channels-mhz={each}" for each in CHANNELS_MHZ[:count]]
            command = "-m", "geosharing", "plan", *flags, *channels, "--out", out, "--overwrite"
            _, wall_s, cpu_s, gb = measured(sys.executable, *command)
            result = geosharing.open_result(out)
            gap_percent = result.layers["plan"].gap_percent[0]
            print(
                f"{count} channel(s): gap {gap_percent:.2f} %, {wall_s:.0f} s, {cpu_s:.0f} s "
                f"of CPU, {gb:.2f} GB",
                *result.summary,
                sep="\n  ",
                flush=True,
            )


if __name__ == "__main__":
    main()
