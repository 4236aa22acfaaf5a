"""A satellite link's row in `links`, with its verdict and its budget."""

import math
from typing import Any, NamedTuple

import shapely

from geosharing.analysis.earth_stations.downlink import Downlink
from geosharing.analysis.earth_stations.skyline import Sight
from geosharing.analysis.link import totals
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.arrays import to_db
from geosharing.messages.message import Message, phrase
from geosharing.options.layers.looks import VERDICT_VALUES
from geosharing.propagation.rain import SLANT_TIME_PERCENT, rain_percent_of_worst_month
from geosharing.studies.layers.link_interference import Heard


class Objective(NamedTuple):
    required_db: float | None
    outage_percent: float | None  # of the year; None if the rain is not known
    worst_month: bool
    skewed: bool

    def rain_db(self, link: Downlink) -> float:
        rain = link.rain(self.skewed)
        return float(rain.fade_db(self.outage_percent)) if rain and self.outage_percent else 0.0

    def room_in(self, link: Downlink) -> float | None:
        """The linear I/N that the link can bear."""
        if self.required_db is None:
            return None
        return link.room_for_interference(self.required_db, self.rain_db(link))

    def margin_db(self, link: Downlink, i_over_n: float) -> float:
        if self.required_db is None:
            return math.nan
        return link.c_over_n_plus_i_db(i_over_n, self.rain_db(link)) - self.required_db

    def availability_percent(self, outage_percent: float) -> float:
        """In the period that the user asked about, from an outage in the year."""
        if self.worst_month:
            return 100 - rain_percent_of_worst_month(outage_percent)
        return 100 - outage_percent


class JudgedLink(NamedTuple):
    """Checkpoints pickle it, so it holds no station."""

    row: dict[str, Any]
    sight: Sight
    heard: Heard
    skewed_margin_db: float  # if the polarisation that is given is the satellite's
    budget: list[BudgetLine]

    @property
    def order(self) -> tuple[int, bool, float]:
        """The worst comes first."""
        row = self.row
        figure_db = row["c_over_n_plus_i_db"] if math.isnan(row["margin_db"]) else row["margin_db"]
        return VERDICT_VALUES.index(row["verdict"]), row["clearance_deg"] >= 0, figure_db


def judged_link(link: Downlink, heard: Heard, objective: Objective) -> JudgedLink:
    station, sight = link.station, link.sight
    verdict, reason = _verdict(link, heard, objective)
    row = {
        "name": station.name,
        "verdict": verdict,
        "reason": reason,
        "compliant": verdict == "compliant",
        "margin_db": objective.margin_db(link, heard.i_over_n),
        "satellite_lon_deg": station.satellite_lon_deg,
        "azimuth_deg": sight.azimuth_deg,
        "elevation_deg": sight.elevation_deg,
        "horizon_deg": sight.horizon_deg,
        "horizon_km": sight.horizon_m / 1000,
        "clearance_deg": sight.clearance_deg,
        "skew_deg": station.skew_deg,
        "skyline_loss_db": sight.skyline_db,
        "gas_db": link.gas_db,
        "carrier_dbw": link.carrier_dbw,
        "noise_dbw": station.noise_dbw,
        "c_over_n_db": link.c_over_n_db,
        "i_over_n_db": float(to_db(heard.i_over_n)),
        "c_over_n_plus_i_db": link.c_over_n_plus_i_db(heard.i_over_n),
        "blocking_margin_db": heard.blocking_margin_db,
        "main_offenders": heard.main_offenders,
        "beyond_rain_model": False,
        "geometry": shapely.Point(station.lon, station.lat),
    } | _rain_columns(link, heard, objective)
    skewed_db = objective._replace(skewed=True).margin_db(link, heard.i_over_n)
    return JudgedLink(row, sight, heard, skewed_db, _budget(link, row, objective))


