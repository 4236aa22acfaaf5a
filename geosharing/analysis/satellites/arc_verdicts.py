"""Receivers judged against the arc, a batch of like ones at a time."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from geosharing.analysis.satellites.arc_scan import ArcScan, exceeded_spans
from geosharing.analysis.satellites.pfd_masks import (
    PfdMasks,
    mask_names,
    masks_of,
    peak_density_db,
    unbounded_density_db,
)
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats
from geosharing.radio.arc_criteria import MASKS, ArcMask
from geosharing.rules.limits import Limit
from geosharing.runtime.threads import chunks

_BATCH = 64
SCAN_COLUMNS = ["azimuth_deg", "i_over_n_db", "criterion_db", "margin_db"]
_SPAN_COLUMNS = ["from_azimuth_deg", "to_azimuth_deg", "margin_db"]
# A receiver's margin, its number, and the columns of SCAN_COLUMNS.
ScanTable = tuple[float, int, Floats]
Batch = tuple[list[int], list[Terminal], PfdMasks, ArcMask]


class ArcVerdicts(NamedTuple):
    """The tables are indexed by the receivers' numbers."""

    rows: pd.DataFrame
    spans: pd.DataFrame
    scans: list[ScanTable]

    @classmethod
    def joined(cls, parts: Iterable["ArcVerdicts"], most_scans: int) -> "ArcVerdicts":
        """With only the scans of least margin, the worst first."""
        rows, spans = [], []
        scans: list[ScanTable] = []
        for each in parts:
            rows.append(each.rows)
            spans.append(each.spans)
            scans = sorted(scans + each.scans, key=lambda scan: scan[:2])[:most_scans]
        return cls(pd.concat(rows), pd.concat(spans), scans)


def batches_of(
    area: dict[int, Terminal], limits: list[Limit], own_mask: ArcMask | None, usual: str
) -> list[Batch]:
    alike = defaultdict(list)
    for number, terminal in area.items():
        criterion = own_mask or MASKS[terminal.station.criterion or usual]
        masks, width_mhz = (
            masks_of(terminal.station, limits),
            terminal.station.reference_bandwidth_mhz,
        )
        peaks_db = tuple(peak_density_db(mask, width_mhz) for mask in masks)
        alike[mask_names(masks), peaks_db, criterion].append(number)
    return [
        (own, [area[n] for n in own], masks_of(area[own[0]].station, limits), criterion)
        for (*_, criterion), numbers in alike.items()
        for own in (numbers[part] for part in chunks(len(numbers), _BATCH))
    ]


def verdicts_of(arc: ArcScan, numbers: list[int], masks: PfdMasks, step_deg: float) -> ArcVerdicts:
    azimuth_deg = arc.refined_deg(arc.scan_azimuths_deg(step_deg), step_deg)
    level_db, criterion_db = arc.i_over_n_db(azimuth_deg), arc.criterion_db(azimuth_deg)
    margin_db = criterion_db - level_db
    scans = np.stack([azimuth_deg, level_db, criterion_db, margin_db], axis=1)
    row, worst = np.arange(len(numbers)), margin_db.argmin(axis=1)
    aimed = (azimuth_deg == arc.own_deg[:, None]).argmax(axis=1)
    own = dict(
        zip(
            SCAN_COLUMNS,
            scans[row, :, np.where(np.isnan(arc.own_deg), worst, aimed)].T,
            strict=True,
        )
    )
    judged_deg = own["azimuth_deg"][:, None].copy()
    refracted_db = arc.refracted_i_over_n_db(judged_deg)[:, 0]
    dry_db = arc.dry_i_over_n_db(judged_deg)[:, 0]
    widths_mhz = (each.station.reference_bandwidth_mhz for each in arc.terminals)
    unbounded_db = np.array([unbounded_density_db(masks, each) for each in widths_mhz])
    compliant, least_db = own["margin_db"] >= unbounded_db, margin_db[row, worst]
    unshaded_db = arc.unshaded_i_over_n_db(judged_deg)[:, 0]
    relaxed = compliant & (own["i_over_n_db"] > criterion_db.min(axis=1))
    for k in np.flatnonzero(relaxed).tolist():
        nearest_deg = arc.nearest_satellite_deg(k, own["azimuth_deg"][k])
        relaxed[k] = nearest_deg > arc.criterion.offset_deg[-1]
    columns = {
        "relaxed_without_satellite": relaxed,
        "compliant": compliant,
        "hinges_on_refraction": compliant & (refracted_db > own["criterion_db"]),
        "hinges_on_gases": compliant & (dry_db > own["criterion_db"]),
        "hinges_on_terrain": compliant & (unshaded_db > own["criterion_db"]),
        "hinges_on_flat_spectrum": ~compliant & (own["margin_db"] >= 0),
        "unbounded_density_db": unbounded_db,
        "terrain_db": np.nan_to_num(unshaded_db, neginf=0)
        - np.nan_to_num(own["i_over_n_db"], neginf=0),
        "elevation_deg": arc.elevation_deg,
        "altitude_m": [terminal.altitude_m for terminal in arc.terminals],
        "crossing_east_deg": arc.crossings_deg[:, 0],
        "crossing_west_deg": arc.crossings_deg[:, 1],
        "worst_azimuth_deg": np.where(np.isfinite(least_db), azimuth_deg[row, worst], np.nan),
        "worst_margin_db": least_db,
        "criterion": arc.criterion.name,
        "limit": mask_names(masks),
    }
    owner, *spans = exceeded_spans(azimuth_deg, margin_db)
    return ArcVerdicts(
        pd.DataFrame(own | columns, index=numbers),
        pd.DataFrame(dict(zip(_SPAN_COLUMNS, spans, strict=True)), index=np.array(numbers)[owner]),
        list(zip(own["margin_db"].tolist(), numbers, map(np.copy, scans), strict=True)),
    )
