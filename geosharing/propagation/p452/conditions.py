"""What all the paths of one calculation share: the signal and the atmosphere."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geosharing.errors import InputError
from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.propagation.atmosphere import DEFAULT_DELTA_N, DEFAULT_N0, DEFAULT_VAPOUR_G_M3
from geosharing.propagation.gases import specific_attenuation_db_km

LEAST_PERCENT = 0.001  # of the year
_RANGES = {
    "frequency_mhz": (100, 50_000),
    "time_percent": (LEAST_PERCENT, 50),
    "delta_n": (0, 150),
    "n0": (200, 500),
    "pressure_hpa": (300, 1100),
    "temperature_c": (-90, 60),
    "water_vapour_g_m3": (0, 30),
}
_MORE_AT_SEA_G_M3 = 2.5  # §4.1: ρ = 7.5 + 2.5ω
_SCATTER_VAPOUR_G_M3 = 3.0  # §4.3


def check_range(name: str, value: float, least: float, most: float) -> None:
    try:
        if least <= value <= most:
            return
    except (TypeError, ValueError):
        raise InputError(
            "p452-not-a-number",
            "P.452-18: {name} must be one number, not {value}.",
            name=name,
            value=repr(value),
        ) from None
    raise InputError(
        "p452-out-of-range",
        "P.452-18 needs {name} from {least:g} to {most:g}, but it is {value:g}.",
        name=name,
        least=least,
        most=most,
        value=value,
    )


class Radio(NamedTuple):
    """Conditions as the kernels take them."""

    f: float
    cube_root_f: float
    p: float
    worst_month: bool  # p is of the worst month, and each path has its own annual percentage
    below_median: bool  # the annual percentage may be under 50, which needs the Earth of β0
    wavelength_m: float
    vertical: bool
    n0: float
    ae: float  # the median effective Earth radius
    a_beta: float  # that exceeded for β0 % of the time
    gas_db_km: tuple[float, ...]  # a polynomial in the sea fraction ω, highest power first
    scatter_gas_db_km: float


@dataclass(frozen=True)
class Conditions:
    """The loss that comes out is not exceeded for `time_percent` of an average year.

    With `worst_month` the percentage is of the worst month. The water vapour is that over land.
    """

    frequency_mhz: float
    time_percent: float
    polarization: str = "vertical"
    delta_n: float = DEFAULT_DELTA_N
    n0: float = DEFAULT_N0
    pressure_hpa: float = 1013.25
    temperature_c: float = 15.0
    gases: bool = True
    water_vapour_g_m3: float = DEFAULT_VAPOUR_G_M3
    worst_month: bool = False

    def __post_init__(self) -> None:
        for name, limits in _RANGES.items():
            check_range(name, getattr(self, name), *limits)
        if self.polarization not in ("horizontal", "vertical"):
            raise InputError(
                "p452-polarization-unknown",
                "The polarization must be 'horizontal' or 'vertical', not {polarization!r}.",
                polarization=self.polarization,
            )

    @property
    def earth_radius_km(self) -> float:
        """The median effective radius, eqs. (5) and (6a)."""
        return MEAN_RADIUS_M / 1000 * 157 / (157 - float(self.delta_n))

    @cached_property
    def radio(self) -> Radio:
        f = float(self.frequency_mhz) / 1000
        omega = np.linspace(0, 1, 5)  # a quartic through these is true to 10⁻⁹ dB/km
        # Drier air has less in every term. More humid air adds nothing to the method's own
        # figures for the sea and for troposcatter.
        land_g_m3 = float(self.water_vapour_g_m3)
        more_at_sea_g_m3 = _MORE_AT_SEA_G_M3 * min(land_g_m3 / DEFAULT_VAPOUR_G_M3, 1)
        vapour_g_m3 = np.append(
            land_g_m3 + more_at_sea_g_m3 * omega, min(land_g_m3, _SCATTER_VAPOUR_G_M3)
        )
        db_km = self.gases * specific_attenuation_db_km(
            self.frequency_mhz, self.pressure_hpa, self.temperature_c, vapour_g_m3
        )
        return Radio(
            f=f,
            cube_root_f=f ** (1 / 3),
            p=float(self.time_percent),
            worst_month=bool(self.worst_month),
            below_median=bool(self.worst_month or self.time_percent < 50),
            wavelength_m=0.2998 / f,
            vertical=self.polarization == "vertical",
            n0=float(self.n0),
            ae=self.earth_radius_km,
            a_beta=3 * MEAN_RADIUS_M / 1000,
            gas_db_km=tuple(np.polyfit(omega, db_km[:-1], 4).tolist()),
            scatter_gas_db_km=float(db_km[-1]),
        )
