"""An antenna's gain in every direction, from the one or two cuts that its maker publishes."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.radio.antennas import Antenna, off_axis_deg

# Two cuts say little about the directions between them, so there their sum is not trusted to be
# deeper than this. ITU-R M.2101, Table 3, bounds the sum of its two cuts in the same way.
_DEEPEST_SUM_DB = 30.0
OMNI_RIPPLE_DB = 6.0
PENCIL_WIDTH_DEG = 15.0


@dataclass(frozen=True, eq=False)
class Cut:
    """Attenuation below the peak all round one plane, linear in dB between the angles."""

    angle_deg: Floats  # rising, within ±180°
    attenuation_db: Floats

    @classmethod
    def of(cls, angle_deg: Floats, attenuation_db: Floats) -> "Cut":
        """From angles in any order and range. An angle given twice keeps its higher gain."""
        wrapped = ((np.asarray(angle_deg, float) + 180) % 360 - 180).round(9)
        order = np.lexsort((attenuation_db, wrapped))
        angles, first = np.unique(wrapped[order], return_index=True)
        values = np.asarray(attenuation_db, float)[order][first]
        return cls(angles, values - values.min())

    @classmethod
    def envelope(cls, cuts: "list[Cut]") -> "Cut":
        """The highest gain of several cuts at each angle."""
        angles = np.unique(np.concatenate([cut.angle_deg for cut in cuts]))
        return cls.of(angles, np.min([cut.at(angles) for cut in cuts], axis=0))

    def at(self, angle_deg: Values) -> Floats:
        return np.asarray(np.interp(angle_deg, self.angle_deg, self.attenuation_db, period=360))

    def mirrored(self, about_deg: float = 0.0) -> "Cut":
        return Cut.of(2 * about_deg - self.angle_deg, self.attenuation_db)

    @cached_property
    def peak_deg(self) -> float:
        """Where the gain is highest; of several such angles, the nearest to 0."""
        return float(min(self.angle_deg[self.attenuation_db == 0], key=abs))

    @cached_property
    def width_deg(self) -> float:
        """How much of the circle lies within 3 dB of the peak."""
        return float(np.mean(self.at(np.arange(0, 360, 0.05)) <= 3) * 360)


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    """Azimuths run clockwise. Vertical angles run up from the horizon ahead, and on to the back."""

    gain_dbi: float | None  # None if the file gives only relative levels
    horizontal: Cut
    vertical: Cut | None = None  # None: no less gain above or below the horizon
    round_about_axis: bool = False  # `horizontal` then holds for every plane through the axis

    @cached_property
    def is_omnidirectional(self) -> bool:
        ripple_db = self.horizontal.attenuation_db.max()
        return not self.round_about_axis and bool(ripple_db <= OMNI_RIPPLE_DB)

    @cached_property
    def tilt_deg(self) -> float:
        """The downtilt that is built into the pattern."""
        if self._front is None or self.round_cut is not None:
            return 0.0
        return -float(np.degrees(np.arcsin(np.sin(np.radians(self._front.peak_deg))))) + 0.0

    @cached_property
    def _front(self) -> Cut | None:
        """An omnidirectional antenna has no back, so either half of its cut may face any way."""
        if self.vertical is not None and self.is_omnidirectional:
            return Cut.envelope([self.vertical, self.vertical.mirrored(90)])
        return self.vertical

    @cached_property
    def round_cut(self) -> Cut | None:
        """A dish's side lobes are rings, which a sum of two cuts would miss."""
        cuts = [self.horizontal] if self.vertical is None else [self.horizontal, self.vertical]
        is_pencil = all(c.width_deg < PENCIL_WIDTH_DEG and abs(c.peak_deg) < 1 for c in cuts)
        if not (self.round_about_axis or is_pencil):
            return None
        return Cut.envelope(cuts + [cut.mirrored() for cut in cuts])

    @cached_property
    def unaimed(self) -> "MeasuredPattern":
        """For a station without an azimuth, which shows the other end its highest gain."""
        cut = self.horizontal
        if self.is_omnidirectional:
            return replace(self, horizontal=Cut(np.zeros(1), np.zeros(1)))
        if self.is_dish:
            return self
        return replace(self, horizontal=Cut.of(cut.angle_deg - cut.peak_deg, cut.attenuation_db))

    @property
    def is_dish(self) -> bool:
        return self.round_cut is not None

    def attenuation_db(self, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
        if self.round_cut is not None:
            return self.round_cut.at(off_axis_deg(azimuth_deg, elevation_deg, 0.0))
        # Azimuth loses its meaning towards the zenith, and the horizontal cut its say.
        say = np.cos(np.radians(elevation_deg)) / max(np.cos(np.radians(self.tilt_deg)), 1e-6)
        say = np.minimum(say, 1)
        around_db = self.horizontal.at(azimuth_deg)
        across_db = say * around_db
        if self._front is None:
            return across_db
        up_db = self._front.at(elevation_deg)
        floor_db = np.maximum(np.maximum(across_db, up_db), _DEEPEST_SUM_DB)
        summed_db = np.minimum(across_db + up_db, floor_db)
        if self.is_omnidirectional:
            return summed_db
        # The back half of the vertical cut may show lobes that the horizontal cut passes by.
        back_db = self.horizontal.at(self.horizontal.peak_deg + 180)
        behind_db = self._front.at(180 - elevation_deg) + say * abs(around_db - back_db)
        return np.minimum(summed_db, behind_db)


@dataclass(frozen=True, eq=False)
class Mounted:
    """A measured pattern as one station uses it. Called with that station's gain, if it has one."""

    pattern: MeasuredPattern
    aimed: bool  # its azimuths are the file's, not counted from the main beam
    electrical_tilt_deg: float | None = None  # in all; None keeps the pattern's own

    def __call__(self, gain_dbi: float | None) -> Antenna:
        peak_dbi = self.pattern.gain_dbi if gain_dbi is None else gain_dbi
        assert peak_dbi is not None
        return _antenna(self.pattern, self.aimed, self.electrical_tilt_deg, peak_dbi)


@lru_cache(maxsize=4096)  # like stations share one antenna, and so its tables
def _antenna(
    as_filed: MeasuredPattern, aimed: bool, tilt_deg: float | None, peak_dbi: float
) -> Antenna:
    pattern = as_filed if aimed else as_filed.unaimed
    round_cut = pattern.round_cut
    return Antenna(
        lambda azimuth, elevation: peak_dbi - pattern.attenuation_db(azimuth, elevation),
        peak_dbi,
        as_filed.is_omnidirectional and not aimed,
        0.0 if tilt_deg is None else tilt_deg - pattern.tilt_deg,
        (lambda angle_deg: peak_dbi - round_cut.at(angle_deg)) if round_cut else None,
        measured=True,
    )
