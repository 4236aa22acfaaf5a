"""The loss by each mechanism (§4.1, §4.3, §4.4), and the overall prediction."""

import math
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.propagation.clear_air.conditions import Radio
from geosharing.propagation.clear_air.diffraction import delta_bullington_db
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.profile import Path
from geosharing.propagation.worst_month import annual_percent
from geosharing.runtime.inner_kernels import inner_kernel, log10
from geosharing.terrain.zones import SEA

_LN10 = math.log(10)
_CLEAR_OF_CLUTTER_M = 10.0


class Losses(NamedTuple):
    """In dB, but for the annual percentages p and β0."""

    p: float
    beta0: float
    lbfsg: float
    lb0p: float
    lb0b: float
    ldsph: float
    ld50: float
    ldp: float
    lbs: float  # without the coupling loss Lc, which needs the antennas' gains
    lba: float
    lbam: float
    floor: float


def overall_loss_db(lbs: Values, lbam: Values, floor_db: Values) -> Floats:
    """Lb = −5 log(10^(−0.2 Lbs) + 10^(−0.2 Lbam)), in a form that cannot underflow."""
    both_db = 5 / _LN10 * np.log1p(np.exp(-0.2 * _LN10 * np.abs(lbs - lbam)))
    return np.maximum(np.minimum(lbs, lbam) - both_db, floor_db)


@inner_kernel
def predict(points: Records, n: int, path: Path, latitude_deg: float, radio: Radio) -> Losses:
    f, d, variant = radio.f, path.d, radio.variant
    p = annual_percent(radio.p, path.omega, latitude_deg) if radio.worst_month else radio.p
    tau = 1 - math.exp(-4.12e-4 * path.dlm**2.41)
    log_beta0 = _log_beta0(abs(latitude_deg), path.dtm, tau)
    beta0, log_p50 = math.exp(_LN10 * log_beta0), log10(p / 50)
    gas_db_km = 0.0
    for coefficient in variant.gas_db_km:
        gas_db_km = gas_db_km * path.omega + coefficient

    slant_km = math.sqrt(d * d + ((path.hts - path.hrs) / 1000) ** 2)
    lbfsg = 92.4 + 20 * log10(f * slant_km) + gas_db_km * slant_km
    focusing_db = 2.6 * (1 - math.exp(-0.1 * (path.dlt + path.dlr)))
    lb0p, lb0b = lbfsg + focusing_db * log_p50, lbfsg + focusing_db * (log_beta0 - log10(50.0))

    ld50, ldsph = delta_bullington_db(points, n, path, path.nu, radio.ae, radio)
    fi = inverse_normal(p / 100) / inverse_normal(beta0 / 100) if p > beta0 else 1.0
    ldp = ld50
    if p < 50:  # §4.2.4
        ld_beta, _ = delta_bullington_db(points, n, path, path.nu_beta, radio.a_beta, radio)
        ldp += fi * (ld_beta - ld50)

    lbs = troposcatter_db(d, path.theta, log_p50, radio)
    in_duct_db = _duct_path_db(path, p, log_beta0, tau, radio)
    lba = _duct_coupling_db(path, radio) + in_duct_db + gas_db_km * d

    lminb0p = lb0p + (1 - path.omega) * ldp
    if p >= beta0:
        lminb0p = lbfsg + ld50 + (lb0b + (1 - path.omega) * ldp - lbfsg - ld50) * fi
    # P.1812-8, eq. (57), has θ − Θ in the place of Stim − Str.
    obstruction = path.theta - 0.3 if variant.blends_by_angle else path.obstruction
    lbam = blend_db(d, obstruction, lb0p, ldp, lba, lminb0p)
    floor = lb0p if variant.floored else 0.0
    if d < variant.short_path_km:
        floor = lbfsg
    return Losses(p, beta0, lbfsg, lb0p, lb0b, ldsph, ld50, ldp, lbs, lba, lbam, floor)


@inner_kernel
def location_loss_db(height_m: float, clutter_m: float, zone: int, radio: Radio) -> float:
    """What P.1812-8 (§4.7, §4.9) adds for a receiver: less above the clutter, and none at sea."""
    if radio.variant.location_everywhere:
        return radio.variant.location_db
    u = min(max(1 - (height_m - clutter_m) / _CLEAR_OF_CLUTTER_M, 0.0), 1.0)
    return 0.0 if zone == SEA else u * radio.variant.location_db


