"""Element sets, checked and made into orbits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sgp4.api import SGP4_ERRORS, Satrec

from geosharing.errors import InputError
from geosharing.geometry.orbits import Sgp4Orbits
from geosharing.messages import phrase
from geosharing.runtime import journal

SGP4_XP = "4"  # as the ephemeris type of a TLE or an OMM
_STALE_DAYS = 30
_FARTHEST_EARTH_RADII = 100


class ElementSet(NamedTuple):
    name: str
    number: str  # in the catalogue
    elements: Satrec
    decay_jd: float = np.inf  # where the catalogue records a re-entry


def not_for_sgp4(origin: str, satellite: str, theory: str) -> InputError:
    return InputError(
        "omm-not-sgp4",
        "{origin}, {satellite}: its elements are for {theory:.40}, not for SGP4. Use a set that "
        "is, or give a table of Keplerian elements.",
        origin=origin,
        satellite=satellite,
        theory=theory,
    )


def sgp4_orbits(sets: Sequence[ElementSet], origin: str) -> Sgp4Orbits:
    """Of the satellites that are still in orbit at the newest epoch, where a run starts."""
    _check(sets, origin)
    start_jd = max(_epoch_jd(each.elements) for each in sets)
    flying, gone = [], []
    for each in sets:
        if _lasts_until(each, start_jd):
            flying.append(each)
        else:
            gone.append(each.name)
    if not flying:
        raise InputError(
            "all-satellites-decayed",
            "{origin}: all its satellites have re-entered: {satellites}. Give current elements.",
            origin=origin,
            satellites=gone,
        )
    if gone:
        journal.warn(
            "satellites-decayed",
            "{origin}: left out, since by their elements they re-enter or lose their orbit before "
            "the run starts, at the newest epoch: {satellites:20}. Give newer elements for any "
            "that still flies.",
            origin=origin,
            satellites=gone,
        )
    orbits = Sgp4Orbits.of([each.name for each in flying], [each.elements for each in flying])
    if (spread_days := np.ptp(orbits.epochs_jd)) > _STALE_DAYS:
        journal.warn(
            "epochs-far-apart",
            "{origin}: the epochs span {spread_days:.0f} days, so the satellites may not keep "
            "their true places among each other.",
            origin=origin,
            spread_days=spread_days,
        )
    return orbits


def _check(sets: Sequence[ElementSet], origin: str) -> None:
    known = set()
    for name, number, each, _ in sets:
        finite = np.isfinite([each.nodeo, each.argpo, each.mo, each.bstar]).all()
        has_shape = each.altp > 0 and each.a < _FARTHEST_EARTH_RADII and each.ecco >= 0
        if each.error or not (finite and has_shape and 0 <= each.inclo <= np.pi + 1e-9):
            raise InputError(
                "satellite-lacks-orbit",
                "{origin}, {satellite}: {reason}. Correct or remove it.",
                origin=origin,
                satellite=name,
                reason=SGP4_ERRORS.get(each.error, phrase("its elements give no orbit")),
            )
        if number in known:
            raise InputError(
                "satellite-twice",
                "{origin}: {satellite} is listed twice. Keep its newest elements only.",
                origin=origin,
                satellite=name,
            )
        known.add(number)


def _epoch_jd(elements: Satrec) -> float:
    return float(elements.jdsatepoch + elements.jdsatepochF)


def _lasts_until(satellite: ElementSet, date_jd: float) -> bool:
    """SGP4 reports a re-entry only for a while: later its drag terms lift the satellite again.

    That while grows with the time since the epoch, so the dates tried are spaced by ratio.
    """
    epoch_jd = _epoch_jd(satellite.elements)
    days = (date_jd - epoch_jd) * np.geomspace(1e-4, 1, 100)
    errors, _, _ = satellite.elements.sgp4_array(np.full(len(days), epoch_jd), days)
    return satellite.decay_jd > date_jd and not errors.any()
