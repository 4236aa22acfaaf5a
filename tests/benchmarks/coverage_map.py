"""`coverage` of 30 three-sector masts on a map 60 km across, at 100 m, on real terrain."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import TERRAIN, measured

CENTRE, KM_PER_DEG = np.array([17.0, 50.1]), np.array([71.5, 111.2])
MAP = "--centre-lon", 17, "--centre-lat", 50.1, "--radius-km", 30, "--resolution-m", 100


def write_inputs(folder):
    rng = np.random.default_rng(16)
    lattice_km = np.reshape(np.meshgrid(np.linspace(-25, 25, 6), np.linspace(-24, 24, 5)), (2, -1))
    places = CENTRE + (lattice_km.T + rng.uniform(-3, 3, (30, 2))) / KM_PER_DEG
    sectors = [
        {"name": f"Mast {n + 1}{'ABC'[k]}", "lon": lon, "lat": lat}
        | {"azimuth_deg": 120 * k, "frequency_mhz": 3510 + 20 * k}
        for n, (lon, lat) in enumerate(places)
        for k in range(3)
    ]
    antenna = {"pattern": "f1336-sector", "gain_dbi": 17, "azimuth_beamwidth_deg": 65}
    radio = {"height_m": 30, "bandwidth_mhz": 20, "power_dbw": 10, "aclr_db": 45}
    pd.DataFrame(sectors).assign(**antenna, **radio).to_csv(folder / "masts.csv", index=False)
    homes = pd.DataFrame(CENTRE + rng.uniform(-29, 29, (2000, 2)) / KM_PER_DEG)
    homes.to_csv(folder / "homes.csv", header=["lon", "lat"], index_label="name")
    terminal = "height_m,pattern,gain_dbi,noise_figure_db,acs_db\n6,f699,18,7,33\n"
    (folder / "terminal.csv").write_text(terminal)


def run(folder, *words):
    inputs = "--transmitters", folder / "masts.csv", "--receiver", folder / "terminal.csv"
    output = "--terrain", TERRAIN, "--out", folder / "coverage.gpkg", "--overwrite"
    return measured(sys.executable, "-m", "geosharing", "coverage", *inputs, *output, *words)[1:]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        run(folder, *MAP[:4], "--radius-km", 1, "--resolution-m", 500)  # compiles the kernels
        cases = {"The map": (), "With 2,000 premises": ("--premises", folder / "homes.csv")}
        for title, more in cases.items():
            seconds, cpu_s, gb = run(folder, *MAP, *more)
            print(f"{title}: {seconds:.1f} s, {cpu_s:.1f} s of CPU, {gb:.2f} GB")
