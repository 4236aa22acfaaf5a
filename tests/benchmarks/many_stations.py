"""`interference` for 1,000 and 10,000 transmitters into 100 receivers, with P.452 at 90 m steps."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import TERRAIN, study

import geosharing


def register(path, count, preset, seed):
    """Spread over all twelve tiles, and all on one frequency, so that every pair counts."""
    values = np.random.default_rng(seed).uniform([15.05, 49.05, 0], [18.95, 51.95, 360], (count, 3))
    table = pd.DataFrame(values, columns=["lon", "lat", "azimuth_deg"])
    table.assign(name=[f"{preset} {n}" for n in range(count)], preset=preset).to_csv(
        path, index=False
    )
    return path


def main(folder):
    receivers = register(folder / "vsats.csv", 100, "sf1486-vsat-1.8m", 1)
    seconds = {}
    for count in (10, 1000, 10_000):  # the first fills numba's cache
        seconds[count], gb = study(
            *(
                "interference",
                "--transmitters",
                register(folder / "masts.csv", count, "sf1486-terminal", 2),
            ),
            *("--receivers", receivers, "--terrain", TERRAIN, "--profile-step-m", 90),
            *("--out", folder / "r.gpkg", "--overwrite"),
        )
        paths = geosharing.open_result(folder / "r.gpkg").layers["receivers"].path_count.sum()
        print(f"{count:,} transmitters, {paths:,} paths: {seconds[count]:.1f} s, {gb:.2f} GB")
    print("Targets for 10,000: under 120 s and 2 GB.")
    print(
        f"Ten times the transmitters: {seconds[10_000] / seconds[1000]:.1f}× the time (at most 12)."
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
