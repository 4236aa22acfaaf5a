"""The link budget at one place, line by line, as the table `budget` shows it."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.link import totals
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Source, all_bands, arrival_at, by_source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats, to_db
from geosharing.messages.message import Message, phrase
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio.emissions import window_shares
from geosharing.rules.out_of_band import out_of_band_attenuation_db

BudgetLine = tuple[Message, float, str]  # what it is, its value, its unit


def pfd_lines(sources: Sequence[Source], site: Sites, bandwidth_mhz: float) -> list[BudgetLine]:
    """From the strongest source's power to the summed pfd."""
    return _pfd_lines(sources, site, window_shares(all_bands(sources), bandwidth_mhz))


def limit_lines(pfd_margin: PfdMargin, site: Sites) -> list[BudgetLine]:
    """From the strongest source's power to the margin against a pfd limit."""
    reading, shares = pfd_margin.read(site), np.concatenate(pfd_margin.shares, axis=1)
    filtered = any(
        out_of_band_attenuation_db(each.emitter, pfd_margin.limit.protected_mhz)
        for each in pfd_margin.sources
    )
    return [
        *_pfd_lines(pfd_margin.sources, site, shares, filtered),
        (phrase("Angle of arrival"), reading.arrival_deg[0], "°"),
        (phrase("Limit"), reading.limit_dbw_m2[0], "dB(W/m²)"),
        (totals.MARGIN, reading.margin_db[0], "dB"),
    ]


def _pfd_lines(
    sources: Sequence[Source], site: Sites, shares: Floats, filtered: bool = False
) -> list[BudgetLine]:
    arrivals = [arrival_at(source, site) for source in sources]
    flux = [a.flux_w_m2[:, 0] if a else None for a in arrivals]
    if (found := _strongest(sources, flux, shares)) is None:
        return []
    number, band, share, own, total = found
    arrival = arrivals[number]
    assert arrival
    range_m = _range_m(sources[number], site)
    free_db = float(to_db(spreading_area_m2(range_m)))
    counted = (
        phrase("Share in the reference bandwidth, after the filter")
        if filtered
        else phrase("Share in the reference bandwidth")
    )
    return [
        *_transmitter_lines(sources[number], band, arrival, range_m),
        (phrase("Spreading in free space"), -free_db, "dB(m⁻²)"),
        (
            phrase("Terrain, clutter and atmosphere"),
            free_db - float(to_db(arrival.spreading_m2[0])),
            "dB",
        ),
        (counted, float(to_db(share)), "dB"),
        *_others(own, total),
        (totals.PFD, float(to_db(total)), "dB(W/m²)"),
    ]


