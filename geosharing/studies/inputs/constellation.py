"""A constellation's orbits and downlink, from a study's options."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from geosharing.analysis.satellites.downlink import Downlink
from geosharing.analysis.satellites.simulation import Simulation
from geosharing.arrays import Floats, from_db
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.orbits import Orbits
from geosharing.io.constellations import read_constellation
from geosharing.io.tables.records import read_records
from geosharing.messages import Keyword
from geosharing.options.satellites import ConstellationOptions
from geosharing.radio import satellite_beams
from geosharing.radio.satellite_beams import SpotBeams
from geosharing.radio.sky import gain_table
from geosharing.runtime import journal
from geosharing.studies.inputs.satellite_masks import read_masks
from geosharing.systems.links import LinkEnd
from geosharing.systems.satellites import SpotBeam


def read_simulation(options: ConstellationOptions) -> Simulation:
    orbits = read_constellation(options.constellation)
    limits = read_masks(options.limit) if options.limit else []
    if options.duration_days and options.duration_days < 1:
        journal.warn(
            "short-run",
            "A run of less than a day can miss the passes that matter, and its error does not "
            "show that. Leave {--duration-days} out to have it chosen.",
        )
    downlink = Downlink(
        limits,
        None if limits else _read_beams(options, orbits),
        options.reference_bandwidth_khz / 1000,
        options.selection,
        options.averaging_db,
        options.downlink_polarization == "circular",
        options.polarization_db,
    )
    return Simulation(orbits, downlink, options.seed, options.duration_days, options.time_step_s)


def _read_beams(options: ConstellationOptions, orbits: Orbits) -> SpotBeams:
    if options.beams is None:
        return _beams(_generated(options, orbits), options)
    return _beams(read_records(options.beams, "beams", SpotBeam), options)


def _generated(options: ConstellationOptions, orbits: Orbits) -> list[SpotBeam]:
    assert options.beam_count
    radius_m = np.median(orbits.semi_major_axis_m)
    sine = earth.MEAN_RADIUS_M / radius_m * math.cos(math.radians(options.service_elevation_deg))
    *angles, width_deg = satellite_beams.ring_layout(
        options.beam_count, np.degrees(np.arcsin(sine))
    )
    width_deg = options.beamwidth_deg or min(max(round(width_deg, 2), 0.1), 180)
    journal.resolve("beamwidth_deg", width_deg)
    journal.warn(
        "beams-in-rings",
        "The beams were laid out in even rings, all alike. Real outer beams are often stronger, "
        "and they decide the result: {--beams} takes the real ones.",
    )
    return [
        SpotBeam(off_nadir_deg=tilt, azimuth_deg=turn % 360, beamwidth_deg=width_deg)
        for tilt, turn in zip(*angles, strict=True)
    ]


def _beams(rows: Sequence[SpotBeam], options: ConstellationOptions) -> SpotBeams:
    def column(name: str) -> Floats:
        values = [getattr(row, name) for row in rows]
        values = [getattr(options, name) if value is None else value for value in values]
        if None in values:
            raise InputError(
                "beam-value-missing",
                "Beam {number} has no {column}. Fill that column of {--beams}, or give {option}.",
                number=values.index(None) + 1,
                column=name,
                option=Keyword(name),
            )
        return np.array(values, float)

    full_dbw = column("eirp_dbw")
    mean_dbw = full_dbw if options.loading == "max" else column("mean_eirp_dbw")
    if (mean_dbw > full_dbw).any():
        raise InputError(
            "beam-mean-above-full",
            "Beam {number}: mean_eirp_dbw is above eirp_dbw. Exchange them.",
            number=(mean_dbw > full_dbw).argmax() + 1,
        )
    shapes = [
        (width, satellite_beams.peak_gain_dbi(width) if row.gain_dbi is None else row.gain_dbi)
        for row, width in zip(rows, column("beamwidth_deg"), strict=True)
    ]
    distinct, table_of = np.unique(shapes, axis=0, return_inverse=True)
    pattern = partial(satellite_beams.discrimination_db, options.beam_pattern)
    tables = [
        gain_table(partial(pattern, beamwidth_deg=w, peak_dbi=g, sidelobe_db=options.sidelobe_db))
        for w, g in distinct
    ]
    per_mhz = 1000 / options.reference_bandwidth_khz
    return SpotBeams(
        satellite_beams.beam_axes(column("off_nadir_deg"), column("azimuth_deg")),
        np.array(tables),
        table_of.ravel(),
        from_db(mean_dbw) * per_mhz,
        from_db(mean_dbw if options.loading == "mean" else full_dbw) * per_mhz,
    )


def check_polarization(
    stations: Sequence[LinkEnd], options: ConstellationOptions, downlink: Downlink
) -> None:
    """Say which advantage was taken, and where the polarisations do not show that it holds."""
    taken = [each for each in stations if downlink.advantage_db(each)]
    if unearned := [
        each.name
        for each in taken
        if downlink.advantage_db(each) > downlink.earned_advantage_db(each)
    ]:
        journal.warn(
            "polarization-advantage-unearned",
            "{stations}: {advantage_db:g} dB was taken for polarisation, as {--polarization-db} "
            "says. IS.1143 allows 3 dB, and only for a circular downlink into a linear antenna. "
            "To have that checked, give {--downlink-polarization} in its place.",
            stations=unearned,
            advantage_db=downlink.polarization_db,
        )
    elif taken:
        journal.note(
            "polarization-advantage-taken",
            "{stations}: taken as linearly polarised, with an advantage inside the 3 dB "
            "beamwidth. A polarization column says otherwise.",
            stations=[each.name for each in taken],
        )
    elif options.downlink_polarization is None and options.polarization_db is None:
        journal.note(
            "no-polarization-advantage",
            "No polarisation advantage was taken. {--downlink-polarization=circular} earns 3 dB "
            "in the main beam of a linear antenna.",
        )
