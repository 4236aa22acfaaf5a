"""Controls: the powers that can be lowered, one for each beam and each ground transmitter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing.arrays import Floats, Ints, from_db
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter

_LOWEST_POWER_DBW = -150.0  # that a station table accepts

Setting = Mapping[Emitter, Floats]  # the back-off in dB of each of an emitter's controls


def power_dbw(emitter: Emitter) -> Floats:
    if isinstance(emitter, Platform):
        return emitter.power_dbw
    return np.array([emitter.station.needed("power_dbw")])


def band_of(emitter: Emitter) -> Ints:
    """Each control's place in the emitter's bands."""
    return emitter.channel if isinstance(emitter, Platform) else np.zeros(1, int)


def column(emitter: Emitter, name: str, default: float = np.nan) -> Floats:
    """Each control's own value in a column, else its station's, else the default."""
    shared = getattr(emitter.station, name)
    values = np.full(len(power_dbw(emitter)), default if shared is None else shared, float)
    if isinstance(emitter, Platform) and emitter.beams:
        own = np.array([getattr(beam, name) for beam in emitter.beams], float)
        return np.where(np.isnan(own), values, own)
    return values


def backed_off(emitter: Emitter, back_off_db: Floats) -> Emitter:
    if not back_off_db.any():
        return emitter
    lowered_dbw = np.maximum(power_dbw(emitter) - back_off_db, _LOWEST_POWER_DBW)
    if isinstance(emitter, Platform):
        return replace(emitter, power_dbw=lowered_dbw)
    return replace(emitter, station=emitter.station.replacing(power_dbw=float(lowered_dbw[0])))


def joined(setting: Setting, emitters: Sequence[Emitter]) -> Floats:
    return np.concatenate([setting[each] for each in emitters])


@dataclass(frozen=True, eq=False)
class Controls:
    """The controls of some emitters, end to end, with their powers, weights and largest cuts."""

    emitters: Sequence[Emitter]
    usual_most_db: float

    @cached_property
    def power_w(self) -> Floats:
        """A station's sectors each radiate its power."""
        return np.concatenate(
            [from_db(power_dbw(e)) * getattr(e.station, "sector_count", 1) for e in self.emitters]
        )

    @cached_property
    def weight(self) -> Floats:
        return np.concatenate([column(each, "weight", 1) for each in self.emitters])

    @cached_property
    def most_db(self) -> Floats:
        """The largest back-off allowed."""
        asked_db = [column(each, "max_back_off_db", self.usual_most_db) for each in self.emitters]
        room_db = [power_dbw(each) - _LOWEST_POWER_DBW for each in self.emitters]
        return np.clip(np.concatenate(room_db), 0, np.concatenate(asked_db))

    @cached_property
    def least_kept(self) -> Floats:
        return from_db(-self.most_db)

    @cached_property
    def _numbers(self) -> dict[Emitter, Ints]:
        ends = np.cumsum([len(power_dbw(each)) for each in self.emitters])
        return dict(zip(self.emitters, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))

    def numbers_of(self, emitters: Sequence[Emitter]) -> Ints:
        return np.concatenate([self._numbers[each] for each in emitters])

    def setting(self, back_off_db: Floats | float) -> Setting:
        """These cuts, as far as each is allowed."""
        allowed_db = np.minimum(back_off_db, self.most_db)
        return {each: allowed_db[numbers] for each, numbers in self._numbers.items()}
