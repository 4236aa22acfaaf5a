"""What transmitters emit, and how much of it falls in a window of the spectrum."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from geosharing.arrays import Bools, Floats, Ints, Values, from_db
from geosharing.radio.offset_tables import OffsetTable
from geosharing.radio.spectrum import Band, isotropic_area_db_m2

_TOUCHING_MHZ = 1e-9  # adjacent channels overlap by a rounding error


class Emission(Band):
    """A transmitter's channel, with what is known of its emissions outside it.

    With several `colours`, it is one colour of a reuse pattern whose channels are not given. Any
    colour could then lie on any channel of the span that they could take, so each is tried in turn.
    """

    mask: OffsetTable | None = None  # below the density in the channel
    spurious_per_mhz: float = math.inf  # the limit, as a share of the power
    colour: int = 0
    colours: int = 1

    @classmethod
    def of(
        cls,
        band: Band,
        mask: OffsetTable | None = None,
        spurious_per_mhz: float = math.inf,
        colour: int = 0,
        colours: int = 1,
    ) -> "Emission":
        emission = cls(*band)
        emission.mask, emission.spurious_per_mhz = mask, spurious_per_mhz
        emission.colour, emission.colours = colour, colours
        return emission

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for emissions that every receiver takes in alike."""
        return *self, self.mask, self.spurious_per_mhz, self.colour, self.colours


def spurious_limit_per_mhz(power_dbw: float, frequency_mhz: float) -> float:
    """The most that spurious emissions may hold in each MHz, as a share of the power.

    Radio Regulations, Appendix 3: 43 + 10 log P dB down, or 70 dB if that is less, in 1 MHz above
    1 GHz and in 100 kHz below.
    """
    return float(from_db(-min(43 + power_dbw, 70))) * (1 if frequency_mhz > 1000 else 10)


class Emissions(tuple[Emission, ...]):
    """Many emissions, with their figures as arrays. Channels are rows, emissions columns."""

    @classmethod
    def of(cls, bands: Sequence[Band]) -> "Emissions":
        if isinstance(bands, cls):
            return bands
        return cls(band if isinstance(band, Emission) else Emission.of(band) for band in bands)

    @cached_property
    def edges_mhz(self) -> Floats:
        return np.array([tuple(each) for each in self], float).reshape(-1, 2).T

    @cached_property
    def width_mhz(self) -> Floats:
        return self.edges_mhz[1] - self.edges_mhz[0]

    @cached_property
    def spurious_per_mhz(self) -> Floats:
        """No emission is denser outside its channel than within it."""
        return np.minimum([each.spurious_per_mhz for each in self], 1 / self.width_mhz)

    @cached_property
    def isotropic_area_db_m2(self) -> Floats:
        return np.array([isotropic_area_db_m2(each.centre_mhz) for each in self])

    @cached_property
    def by_mask(self) -> dict[OffsetTable, Ints]:
        columns = defaultdict(list)
        for column, each in enumerate(self):
            if each.mask:
                columns[each.mask].append(column)
        return {mask: np.array(own) for mask, own in columns.items()}

    @cached_property
    def _colouring(self) -> Ints:
        return np.array([(each.colour, each.colours) for each in self], int).reshape(-1, 2).T

    def without_spurious_limit(self) -> "Emissions":
        """With shares that hold at any lower power."""
        return Emissions(
            Emission.of(each, each.mask, math.inf, each.colour, each.colours) for each in self
        )

    def nearest_to(self, channels_mhz: Floats) -> tuple[Floats, Floats]:
        """The lower and upper edges, with a colour moved as near to each channel as it could be."""
        low, high = self.edges_mhz
        room_mhz = (self._colouring[1] - 1) * self.width_mhz
        apart_mhz = channels_mhz.mean(axis=1, keepdims=True) - (low + high) / 2
        move_mhz = np.clip(apart_mhz, -room_mhz, room_mhz)
        return low + move_mhz, high + move_mhz

    def shares_in(self, channels_mhz: Floats) -> Floats:
        """The share of each emission's own band that lies in each channel, given by its edges."""
        return (
            common_mhz(*self.nearest_to(channels_mhz), *channels_mhz.T[:, :, None]) / self.width_mhz
        )

    def channels_to_try(self, bandwidth_mhz: float) -> Floats:
        """The power in a sliding window peaks with one of its edges on the edge of an emission."""
        low, high = self.edges_mhz
        lows = np.unique(np.concatenate([low, high - bandwidth_mhz]))
        return np.column_stack([lows, lows + bandwidth_mhz])

    def by_colour(
        self, shares: Floats, window_mhz: float, off_channel: Bools | bool = False
    ) -> Floats:
        """The rows of `shares`, once for each colour being the one that counts.

        A window wider than the channel has room for others, and each is taken to fill that room.
        Emissions that are `off_channel` enter by leakage, all colours at once.
        """
        colour, colours = self._colouring
        room = np.where(off_channel, 1, np.clip(window_mhz / self.width_mhz - 1, 0, 1))
        turns = range(math.lcm(*np.unique(colours).tolist()))
        return np.concatenate(
            [shares * np.where(turn % colours == colour, 1, room) for turn in turns]
        )


def common_mhz(low: Values, high: Values, other_low: Values, other_high: Values) -> Floats:
    """The width that two bands have in common."""
    width_mhz = np.minimum(high, other_high) - np.maximum(low, other_low)
    return np.where(width_mhz > _TOUCHING_MHZ, width_mhz, 0.0)


def unbeaten(shares: Floats) -> Floats:
    """The rows that could hold the most power: no other has as much of every emission."""
    kept = shares[:0]
    for row in shares[np.argsort(-shares.sum(axis=1), kind="stable")]:
        if not (kept >= row * (1 - 1e-8)).all(axis=1).any():  # but for rounding
            kept = np.vstack([kept, row])
    return kept


def window_shares(bands: Sequence[Band], bandwidth_mhz: float) -> Floats:
    """Each emission's share (columns) in every window (rows) that could hold the most power."""
    emissions = Emissions.of(bands)
    shares = emissions.shares_in(emissions.channels_to_try(bandwidth_mhz))
    return emissions.by_colour(unbeaten(shares.round(12)), bandwidth_mhz)
