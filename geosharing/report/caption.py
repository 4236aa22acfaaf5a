"""What a printed map says of a result: the head of its report, and the frame of its map."""

from typing import Any

from geosharing.report.html.sources import title_of
from geosharing.report.html.verdict import messages_of, verdict_of
from geosharing.report.language import Words
from geosharing.report.maps.result_map import credits_of, frame_of
from geosharing.result import Result


def caption_of(result: Result, language: str) -> dict[str, Any]:
    """The frame is None for a study that lies at no place."""
    words, frame = Words.of(result, language), frame_of(result)
    verdict = verdict_of(result, words)
    credits = [each.text for each in credits_of(result, words, has_map=True)]
    if caveats := [words(each) for each in result.messages if each.code == "borders-indicative"]:
        credits += caveats
    elif not words.has_own_borders:
        credits.append(words("The borders shown are indicative."))
    return {
        "title": words(title_of(result)),
        "created": result.created,
        "version": result.product_version,
        "state": verdict.state,
        "verdict": verdict.label,
        "findings": [each.text for each in verdict.sentences],
        "reservations": [each.text for each in verdict.reservations],
        "warning_count": len(messages_of(result, "warning")),
        "credits": credits,
        "frame": frame
        and {
            "lon_deg": float(frame.plane.lon_deg),
            "lat_deg": float(frame.plane.lat_deg),
            "half_width_m": float(frame.half_width_m),
            "half_height_m": float(frame.half_height_m),
            "is_partial": frame.is_partial,
        },
    }
