"""The budget of a satellite's carrier at an earth station, in a clear sky and in rain."""

from dataclasses import dataclass
from functools import cached_property

from geosharing.analysis.earth_stations.skyline import Sight
from geosharing.arrays import from_db, to_db
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.gases import slant_path_db
from geosharing.propagation.rain import SlantRain, opaque_sky_rise_k
from geosharing.systems.earth_stations import EarthStation


@dataclass(frozen=True, eq=False)
class Downlink:
    """Powers are those at the amplifier's input. Each I/N is linear, over the clear sky's noise."""

    station: EarthStation
    sight: Sight
    atmosphere: Atmosphere

    @property
    def free_space_db(self) -> float:
        return float(free_space_loss_db(self.sight.range_m, self.station.needed("frequency_mhz")))

    @cached_property
    def gas_db(self) -> float:
        if not self.atmosphere.gases:
            return 0.0
        frequency_mhz, sight = self.station.needed("frequency_mhz"), self.sight
        path = frequency_mhz, sight.apparent_deg, sight.altitude_m
        return float(slant_path_db(*path, vapour_g_m3=self.atmosphere.vapour_g_m3))

    @cached_property
    def carrier_dbw(self) -> float:
        """Shielding keeps out interference, and leaves the satellite in view."""
        station = self.station
        gain_db = station.serving.antenna.peak_dbi - station.feeder_loss_db
        loss_db = self.free_space_db + self.gas_db + self.sight.skyline_db
        return station.needed("satellite_eirp_dbw") - loss_db + gain_db

    @property
    def c_over_n_db(self) -> float:
        return self.carrier_dbw - self.station.noise_dbw

    def rain(self, skewed: bool) -> SlantRain | None:
        """None if the rain is not known."""
        station = self.station
        if station.rain_rate_mm_h is None or station.rain_height_km is None:
            return None
        return SlantRain(
            station.needed("frequency_mhz"),
            max(self.sight.elevation_deg, 0.0),
            station.polarization_tilt_deg(skewed),
            station.lat,
            station.rain_rate_mm_h,
            station.rain_height_km - self.sight.altitude_m / 1000,
        )

    @property
    def _opaque_rise(self) -> float:
        """The most that rain can add to the noise, as a share of it."""
        rise_k = opaque_sky_rise_k(self.gas_db) * float(from_db(-self.station.feeder_loss_db))
        return rise_k / self.station.system_temperature_k

    def noise_in_rain(self, rain_db: float) -> float:
        """Over that in a clear sky."""
        return 1 + self._opaque_rise * (1 - float(from_db(-rain_db)))

    def c_over_n_plus_i_db(self, i_over_n: float, rain_db: float = 0.0) -> float:
        """The interference comes by other paths, so the rain is not taken to fade it."""
        return self.c_over_n_db - rain_db - float(to_db(self.noise_in_rain(rain_db) + i_over_n))

    def rain_margin_db(self, i_over_n: float, required_db: float) -> float:
        """The fade at which `c_over_n_plus_i_db` is down to what is required."""
        spare, rise = from_db(self.c_over_n_db - required_db), self._opaque_rise
        return float(to_db((spare + rise) / (1 + rise + i_over_n)))

    def room_for_interference(self, required_db: float, rain_db: float) -> float:
        """The I/N at which it is down to that; negative if the link fails without any."""
        spare = float(from_db(self.c_over_n_db - rain_db - required_db))
        return spare - self.noise_in_rain(rain_db)
