"""gso-arc: a verdict for each fixed receiver, its scan over azimuth, and the sectors to avoid."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.satellites.arc import Arc, Gases
from geosharing.analysis.satellites.arc_scan import ArcLinks
from geosharing.analysis.satellites.arc_verdicts import (
    SCAN_COLUMNS,
    SPAN_COLUMNS,
    Batch,
    Findings,
    Scan,
    batches_of,
    findings_of,
)
from geosharing.analysis.satellites.masks import (
    check_masks,
    mask_names,
    read_masks,
    usual_gso_limits,
)
from geosharing.analysis.satellites.sectors import wedges
from geosharing.analysis.satellites.sites import sites_by_area, warn_of_unaimed
from geosharing.analysis.scenario.extents import coordinates
from geosharing.io.arc_tables import read_arc_mask, read_longitudes_deg
from geosharing.io.stations.links import read_links
from geosharing.options.gso_arc import Options
from geosharing.radio.arc_criteria import BANDS_MHZ, STEADY_I_OVER_N_DB
from geosharing.radio.spectrum import Band
from geosharing.result import Result, layer
from geosharing.runtime import journal
from geosharing.runtime.threads import in_threads
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.layers.budget import budget_layer
from geosharing.systems.links import LinkEnd

_RECEIVERS = {
    "name": str,
    "link": str,
    **SCAN_COLUMNS,
    "compliant": bool,
    **dict.fromkeys(("elevation_deg", "altitude_m", "crossing_east_deg"), float),
    **dict.fromkeys(("crossing_west_deg", "worst_azimuth_deg", "worst_margin_db"), float),
    "criterion": str,
    "limit": str,
}


def run(options: Options) -> Result:
    environment, stations = read_environment(options), read_links(options, "receivers")
    limits = read_masks(options.limit or usual_gso_limits(stations))
    check_masks(stations, limits)
    arc = _arc(options)
    gases = None if options.no_gases else Gases([each.band.centre_mhz for each in stations])
    own_mask = None if options.mask is None else read_arc_mask(options.mask)

    def judged(batch: Batch) -> Findings:
        numbers, sites, masks, criterion = batch
        links = ArcLinks(sites, arc, masks, gases, criterion)
        return findings_of(links, numbers, mask_names(masks), options.azimuth_step_deg)

    rows, spans = [], []
    scans: list[Scan] = []
    for area in sites_by_area(stations, environment):
        batches = batches_of(area, limits, own_mask, options.criterion)
        found = in_threads(judged, batches, "Scanning the arc")
        for (numbers, sites, masks, criterion), each in zip(batches, found, strict=True):
            rows.append(each.rows)
            spans.append(each.spans)
            scans = sorted(scans + each.scans, key=lambda scan: scan[:2])[: options.scan_links]
            if scans[0][1] in numbers:
                worst_case = [sites[numbers.index(scans[0][1])]], arc, masks, gases, criterion
    table = pd.concat(rows).sort_index()
    table["name"], table["link"] = zip(*((each.name, each.link) for each in stations), strict=True)
    table["geometry"] = shapely.points(*coordinates(stations))
    worst = table.loc[scans[0][1]]
    receivers = layer(table, "Point", **_RECEIVERS)
    layers = {
        "receivers": receivers,
        "avoid_sectors": _sector_layer(pd.concat(spans), stations, options.sector_radius_km),
        "azimuth_scan": _scan_layer(scans, stations),
        "budget": budget_layer(worst["name"], ArcLinks(*worst_case).budget(worst.azimuth_deg)),
    }
    _warn(stations, table, options)
    columns = ["name", *SCAN_COLUMNS, "compliant", "criterion"]
    summary = _summary(receivers, worst)
    return Result(layers, {}, summary, not receivers.compliant.all(), "receivers", columns)


def _arc(options: Options) -> Arc:
    if options.satellites is not None:
        return Arc(read_longitudes_deg(options.satellites))
    spacing_deg = journal.resolve("spacing_deg", options.spacing_deg or 2.0)
    if options.arc_origin_deg is None:
        return Arc(None, spacing_deg)
    half = 180 / spacing_deg
    return Arc(options.arc_origin_deg + spacing_deg * np.arange(np.ceil(-half), half - 1e-9))


def _scan_layer(scans: Sequence[Scan], stations: Sequence[LinkEnd]) -> pd.DataFrame:
    distinct = [scan[:, np.unique(scan[0], return_index=True)[1]] for _, _, scan in scans]
    frame = pd.DataFrame(np.hstack(distinct).T, columns=list(SCAN_COLUMNS))
    names = np.array([stations[number].name for _, number, _ in scans], object)
    frame["name"] = np.repeat(names, [each.shape[1] for each in distinct])
    return layer(frame, None, name=str, **SCAN_COLUMNS)


def _sector_layer(
    spans: pd.DataFrame, stations: Sequence[LinkEnd], radius_km: float
) -> pd.DataFrame:
    spans = spans.sort_index(kind="stable")
    if owners := [stations[number] for number in spans.index]:
        start, end = spans.from_azimuth_deg.to_numpy(), spans.to_azimuth_deg.to_numpy()
        width_deg = 360 - (start - end) % 360
        spans["geometry"] = wedges(*coordinates(owners), start, width_deg, radius_km * 1000)
        spans["name"] = [each.name for each in owners]
    return layer(spans, "MultiPolygon", name=str, **SPAN_COLUMNS)


def _summary(receivers: pd.DataFrame, worst: pd.Series) -> list[str]:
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


def _warn(stations: Sequence[LinkEnd], table: pd.DataFrame, options: Options) -> None:
    warn_of_unaimed(stations)
    bands = [Band(*each) for each in BANDS_MHZ]
    outside = [each.name for each in stations if not any(map(each.band.share_in, bands))]
    if outside and options.mask is None:
        journal.warn(
            "F.1669 relaxes its criterion for rain at 37-40 and 40.5-42.5 GHz only, so it may be "
            f"too lenient for {journal.some(outside)}. --mask sets another."
        )
    if options.mask is not None:
        journal.warn("--mask was applied to every receiver, whatever its length and fade margin.")
    if unfounded := list(table.name[table.relaxed_without_satellite]):
        journal.warn(
            f"{journal.some(unfounded)}: compliant only by the mask's rise towards the arc, though "
            "no satellite in view is near enough the axis to share the link's rain."
        )
    if doubtful := list(table.name[table.hinges_on_refraction]):
        journal.warn(
            f"{journal.some(doubtful)}: compliant with geometric off-axis angles, but refraction "
            "lifts a satellite far enough into the beam to exceed the criterion."
        )
    if humid := list(table.name[table.hinges_on_gases]):
        journal.warn(
            f"{journal.some(humid)}: compliant in the mean global atmosphere, but not with half "
            "its absorption, as in dry air or on high ground. --no-gases gives the bound."
        )
    if lax := [
        each.name
        for each in stations
        if each.criterion_db is not None and each.criterion_db > STEADY_I_OVER_N_DB
    ]:
        journal.warn(
            f"{journal.some(lax)}: criterion_db is above −10 dB and raises the whole mask, its "
            "peak included, so more is allowed than in F.1669."
        )
    if len(stations) > options.scan_links:
        journal.warn(
            f"azimuth_scan holds the {options.scan_links:,} receivers with least margin; "
            "--scan-links keeps more. Verdicts and sectors cover all."
        )