def _verdict(link: Downlink, heard: Heard, objective: Objective) -> tuple[str, Message | str]:
    """And the first thing that stands in the link's way."""
    if link.sight.clearance_deg < 0:
        return "exceeded", phrase("the satellite is hidden")
    if heard.blocking_margin_db < 0:
        return "exceeded", phrase("the front end is blocked")
    if objective.required_db is None:
        return "incomplete", phrase("the C/(N+I) required is not given")
    if link.c_over_n_db < objective.required_db:
        return "exceeded", phrase("the carrier is too weak")
    if objective.margin_db(link, heard.least) < 0:
        holds_when_dry = link.c_over_n_plus_i_db(heard.least) >= objective.required_db
        if holds_when_dry and objective.margin_db(link, 0.0) < 0:
            return "exceeded", phrase("rain")
        return "exceeded", phrase("interference from {transmitter}", transmitter=heard.strongest)
    if objective.margin_db(link, heard.most) < 0:
        return "incomplete", phrase("interference that cannot be ruled out")
    if link.sight.spare_m < 0:
        return "incomplete", phrase("the terrain ends too near")
    return "compliant", ""


def _rain_columns(link: Downlink, heard: Heard, objective: Objective) -> dict[str, Any]:
    if (rain := link.rain(objective.skewed)) is None:
        return {}
    rain_db = objective.rain_db(link)
    columns = {
        "rain_rate_mm_h": link.station.rain_rate_mm_h,
        "rain_height_km": link.station.rain_height_km,
        "rain_db": rain_db,
        "noise_rise_db": float(to_db(link.noise_in_rain(rain_db))),
        "c_over_n_plus_i_in_rain_db": link.c_over_n_plus_i_db(heard.i_over_n, rain_db),
    }
    if link.sight.clearance_deg < 0 or heard.blocking_margin_db < 0:
        return columns | {"availability_percent": 0.0}
    if objective.required_db is None:
        return columns
    if (margin_db := link.rain_margin_db(heard.i_over_n, objective.required_db)) < 0:
        return columns | {"availability_percent": 0.0}
    columns["rain_margin_db"] = margin_db
    if not rain.reference_db:
        return columns | {"availability_percent": 100.0}
    outage_percent, (least, most) = rain.exceeded_percent(margin_db), SLANT_TIME_PERCENT
    return columns | {
        "availability_percent": objective.availability_percent(outage_percent),
        "beyond_rain_model": not least < outage_percent <= most,
    }


def _budget(link: Downlink, row: dict[str, Any], objective: Objective) -> list[BudgetLine]:
    station, clear_db = link.station, row["c_over_n_plus_i_db"]
    lines: list[BudgetLine] = [
        (phrase("Satellite's e.i.r.p."), station.needed("satellite_eirp_dbw"), "dBW"),
        (phrase("Free-space loss"), -link.free_space_db, "dB"),
        (phrase("Gases"), -link.gas_db, "dB"),
        (phrase("Loss at the skyline"), -link.sight.skyline_db, "dB"),
        (phrase("Receiver's gain along the path"), station.serving.antenna.peak_dbi, "dBi"),
        (phrase("Receiver's feeder loss"), -station.feeder_loss_db, "dB"),
        (Message("total-carrier", "Carrier", "label"), link.carrier_dbw, "dBW"),
        (phrase("Noise"), station.noise_dbw, "dBW"),
        (Message("total-c-over-n", "C/N in a clear sky", "label"), link.c_over_n_db, "dB"),
        (phrase("Loss to interference"), clear_db - link.c_over_n_db, "dB"),
        (Message("total-clear-sky", "C/(N+I) in a clear sky", "label"), clear_db, "dB"),
    ]
    if "rain_db" in row:
        rain_db, faded_db = row["rain_db"], row["c_over_n_plus_i_in_rain_db"]
        lines += [
            (phrase("Rain fade"), -rain_db, "dB"),
            (phrase("Loss to the rain's noise"), faded_db + rain_db - clear_db, "dB"),
            (Message("total-in-rain", "C/(N+I) in rain", "label"), faded_db, "dB"),
        ]
    if objective.required_db is not None:
        lines += [
            (phrase("C/(N+I) required"), objective.required_db, "dB"),
            (totals.MARGIN, row["margin_db"], "dB"),
        ]
    return lines
