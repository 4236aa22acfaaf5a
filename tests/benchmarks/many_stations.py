"""`interference` with P.452 at 90 m steps, against the released version.

First 10,000 transmitters into 100 receivers, then one transmitter into 1,000 receivers. Last,
this version alone with 5,000 receivers.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import TERRAIN, measured
from released import released

import geosharing


def register(path, count, preset, seed):
    """Spread over all twelve tiles, and all on one frequency, so that every pair counts."""
    values = np.random.default_rng(seed).uniform([15.05, 49.05, 0], [18.95, 51.95, 360], (count, 3))
    table = pd.DataFrame(values, columns=["lon", "lat", "azimuth_deg"])
    table.assign(name=[f"{preset} {n}" for n in range(count)], preset=preset).to_csv(
        path, index=False
    )
    return path


def timed(python, folder, transmitters, receivers):
    """The receivers' margins; the seconds on the clock and of CPU, and the peak memory in GB."""
    _, *cost = python(
        *("-m", "geosharing", "interference", "--terrain", TERRAIN, "--profile-step-m", 90),
        *("--transmitters", register(folder / "masts.csv", transmitters, "sf1486-terminal", 2)),
        *("--receivers", register(folder / "vsats.csv", receivers, "sf1486-vsat-1.8m", 1)),
        *("--out", folder / "r.gpkg", "--overwrite"),
    )
    found = geosharing.open_result(folder / "r.gpkg").layers["receivers"]
    return found.set_index("name").margin_db, cost


def main(folder):
    with released() as old:
        versions = {"now": lambda *words: measured(sys.executable, *words), "released": old.python}
        for python in versions.values():
            timed(python, folder, 300, 1)  # compiles the kernels
        for sizes in ((10_000, 100), (1, 1000)):
            runs = {name: timed(python, folder, *sizes) for name, python in versions.items()}
            print("{:,} transmitters, {:,} receivers".format(*sizes))
            for name, (_, cost) in runs.items():
                print("  {}: {:.1f} s, {:.1f} s of CPU, {:.2f} GB".format(name, *cost))
            (ours_db, ours), (theirs_db, theirs) = runs.values()
            gained_db = ours_db - theirs_db
            print(
                f"  {theirs[0] / ours[0]:.1f}× as fast ({theirs[1] / ours[1]:.1f}× by CPU); the "
                f"margins differ by {gained_db.min():+.3f} to {gained_db.max():+.3f} dB"
            )
    _, cost = timed(versions["now"], folder, 1, 5000)
    print("1 transmitter, 5,000 receivers: {:.1f} s, {:.1f} s of CPU, {:.2f} GB".format(*cost))
    print("Targets for 10,000: 3× released, and no margin more than 0.1 dB greater.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
