"""5,000 sites outside each of some contours and zones in the Sudetes, put to `interference`.

python tests/benchmarks/outside_contours.py [WORD]...

With words, only the cases whose names hold one of them are run.
"""

import os
import sys
import time

import pandas as pd
import shapely
from measuring import TERRAIN

import geosharing
from geosharing.geometry.earth import area_km2
from support.outside import receivers_over_db, sites_outside, transmitters_over_db

SITES = int(os.environ.get("SITES", 5000))
PLAIN, HILLS = (17.3, 50.7), (17.0, 50.4)
VSAT, MAST = {"preset": "sf1486-vsat-1.8m"}, {"preset": "sf1486-central-omni"}
TERMINAL = {"preset": "sf1486-terminal", "frequency_mhz": 3500}


def stations(places, columns):
    rows = [{"name": f"s{n}", "lon": lon, "lat": lat} for n, (lon, lat) in enumerate(places)]
    return pd.DataFrame(rows).assign(**columns)


def contour(places, radius_km, shielding_db):
    options = {"transmitters": stations(places, MAST), "shielding_db": shielding_db}
    layers = yield (
        geosharing.coordination_contour,
        options | {"victim": VSAT["preset"], "radius_km": radius_km},
    )
    area = shapely.union_all(
        [*layers["contours"].geometry, *layers.get("summed_zone", layers["contours"]).geometry]
    )
    sites = sites_outside(area, TERRAIN, places[0], radius_km, SITES)
    yield area, sites, receivers_over_db(sites, VSAT, terrain=TERRAIN, **options)


def platform(place, radius_km):
    haps = stations([place], {"preset": "m1456-cdma", "coverage_radius_km": 37})
    layers = yield geosharing.coordination_contour, {"haps": haps, "radius_km": radius_km}
    area = layers["contours"].geometry[0]
    sites = sites_outside(area, TERRAIN, place, radius_km, SITES)
    handset = {"preset": "m1456-handset", "frequency_mhz": 2140, "bandwidth_mhz": 1}
    yield area, sites, receivers_over_db(sites, handset, haps=haps, terrain=TERRAIN, no_gases=True)


def zone(place, shielding_db, resolution_m=None):
    dish = VSAT | {"azimuth_deg": 180, "frequency_mhz": 3500, "shielding_db": shielding_db}
    receivers = stations([place], dish)
    options = {"interferer": TERMINAL["preset"], "resolution_m": resolution_m}
    layers = yield geosharing.exclusion_zone, options | {"receivers": receivers}
    area = layers["zones"].geometry[0]
    sites = sites_outside(area, TERRAIN, place, 50, SITES)
    yield area, sites, transmitters_over_db(sites, TERMINAL, receivers=receivers, terrain=TERRAIN)


def siting(place, radius_km, shielding_db):
    options = {"transmitters": stations([place], MAST), "shielding_db": shielding_db}
    layers = yield (
        geosharing.siting_map,
        options | {"receiver": VSAT["preset"], "radius_km": radius_km},
    )
    around = shapely.Point(place).buffer(2)
    sites = sites_outside(around - layers["allowed"].geometry[0], TERRAIN, place, radius_km, SITES)
    yield (
        layers["allowed"].geometry[0],
        sites,
        receivers_over_db(sites, VSAT, terrain=TERRAIN, **options),
    )


CASES = {
    "contour, plain": contour([PLAIN], 90, 10),
    "contour, hills": contour([HILLS], 90, 10),
    "contours and sum": contour([HILLS, (17.2, 50.3), (16.8, 50.5)], 40, 20),
    "contour, platform": platform(HILLS, 90),
    "zone, plain": zone(PLAIN, 10),
    "zone, hills": zone(HILLS, 0),
    "zone, hills, 1 km cells": zone(HILLS, 0, 1000),
    "allowed area": siting(HILLS, 40, 10),
}

if __name__ == "__main__":
    for name, case in CASES.items():
        if sys.argv[1:] and not any(word in name for word in sys.argv[1:]):
            continue
        (study, options), start = next(case), time.process_time()
        layers = study(terrain=TERRAIN, **options).layers
        seconds = time.process_time() - start
        area, sites, over_db = case.send(layers)
        print(
            f"{name}: {area_km2(area):,.0f} km² in {seconds:.1f} s of CPU; of {len(sites)} sites "
            f"{(over_db > 1).sum()} are over by 1 dB; the worst: {over_db.max():.1f} dB",
            flush=True,
        )
