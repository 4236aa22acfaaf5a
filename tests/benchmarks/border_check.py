"""`border-check` from the ground on terrain, whole process, against the released version.

python border_check.py            # 16 stations: released, now, and with --verdicts-only
python border_check.py territory  # the same for 1, under a limit on the whole territory
python border_check.py 5000       # a register of that many, with --verdicts-only
python border_check.py 200 all    # ... under the rules in force, against every neighbour
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from measuring import TERRAIN, measured
from released import released

import geosharing
from geosharing.bundled import COUNTRIES

MAST = {"height_m": 30, "power_dbm": 53, "frequency_mhz": 3550, "bandwidth_mhz": 100}
SECTOR = {"pattern": "f1336-sector", "gain_dbi": 17, "azimuth_beamwidth_deg": 65}
ON_THE_BORDER = "--limit", "rr-5.430a", "--neighbour", "Czechia"
TERRITORY = """["on-the-territory"]
applies_to = "ground"
angle_deg = [0, 90]
pfd_dbw_m2 = [-154.5, -154.5]
bandwidth_khz = 4
height_m = 3
time_percent = 20
"""
now = partial(measured, sys.executable)


def register(path, count):
    """Sectors all over the Polish part of the terrain, which is up to 220 km from Czechia."""
    values = np.random.default_rng(1).uniform([15.05, 49.05, 0], [18.95, 51.95, 360], (10**5, 3))
    poland = geopandas.read_file(COUNTRIES).set_index("name").geometry["Poland"]
    values = values[shapely.contains_xy(poland, *values.T[:2])][:count]
    table = pd.DataFrame(values, columns=["lon", "lat", "azimuth_deg"])
    names = [f"Mast {number}" for number in range(count)]
    table.assign(name=names, elevation_deg=-3, **MAST, **SECTOR).to_csv(path, index=False)
    return path


def timed(python, folder, count, *options):
    """The margins; the seconds on the clock and of CPU, and the peak memory in GB."""
    _, *cost = python(
        *("-m", "geosharing", "border-check", "--transmitters", register(folder / "m.csv", count)),
        *("--terrain", TERRAIN, "--missing-terrain", "sea-level", *options),
        *("--out", folder / "r.gpkg", "--overwrite"),
    )
    verdicts = geosharing.open_result(folder / "r.gpkg").layers["verdicts"]
    return verdicts.groupby("station").margin_db.min(), cost


def say(name, cost):
    print("{}: {:.1f} s, {:.1f} s of CPU, {:.2f} GB".format(name, *cost))


def against_released(folder, count, options):
    with released() as old:
        for python in (old.python, now):
            timed(python, folder, 1, *options)  # compiles the kernels
        theirs_db, theirs = timed(old.python, folder, count, *options)
    say(f"{count} stations, released", theirs)
    for name, more in (("now", ()), ("now, --verdicts-only", ("--verdicts-only",))):
        ours_db, ours = timed(now, folder, count, *options, *more)
        say(name, ours)
        gained_db = ours_db - theirs_db
        print(
            f"  {theirs[0] / ours[0]:.1f}× as fast ({theirs[1] / ours[1]:.1f}× by CPU); the "
            f"margins differ by {gained_db.min():+.3f} to {gained_db.max():+.3f} dB"
        )
    print("Targets for 16: 4× and 10× released, and no margin more than 0.1 dB greater.")


def main(folder, work="", rules=""):
    if work.isdigit():
        options = "--verdicts-only", *(() if rules == "all" else ON_THE_BORDER)
        timed(now, folder, 2, *options)  # compiles the kernels
        say(f"{int(work):,} stations and their sum", timed(now, folder, int(work), *options)[1])
        print("Targets for 5,000 against one neighbour: 300 s and 1.5 GB.")
    elif work == "territory":
        (folder / "limit.toml").write_text(TERRITORY)
        against_released(folder, 1, ("--limit", folder / "limit.toml", "--neighbour", "Czechia"))
    else:
        against_released(folder, 16, ON_THE_BORDER)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), *sys.argv[1:])
