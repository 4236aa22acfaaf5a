"""gso-arc: a verdict for each fixed receiver, its scan over azimuth, and the sectors to avoid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geosharing import journal
from geosharing.analysis.satellites.arc import Arc, Gases, views
from geosharing.analysis.satellites.arc_scan import ArcLink, exceeded_spans
from geosharing.analysis.satellites.masks import (
    check_masks,
    mask_names,
    masks_of,
    read_masks,
    usual_gso_limits,
)
from geosharing.analysis.satellites.sectors import wedges
from geosharing.analysis.satellites.sites import Site, sites_by_area, warn_of_unaimed
from geosharing.analysis.scene import Scene
from geosharing.arrays import Floats
from geosharing.geometry import gso
from geosharing.io.arc_tables import read_arc_mask, read_longitudes_deg
from geosharing.io.links import read_links
from geosharing.kernels import chunks, in_threads
from geosharing.options.gso_arc import Options
from geosharing.radio.arc_criteria import BANDS_MHZ, MASKS, ArcMask
from geosharing.radio.spectrum import Band
from geosharing.result import BudgetLine, Result, budget_layer, layer
from geosharing.systems.limits import Limit
from geosharing.systems.links import LinkEnd

_BATCH = 64
_SCAN = dict.fromkeys(("azimuth_deg", "i_over_n_db", "criterion_db", "margin_db"), float)
_RECEIVERS = {
    "name": str,
    "link": str,
    **_SCAN,
    "compliant": bool,
    **dict.fromkeys(("elevation_deg", "altitude_m", "crossing_east_deg"), float),
    **dict.fromkeys(("crossing_west_deg", "worst_azimuth_deg", "worst_margin_db"), float),
    "criterion": str,
    "limit": str,
}


@dataclass(frozen=True)
class _Setting:
    options: Options
    arc: Arc
    gases: Gases | None
    limits: list[Limit]
    own_criterion: ArcMask | None


@dataclass(frozen=True)
class _Finding:
    row: dict[str, Any]
    scan: Floats  # the columns of _SCAN
    spans: list[tuple[float, float, float]]
    hinges_on_refraction: bool
    budget: list[BudgetLine]  # only for the worst of a batch


def run(options: Options) -> Result:
    scene, stations = Scene(options), read_links(options, "receivers")
    limits = read_masks(options.limit or usual_gso_limits(stations))
    check_masks(stations, limits)
    setting = _Setting(
        options,
        _arc(options),
        None if options.no_gases else Gases([each.band.centre_mhz for each in stations]),
        limits,
        None if options.mask is None else read_arc_mask(options.mask),
    )
    found: dict[int, _Finding] = {}
    for area in sites_by_area(stations, scene):
        numbered = list(area.items())
        batches = [dict(numbered[part]) for part in chunks(len(numbered), _BATCH)]
        for batch in in_threads(partial(_judged, setting), batches, "Scanning the arc"):
            found |= batch
    findings = [found[number] for number in range(len(stations))]
    ranked = sorted(findings, key=lambda each: (each.row["margin_db"], not each.budget))
    receivers = layer([each.row for each in findings], "Point", **_RECEIVERS)
    layers = {
        "receivers": receivers,
        "avoid_sectors": _sector_layer(findings, options.sector_radius_km),
        "azimuth_scan": _scan_layer(ranked[: options.scan_links]),
        "budget": budget_layer(ranked[0].row["name"], ranked[0].budget),
    }
    _warn(stations, findings, options)
    columns = ["name", *_SCAN, "compliant", "criterion"]
    summary = _summary(receivers, ranked[0].row)
    return Result(layers, {}, summary, not receivers.compliant.all(), "receivers", columns)


def _arc(options: Options) -> Arc:
    if options.satellites is not None:
        return Arc(read_longitudes_deg(options.satellites))
    spacing_deg = journal.resolve("spacing_deg", options.spacing_deg or 2.0)
    if options.arc_origin_deg is None:
        return Arc(None, spacing_deg)
    half = 180 / spacing_deg
    return Arc(options.arc_origin_deg + spacing_deg * np.arange(np.ceil(-half), half - 1e-9))


def _judged(setting: _Setting, batch: dict[int, Site]) -> dict[int, _Finding]:
    sites = list(batch.values())
    axes = np.array([(site.station.lat, site.altitude_m, site.elevation_deg) for site in sites])
    links, findings = {}, {}
    for (number, site), view, crossings_deg in zip(
        batch.items(), views(sites, setting.arc), gso.crossing_azimuths_deg(*axes.T).T, strict=True
    ):
        criterion = MASKS[site.station.criterion or setting.options.criterion]
        # An antenna without an axis shares no rain with any satellite.
        has_axis = not site.antenna.antenna.omnidirectional
        links[number] = ArcLink(
            site,
            view,
            masks_of(site.station, setting.limits),
            setting.gases,
            setting.own_criterion or criterion,
            crossings_deg[np.isfinite(crossings_deg) & has_axis],
        )
        findings[number] = _finding(links[number], setting)
    worst = min(findings, key=lambda number: findings[number].row["margin_db"])
    findings[worst].budget.extend(links[worst].budget(findings[worst].row["azimuth_deg"]))
    return findings


def _finding(link: ArcLink, setting: _Setting) -> _Finding:
    site, fixed = link.site, setting.arc.longitudes_deg is not None
    azimuth_deg = link.scan_azimuths_deg(setting.options.azimuth_step_deg, fixed)
    level_db, criterion_db = link.i_over_n_db(azimuth_deg), link.criterion_db(azimuth_deg)
    margin_db = criterion_db - level_db
    scan, worst = np.array([azimuth_deg, level_db, criterion_db, margin_db]), margin_db.argmin()
    own = worst if site.azimuth_deg is None else np.searchsorted(azimuth_deg, site.azimuth_deg)
    east_deg, west_deg = link.crossings_deg if len(link.crossings_deg) else (np.nan, np.nan)
    row = dict(zip(_SCAN, scan[:, own].tolist(), strict=True)) | {
        "name": site.station.name,
        "link": site.station.link,
        "compliant": margin_db[own] >= 0,
        "elevation_deg": site.elevation_deg,
        "altitude_m": site.altitude_m,
        "crossing_east_deg": east_deg,
        "crossing_west_deg": west_deg,
        "worst_azimuth_deg": azimuth_deg[worst] if np.isfinite(margin_db[worst]) else np.nan,
        "worst_margin_db": margin_db[worst],
        "criterion": link.criterion.name,
        "limit": mask_names(link.masks),
        "geometry": site.point,
    }
    hinges = row["compliant"] and link.refracted_i_over_n_db(azimuth_deg[own]) > criterion_db[own]
    return _Finding(row, scan, exceeded_spans(azimuth_deg, margin_db), bool(hinges), [])


def _scan_layer(findings: Sequence[_Finding]) -> pd.DataFrame:
    frame = pd.DataFrame(np.hstack([each.scan for each in findings]).T, columns=list(_SCAN))
    counts = [each.scan.shape[1] for each in findings]
    frame["name"] = np.repeat(np.array([each.row["name"] for each in findings], object), counts)
    return layer(frame, None, name=str, **_SCAN)


def _sector_layer(findings: Sequence[_Finding], radius_km: float) -> pd.DataFrame:
    columns = dict.fromkeys(("from_azimuth_deg", "to_azimuth_deg", "margin_db"), float)
    frame = pd.DataFrame(
        [
            (f.row["name"], *span, *f.row["geometry"].coords[0])
            for f in findings
            for span in f.spans
        ],
        columns=["name", *columns, "lon", "lat"],
    )
    if len(frame):
        lon, lat, start, end = frame[["lon", "lat", *columns]].to_numpy(float).T[:4]
        frame["geometry"] = wedges(lon, lat, start, 360 - (start - end) % 360, radius_km * 1000)
    return layer(frame, "MultiPolygon", name=str, **columns)


def _summary(receivers: pd.DataFrame, worst: dict[str, Any]) -> list[str]:
    count, over = len(receivers), int((~receivers.compliant).sum())
    if np.isinf(worst["margin_db"]):
        return ["Compliant: no satellite is in view of any receiver."]
    return [
        f"Exceeded at {over:,} of {count:,} receivers."
        if over
        else f"Compliant: {count:,} of {count:,} receivers keep to the criterion.",
        f"The least margin is {worst['margin_db']:+.1f} dB, at {worst['name']}: I/N is "
        f"{worst['i_over_n_db']:+.1f} dB where {worst['criterion_db']:+.1f} dB is allowed.",
    ]


def _warn(stations: Sequence[LinkEnd], findings: Sequence[_Finding], options: Options) -> None:
    warn_of_unaimed(stations)
    bands = [Band(*each) for each in BANDS_MHZ]
    outside = [each.name for each in stations if not any(map(each.band.share_in, bands))]
    if outside and options.mask is None:
        journal.warn(
            "F.1669 relaxes its criterion for rain at 37-40 and 40.5-42.5 GHz only, so it may be "
            f"too lenient for {journal.some(outside)}. --mask sets another."
        )
    if doubtful := [each.row["name"] for each in findings if each.hinges_on_refraction]:
        journal.warn(
            f"{journal.some(doubtful)}: compliant with geometric off-axis angles, but refraction "
            "lifts a satellite far enough into the beam to exceed the criterion."
        )
    if len(stations) > options.scan_links:
        journal.warn(
            f"azimuth_scan holds the {options.scan_links:,} receivers with least margin; "
            "--scan-links keeps more. Verdicts and sectors cover all."
        )
