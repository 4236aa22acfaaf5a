"""The delta-Bullington diffraction loss (§4.2)."""

import math

from geosharing.propagation.clear_air.conditions import Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.propagation.clear_air.profile import Path, bullington_nu, clear_nu
from geosharing.propagation.knife_edge import knife_edge_loss_db
from geosharing.runtime.inner_kernels import inner_kernel, log10

# Relative permittivity, and conductivity in S/m.
_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)


@inner_kernel
def delta_bullington_db(
    points: Records, n: int, path: Path, nu: float, a: float, radio: Radio
) -> tuple[float, float]:
    """§4.2.3: Ld on an Earth of radius `a`, and the spherical-Earth loss Ldsph within it."""
    d, ht, hr = path.d, path.hts - path.hstd, path.hrs - path.hsrd
    actual = _bullington_db(nu, d)
    spherical = _spherical_earth_db(d, ht, hr, a, path.omega, radio)
    if spherical <= 0:
        return actual, spherical
    smooth = _bullington_db(_smooth_nu(points, n, ht, hr, 500 / a, radio.wavelength_m), d)
    return actual + max(spherical - smooth, 0.0), spherical


@inner_kernel
def _bullington_db(nu: float, d: float) -> float:
    """§4.2.1: Lbull."""
    edge_db = knife_edge_loss_db(nu)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * d)


@inner_kernel
def _smooth_nu(
    points: Records, n: int, ht: float, hr: float, bulge: float, wavelength_m: float
) -> float:
    """ν of the Bullington point when every point of the profile is at height 0."""
    d = points[n].x
    tx_rise = rx_rise = -math.inf
    # Each slope has one peak, at the smooth Earth's horizon: try the points on either side.
    i = _point_before(points, n, math.sqrt(ht / bulge))
    j = _point_before(points, n, d - math.sqrt(hr / bulge))
    for side in range(2):
        x = points[min(i + side, n - 1)].x
        tx_rise = max(tx_rise, _above_ray_m(x, d, ht, hr, bulge) / x)
        x = points[min(j + side, n - 1)].x
        rx_rise = max(rx_rise, _above_ray_m(x, d, ht, hr, bulge) / (d - x))
    if tx_rise > 0:
        return bullington_nu(tx_rise, rx_rise, d, wavelength_m)
    low, high = 1, n - 1
    while True:  # ν has one peak too
        middle = (low + high) // 2
        x, x_next = points[middle].x, points[middle + 1].x
        here = _above_ray_m(x, d, ht, hr, bulge) ** 2 / (x * (d - x))
        if low == high:
            return clear_nu(here, d, wavelength_m)
        if _above_ray_m(x_next, d, ht, hr, bulge) ** 2 < here * x_next * (d - x_next):
            low = middle + 1
        else:
            high = middle


@inner_kernel
def _above_ray_m(x: float, d: float, ht: float, hr: float, bulge: float) -> float:
    return bulge * x * (d - x) - ht - (hr - ht) / d * x


@inner_kernel
def _point_before(points: Records, n: int, x: float) -> int:
    """The last inner point not beyond `x`, or else the first."""
    i = min(max(int(x / points[n].x * n), 1), n - 1)
    while i > 1 and points[i].x > x:
        i -= 1
    while i < n - 1 and points[i + 1].x <= x:
        i += 1
    return i


@inner_kernel
def _spherical_earth_db(
    d: float, ht: float, hr: float, a: float, omega: float, radio: Radio
) -> float:
    """§4.2.2: Ldsph."""
    grazing_a = 500 * (d / (math.sqrt(ht) + math.sqrt(hr))) ** 2  # aem
    if grazing_a >= a:  # that is, d ≥ dlos
        return _first_term_db(d, ht, hr, a, omega, radio)
    c, m = (ht - hr) / (ht + hr), 250 * d * d / (a * (ht + hr))
    angle = math.acos(1.5 * c * math.sqrt(3 * m / (m + 1) ** 3))
    b = 2 * math.sqrt((m + 1) / (3 * m)) * math.cos((math.pi + angle) / 3)
    dse1 = d / 2 * (1 + b)
    hse = -_above_ray_m(dse1, d, ht, hr, 500 / a)
    hreq = 17.456 * math.sqrt(dse1 * (d - dse1) * radio.wavelength_m / d)
    if hse > hreq:
        return 0.0
    return (1 - hse / hreq) * max(_first_term_db(d, ht, hr, grazing_a, omega, radio), 0.0)


@inner_kernel
def _first_term_db(d: float, ht: float, hr: float, a: float, omega: float, radio: Radio) -> float:
    """§4.2.2.1: Ldft, over land and sea in their proportions."""
    f, total_db = radio.f, 0.0
    root = (a * f) ** (-1 / 3)  # every cube root of the section follows from this one
    for share, (permittivity, conductivity) in ((1 - omega, _LAND), (omega, _SEA)):
        if share < 1e-12:
            continue
        loss_term = (18 * conductivity / f) ** 2
        k2 = (0.036 * root) ** 2 / math.sqrt((permittivity - 1) ** 2 + loss_term)
        if radio.vertical:
            k2 *= permittivity**2 + loss_term
        beta = (1 + 1.6 * k2 + 0.67 * k2**2) / (1 + 4.5 * k2 + 1.53 * k2**2)
        x, b_per_m = 21.88 * beta * f * root**2 * d, 0.9575 * beta**2 * f * root
        if x >= 1.6:
            gain_db = 11 + 10 * log10(x) - 17.6 * x
        else:
            gain_db = -20 * log10(x) - 5.6488 * x**1.425
        least_db = 2 + 10 * log10(k2)
        for height in (ht, hr):
            gain_db += max(_height_gain_db(b_per_m * height), least_db)
        total_db -= share * gain_db
    return total_db


@inner_kernel
def _height_gain_db(b: float) -> float:
    if b > 2:
        return 17.6 * math.sqrt(b - 1.1) - 5 * log10(b - 1.1) - 8
    return 20 * log10(b + 0.1 * b**3)
