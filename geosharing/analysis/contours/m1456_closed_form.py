"""The approximate coordination distances of ITU-R M.1456, Annex 1 §2. The Earth is flat."""

import math

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.arrays import Floats, to_db
from geosharing.radio import spot_beams
from geosharing.systems import layouts
from geosharing.systems.beam_plans import coverage_radius_m
from geosharing.systems.platforms import PEAK_PFD_BANDWIDTH_MHZ, Platform
from geosharing.systems.pointing import Pointing, Ray

_REFERENCE_ALTITUDE_KM = 22
_WIDEST_COVERAGE_KM, _WIDEST_FOR_DIRECTIONAL_KM = 132, 60


def coordination_distance_km(
    excess_db: Floats,
    altitude_km: float,
    coverage_km: float,
    beam_count: int,
    peak_gain_dbi: float,
    near_sidelobe_db: float,
) -> Floats:
    """Eqs. (17), (22) and (26), which differ only in the victim's gain.

    `excess_db` is I/N at the outermost beam's centre, with that gain, above the criterion.
    The printed (22) and (26) have broken brackets; these are those of (17).
    """
    theta_0 = math.atan(coverage_km / altitude_km)
    psi_2 = spot_beams.PLATEAU_END * math.radians(spot_beams.half_beamwidth_deg(peak_gain_dbi))
    edge = theta_0 + psi_2
    if edge >= math.pi / 2:
        return np.full(np.shape(excess_db), np.inf)
    spreading_db = 20 * math.log10(math.cos(edge) / math.cos(theta_0))
    y = (excess_db + near_sidelobe_db + spreading_db) / (60 + 20 * psi_2 * math.tan(edge))  # (15)
    # The text treats only the 60 dB/decade slope, which starts at y = 0.
    tilt = np.minimum(theta_0 + 10 ** np.maximum(y, 0) * psi_2, math.pi / 2)
    one_beam_km = altitude_km * np.tan(tilt)  # (16)
    floors = beam_count * 10 ** ((excess_db + spot_beams.FAR_SIDELOBE_DB) / 10)  # as in (11)
    weight = max(0, 1 - altitude_km / (158 * math.cos(theta_0)))
    return one_beam_km + weight * altitude_km * np.sqrt(np.maximum(floors - 1, 0))


def closed_form_km(platform: Platform, receiver: Receiver, azimuth_deg: Floats) -> Floats:
    """The distance on each azimuth from the nadir. Refuses what the formulas were not made for."""
    haps, victim = platform.station, receiver.station
    _check_range(platform, receiver)
    coverage_km = coverage_radius_m(haps) / 1000
    tilt_deg = math.degrees(math.atan(coverage_km / haps.altitude_km))
    gain_dbi = float(platform.gain_dbi.min())
    if haps.nadir_gain_dbi is not None:
        gain_dbi = float(
            layouts.tilted_gain_dbi(haps.nadir_gain_dbi, haps.beam_widening or 0, tilt_deg)
        )
    # Beams are in order of their tilt. In an isoflux layout all centres have the peak pfd.
    centre_dbw_m2 = (
        haps.peak_pfd_4khz_dbw_m2 or platform.pfd_at_aims_dbw_m2(PEAK_PFD_BANDWIDTH_MHZ)[-1]
    )
    whole_band_dbw_m2 = centre_dbw_m2 - to_db(haps.band.densest_share(PEAK_PFD_BANDWIDTH_MHZ))
    to_platform = Ray(azimuth_deg + 180, np.full(len(azimuth_deg), 90 - tilt_deg))
    aim = Pointing.of(victim, lambda: (haps.lon, haps.lat, 0.0), receiver.worst_case)
    victim_dbi = aim.gain_dbi(to_platform)  # (19)
    excess_db = (
        whole_band_dbw_m2 + to_db(receiver.couplings.max()) + victim_dbi - receiver.criterion_db
    )
    count = len(platform.beam_names)
    distance_km = coordination_distance_km(
        excess_db, haps.altitude_km, coverage_km, count, gain_dbi, haps.near_sidelobe_db
    )
    return np.where(np.isfinite(excess_db), distance_km, 0)


def _check_range(platform: Platform, receiver: Receiver) -> None:
    haps = platform.station
    if (
        not platform.generated
        or haps.pattern != "m1456"
        or len(platform.bands) > 1
        or haps.layout != "array"
    ):
        raise haps.refuse(
            "closed-form-layout",
            "the closed form is for a generated M.1456 layout on one channel; use "
            "{--method=explicit}",
        )
    if (receiver.station.satellite_lon_deg, receiver.station.platform_lon) != (None, None):
        raise receiver.station.refuse(
            "closed-form-pointing",
            "the closed form cannot point it at the sky; use {--method=explicit}",
        )
    directional = not receiver.station.antenna.omnidirectional
    widest_km = _WIDEST_FOR_DIRECTIONAL_KM if directional else _WIDEST_COVERAGE_KM
    # What limits the approximation is the tilt, which a lower platform reaches sooner.
    most_km = widest_km * min(1, haps.altitude_km / _REFERENCE_ALTITUDE_KM)
    if (coverage_km := coverage_radius_m(haps) / 1000) > most_km:
        if directional:
            raise haps.refuse(
                "closed-form-coverage-directional",
                "coverage_radius_km is {coverage_km:g}, and the closed form holds only up to "
                "{most_km:.0f} km with a directional victim; use {--method=explicit}",
                coverage_km=coverage_km,
                most_km=most_km,
            )
        raise haps.refuse(
            "closed-form-coverage",
            "coverage_radius_km is {coverage_km:g}, and the closed form holds only up to "
            "{most_km:.0f} km; use {--method=explicit}",
            coverage_km=coverage_km,
            most_km=most_km,
        )
