"""How much of an emission enters a receiver on another channel, or loads its front end."""

from typing import NamedTuple

import numpy as np

from geosharing.arrays import Bools, Floats, Values, from_db
from geosharing.radio.emissions import Emissions, common_mhz
from geosharing.radio.offset_tables import OffsetTable
from geosharing.radio.spectrum import Band

# The spurious domain starts this many bandwidths from an emission's centre (Radio Regulations,
# Appendix 3, Annex 1).
OUT_OF_BAND_WIDTHS = 2.5
# Beyond this ratio of frequencies, an antenna's gain and a path's loss no longer carry over.
_NEAR_RATIO = 1.5
_HARMONICS = (2, 3)


class ChannelShares(NamedTuple):
    """Of each emission's power (columns), in each channel of a receiver (rows)."""

    stated: Floats  # by the overlap, and by the isolation that the stations give
    assumed: Floats  # that, with the least isolation wherever they give none
    spurious: Floats  # the part of `assumed` that is at the limit, and does not fall with the power


def channel_shares(
    emissions: Emissions, channels_mhz: Floats, selectivity: OffsetTable | None
) -> ChannelShares:
    """The overlap, the transmitter's leakage into the channel, and what the receiver lets in.

    The last two are 1/ACLR and 1/ACS, whose sum is 1/ACIR (3GPP TR 36.942). If either is not
    given, the emission is assumed to go on at its full density up to its spurious domain.
    """
    low, high = emissions.nearest_to(channels_mhz)
    width_mhz, channel = emissions.width_mhz, (channels_mhz[:, :1], channels_mhz[:, 1:])
    overlap = emissions.shares_in(channels_mhz)
    # The channel's stretch to either side of the emission, as offsets from its centre.
    near_mhz, far_mhz = _outside(*channel, (low + high) / 2, width_mhz / 2)
    edge_mhz = OUT_OF_BAND_WIDTHS * width_mhz
    unisolated = common_mhz(near_mhz, far_mhz, 0, edge_mhz).sum(axis=0) / width_mhz
    reached = _is_near(low, high, *channel)
    spurious = (
        reached
        * common_mhz(near_mhz, far_mhz, edge_mhz, np.inf).sum(axis=0)
        * emissions.spurious_per_mhz
    )

    stated, has_mask = overlap.copy(), np.zeros(len(emissions), bool)
    for mask, own in emissions.by_mask.items():
        near, far = near_mhz[..., own], far_mhz[..., own]
        end_mhz = np.maximum(edge_mhz[own], mask.offset_mhz[-1])
        within = mask.passed_mhz(near, np.minimum(far, end_mhz)).sum(axis=0) / width_mhz[own]
        # Past its end a mask's last level holds, unless the spurious limit is lower.
        held, limit = (
            from_db(-mask.attenuation_db[-1]) / width_mhz[own],
            emissions.spurious_per_mhz[own],
        )
        beyond = common_mhz(near, far, end_mhz, np.inf).sum(axis=0) * np.minimum(held, limit)
        stated[:, own] += (within + beyond) * reached[:, own]
        spurious[:, own], has_mask[own] = beyond * reached[:, own] * (limit < held), True
    if selectivity:
        stated += _let_in_mhz(selectivity, low, high, *channel) / width_mhz

    assumed = stated + np.where(has_mask, 0, spurious)
    assumed += np.where(has_mask & (selectivity is not None), 0, unisolated)
    assumed = np.minimum(assumed, 1)
    return ChannelShares(
        np.minimum(stated, 1), assumed, np.minimum(spurious, assumed - np.minimum(overlap, 1))
    )


def front_end_shares(emissions: Emissions, passband: Band, rejection_db: float | None) -> Floats:
    """One row: the share of each emission that reaches a receiver's first amplifier.

    Outside the passband, nothing counts unless the filter's rejection is given.
    """
    inside = emissions.shares_in(np.array([passband]))
    if rejection_db is None:
        return inside
    low, high = emissions.edges_mhz
    return inside + (1 - inside) * from_db(-rejection_db) * _is_near(low, high, *passband)


def widest_passband(channel: Band) -> Band:
    """For a front end whose passband is not given."""
    return Band(channel.low_mhz / _NEAR_RATIO, channel.high_mhz * _NEAR_RATIO)


def _outside(
    low: Values, high: Values, centre: Floats, half_width: Floats
) -> tuple[Floats, Floats]:
    """The nearest and farthest offsets of a band's parts above and below a channel."""
    near = np.maximum(np.array([low - centre, centre - high]), half_width)
    return near, np.maximum(np.array([high - centre, centre - low]), near)


def _is_near(low: Floats, high: Floats, channel_low: Values, channel_high: Values) -> Bools:
    """Whether unwanted emissions count in a channel: it is near in frequency, or on a harmonic."""
    near = (channel_low < high * _NEAR_RATIO) & (channel_high > low / _NEAR_RATIO)
    for order in _HARMONICS:
        near |= common_mhz(order * low, order * high, channel_low, channel_high) > 0
    return near


def _let_in_mhz(
    selectivity: OffsetTable, low: Floats, high: Floats, channel_low: Floats, channel_high: Floats
) -> Floats:
    """The last level of a selectivity holds for all that is near in frequency."""
    low, high = (
        np.maximum(low, channel_low / _NEAR_RATIO),
        np.minimum(high, channel_high * _NEAR_RATIO),
    )
    centre_mhz, half_width_mhz = (channel_low + channel_high) / 2, (channel_high - channel_low) / 2
    return selectivity.passed_mhz(*_outside(low, high, centre_mhz, half_width_mhz)).sum(axis=0)
