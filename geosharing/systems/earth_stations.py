"""An earth station that receives from a geostationary satellite."""

from pydantic import Field

from geosharing.geometry import gso
from geosharing.systems.ground_stations import GroundStation

_LINEAR_TILTS_DEG = {"horizontal": (0,), "vertical": (90,), "dual": (0, 90), "slant": (-45, 45)}


class EarthStation(GroundStation):
    """Each of these columns overrules, for one station, the study's option of the same meaning."""

    satellite_eirp_dbw: float | None = Field(None, ge=-50, le=100)
    rain_rate_mm_h: float | None = Field(None, ge=0, le=300)
    rain_height_km: float | None = Field(None, ge=0, le=8)

    @property
    def skew_deg(self) -> float:
        return gso.skew_deg(self.lon, self.lat, self.needed("satellite_lon_deg"))

    def polarization_tilt_deg(self, skewed: bool) -> float:
        """From the horizontal. Of two polarisations, the flatter, which rain fades more."""
        if self.polarization not in _LINEAR_TILTS_DEG:
            return 45.0
        turn_deg = self.skew_deg if skewed else 0.0
        return min(abs(tilt_deg - turn_deg) for tilt_deg in _LINEAR_TILTS_DEG[self.polarization])
