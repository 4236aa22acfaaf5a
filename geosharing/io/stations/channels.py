"""A channel from its edges or its emission designator, and a power from its density."""

import math
from typing import Any

from geosharing.errors import InputError
from geosharing.io.parsing import designators
from geosharing.io.parsing.cells import DENSITIES
from geosharing.io.parsing.headers import Sources
from geosharing.io.parsing.units import REFERENCE_MHZ
from geosharing.messages import Message

_EDGES = ("frequency_low_mhz", "frequency_high_mhz")
COLUMNS = frozenset({*_EDGES, "emission_designator"})
_LEAST_FILL = 0.8  # of a channel by its emission; guard bands take the rest
_SLACK_DB = 3.0  # a spectrum is not quite flat

_OUTSIDE_EDGES = Message(
    "channel-outside-edges",
    "the channel does not lie between the lower and upper frequency, and frequency_mhz and "
    "bandwidth_mhz were used",
    "label",
)
_OFF_CENTRE = Message(
    "off-centre-of-edges",
    "frequency_mhz is not midway between the lower and upper frequency, so they were not taken "
    "for the channel's edges",
    "label",
)
_DESIGNATOR_DIFFERS = Message(
    "designator-differs",
    "the emission designator gives another bandwidth, and bandwidth_mhz was used",
    "label",
)
_DENSITY_DIFFERS = Message(
    "density-differs",
    "the density is well above that of the power spread over the bandwidth, and the power was used",
    "label",
)
_NARROWER_THAN_REFERENCE = Message(
    "narrower-than-reference",
    "the channel is narrower than the bandwidth that the density refers to, and was given only its "
    "share of that power, although the figure may be its whole power",
    "label",
)


def take_channel(values: dict[str, Any], doubts: list[Message], is_final: bool) -> None:
    """Put `frequency_mhz` and `bandwidth_mhz` in place of what stands in for them.

    Until it `is_final`, a lone edge is left for --set to complete.
    """
    low, high = (values.get(edge) for edge in _EDGES)
    has_span = low is not None and high is not None and high != low
    if (text := values.pop("emission_designator", None)) is not None:
        _take_designator(values, str(text), doubts, has_span)
    if low is not None and high is not None:
        _take_edges(values, low, high, doubts)
    elif low is None and high is None:
        return
    elif "bandwidth_mhz" in values:
        half_mhz = values["bandwidth_mhz"] / 2
        edge_mhz = values.get(_EDGES[0], high) + (-half_mhz if low is None else half_mhz)
        values.setdefault("frequency_mhz", round(edge_mhz, 9))
    elif not is_final:
        return
    else:
        raise InputError(
            "band-edge-alone",
            "it gives one edge of its band; give the other, or bandwidth_mhz",
        )
    for edge in _EDGES:
        values.pop(edge, None)


def _take_designator(
    values: dict[str, Any], text: str, doubts: list[Message], has_span: bool
) -> None:
    widths_mhz = designators.bandwidths_mhz(text)
    if (own_mhz := values.get("bandwidth_mhz")) is not None:
        if widths_mhz and not any(own_mhz / 2 <= each <= own_mhz * 1.05 for each in widths_mhz):
            doubts.append(_DESIGNATOR_DIFFERS)
    elif len(widths_mhz) == 1:
        values["bandwidth_mhz"] = widths_mhz[0]
    elif widths_mhz:
        raise InputError(
            "designators-differ",
            "its emission designators {text!r:.60} give several bandwidths; give each a row, or "
            "fill bandwidth_mhz",
            text=text,
        )
    elif not has_span:
        raise InputError(
            "designator-unreadable",
            "its emission designator {text!r:.60} gives no bandwidth; write it like 56M0D7W, or "
            "fill bandwidth_mhz",
            text=text,
        )


def _take_edges(values: dict[str, Any], low: float, high: float, doubts: list[Message]) -> None:
    centre_mhz, span_mhz = round((low + high) / 2, 9), round(high - low, 9)
    frequency_mhz, width_mhz = values.get("frequency_mhz"), values.get("bandwidth_mhz")
    if frequency_mhz is not None and width_mhz is not None:  # the edges are those of a licence
        if not low <= frequency_mhz <= high:
            doubts.append(_OUTSIDE_EDGES)
        return
    if span_mhz < 0:
        raise InputError("band-edges-reversed", "its lower frequency is above its upper; swap them")
    is_off_centre = frequency_mhz is not None and abs(frequency_mhz - centre_mhz) > span_mhz / 100
    if is_off_centre:
        doubts.append(_OFF_CENTRE)
        return
    if span_mhz and width_mhz and width_mhz < span_mhz * _LEAST_FILL:
        raise InputError(
            "channel-within-edges",
            "its channel does not fill {low:g} to {high:g} MHz, so its place is "
            "unknown; give both frequency_mhz and bandwidth_mhz, or only the edges",
            low=low,
            high=high,
        )
    values.setdefault("frequency_mhz", centre_mhz)
    if span_mhz:
        values.setdefault("bandwidth_mhz", span_mhz)


def take_densities(
    values: dict[str, Any], bandwidth_mhz: Any, sources: Sources, doubts: list[Message]
) -> None:
    """The density is taken to hold over the whole channel. A power that is given goes first."""
    has_power = not values.keys().isdisjoint(DENSITIES)
    for total, density in DENSITIES.items():
        if (dbw_mhz := values.pop(density, None)) is None:
            continue
        if isinstance(bandwidth_mhz, int | float) and bandwidth_mhz > 0:
            total_dbw = round(dbw_mhz + 10 * math.log10(bandwidth_mhz), 10)
            if not has_power:
                values[total] = total_dbw
                if any(
                    REFERENCE_MHZ.get(s.unit, 0) > bandwidth_mhz for s in sources.get(density, ())
                ):
                    doubts.append(_NARROWER_THAN_REFERENCE)
            elif total_dbw > values.get(total, math.inf) + _SLACK_DB:
                doubts.append(_DENSITY_DIFFERS)
        elif not has_power:
            raise InputError(
                "density-needs-bandwidth",
                "its power density needs a bandwidth_mhz above 0; fill that column, or add "
                "{--set=bandwidth_mhz=VALUE}",
            )
