"""What every station has, and platforms and their beams, as users describe them."""

from functools import cached_property
from typing import Literal

from pydantic import Field, PrivateAttr

from geosharing.radio.offset_tables import OffsetTable
from geosharing.radio.spectrum import Band
from geosharing.systems.borrowed import Borrowed
from geosharing.systems.cells import (
    Frequencies,
    Frequency,
    Gain,
    Isolation,
    Points,
    Polarization,
    Power,
    offset_table,
)
from geosharing.systems.rows import Adjustable


class Station(Adjustable):
    preset: str | None = None
    administration: str | None = None
    frequency_mhz: Frequency = None
    bandwidth_mhz: float | None = Field(None, gt=0, le=10_000)
    power_dbw: Power = None
    gain_dbi: Gain = None
    feeder_loss_db: float = Field(0, ge=0, le=100)
    polarization: Polarization = "vertical"
    aclr_db: Isolation = None
    emission_mask: Points | None = None
    _borrowed: Borrowed = PrivateAttr(default_factory=Borrowed)  # set by the reader

    @cached_property
    def borrowed(self) -> Borrowed:
        return self._borrowed

    @property
    def mask(self) -> OffsetTable | None:
        """What is known of its emissions outside its channel."""
        return offset_table(self.emission_mask, self.aclr_db)

    @property
    def path_polarization(self) -> str:
        """P.452 knows two. The others hold a vertical part, which carries better."""
        return "horizontal" if self.polarization == "horizontal" else "vertical"

    @property
    def band(self) -> Band:
        return Band.around(self.needed("frequency_mhz"), self.needed("bandwidth_mhz"))


class Haps(Station):
    """A high-altitude platform, placed by its nadir."""

    alternatives = (
        ({"power_dbw"}, {"peak_pfd_4khz_dbw_m2"}),
        ({"gain_dbi"}, {"nadir_gain_dbi", "beam_widening", "edge_gain_dbi"}),
        ({"beam_widening"}, {"edge_gain_dbi"}),
        ({"coverage_radius_km"}, {"min_elevation_deg"}),
        ({"aclr_db"}, {"emission_mask"}),
    )

    pattern: Literal["m1456", "s672", "isotropic"] = "m1456"
    layout: Literal["array", "equal-footprint"] = "array"
    altitude_km: float = Field(ge=10, le=100)
    coverage_radius_km: float | None = Field(None, ge=0, le=1000)
    min_elevation_deg: float | None = Field(None, ge=1, le=89)
    frequency_reuse: int = Field(1, ge=1, le=7)
    channels_mhz: Frequencies | None = None  # by colour
    beam_count: int | None = Field(None, ge=1, le=100_000)
    near_sidelobe_db: float = Field(-25, ge=-42, le=-10)
    out_of_band_attenuation_db: float | None = Field(None, ge=0, le=200)
    peak_pfd_4khz_dbw_m2: float | None = Field(None, ge=-250, le=-20)
    nadir_gain_dbi: Gain = None
    edge_gain_dbi: Gain = None
    beam_widening: float | None = Field(None, ge=0, le=2)


class Beam(Adjustable):
    """One spot beam, placed by its aim point."""

    haps: str | None = None
    power_dbw: Power = None
    gain_dbi: Gain = None
    frequency_mhz: Frequency = None
    colour: int | None = Field(None, ge=1, le=7)
    aim_altitude_m: float | None = Field(None, ge=-500, le=9000)
