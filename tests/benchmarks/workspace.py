"""Second runs in a workspace, and how soon a run stops when it is cancelled.

python tests/benchmarks/workspace.py [platforms | zones]

The zone is that of p452_map.py. Imports and kernels are loaded before anything is timed, except
in the command that a moved platform is compared with.
"""

import os
import resource
import statistics
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

from measuring import TERRAIN, THREADS, measured

os.environ["NUMBA_NUM_THREADS"] = str(THREADS)

import pandas as pd

import geosharing

LON, LAT = 17.0, 50.4
DISH = {"lon": LON, "lat": LAT, "preset": "sf1486-vsat-1.8m", "azimuth_deg": 180}
CHANGES = {
    "6 dB more power": {"interferer": {"power_dbw": 3}},
    "a 3.7 m dish, turned": {"dish": {"diameter_m": 3.7, "gain_dbi": 42, "azimuth_deg": 220}},
    "10 dB of shielding": {"dish": {"shielding_db": 10}},
    "20 dB more power": {"interferer": {"power_dbw": 17}},
}
PLATFORM = {"lon": 19.0, "lat": 50.3, "preset": "m1456-cdma"}
NEAR_BORDER = PLATFORM | {"lon": 6.62, "lat": 44.0, "coverage_radius_km": 40}
# A platform, what each repeat adds to it, and the study's options.
PLATFORMS = {
    "700 beams, moved": (PLATFORM, {"lon": 0.05, "lat": 0.03}, {}),
    "Near a border, moved": (NEAR_BORDER, {"lon": 0.05, "lat": 0.03}, {}),
    "One limit, moved": (PLATFORM, {"lon": 0.05, "lat": 0.03}, {"limit": "res221-fixed"}),
    "Less power": (PLATFORM | {"feeder_loss_db": 0}, {"feeder_loss_db": 0.5}, {}),
}
REPEATS = 5


def zone(dish=(), interferer=(), radius_km=50):
    return geosharing.exclusion_zone(
        receivers=pd.DataFrame([DISH | {"elevation_deg": 20} | dict(dish)]),
        interferer=pd.DataFrame([{"preset": "sf1486-terminal"} | dict(interferer)]),
        terrain=TERRAIN,
        radius_km=radius_km,
        resolution_m=92.6,
        profile_step_m=30,
        time_percent=20,
    )


def timed(label, work, beside=()):
    start, start_cpu = time.perf_counter(), time.process_time()
    result = work()
    seconds, cpu_s = time.perf_counter() - start, time.process_time() - start_cpu
    shares = (f"; {seconds / s:.2f} of {name} ({cpu_s / c:.2f} in CPU)" for name, s, c in beside)
    print(f"{label}: {seconds:.2f} s, {cpu_s:.2f} s of CPU{''.join(shares)}")
    return result, seconds, cpu_s


def cancelling(workspace, after_s, work):
    """Seconds from the call of `cancel` to the end of the run."""
    asked = []
    timer = threading.Timer(
        after_s, lambda: (asked.append(time.perf_counter()), workspace.cancel())
    )
    try:
        with workspace:
            timer.start()
            work()
    except geosharing.Cancelled:
        return time.perf_counter() - asked[0]
    timer.cancel()
    return 0.0


def moved_platform(folder, label, platform, steps, options):
    """The median repeat of a border check, saving included, against the median command."""
    haps, out = folder / "haps.csv", folder / "check.gpkg"

    def repeat(number):
        row = platform | {name: platform[name] + number * step for name, step in steps.items()}
        pd.DataFrame([row]).to_csv(haps, index=False)
        start, start_cpu = time.perf_counter(), time.process_time()
        geosharing.border_check(haps=haps, out=out, overwrite=True, **options)
        return time.perf_counter() - start, time.process_time() - start_cpu

    with geosharing.Workspace(ahead_db=0) as workspace:
        repeats = [repeat(number) for number in range(REPEATS + 1)][1:]
    flags = [f"--{name}={value}" for name, value in (options | {"haps": haps, "out": out}).items()]
    command = sys.executable, "-m", "geosharing", "border-check", *flags, "--overwrite"
    commands = [measured(*command)[1:3] for _ in range(3)]
    seconds, cpu_s = map(statistics.median, zip(*repeats, strict=True))
    whole_s, whole_cpu_s = map(statistics.median, zip(*commands, strict=True))
    parts = (0.1, 0.3, 0.5, 0.7, 0.9)
    waits_s = [cancelling(workspace, seconds * part, lambda: repeat(0)) for part in parts]
    print(
        f"{label}: {seconds:.2f} s, {cpu_s:.2f} s of CPU; {seconds / whole_s:.2f} of the command's "
        f"{whole_s:.2f} s ({cpu_s / whole_cpu_s:.2f} in CPU); stops within {max(waits_s):.2f} s"
    )


def platforms():
    with tempfile.TemporaryDirectory() as folder:
        for label, scene in PLATFORMS.items():
            moved_platform(Path(folder), label, *scene)


def zones():
    zone(radius_km=2)
    alone, *outside = timed("Without a workspace", zone)
    with geosharing.Workspace() as workspace:
        inside, *first = timed("First run in a workspace", zone)
        assert inside.layers["zones"].equals(alone.layers["zones"])
        beside = ("the first", *first), ("a run without", *outside)
        for label, change in CHANGES.items():
            timed(f"Then {label}", lambda change=change: zone(**change), beside)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"It holds {workspace.held_mb:.0f} MB; the process reached {peak_gb:.2f} GB.")
    with geosharing.Workspace(ahead_db=0):
        _, *plain = timed("First run with ahead_db=0", zone)
        label, change = next(iter(CHANGES.items()))
        timed(f"Then {label}", lambda: zone(**change), [("the first", *plain)])
    waits_s = [
        cancelling(workspace, first[0] * part, partial(zone, {"lon": LON + part / 25}))
        for part in (0.02, 0.2, 0.4, 0.6, 0.8)
    ]
    print(f"Cancelled at five moments, a run ended within {max(waits_s):.2f} s.")


if __name__ == "__main__":
    for each in (platforms, zones):
        if each.__name__ in (sys.argv[1:] or [each.__name__]):
            each()
