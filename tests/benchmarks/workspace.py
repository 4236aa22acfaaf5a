"""Second runs in a workspace, and how soon a run stops when it is cancelled.

python tests/benchmarks/workspace.py

The zone is that of p452_map.py. Imports and kernels are loaded before anything is timed.
"""

import os
import resource
import threading
import time

from measuring import TERRAIN, THREADS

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


def cancelling(workspace, after_s):
    """Seconds from the call of `cancel` to the end of the run, of a dish in a new place."""
    asked = []
    timer = threading.Timer(
        after_s, lambda: (asked.append(time.perf_counter()), workspace.cancel())
    )
    try:
        with workspace:
            timer.start()
            zone({"lon": LON + after_s / 100})
    except geosharing.Cancelled:
        return time.perf_counter() - asked[0]
    timer.cancel()
    return 0.0


def main():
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
    waits_s = [cancelling(workspace, first[0] * part) for part in (0.02, 0.2, 0.4, 0.6, 0.8)]
    print(f"Cancelled at five moments, a run ended within {max(waits_s):.2f} s.")


if __name__ == "__main__":
    main()
