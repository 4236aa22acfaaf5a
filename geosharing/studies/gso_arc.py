"""gso-arc: a verdict for each fixed receiver, its scan over azimuth, and the sectors to avoid."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.satellites.arc import Arc, GasLosses
from geosharing.analysis.satellites.arc_scan import ArcScan
from geosharing.analysis.satellites.arc_verdicts import (
    SCAN_COLUMNS,
    ArcVerdicts,
    Batch,
    ScanTable,
    batches_of,
    verdicts_of,
)
from geosharing.analysis.satellites.terminals import TerminalAreas
from geosharing.analysis.satellites.wedges import wedges
from geosharing.analysis.scenario.extents import coordinates
from geosharing.io.arc_tables import read_arc_mask, read_longitudes_deg
from geosharing.io.stations.links import read_links
from geosharing.messages import Message, phrase
from geosharing.options.gso_arc import AVOID_SECTORS, AZIMUTH_SCAN, RECEIVERS, Options
from geosharing.radio.arc_criteria import BANDS_MHZ, STEADY_I_OVER_N_DB
from geosharing.radio.spectrum import Band
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units, in_units_unless_few
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.fixed_links import note_unaimed
from geosharing.studies.inputs.satellite_masks import (
    check_masks,
    read_masks,
    usual_gso_limits,
    warn_of_flat_spectrum,
)
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.links import LinkEnd


def run(options: Options) -> Result:
    environment = read_environment(options)
    stations = read_links(options, "receivers", environment)
    limits = read_masks(options.limit or usual_gso_limits(stations))
    check_masks(stations, limits)
    arc = _arc(options)
    air, frequencies_mhz = environment.atmosphere, [each.band.centre_mhz for each in stations]
    gases = GasLosses(frequencies_mhz, air.vapour_g_m3) if air.gases else None
    own_mask = None if options.mask is None else read_arc_mask(options.mask)

    areas = TerminalAreas(stations, environment)

    def judged(batch: Batch) -> ArcVerdicts:
        numbers, terminals, masks, criterion = batch
        scan = ArcScan(terminals, arc, masks, gases, criterion)
        found = verdicts_of(scan, numbers, masks, options.azimuth_step_deg)
        return ArcVerdicts.joined([found], options.scan_links)

    def judged_area(area: int) -> ArcVerdicts:
        batches = batches_of(areas.terminals(area), limits, own_mask, options.criterion)
        label = phrase("Scanning the arc")
        found = in_units(lambda n: judged(batches[n]), len(batches), label, threaded=True)
        return ArcVerdicts.joined(found, options.scan_links)

    def budget(number: int, azimuth_deg: float) -> list[BudgetLine]:
        [area] = [area for area, numbers in enumerate(areas.numbers) if number in numbers]
        alone = {number: areas.terminals(area)[number]}
        [(_, terminals, masks, criterion)] = batches_of(alone, limits, own_mask, options.criterion)
        return ArcScan(terminals, arc, masks, gases, criterion).budget(azimuth_deg)

    by_area = in_units_unless_few(judged_area, len(areas.numbers), phrase("Receivers"))
    rows, spans, scans = ArcVerdicts.joined(by_area, options.scan_links)
    table = rows.sort_index()
    table["name"], table["link"] = zip(*((each.name, each.link) for each in stations), strict=True)
    table["geometry"] = shapely.points(*coordinates(stations))
    table["verdict"] = list(map(verdict_of, table.margin_db, ~table.compliant))
    worst = table.loc[scans[0][1]]
    receivers = layer(table, RECEIVERS)
    layers = {
        "receivers": receivers,
        "avoid_sectors": _sector_layer(spans, stations, options.sector_radius_km),
        "azimuth_scan": _scan_layer(scans, stations),
        "budget": budget_layer(worst["name"], budget(scans[0][1], worst.azimuth_deg)),
    }
    _warn(stations, table, options)
    summary = _summary(receivers, worst)
    return Result(layers, {}, summary, not receivers.compliant.all(), "receivers")


def _arc(options: Options) -> Arc:
    if options.satellites is not None:
        return Arc(read_longitudes_deg(options.satellites))
    spacing_deg = journal.resolve("spacing_deg", options.spacing_deg or 2.0)
    if options.arc_origin_deg is None:
        return Arc(None, spacing_deg)
    half = 180 / spacing_deg
    return Arc(options.arc_origin_deg + spacing_deg * np.arange(np.ceil(-half), half - 1e-9))


def _scan_layer(scans: Sequence[ScanTable], stations: Sequence[LinkEnd]) -> pd.DataFrame:
    distinct = [scan[:, np.unique(scan[0], return_index=True)[1]] for _, _, scan in scans]
    frame = pd.DataFrame(np.hstack(distinct).T, columns=SCAN_COLUMNS)
    names = np.array([stations[number].name for _, number, _ in scans], object)
    frame["name"] = np.repeat(names, [each.shape[1] for each in distinct])
    return layer(frame, AZIMUTH_SCAN)


def _sector_layer(
    spans: pd.DataFrame, stations: Sequence[LinkEnd], radius_km: float
) -> pd.DataFrame:
    spans = spans.sort_index(kind="stable")
    if owners := [stations[number] for number in spans.index]:
        start, end = spans.from_azimuth_deg.to_numpy(), spans.to_azimuth_deg.to_numpy()
        width_deg = 360 - (start - end) % 360
        spans["geometry"] = wedges(*coordinates(owners), start, width_deg, radius_km * 1000)
        spans["name"] = [each.name for each in owners]
    return layer(spans, AVOID_SECTORS)


def _summary(receivers: pd.DataFrame, worst: pd.Series) -> list[Message]:
    count, over = len(receivers), int((receivers.margin_db < 0).sum())
    open_count = int((~receivers.compliant).sum())
    if np.isinf(worst["margin_db"]):
        return [Message("arc-not-in-view", "Compliant: no satellite is in view of any receiver.")]
    return [
        Message(
            "arc-exceeded", "Exceeded at {over:,} of {count:,} receivers.", over=over, count=count
        )
        if over
        else Message(
            "arc-incomplete",
            "Not shown to hold at {open:,} of {count:,} receivers.",
            open=open_count,
            count=count,
        )
        if open_count
        else Message(
            "arc-compliant",
            "Compliant: {count:,} of {count:,} receivers keep to the criterion.",
            count=count,
        ),
        Message(
            "arc-least-margin",
            "The least margin is {margin_db:+.1f} dB, at {station}: I/N is {i_over_n_db:+.1f} dB "
            "where {criterion_db:+.1f} dB is allowed.",
            margin_db=worst["margin_db"],
            station=worst["name"],
            i_over_n_db=worst["i_over_n_db"],
            criterion_db=worst["criterion_db"],
        ),
    ]


def _warn(stations: Sequence[LinkEnd], table: pd.DataFrame, options: Options) -> None:
    note_unaimed(stations)
    bands = [Band(*each) for each in BANDS_MHZ]
    outside = [each.name for each in stations if not any(map(each.band.share_in, bands))]
    if outside and options.mask is None:
        journal.warn(
            "outside-f1669-bands",
            "F.1669 relaxes its criterion for rain at 37-40 and 40.5-42.5 GHz only, so it may be "
            "too lenient for {stations}. {--mask} sets another.",
            stations=outside,
        )
    if options.mask is not None:
        journal.warn(
            "own-arc-mask",
            "{--mask} was applied to every receiver, whatever its length and fade margin.",
        )
    if unfounded := list(table.name[table.relaxed_without_satellite]):
        journal.warn(
            "relaxed-without-satellite",
            "{stations}: compliant only by the mask's rise towards the arc, though no satellite "
            "in view is near enough the axis to share the link's rain.",
            stations=unfounded,
        )
    if doubtful := list(table.name[table.hinges_on_refraction]):
        journal.warn(
            "hinges-on-refraction",
            "{stations}: compliant with geometric off-axis angles, but refraction lifts a "
            "satellite far enough into the beam to exceed the criterion.",
            stations=doubtful,
        )
    if options.water_vapour_g_m3 is None and (humid := list(table.name[table.hinges_on_gases])):
        journal.warn(
            "hinges-on-gases",
            "{stations}: compliant in the mean global atmosphere, but not with half its "
            "absorption, as in dry air or on high ground. Give {--water-vapour-g-m3} for the "
            "driest season; {--no-gases} gives the bound.",
            stations=humid,
        )
    if len(shaded := table[table.hinges_on_terrain]):
        journal.note(
            "arc-hinges-on-terrain",
            "{stations}: compliant only because ridges weaken the satellites behind them, which "
            "lowers I/N by up to {loss_db:.0f} dB.",
            stations=list(shaded.name),
            loss_db=shaded.terrain_db.max(),
        )
    narrow = table[table.hinges_on_flat_spectrum]
    warn_of_flat_spectrum(dict(zip(narrow.name, narrow.unbounded_density_db, strict=True)))
    if lax := [
        each.name
        for each in stations
        if each.criterion_db is not None and each.criterion_db > STEADY_I_OVER_N_DB
    ]:
        journal.warn(
            "arc-mask-raised",
            "{stations}: criterion_db is above −10 dB and raises the whole mask, its peak "
            "included, so more is allowed than in F.1669.",
            stations=lax,
        )
    if len(stations) > options.scan_links:
        journal.note(
            "scans-left-out",
            "azimuth_scan holds the {count:,} receivers with least margin; {--scan-links} keeps "
            "more. Verdicts and sectors cover all.",
            count=options.scan_links,
        )
