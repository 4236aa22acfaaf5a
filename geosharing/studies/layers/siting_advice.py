"""What a siting map says when next to nothing on it is allowed."""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.analysis.contours.allowed_area import Allowed, AllowedArea, Opening
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source, all_bands, arrival_at, by_source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.arrays import Floats, Ints
from geosharing.messages.message import Message, phrase
from geosharing.runtime import journal
from geosharing.systems.ground_stations import MOST_SHIELDING_DB

_READS_AS_NONE, _SOME, _USEFUL = 0.0005, 0.001, 0.1  # shares of the map
_PLACES_TRIED = 20
_NEGLIGIBLE_DB = -16.0  # under the criterion, this adds 0.1 dB


def what_would_help(
    search: AllowedArea,
    allowed: Allowed,
    sources: Sequence[Source],
    cells: Cells,
    excess_db: Floats,
) -> list[Message]:
    """`excess_db` is that at the centres of the `cells`."""
    if allowed.share >= _READS_AS_NONE:
        return []
    in_view, seen = 1 - allowed.hidden_share, np.flatnonzero(search.sees_from_centres())
    if search.satellite and (in_view < 2 * _SOME or not len(seen)):
        return [
            Message(
                "hidden-everywhere",
                "It is the view of {target} that rules out the map, so neither shielding nor "
                "lower powers would help. Try a higher antenna, or other ground.",
                target=search.satellite.name,
            )
        ]
    receiver = search.receiver.exposed_to(all_bands(sources))
    from_best = seen[np.argsort(excess_db[seen], kind="stable")]
    most_db = math.floor(MOST_SHIELDING_DB - receiver.given.shielding_db)
    with journal.recording():  # the map has given these paths' warnings
        best = _sites(cells, from_best[:_PLACES_TRIED])
        if not allowed.area.is_empty:  # it may lie between the centres
            spot = allowed.area.representative_point()
            best = Sites.at(cells.ground, spot.x, spot.y, cells.height_m)
        findings = _best_place(sources, best, receiver)
        shares = _SOME, min(_USEFUL, in_view / 2)
        openings = search.openings(excess_db.reshape(cells.grid.shape), shares, most_db)
        for each in openings:
            opened = from_best[: math.ceil(each.share * cells.count)]
            some = _sites(cells, opened[:: math.ceil(len(opened) / _PLACES_TRIED)])
            findings.append(_opening(each, receiver, _follows_power(sources, some, receiver)))
    return findings


def _sites(cells: Cells, numbers: Ints) -> Sites:
    normal = cells.grid.normals_at(*np.divmod(numbers, cells.grid.columns))
    return Sites.on(cells.ground, normal, cells.height_m)


def _excess_db(sources: Sequence[Source], sites: Sites, receiver: Receiver) -> Floats:
    return i_over_n_db(sources, sites, receiver) - receiver.criterion_db


def _best_place(sources: Sequence[Source], sites: Sites, receiver: Receiver) -> list[Message]:
    """Each site on its own paths, as a candidate there would be."""
    excess_db = _excess_db(sources, sites, receiver)
    best, lacking_db = sites.sites(excess_db.argsort()[:1]), float(excess_db.min())
    if lacking_db <= 0:
        return [
            Message(
                "only-spots-allowed",
                "Only small spots meet it, such as {place}. Try them as {--candidates}.",
                place=best.place_name(),
            )
        ]
    strongest = _strongest(sources, best, receiver)
    findings = [
        Message(
            "best-place-lacks",
            "The best place, at {place}, lacks {lacking_db:.1f} dB. The strongest interferer "
            "there is {station}.",
            place=best.place_name(),
            lacking_db=lacking_db,
            station=strongest.emitter.station.name,
        )
    ]
    if others := [each for each in sources if each is not strongest]:
        left_db = float(_excess_db(others, best, receiver)[0])
        outcome = (
            phrase("would still lack {lacking_db:.1f} dB", lacking_db=left_db)
            if left_db > 0
            else phrase("would meet the criterion")
        )
        findings.append(
            Message(
                "best-place-without-strongest",
                "Without {station}, that place {outcome}.",
                station=strongest.emitter.station.name,
                outcome=outcome,
            )
        )
    return findings


def _strongest(sources: Sequence[Source], site: Sites, receiver: Receiver) -> Source:
    """In the channel, or the front end, that suffers most."""
    aim, parts = receiver.aim(site), np.zeros((len(sources), len(receiver.couplings)))
    for number, coupling in enumerate(by_source(receiver.couplings, sources)):
        if coupling.any() and (arrival := arrival_at(sources[number], site)):
            parts[number] = coupling @ arrival.gathered_w_m2(aim.gain_dbi(arrival))[:, 0]
    return sources[int(parts[:, parts.sum(axis=0).argmax()].argmax())]


def _follows_power(sources: Sequence[Source], sites: Sites, receiver: Receiver) -> bool:
    """The limit on spurious emissions does not fall with a transmitter's power."""
    if not receiver.channel_shares.spurious.any():
        return True
    return bool(_excess_db(sources, sites, receiver.counting("spurious")).max() < _NEGLIGIBLE_DB)


def _opening(opening: Opening, receiver: Receiver, follows_power: bool) -> Message:
    shielding_db, percent = receiver.given.shielding_db + opening.more_db, 100 * opening.share
    if follows_power:
        return Message(
            "shielding-or-cut-would-open",
            "With {shielding_db:g} dB of shielding in all, or with every transmitter {more_db} dB "
            "weaker, about {percent:.1f}% of the map would be allowed.",
            shielding_db=shielding_db,
            more_db=opening.more_db,
            percent=percent,
        )
    return Message(
        "shielding-would-open",
        "With {shielding_db:g} dB of shielding in all, about {percent:.1f}% of the map would "
        "be allowed. A cut of {more_db} dB in power would do less, since the spurious "
        "emissions that were assumed do not fall with it.",
        shielding_db=shielding_db,
        more_db=opening.more_db,
        percent=percent,
    )
