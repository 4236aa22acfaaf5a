"""For a cut: the carriers whose interference, or stronger signal, keeps premises unserved."""

import numpy as np

from geosharing.analysis.planning.choices import Point
from geosharing.analysis.planning.links import Links
from geosharing.arrays import Floats, Ints

SLACK = 1e-7
_OFF = -1  # as steps; it reads the zero that tables are padded with
_WEAKER_DB = (200, 12, 6, 3, 1.5, 0.7, 0.3)


def jamming(links: Links, point: Point, live: Ints, usual: Floats) -> tuple[Ints, Ints, Ints]:
    """The premises whose bound falls below the `usual`, the carriers that do it, and their steps.

    The steps are by premises and carrier, and −1 for a carrier that is not needed. Each set is as
    small and as weak as can be, so that its cut holds down other plans too. Only the `live` links
    have a carrier that is on at this point.
    """
    choices, on = links.choices, point.interfering[:, -1]
    jammers, servers = np.flatnonzero(on > 0.5), np.unique(links.carrier[live]).tolist()
    if not (len(jammers) and len(live)):
        return live[:0], jammers[:0], np.empty((0, 0), int)
    first = (point.interfering[jammers] >= 0.9 * on[jammers, None]).argmax(axis=1)
    own = np.searchsorted(np.concatenate([np.r_[links.of_carrier[each]] for each in servers]), live)
    i_over_n = np.transpose(
        [np.concatenate([links.between(s, j) for s in servers])[own] for j in jammers.tolist()]
    )
    kept = np.append(choices.kept, 0)
    serving, doubt = (
        np.pad(z, ((0, 0), (0, 1))) for z in (point.serving, 1 - point.interfering[jammers])
    )

    def parts(live: Ints, i_over_n: Floats, jammer: Ints, steps: Ints) -> Floats:
        return i_over_n * links.leakage.into(links.carrier[live].T, jammer, steps) * (steps != _OFF)

    def overcoming(live: Ints, rise: Floats, strongest: Floats) -> Floats:
        return serving[links.carrier[live], links.steps_against(live, rise, strongest)]

    added = parts(live[None], i_over_n, jammers, first)
    signal = (links.signal[jammers] * kept[first, None]).T
    premises = links.premises[live]
    z = overcoming(live, 1 + added.sum(axis=1), signal.max(axis=1)[premises])
    left = np.bincount(premises, z, len(usual)).astype(float)
    is_hit = (left < usual - SLACK)[premises]
    live, i_over_n, added = live[is_hit], i_over_n[is_hit], added[is_hit]
    hit, place = np.unique(links.premises[live], return_inverse=True)
    rows, left, signal = np.arange(len(hit)), left[hit], signal[hit]
    steps, harm = np.tile(first, (len(hit), 1)), np.zeros(signal.shape)
    np.add.at(harm, place, added / links.headroom[live, None])
    for column in np.argsort(harm, axis=1).T:  # for each of the premises, the weakest first
        cells, jammer = (np.arange(len(live)), column[place]), jammers[column]
        added[cells], signal[rows, column] = 0, 0
        others_rise, others_signal = 1 + added.sum(axis=1), signal.max(axis=1, initial=0)
        is_open, now = np.ones(len(hit), bool), first[column]
        weaker = (now + int(np.ceil(each / choices.step_db)) for each in _WEAKER_DB)
        for tried in (0 * now + _OFF, *(np.minimum(w, choices.most_steps[jammer]) for w in weaker)):
            rise = others_rise + parts(live, i_over_n[cells], jammer[place], tried[place])
            strongest = np.maximum(others_signal, links.signal[jammer, hit] * kept[tried])
            new = np.bincount(place, overcoming(live, rise, strongest[place]), len(hit))
            taken = is_open & (new + doubt[column, tried] <= left + doubt[column, now] + SLACK)
            steps[rows[taken], column[taken]], left = tried[taken], np.where(taken, new, left)
            if not (is_open := is_open & ~taken).any():
                break
        now = steps[rows, column]
        added[cells] = parts(live, i_over_n[cells], jammer[place], now[place])
        signal[rows, column] = links.signal[jammer, hit] * kept[now]
    is_lower = left + doubt[np.arange(len(jammers)), steps].sum(axis=1) < usual[hit] - SLACK
    return hit[is_lower], jammers, steps[is_lower]
