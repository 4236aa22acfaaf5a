"""What is P.452-18's own in the clear-air method: its range, gases and coupling loss."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.propagation.atmosphere import DEFAULT_VAPOUR_G_M3
from geosharing.propagation.clear_air import conditions
from geosharing.propagation.clear_air.conditions import Variant
from geosharing.propagation.clear_air.mechanisms import overall_loss_db
from geosharing.propagation.gases import specific_attenuation_db_km
from geosharing.propagation.model import Losses

_MORE_AT_SEA_G_M3 = 2.5  # §4.1: ρ = 7.5 + 2.5ω
_SCATTER_VAPOUR_G_M3 = 3.0  # §4.3


def _coupling_loss_db(total_gain_dbi: Values) -> Floats:
    """§4.3: the aperture-to-medium loss Lc, from the sum of both gains towards the horizons."""
    return 0.051 * np.exp(0.055 * total_gain_dbi)


@lru_cache(maxsize=10_000)  # every receiver of a study asks for every frequency
def _gases_db_km(
    gases: bool, frequency_mhz: float, pressure_hpa: float, temperature_c: float, land_g_m3: float
) -> tuple[tuple[float, ...], float]:
    """A polynomial in the sea fraction ω, and the figure for troposcatter."""
    omega = np.linspace(0, 1, 5)  # a quartic through these is true to 10⁻⁹ dB/km
    # Drier air has less in every term. More humid air adds nothing to the method's own
    # figures for the sea and for troposcatter.
    more_at_sea_g_m3 = _MORE_AT_SEA_G_M3 * min(land_g_m3 / DEFAULT_VAPOUR_G_M3, 1)
    vapour_g_m3 = np.append(
        land_g_m3 + more_at_sea_g_m3 * omega, min(land_g_m3, _SCATTER_VAPOUR_G_M3)
    )
    db_km = gases * specific_attenuation_db_km(
        frequency_mhz, pressure_hpa, temperature_c, vapour_g_m3
    )
    return tuple(np.polyfit(omega, db_km[:-1], 4).tolist()), float(db_km[-1])


@dataclass(frozen=True)
class P452Losses(Losses):
    """`basic_db` holds line of sight, diffraction and ducting. Refraction is the median."""

    scatter_db: Floats  # troposcatter, before its coupling loss
    floor_db: Floats  # free space on a very short path, else 0

    def loss_db(self, total_gain_dbi: Values = 0.0) -> Floats:
        coupling_db = _coupling_loss_db(np.asarray(total_gain_dbi, np.float32))
        return overall_loss_db(self.scatter_db + coupling_db, self.basic_db, self.floor_db)


@dataclass(frozen=True)
class Conditions(conditions.Conditions):
    """The water vapour is that over land."""

    title = "P.452-18"
    frequency_range_mhz = (100.0, 50_000.0)
    time_range_percent = (0.001, 50.0)
    longest_path_km = 10_000.0

    pressure_hpa: float = 1013.25
    temperature_c: float = 15.0
    gases: bool = True
    water_vapour_g_m3: float = DEFAULT_VAPOUR_G_M3

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check("pressure_hpa", self.pressure_hpa, 300, 1100)
        self.check("temperature_c", self.temperature_c, -90, 60)
        self.check("water_vapour_g_m3", self.water_vapour_g_m3, 0, 30)

    def variant(self) -> Variant:
        air = self.frequency_mhz, self.pressure_hpa, self.temperature_c, self.water_vapour_g_m3
        gas_db_km, scatter_gas_db_km = _gases_db_km(bool(self.gases), *map(float, air))
        return Variant(
            clutter_free_km=0.05,
            scatter_db=190.0,
            scatter_time_db=10.1,
            blends_by_angle=False,
            floored=False,
            short_path_km=0.3 + 1e-6,  # rounding must not decide at 300 m
            gas_db_km=gas_db_km,
            scatter_gas_db_km=scatter_gas_db_km,
        )

    def losses(self, table: Floats) -> P452Losses:
        return P452Losses(*table)

    def coupling_loss_db(self, total_gain_dbi: float) -> float:
        return float(_coupling_loss_db(total_gain_dbi))
