"""Speed of back-off. Run by hand: python tests/benchmarks/back_off.py

700 beams against three neighbours and two limits, with each objective. The target is 30 s.
"""

import time

import geopandas
import pandas as pd
import shapely

import geosharing

MASK = {"name": "mask", "angle_deg": [0, 5, 25, 90], "bandwidth_khz": 1000}
LIMITS = ["m1456-cochannel", MASK | {"pfd_dbw_m2": [-138, -138, -118, -118]}]


def scene(border_km, coverage_km):
    """A platform with neighbours to the east, north and west, all at about that distance."""
    x, y = border_km / 78.8, border_km / 111.1
    shapes = {
        "Home": shapely.box(5 - x, 38, 5 + x, 45 + y),
        "East": shapely.box(5 + x, 38, 14, 45 + y),
        "West": shapely.box(-4, 38, 5 - x, 45 + y),
        "North": shapely.box(-4, 45 + y, 14, 52),
    }
    platform = {"name": "P", "lon": 5, "lat": 45, "preset": "m1456-cdma"}
    return {
        "haps": pd.DataFrame([platform | {"coverage_radius_km": coverage_km}]),
        "borders": geopandas.GeoDataFrame(
            {"name": list(shapes)}, geometry=list(shapes.values()), crs=4326
        ),
        "limit": LIMITS,
    }


SCENES = {
    "borders beyond the beams": scene(50, 40),
    "borders at the beams' edge": scene(35, 40),
    "half the beams abroad": scene(12, 40),
    "narrow beams, a third abroad": scene(5, 8),
}


def timed(study, **options):
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    result = study(**options)
    return result, time.perf_counter() - wall_s, time.process_time() - cpu_s


def main():
    geosharing.back_off(**scene(200, 8))  # compiles and imports
    for title, options in SCENES.items():
        _, _, check_s = timed(geosharing.border_check, **options)
        print(f"{title}: border-check takes {check_s:.1f} s of CPU")
        for objective in ("fair", "total-power", "uniform"):
            result, wall_s, cpu_s = timed(geosharing.back_off, **options, objective=objective)
            kept = result.layers["power_kept"].iloc[0]
            print(
                f"  {objective:12}{wall_s:5.1f} s, {cpu_s:5.1f} s of CPU ({cpu_s / check_s:.1f} "
                f"checks); keeps {kept.power_kept_percent:.3g} %, mean cut "
                f"{kept.mean_back_off_db:.2f} dB, least margin "
                f"{result.layers['verdicts'].margin_db.min():.3f} dB",
                flush=True,
            )


if __name__ == "__main__":
    main()
