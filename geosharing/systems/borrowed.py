"""What a station has from its preset, and not from its own row."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from geosharing.runtime import journal

_SAME_BAND_RATIO = 1.2  # 1.6 dB in a dish's gain; 4200 MHz still counts with 3500
_FOR_ONE_BAND = {
    "bandwidth_mhz",
    "power_dbw",
    "peak_pfd_4khz_dbw_m2",
    "gain_dbi",
    "nadir_gain_dbi",
    "edge_gain_dbi",
    "diameter_m",
    "noise_figure_db",
    "noise_temperature_k",
    "antenna_temperature_k",
    "lnb_temperature_k",
    "criterion_db",
}


@dataclass(frozen=True)
class Borrowed:
    preset: str = ""
    typical: Mapping[str, Any] = field(default_factory=dict, hash=False)  # the whole preset
    columns: frozenset[str] = frozenset()  # those that the station took from it

    def typical_number(self, column: str) -> float | None:
        try:
            return float(self.typical[column])
        except (KeyError, TypeError, ValueError):
            return None

    def for_another_band(self, frequency_mhz: float | None) -> frozenset[str]:
        """The columns taken that do not hold at this frequency."""
        typical_mhz = self.typical_number("frequency_mhz")
        if not (frequency_mhz and typical_mhz):
            return frozenset()
        is_near = 1 / _SAME_BAND_RATIO <= frequency_mhz / typical_mhz <= _SAME_BAND_RATIO
        return frozenset() if is_near else self.columns & _FOR_ONE_BAND

    def warn_if_tuned_away(self, station: str, frequency_mhz: float | None) -> None:
        """For a typical station, which takes the frequency of those that it is set against."""
        if columns := self.for_another_band(frequency_mhz):
            journal.warn(
                "preset-tuned-away",
                "{station} was tuned far from the {frequency_mhz:g} MHz of its preset, and kept "
                "the preset's {columns:20}. Give a station for the band in use.",
                station=station,
                frequency_mhz=self.typical_number("frequency_mhz"),
                columns=sorted(columns),
            )
