"""space-science: a platform against science satellites in low orbit (ITU-R M.1456, Annex 3)."""

import math
from typing import Any

import shapely

from geosharing.analysis.link import totals
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.space_science import horizon_range_m, mean_loss_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import from_db, to_db
from geosharing.io import catalogue
from geosharing.messages.message import Message, phrase
from geosharing.options.space_science import ATTENUATIONS, Options
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.radio.spectrum import Band
from geosharing.result import Result
from geosharing.rules.applicable import warn_of_misfits
from geosharing.rules.out_of_band import out_of_band_attenuation_db, warn_of_out_of_band_gaps
from geosharing.studies.inputs.platforms import read_platforms
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform

_SPACE_LINK_DBW_MHZ, _EARTH_LINK_DBW_MHZ = -159.0, -155.0  # at the satellite's receiver


def run(options: Options) -> Result:
    platforms = read_platforms(options, Environment())  # no ground lies on these paths
    limit = catalogue.limits()["m1456-oob-fixed"]  # it protects the same band
    warn_of_misfits(platforms, limit)
    warn_of_out_of_band_gaps(platforms, limit)
    rows = [row for each in platforms for row in _rows(each, limit.protected_mhz, options)]
    first = min(rows, key=lambda row: row["margin_db"])
    needs = layer(rows, ATTENUATIONS)
    budget = budget_layer(
        phrase("{station}, {case}", station=first["station"], case=first["case"]),
        _lines(first, options),
    )
    summary = Message(
        "attenuation-needed-for-science",
        "{station} needs {needed_db:.1f} dB of out-of-band attenuation to protect science "
        "satellites, and has {attenuation_db:g} dB.",
        station=first["station"],
        needed_db=first["attenuation_needed_db"],
        attenuation_db=first["attenuation_db"],
    )
    layers = {"attenuations": needs, "budget": budget}
    return Result(layers, {}, [summary], not needs.compliant.all(), "attenuations")


def _eirp_dbw_mhz(platform: Platform) -> float:
    """The Annex takes the far side lobes of every beam as 0 dBi, out of band."""
    station = platform.station
    gain_dbi = platform.gain_dbi if station.pattern == "isotropic" else 0.0
    power_dbw = to_db(from_db(platform.power_dbw + gain_dbi).sum() * station.band.densest_share(1))
    return float(power_dbw) - station.feeder_loss_db


def _rows(platform: Platform, protected: Band | None, options: Options) -> list[dict[str, Any]]:
    station, has_db = platform.station, out_of_band_attenuation_db(platform, protected)
    eirp = _eirp_dbw_mhz(platform) if options.eirp_dbw_mhz is None else options.eirp_dbw_mhz
    altitudes_m = 1000 * options.satellite_altitude_km, 1000 * station.altitude_km
    range_m, many = horizon_range_m(*altitudes_m), options.platforms_in_view
    alone_db = float(free_space_loss_db(range_m, options.frequency_mhz))
    spread_db = mean_loss_db(*altitudes_m, options.frequency_mhz)
    rows = []
    for case, allowed, loss_db, count, distance_km in (
        (
            phrase("one platform, space-to-space link"),
            _SPACE_LINK_DBW_MHZ,
            alone_db,
            1,
            range_m / 1000,
        ),
        (
            phrase("all in view, space-to-space link"),
            _SPACE_LINK_DBW_MHZ,
            spread_db,
            many,
            math.nan,
        ),
        (
            phrase("all in view, Earth-to-space link"),
            _EARTH_LINK_DBW_MHZ,
            spread_db,
            many,
            math.nan,
        ),
    ):
        # Eqs. (29) and (31).
        threshold = allowed + loss_db - options.satellite_gain_dbi + options.polarization_db
        threshold -= 10 * math.log10(count)
        margin_db = threshold - eirp + has_db
        rows.append(
            {"station": station.name, "case": case, "compliant": margin_db >= 0, "count": count}
            | {"attenuation_needed_db": max(0, eirp - threshold), "attenuation_db": has_db}
            | {"margin_db": margin_db, "eirp_dbw_mhz": eirp, "threshold_dbw_mhz": threshold}
            | {"loss_db": loss_db, "distance_km": distance_km, "allowed": allowed}
            | {"geometry": shapely.Point(station.lon, station.lat)}
        )
    return rows


def _lines(row: dict[str, Any], options: Options) -> list[BudgetLine]:
    return [
        (phrase("e.i.r.p. density in band"), row["eirp_dbw_mhz"], "dB(W/MHz)"),
        (phrase("Out-of-band attenuation"), -row["attenuation_db"], "dB"),
        (phrase("Added by other sources"), 10 * math.log10(row["count"]), "dB"),
        (phrase("Free-space loss"), -row["loss_db"], "dB"),
        (phrase("Receiver's gain along the path"), options.satellite_gain_dbi, "dBi"),
        (phrase("Polarisation discrimination"), -options.polarization_db, "dB"),
        (totals.INTERFERENCE, row["allowed"] - row["margin_db"], "dB(W/MHz)"),
        (phrase("Limit"), row["allowed"], "dB(W/MHz)"),
        (totals.MARGIN, row["margin_db"], "dB"),
    ]
