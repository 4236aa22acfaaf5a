"""The loss to very many antennas, along rays that neighbours share.

Each antenna's ray follows from its own place, so its loss is the same whichever others are asked
for with it. A workspace can therefore keep the losses one by one.
"""

import math
from dataclasses import replace

import numpy as np

from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats, Ints
from geosharing.geometry import earth
from geosharing.propagation.model import Losses, PathSetup, PropagationModel
from geosharing.runtime.threads import chunks, in_threads
from geosharing.terrain.shadow import Ground

_FEWEST_RAYS = 4096
_OWN_RAY_STEPS = 32  # antennas nearer than this get a ray of their own
_ANTENNAS_AT_ONCE = 32_768


def on_shared_rays(
    model: PropagationModel,
    setup: PathSetup,
    ground: Ground,
    places: Sites,
    within_m: float,
    fewest_rays: int = _FEWEST_RAYS,
) -> Losses:
    """Each path may pass up to `within_m` beside its antenna."""
    if not model.uses_profile:
        return model.to_points(setup, *places.lonlat_deg, _height_m(places, ground))
    near_m = _OWN_RAY_STEPS * setup.profile_step_m

    def located(batch: slice) -> Floats:
        own = places.sites(batch)
        azimuth_deg, distance_m = earth.quick_bearing(*setup.site[:2], *own.lonlat_deg)
        # The rays double as they spread, so those of near antennas go on to serve far ones.
        rays = np.exp2(np.ceil(np.log2(np.maximum(math.pi * distance_m / within_m, fewest_rays))))
        nearest_deg = np.rint(azimuth_deg * rays / 360) % rays * (360 / rays)
        own_deg = azimuth_deg + 1e-12 * distance_m  # apart, even where antennas are in line
        ray_deg = np.where(distance_m < near_m, own_deg, nearest_deg)
        return np.array([azimuth_deg, ray_deg, distance_m, _height_m(own, ground)])

    azimuth_deg, ray_deg, distance_m, height_m = np.hstack(
        list(in_threads(located, places.batches()))
    )
    if setup.landscape.cluttered:
        # Even steps between two places fall just short of the step asked for, and so keep a point
        # just inside the distance within which clutter is dropped. These must do the same.
        setup = setup._replace(profile_step_m=setup.profile_step_m * (1 - 1e-5))

    def work(own: Ints) -> Losses:
        _, first, count = np.unique(ray_deg[own], return_index=True, return_counts=True)
        alone = own[first[count == 1]]  # a model would fit its steps to these; a twin stops that
        asked = np.concatenate([own, alone[distance_m[alone] >= near_m]])
        found = model.on_rays(setup, ray_deg[asked], distance_m[asked], height_m[asked], False)
        return found[: len(own)]

    sector = (ray_deg * 10).astype(np.int16)
    order = np.argsort(sector, kind="stable")
    firsts = [part.start for part in chunks(len(order), _ANTENNAS_AT_ONCE)]
    starts = np.unique(np.searchsorted(sector[order], sector[order[firsts]]))
    parts = list(in_threads(work, np.split(order, starts[1:])))
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    return replace(parts[0].joined(parts)[back], azimuth_deg=azimuth_deg.astype(np.float32))


def _height_m(places: Sites, ground: Ground) -> Floats:
    """Above this ground, at the places' own altitudes."""
    return np.maximum(places.altitude_m - ground.height_m(*places.lonlat_deg), places.height_m)
