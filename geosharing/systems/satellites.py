"""Satellites, their beams and the objectives of a route, as users describe them."""

from datetime import UTC, datetime
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from geosharing.errors import InputError
from geosharing.geometry.earth import GEOD

MOST_SATELLITES = 50_000
_LOWEST_KM = 100


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    def _one_of(self, first: str, second: str) -> Self:
        if (getattr(self, first) is None) == (getattr(self, second) is None):
            raise InputError(
                "one-of-two-columns", "give either {first} or {second}", first=first, second=second
            )
        return self


class GsoSatellite(Record):
    name: str | None = None
    satellite_lon_deg: float = Field(ge=-180, le=360)


class MaskPoint(Record):
    offset_deg: float = Field(ge=0, le=180)
    i_over_n_db: float = Field(ge=-60, le=60)


class Walker(Record):
    """Circular orbits in evenly spread planes."""

    name: str | None = None
    altitude_km: float = Field(ge=_LOWEST_KM, le=100_000)
    inclination_deg: float = Field(ge=0, le=180)
    planes: int = Field(ge=1, le=MOST_SATELLITES)
    satellites_per_plane: int = Field(ge=1, le=MOST_SATELLITES)
    phasing: float = Field(1, ge=0)  # each plane leads the last by phasing × 360° / satellites
    node_spread_deg: float = Field(360, gt=0, le=360)
    first_node_lon_deg: float | None = Field(None, ge=-180, le=360)


class Elements(Record):
    """Mean elements of one satellite. Without an epoch, raan_deg is a longitude at the start."""

    name: str | None = None
    altitude_km: float | None = Field(None, ge=_LOWEST_KM, le=100_000)
    semi_major_axis_km: float | None = Field(None, gt=0, le=110_000)
    eccentricity: float = Field(0, ge=0, le=0.9)
    inclination_deg: float = Field(ge=0, le=180)
    raan_deg: float = Field(ge=-360, le=360)
    argument_of_perigee_deg: float = Field(0, ge=-360, le=360)
    mean_anomaly_deg: float = Field(ge=-360, le=360)
    epoch: datetime | None = None

    @field_validator("epoch", mode="before")
    @classmethod
    def _in_utc(cls, given: object) -> datetime:
        try:
            epoch = datetime.fromisoformat(str(given))
        except ValueError:
            raise InputError("epoch-unreadable", "write it like 2026-04-27T12:00:00") from None
        return epoch if epoch.tzinfo else epoch.replace(tzinfo=UTC)

    @model_validator(mode="after")
    def _is_an_orbit(self) -> Self:
        self._one_of("altitude_km", "semi_major_axis_km")
        perigee_km = (self.semi_major_axis_m * (1 - self.eccentricity) - GEOD.a) / 1000
        if perigee_km < _LOWEST_KM - 1e-6:
            raise InputError(
                "perigee-too-low",
                "its perigee is at an altitude of {perigee_km:.0f} km; check the orbit's size and "
                "eccentricity",
                perigee_km=perigee_km,
            )
        return self

    @property
    def semi_major_axis_m(self) -> float:
        return 1000 * (self.semi_major_axis_km or GEOD.a / 1000 + (self.altitude_km or 0))


class SpotBeam(Record):
    """Fixed to the satellite. Azimuth is clockwise from its heading, seen from above."""

    name: str | None = None
    off_nadir_deg: float = Field(ge=0, le=90)
    azimuth_deg: float = Field(ge=-180, le=360)
    eirp_dbw: float | None = Field(None, ge=-100, le=100)
    mean_eirp_dbw: float | None = Field(None, ge=-100, le=100)
    beamwidth_deg: float | None = Field(None, ge=0.1, le=180)
    gain_dbi: float | None = Field(None, ge=0, le=70)


class Objective(Record):
    """A level that a route may be worse than for a part of the worst month."""

    name: str | None = None
    c_over_n_i_db: float | None = Field(None, ge=-30, le=100)
    noise_pw0p: float | None = Field(None, gt=0, le=1e9)
    time_percent: float = Field(gt=0, le=100)

    @model_validator(mode="after")
    def _has_one_level(self) -> Self:
        return self._one_of("c_over_n_i_db", "noise_pw0p")
