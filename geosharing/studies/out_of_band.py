"""out-of-band: the attenuation that ITU-R M.1456, Annex 2, asks of a platform."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.link.budgets import limit_lines
from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.geometry.plane import disc
from geosharing.io import catalogue
from geosharing.messages.message import Message, phrase
from geosharing.options.common import TerrainOptions
from geosharing.options.out_of_band import ATTENUATIONS, VICTIMS, Options
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.result import Result
from geosharing.rules.applicable import warn_of_misfits
from geosharing.rules.limits import Limit
from geosharing.rules.out_of_band import out_of_band_attenuation_db, warn_of_out_of_band_gaps
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.platforms import read_platforms
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.terrain.shadow import Ground

# Annex 2: the limit, the victim, its angle of arrival, its gain there in dBi, its feeder loss in
# dB, its noise in dBW in the limit's bandwidth, and its I/N criterion in dB.
_VICTIMS = (
    ("m1456-oob-mss", phrase("mobile earth station"), 90, 15, 0.5, -167.8, -10),
    ("m1456-oob-fixed", phrase("fixed station, main beam"), 0, 33, 0, -139, -20),
    ("m1456-oob-fixed", phrase("fixed station, side lobe"), 25, 3.5, 0, -139, -20),
)


def run(options: Options) -> Result:
    environment = read_environment(TerrainOptions())
    platforms = read_platforms(options, environment)
    limits = {name: catalogue.limits()[name] for name, *_ in _VICTIMS}
    for limit in limits.values():
        warn_of_misfits(platforms, limit)
        warn_of_out_of_band_gaps(platforms, limit)
    rows = [
        _row(each, limit, environment.plain()) for each in platforms for limit in limits.values()
    ]
    rows.sort(key=lambda row: row["margin_db"])
    needs = layer(rows, ATTENUATIONS)
    first = rows[0]
    layers = {
        "attenuations": needs,
        "victims": _victims(limits),
        "budget": budget_layer(f"{first['station']}, {first['limit']}", first["budget"]),
    }
    summary = Message(
        "attenuation-needed",
        "{station} needs {needed_db:.1f} dB of out-of-band attenuation for {limit}, and has "
        "{attenuation_db:g} dB.",
        station=first["station"],
        needed_db=first["attenuation_needed_db"],
        limit=first["limit"],
        attenuation_db=first["attenuation_db"],
    )
    layers |= coverage_layers(platforms)
    return Result(layers, {}, [summary], not needs.compliant.all(), "attenuations")


def _row(platform: Platform, limit: Limit, ground: Ground) -> dict[str, Any]:
    """Eqs. (27) and (28), at the worst point."""
    radius_m = view_radius_m(platform.station, 0, ground.refraction)
    search = PlatformSearch(platform.plane, ground, [platform], radius_m)
    worst = search.worst_in(disc(radius_m), limit)
    site, has_db = (
        search.sites(np.array([worst.point]), limit),
        out_of_band_attenuation_db(platform, limit.protected_mhz),
    )
    reading = search.pfd_margin(limit).read(site)
    return {
        "station": platform.station.name,
        "limit": limit.name,
        "compliant": worst.margin_db >= 0,
        "attenuation_needed_db": max(0, has_db - worst.margin_db),
        "attenuation_db": has_db,
        "margin_db": worst.margin_db,
        "in_band_pfd_dbw_m2": reading.pfd_dbw_m2[0] + has_db,
        "limit_dbw_m2": reading.limit_dbw_m2[0],
        "arrival_angle_deg": reading.arrival_deg[0],
        "distance_km": abs(worst.point) / 1000,
        "budget": limit_lines(search.pfd_margin(limit), site),
        "geometry": shapely.points(*site.lonlat_deg)[0],
    }


def _victims(limits: dict[str, Limit]) -> pd.DataFrame:
    """The pfd that each of the Annex's victims could bear, beside the limit that was set."""
    rows = []
    for name, victim, angle_deg, gain_dbi, feeder_db, noise_dbw, criterion_db in _VICTIMS:
        protected = limits[name].protected_mhz
        assert protected
        aperture_db_m2 = gain_dbi + isotropic_area_db_m2(protected.centre_mhz)
        rows.append(
            {
                "limit": name,
                "victim": victim,
                "gain_dbi": gain_dbi,
                "noise_dbw": noise_dbw,
                "criterion_db": criterion_db,
                "bearable_dbw_m2": noise_dbw + criterion_db + feeder_db - aperture_db_m2,
                "limit_dbw_m2": float(limits[name].level_dbw_m2(angle_deg)),
            }
        )
    return layer(rows, VICTIMS)
