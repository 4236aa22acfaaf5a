"""Sites outside a contour or a zone, and by how much `interference` finds them over."""

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.ndimage import maximum_filter

import geosharing
from geosharing.geometry.plane import Plane, disc
from geosharing.terrain.dem import Dem
from support.plain import GEOD


def sites_outside(area, terrain, centre, radius_km, count, seed=0):
    """A third each: at random, on summits, and within 150 m of the edge of `area`."""
    random, radius_m = np.random.default_rng(seed), 1000 * radius_km
    heights = Dem.open([terrain]).load(Plane(*centre), disc(radius_m))
    row, column = np.nonzero(heights.values == maximum_filter(heights.values, 3))
    summits = heights.lonlat_deg(row, column)

    def around(lon, lat, reach_m):
        ways = random.uniform(0, 360, len(lon)), reach_m * np.sqrt(random.random(len(lon)))
        return GEOD.fwd(lon, lat, *ways)[:2]

    anywhere = around(*np.full((20 * count, 2), centre, float).T, radius_m)
    corners = shapely.get_coordinates(shapely.segmentize(area, 0.001))
    beside = around(*random.choice(corners, 5 * count).T, 150) if len(corners) else anywhere
    shapely.prepare(area)
    chosen = []
    for kind, (lon, lat) in {"summit": summits, "edge": beside, "random": anywhere}.items():
        distance_m = GEOD.inv(*np.broadcast_arrays(*map(float, centre), lon, lat))[2]
        outside = ~shapely.contains_xy(area, lon, lat) & (distance_m < radius_m) & (distance_m > 10)
        most = count - sum(map(len, chosen)) if kind == "random" else count // 3
        own = random.permutation(np.flatnonzero(outside))[:most]
        chosen.append(pd.DataFrame({"lon": lon[own], "lat": lat[own], "kind": kind}))
    sites = pd.concat(chosen, ignore_index=True)
    return sites.assign(name=[f"site {number}" for number in sites.index])


def receivers_over_db(sites, receiver, confirmed=50, **options):
    """With a receiver of these columns on each site.

    Every site gets paths of its own as a candidate, which is quick; the worst are then put to
    `interference`, which must agree.
    """
    places = sites[["name", "lon", "lat"]]
    tiny = {"centre_lon": sites.lon[0], "centre_lat": sites.lat[0], "radius_km": 0.01}
    ranked = geosharing.siting_map(
        receiver=pd.DataFrame([receiver]), candidates=places, **tiny, resolution_m=10, **options
    ).layers["candidates"]
    over_db = -ranked.set_index("name").least_margin_db[sites.name].fillna(np.inf).to_numpy()
    worst = np.argsort(-over_db)[:confirmed]
    receivers = places.iloc[worst].assign(**receiver)
    found = geosharing.interference(receivers=receivers, **options).layers["receivers"]
    margin_db = found.set_index("name").least_margin_db[receivers.name].fillna(np.inf)
    assert np.maximum(-margin_db, -20).to_numpy() == pytest.approx(
        np.maximum(over_db[worst], -20), abs=0.3
    )
    over_db[worst] = -margin_db
    return over_db


def transmitters_over_db(sites, transmitter, **options):
    """With a transmitter of these columns on each site in turn, into one receiver."""
    transmitters = sites[["name", "lon", "lat"]].assign(**transmitter)
    layers = geosharing.interference(transmitters=transmitters, **options).layers
    i_over_n_db = layers["paths"].set_index("transmitter").i_over_n_db.reindex(sites.name)
    return i_over_n_db.fillna(-np.inf).to_numpy() - layers["receivers"].criterion_db[0]