@inner_kernel
def _log_beta0(latitude_deg: float, dtm: float, tau: float) -> float:
    """Eqs. (2)-(4): how often the lapse rate exceeds 100 N-units/km, as log(per cent)."""
    terms = math.exp(-_LN10 * dtm / (16 - 6.6 * tau)) + math.exp(-_LN10 * 5 * (0.496 + 0.354 * tau))
    log_mu1 = min(0.2 * log10(terms), 0.0)
    if latitude_deg <= 70:
        return 1.67 - 0.015 * latitude_deg + log_mu1 * (1 - 0.935 + 0.0176 * latitude_deg)
    return log10(4.17) + log_mu1 * 1.3


@inner_kernel
def inverse_normal(probability: float) -> float:
    """Attachment 3's approximation, for probabilities up to 0.5."""
    t = math.sqrt(-2 * math.log(probability))
    above = (0.010328 * t + 0.802853) * t + 2.515516698
    return above / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1) - t


@inner_kernel
def troposcatter_db(d: float, theta: float, log_p50: float, radio: Radio) -> float:
    """§4.3: Lbs less Lc."""
    log_f, variant = log10(radio.f), radio.variant
    lf = 25 * log_f - 2.5 * (log_f - log10(2.0)) ** 2
    median_db = variant.scatter_db + lf + 20 * log10(d) + 0.573 * theta - 0.15 * radio.n0
    return median_db + variant.scatter_gas_db_km * d - variant.scatter_time_db * abs(log_p50) ** 0.7


@inner_kernel
def _duct_coupling_db(path: Path, radio: Radio) -> float:
    """§4.4: Af, the fixed loss between the antennas and the anomalous layer."""
    f = radio.f
    loss_db = 102.45 + 20 * log10(f * (path.dlt + path.dlr))
    if f < 0.5:
        loss_db += 45.375 - 137.0 * f + 92.5 * f * f
    for theta, horizon_km, coast_km, altitude_m in (
        (path.theta_t, path.dlt, path.dct, path.hts),
        (path.theta_r, path.dlr, path.dcr, path.hrs),
    ):
        shielding = theta - 0.1 * horizon_km
        if shielding > 0:
            loss_db += 20 * log10(1 + 0.361 * shielding * math.sqrt(f * horizon_km))
            loss_db += 0.264 * shielding * radio.cube_root_f
        if path.omega >= 0.75 and coast_km <= min(horizon_km, 5.0):
            loss_db -= 3 * math.exp(-0.25 * coast_km**2) * (1 + math.tanh(0.07 * (50 - altitude_m)))
    return loss_db


@inner_kernel
def _duct_path_db(path: Path, p: float, log_beta0: float, tau: float, radio: Radio) -> float:
    """§4.4: Ad(p), the loss within the layer."""
    d, ae = path.d, radio.ae
    theta = 1000 * d / ae + min(path.theta_t, 0.1 * path.dlt) + min(path.theta_r, 0.1 * path.dlr)
    ln_d = math.log(d)
    alpha = max(-0.6 - 3.5e-9 * math.exp(3.1 * ln_d) * tau, -3.4)
    spread = 500 / ae * (d / (math.sqrt(path.hte) + math.sqrt(path.hre))) ** 2
    log_beta = log_beta0 + min(alpha * log10(spread), 0.0)  # μ2
    if path.hm > 10:  # μ3
        between_km = min(d - path.dlt - path.dlr, 40.0)
        log_beta -= 4.6e-5 * (path.hm - 10) * (43 + 6 * between_km) / _LN10
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * math.exp(1.13 * ln_d)
    gamma = 1.076 * math.exp(-decay - 1.012 * math.log(2.0058 - log_beta))
    log_ratio = log10(p) - log_beta
    time_db = -12 + (1.2 + 3.7e-3 * d) * log_ratio + 12 * math.exp(_LN10 * gamma * log_ratio)
    return 5e-5 * ae * radio.cube_root_f * theta + time_db


@inner_kernel
def blend_db(
    d: float, obstruction: float, lb0p: float, ldp: float, lba: float, lminb0p: float
) -> float:
    """The overall prediction's Lbam: line of sight, diffraction and ducting together."""
    fj = _fading_out(3 * 0.8 * obstruction / 0.3)
    fk = _fading_out(3 * 0.5 * (d - 20) / 20)
    lminbap = max(lba, lb0p) + 2.5 * math.log(1 + math.exp(-abs(lba - lb0p) / 2.5))
    lbda = lb0p + ldp
    if lminbap <= lbda:
        lbda = lminbap + (lbda - lminbap) * fk
    return lbda + (lminb0p - lbda) * fj


@inner_kernel
def _fading_out(x: float) -> float:
    """1 − (1 + tanh x)/2."""
    return 1 / (1 + math.exp(min(2 * x, 200.0)))