def i_over_n_lines(
    sources: Sequence[Source], site: Sites, receiver: Receiver, total_db: float | None = None
) -> list[BudgetLine]:
    """From the strongest interferer's power to the receiver's margin.

    That is the margin against blocking, if the receiver has less of it than against its criterion.
    `total_db` is what `i_over_n_db` would give, if more sources than these count.
    """
    if total_db is None:
        parts = [receiver.counting("assumed"), receiver.counting("blocking")]
        parts = parts if receiver.counts == "all" and receiver.checks_blocking else [receiver]
        totals_db = [float(i_over_n_db(sources, site, part)[0]) for part in parts]
        total_db, receiver = max(totals_db), parts[np.argmax(totals_db)]
    blocking = receiver.counts == "blocking"
    receiver = receiver.exposed_to(all_bands(sources))
    arrivals, aim = [arrival_at(source, site) for source in sources], receiver.aim(site)
    flux = [a.gathered_w_m2(aim.gain_dbi(a))[:, 0] if a else None for a in arrivals]
    if (found := _strongest(sources, flux, receiver.shares)) is None:
        return []
    number, band, share, _, _ = found
    source, arrival = sources[number], arrivals[number]
    assert arrival
    range_m, gain_dbi = _range_m(source, site), aim.gain_dbi(arrival)
    station = receiver.station
    number_of_band = sum(len(each.emitter.bands) for each in sources[:number]) + band
    free_db = float(to_db(spreading_area_m2(range_m))) - receiver.apertures_db_m2[number_of_band]
    further_db = float(to_db(arrival.spreading_at_m2(gain_dbi)[0] / spreading_area_m2(range_m)))
    steps: list[BudgetLine] = [
        (phrase("Free-space loss"), -free_db, "dB"),
        (phrase("Terrain, clutter and atmosphere"), -further_db, "dB"),
        (phrase("Receiver's gain along the path"), float(gain_dbi[0]), "dBi"),
        (phrase("Receiver's feeder loss"), -station.feeder_loss_db, "dB"),
        (phrase("Shielding"), -station.shielding_db, "dB"),
        (_share_label(receiver, number_of_band), float(to_db(share)), "dB"),
    ]
    own_dbw = float(to_db(arrival.eirp_w[band, 0])) + sum(value for _, value, _ in steps)
    margin_db, total_dbw = receiver.criterion_db - total_db, total_db + station.noise_dbw
    if blocking:
        total_dbm = station.needed("blocking_dbm") - margin_db
        return [
            *_transmitter_lines(source, band, arrival, range_m),
            *steps,
            *_others(1.0, 10 ** ((total_dbm - 30 - own_dbw) / 10)),
            (phrase("Power at the front end"), total_dbm, "dBm"),
            (phrase("Blocking level"), total_dbm + margin_db, "dBm"),
            (totals.MARGIN, margin_db, "dB"),
        ]
    return [
        *_transmitter_lines(source, band, arrival, range_m),
        *steps,
        *_others(1.0, 10 ** ((total_dbw - own_dbw) / 10)),
        (totals.INTERFERENCE, total_dbw, "dBW"),
        (phrase("Noise"), station.noise_dbw, "dBW"),
        (totals.I_OVER_N, total_db, "dB"),
        (phrase("Criterion"), receiver.criterion_db, "dB"),
        (totals.MARGIN, margin_db, "dB"),
    ]


def _share_label(receiver: Receiver, band: int) -> Message:
    if receiver.counts == "blocking":
        return phrase("Share in the front end's passband")
    if receiver.shares[:, band].max() > 1.001 * receiver.channel_shares.stated[:, band].max():
        return phrase("Share in the receiver's channel, at the isolation assumed")
    return phrase("Share in the receiver's channel")


def _strongest(
    sources: Sequence[Source], flux: list[Floats | None], shares: Floats
) -> tuple[int, int, float, float, float] | None:
    """In the fullest window: the main source, its band, that band's share and part, and the sum."""
    per_band = [
        np.zeros(len(s.emitter.bands)) if f is None else f
        for s, f in zip(sources, flux, strict=True)
    ]
    parts = shares * np.concatenate(per_band)
    window = parts.sum(axis=1).argmax()
    if not parts[window].any():
        return None
    own = by_source(parts[window], sources)
    number = int(np.argmax([each.max() for each in own]))
    band = int(own[number].argmax())
    share = by_source(shares[window], sources)[number][band]
    return number, band, share, own[number][band], parts[window].sum()


def _range_m(source: Source, site: Sites) -> float:
    return max(1.0, float(np.linalg.norm(source.position_m - site.position_m)))


def _transmitter_lines(
    source: Source, band: int, arrival: Arrival, range_m: float
) -> list[BudgetLine]:
    emitter, eirp_dbw = source.emitter, float(to_db(arrival.eirp_w[band, 0]))
    power_dbw, feeder_db = emitter.band_power_dbw(band), emitter.station.feeder_loss_db
    return [
        (phrase("Distance"), range_m / 1000, "km"),
        (phrase("Power on the channel"), power_dbw, "dBW"),
        (phrase("Transmitter's feeder loss"), -feeder_db, "dB"),
        (phrase("Transmitter's gain along the path"), eirp_dbw - power_dbw + feeder_db, "dBi"),
        (totals.EIRP, eirp_dbw, "dBW"),
    ]


def _others(own: float, total: float) -> list[BudgetLine]:
    added_db = float(to_db(total / own))
    return [(phrase("Added by other sources"), added_db, "dB")] if abs(added_db) > 0.005 else []
