"""The air that a study's paths run through."""

from dataclasses import dataclass

from geosharing.propagation.refractivity_maps import RefractivityMaps

DEFAULT_DELTA_N = 45.0
DEFAULT_N0 = 325.0
DEFAULT_VAPOUR_G_M3 = 7.5  # at sea level, in the mean global atmosphere of ITU-R P.835


@dataclass(frozen=True)
class Atmosphere:
    """ΔN and N0 that are None come from the maps, or else are those of a temperate climate."""

    delta_n: float | None = None
    n0: float | None = None
    maps: RefractivityMaps | None = None
    gases: bool = True
    given_vapour_g_m3: float | None = None
    worst_month: bool = False  # time percentages are of the worst month, not of the year

    @property
    def vapour_g_m3(self) -> float:
        return DEFAULT_VAPOUR_G_M3 if self.given_vapour_g_m3 is None else self.given_vapour_g_m3

    def refractivity_at(self, lon_deg: float, lat_deg: float) -> tuple[float, float]:
        """The lapse rate ΔN per km, and the sea-level refractivity N0."""
        delta_n, n0 = self.maps.at(lon_deg, lat_deg) if self.maps else (DEFAULT_DELTA_N, DEFAULT_N0)
        return delta_n if self.delta_n is None else self.delta_n, n0 if self.n0 is None else self.n0
