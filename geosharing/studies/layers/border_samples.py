"""The layer `border_samples`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas.array import GeometryArray
from shapely import Geometry

from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.territories import Territory
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.worst_point.refinement import Points
from geosharing.arrays import Bools, Floats
from geosharing.options.border_check import BORDER_SAMPLES
from geosharing.studies.layers.table import layer

Samples = tuple[dict[str, str], dict[str, Floats]]  # a check's names, and its other columns

_GROUND_SAMPLES_WITHIN_DB = 40  # of the limit, or of the worst point


@dataclass
class Sampler:
    """For one group's checks. Those of one neighbour share their places."""

    step_m: float
    _places: dict[Territory, tuple[Sites, Floats]] = field(default_factory=dict, init=False)

    def samples(self, check: BorderCheck) -> list[Samples]:
        """Points in view along the neighbour's outline, as plain arrays, which pickle quickly."""
        if check.territory not in self._places:
            points, along_m = _spaced(check.territory.border, self.step_m)
            self._places = {check.territory: (check.search.sites(points, check.limit), along_m)}
        places, along_m = self._places[check.territory]
        sites = replace(places, height_m=check.limit.height_m)
        reading = check.search.pfd_margin(check.limit).read(sites)
        columns = {
            "along_km": along_m / 1000,
            "pfd_dbw_m2": reading.pfd_dbw_m2,
            "limit_dbw_m2": reading.limit_dbw_m2,
            "margin_db": reading.margin_db,
            "arrival_angle_deg": reading.arrival_deg,
            "lon": places.lonlat_deg[0],
            "lat": places.lonlat_deg[1],
        }
        kept = _worth_keeping(check, reading.margin_db)
        columns = {name: values[kept] for name, values in columns.items()}
        return [(names, columns) for names in check.names]


def _spaced(border: Geometry, step_m: float) -> tuple[Points, Floats]:
    """Points, and their distances along the outline with its pieces laid end to end."""
    lines = shapely.get_parts(border)
    points, along_m, start_m = [np.empty(0, complex)], [np.empty(0)], 0.0
    for line in lines[shapely.length(lines) > 0]:
        xy = shapely.get_coordinates(line) @ [1, 1j]
        vertex_m = np.concatenate([[0], np.cumsum(abs(np.diff(xy)))])
        steps_m = np.arange(0, vertex_m[-1], step_m)
        points.append(np.interp(steps_m, vertex_m, xy))
        along_m.append(start_m + steps_m)
        start_m += vertex_m[-1]
    return np.concatenate(points), np.concatenate(along_m)


def _worth_keeping(check: BorderCheck, margin_db: Floats) -> Bools:
    if check.group.kind == "ground":  # some signal arrives everywhere
        return margin_db < max(0, check.worst.margin_db) + _GROUND_SAMPLES_WITHIN_DB
    return np.isfinite(margin_db)


def samples_layer(samples: Sequence[Samples]) -> pd.DataFrame:
    if not samples:
        return layer([], BORDER_SAMPLES)
    names, columns = zip(*samples, strict=True)
    whole: dict[str, Any] = {key: np.concatenate([e[key] for e in columns]) for key in columns[0]}
    whole["geometry"] = GeometryArray(shapely.points(whole.pop("lon"), whole.pop("lat")))
    rows = np.repeat(np.arange(len(samples)), [len(each["along_km"]) for each in columns])
    named = pd.DataFrame(list(names), dtype=object).iloc[rows].reset_index(drop=True)
    return layer(named.assign(**whole), BORDER_SAMPLES)
