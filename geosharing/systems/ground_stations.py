"""A station on the ground as users describe it, with its antenna and its noise."""

from dataclasses import replace
from functools import cached_property
from typing import Self

from pydantic import Field, PrivateAttr, model_validator

from geosharing.errors import InputError, message_of
from geosharing.messages.message import Message
from geosharing.radio import antennas, dishes, spectrum
from geosharing.radio.antennas import Antenna
from geosharing.radio.measured import Mounted
from geosharing.radio.neighbouring_channels import widest_passband
from geosharing.radio.offset_tables import OffsetTable
from geosharing.radio.spectrum import Band
from geosharing.runtime import journal
from geosharing.systems.active_antennas import ArrayColumns
from geosharing.systems.cells import Gain, Isolation, Points, offset_table
from geosharing.systems.stations import Station

# Cautious for an earth station that states none: a good dish, well above the horizon, in C band.
COLD_ANTENNA_K = 30.0
MOST_SHIELDING_DB = 150
_EARTH_STATION_PATTERNS = {"s465", "s580"}
POINTING_COLUMNS = (
    "azimuth_deg",
    "elevation_deg",
    "satellite_lon_deg",
    "haps",
    "platform_lon",
    "platform_lat",
)


class GroundStation(ArrayColumns, Station):
    alternatives = (
        ({"noise_figure_db", "lnb_temperature_k"}, {"noise_temperature_k"}),
        ({"noise_figure_db"}, {"lnb_temperature_k"}),
        ({"aclr_db"}, {"emission_mask"}),
        ({"acs_db"}, {"selectivity"}),
        ({"satellite_lon_deg"}, {"azimuth_deg", "elevation_deg"}),
        (
            {"haps", "platform_lon", "platform_lat"},
            {"azimuth_deg", "elevation_deg", "satellite_lon_deg"},
        ),
    )

    pattern: str | None = None
    height_m: float = Field(ge=0, le=2000)
    azimuth_deg: float | None = Field(None, ge=-180, le=360)
    elevation_deg: float | None = Field(None, ge=-90, le=90)
    satellite_lon_deg: float | None = Field(None, ge=-180, le=360)
    haps: str | None = None  # the platform that it points at, by name or by the next three
    platform_lon: float | None = Field(None, ge=-180, le=360)
    platform_lat: float | None = Field(None, ge=-90, le=90)
    platform_altitude_km: float | None = Field(None, ge=10, le=100)
    sector_count: int = Field(1, ge=1, le=12)
    larger_dish_gain_dbi: Gain = None
    max_elevation_deg: float | None = Field(None, ge=0, le=90)  # of a dish that is turned
    diameter_m: float | None = Field(None, gt=0, le=100)
    azimuth_beamwidth_deg: float | None = Field(None, ge=1, le=180)
    elevation_beamwidth_deg: float | None = Field(None, ge=0.1, le=180)
    electrical_tilt_deg: float | None = Field(None, ge=-45, le=45)  # None keeps a file's own
    noise_figure_db: float | None = Field(None, ge=0, le=40)
    noise_temperature_k: float | None = Field(None, gt=0, le=1e6)  # of the whole system
    antenna_temperature_k: float | None = Field(None, gt=0, le=1e6)
    lnb_temperature_k: float | None = Field(None, ge=0, le=1e6)
    criterion_db: float | None = Field(None, ge=-60, le=60)
    # Read by the satellite studies: 4 for an analogue system, whatever its channel's width.
    criterion_bandwidth_khz: float | None = Field(None, ge=1, le=1e6)
    shielding_db: float = Field(0, ge=0, le=MOST_SHIELDING_DB)
    isotropic_area_db_m2: float | None = Field(None, ge=-70, le=10)
    acs_db: Isolation = None
    selectivity: Points | None = None
    blocking_dbm: float | None = Field(None, ge=-150, le=50)
    front_end_low_mhz: float | None = Field(None, ge=0, le=200_000)
    front_end_high_mhz: float | None = Field(None, gt=0, le=200_000)
    front_end_rejection_db: Isolation = None  # outside that passband
    # Set by the reader when `pattern` names a file: the antenna, given the row's gain if any.
    _measured: Mounted | None = PrivateAttr(None)

    @cached_property
    def antenna(self) -> Antenna:
        if self._measured is not None:
            # A mast tilts an antenna along the file's 0°, wherever its main beam may lie.
            aimed = self.azimuth_deg is not None or self.elevation_deg not in (None, 0)
            return replace(self._measured, aimed=aimed)(self.gain_dbi)
        if self.pattern is None or self.pattern.lower() not in antennas.PATTERN_NAMES:
            known = antennas.PATTERN_NAMES
            if self.pattern is None:
                raise self.refuse(
                    "pattern-missing", "pattern is missing; use one of {known:50}", known=known
                )
            raise self.refuse(
                "pattern-unknown",
                "pattern is {pattern!r}; use one of {known:50}",
                pattern=self.pattern,
                known=known,
            )
        name = self.pattern.lower()
        if name == antennas.ACTIVE:
            return self._active_antenna()
        peak_dbi, frequency_mhz = self._peak_dbi(name), self.needed("frequency_mhz")
        if name in antennas.SECTORS and self.azimuth_beamwidth_deg is None:
            journal.warn_of_all(_sector_assumed, [self.name])
        sizes = self.diameter_m, self.azimuth_beamwidth_deg, self.elevation_beamwidth_deg
        try:
            return antennas.reference_antenna(
                name, peak_dbi, frequency_mhz, *sizes, self.electrical_tilt_deg or 0.0
            )
        except ValueError as error:
            raise self.refuse(message_of(error)) from None

    def _active_antenna(self) -> Antenna:
        try:
            array = self.active_array(self.gain_dbi)
        except InputError as error:
            raise self.refuse(error.message) from None
        self.report_array(self.name)
        return antennas.active_antenna(array, self.elevation_deg or 0.0, self.steering == "average")

    @cached_property
    def serving(self) -> "GroundStation":
        """For a wanted signal. An active antenna steers at its user, which is its envelope."""
        return self.replacing(steering=None) if self.steering == "average" else self

    def _peak_dbi(self, pattern: str) -> float:
        if pattern == "isotropic":
            return self.gain_dbi or 0.0
        if pattern not in antennas.DISHES or self.diameter_m is None:
            return self.needed("gain_dbi")
        size = self.diameter_m / spectrum.wavelength_m(self.needed("frequency_mhz"))
        if self.gain_dbi is not None and abs(self.gain_dbi - dishes.gain_from_size_dbi(size)) > 4:
            journal.warn_of_all(_gain_misfits_diameter, [self.name])
        return dishes.gain_from_size_dbi(size) if self.gain_dbi is None else self.gain_dbi

    @cached_property
    def unaimed(self) -> "GroundStation":
        return self if self.azimuth_deg is None else self.replacing(azimuth_deg=None)

    @cached_property
    def larger_dish(self) -> Antenna:
        if self.needed("larger_dish_gain_dbi") <= self.antenna.peak_dbi:
            return self.antenna
        return self.replacing(gain_dbi=self.larger_dish_gain_dbi, diameter_m=None).antenna

    @property
    def selectivity_table(self) -> OffsetTable | None:
        return offset_table(self.selectivity, self.acs_db)

    @property
    def front_end(self) -> Band:
        """The passband before its first amplifier. An edge that is not given lies far out."""
        widest, low_mhz, high_mhz = (
            widest_passband(self.band),
            self.front_end_low_mhz,
            self.front_end_high_mhz,
        )
        passband = Band(widest.low_mhz if low_mhz is None else low_mhz, high_mhz or widest.high_mhz)
        if not passband.low_mhz <= self.band.centre_mhz <= passband.high_mhz:
            raise self.refuse(
                "channel-outside-front-end",
                "its channel at {frequency_mhz:g} MHz is not between front_end_low_mhz and "
                "front_end_high_mhz; correct them",
                frequency_mhz=self.band.centre_mhz,
            )
        return passband

    @property
    def is_earth_station(self) -> bool:
        """By its satellite, its LNB, its pattern, or that of its preset."""
        patterns = self.pattern, self.borrowed.typical.get("pattern")
        return (
            self.satellite_lon_deg is not None
            or self.lnb_temperature_k is not None
            or any(str(each).lower() in _EARTH_STATION_PATTERNS for each in patterns)
        )

    @property
    def lacks_antenna_temperature(self) -> bool:
        has_lnb = (self.noise_figure_db, self.lnb_temperature_k) != (None, None)
        return has_lnb and self.antenna_temperature_k is None and self.is_earth_station

    @property
    def system_temperature_k(self) -> float:
        """T = Ta + 293·(F − 1). A terrestrial antenna sees the ground, which makes it 293·F."""
        if self.noise_temperature_k is not None:
            return self.noise_temperature_k
        ground_k = spectrum.NOISE_FIGURE_REFERENCE_K
        antenna_k = self.antenna_temperature_k or (
            COLD_ANTENNA_K if self.is_earth_station else ground_k
        )
        if self.lnb_temperature_k is not None:
            return antenna_k + self.lnb_temperature_k
        if self.noise_figure_db is not None:
            return antenna_k - ground_k + spectrum.noise_temperature_k(self.noise_figure_db)
        if self.antenna_temperature_k is not None:
            raise self.refuse(
                "lnb-noise-missing",
                "antenna_temperature_k needs noise_figure_db or lnb_temperature_k beside it",
            )
        raise self.refuse(
            "noise-missing", "a receiver needs noise_figure_db or noise_temperature_k"
        )

    @property
    def noise_dbw(self) -> float:
        return spectrum.noise_dbw(self.system_temperature_k, self.needed("bandwidth_mhz"))

    @model_validator(mode="after")
    def _antenna_is_part_of_the_system(self) -> Self:
        system_k, antenna_k = self.noise_temperature_k, self.antenna_temperature_k
        if system_k is not None and antenna_k is not None and system_k < antenna_k:
            raise InputError(
                "system-colder-than-antenna",
                "noise_temperature_k is the whole system's, so it cannot be below "
                "antenna_temperature_k; give an LNB's own as lnb_temperature_k",
            )
        return self

    def replacing(self, **columns: object) -> Self:
        """A copy with other values; None empties a column."""
        values = {name: getattr(self, name) for name in self.model_fields_set} | columns
        copy = self.model_validate({name: v for name, v in values.items() if v is not None})
        copy._origin, copy._measured, copy._borrowed = self._origin, self._measured, self.borrowed
        copy._needs = self._needs
        if self.frequency_mhz is None:
            self.borrowed.warn_if_tuned_away(self.name, copy.frequency_mhz)
        return copy

    def pointed(self, azimuth_deg: float | None, elevation_deg: float | None) -> Self:
        """A copy with whichever of these angles are given, in place of its own pointing."""
        angles = {"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg}
        given = {name: angle for name, angle in angles.items() if angle is not None}
        if not given:
            return self
        if len(given) == 1 and (self.satellite_lon_deg, self.platform_lon) != (None, None):
            raise self.refuse(
                "both-angles-needed",
                "to point it away from its satellite or platform, give both angles",
            )
        return (
            self.replacing(**dict.fromkeys(POINTING_COLUMNS) | given)
            if len(given) > 1
            else self.replacing(**given)
        )


def _sector_assumed(names: set[str]) -> Message:
    return Message(
        "sector-width-assumed",
        "{stations}: azimuth_beamwidth_deg is not given, so the sector was taken as 120° wide, and "
        "as tall as one of 65°.",
        "warning",
        stations=sorted(names),
    )


def _gain_misfits_diameter(names: set[str]) -> Message:
    return Message(
        "gain-misfits-diameter",
        "{stations}: gain_dbi is more than 4 dB from that of a dish of that diameter_m. Check "
        "both; a preset may have given one of them.",
        "warning",
        stations=sorted(names),
    )
