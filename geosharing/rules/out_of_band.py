"""What counts of an emission in a band that a limit protects."""

from collections.abc import Sequence

from geosharing.radio.spectrum import Band
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.transmitters import Emitter

_REGION_2_ONLY = Band(2160, 2170)


def out_of_band_attenuation_db(emitter: Emitter, protected: Band | None) -> float:
    """How far below its in-band density a source is in a band that is protected from it."""
    if protected is None or _emits_in(emitter, protected):
        return 0.0
    return getattr(emitter.station, "out_of_band_attenuation_db", None) or 0.0


def lacks_attenuation(emitter: Emitter, protected: Band | None) -> bool:
    """Whether a level in that band depends on a filter of which nothing is known."""
    if protected is None or _emits_in(emitter, protected):
        return False
    return getattr(emitter.station, "out_of_band_attenuation_db", None) is None


def warn_of_out_of_band_gaps(emitters: Sequence[Emitter], limit: Limit) -> None:
    protected = limit.protected_mhz
    if protected is None:
        return
    if inside := [e.station.name for e in emitters if _emits_in(e, protected)]:
        journal.warn(
            "emission-in-protected-band",
            "{stations}: the emission itself reaches into the band that {limit} protects, so no "
            "out-of-band attenuation was counted.",
            stations=inside,
            limit=limit.name,
        )
    near = [e.station.name for e in emitters if _emits_in(e, _REGION_2_ONLY)]
    if near and limit.name == "m1456-oob-mss":
        journal.warn(
            "region-2-band",
            "{stations}: in Region 2, 2160-2170 MHz is itself protected, and no filter helps. "
            "There, use the limit m1456-oob-mss-region-2.",
            stations=near,
        )
    stations = [each.station for each in emitters]
    if not limit.by_scope and (
        bare := [s.name for s in stations if getattr(s, "out_of_band_attenuation_db", None) is None]
    ):
        journal.note(
            "no-out-of-band-attenuation",
            "{stations}: out_of_band_attenuation_db is not given and was taken as 0; "
            "attenuation_needed_db says what the filter must achieve.",
            stations=bare,
        )


def _emits_in(emitter: Emitter, band: Band) -> bool:
    return any(own.share_in(band) for own in emitter.bands)
