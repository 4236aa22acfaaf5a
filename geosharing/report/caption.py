"""What a printed map says of a result: the head of its report, and the frame of its map."""

from typing import Any

from geosharing.report.html.sources import title_of
from geosharing.report.html.verdict import messages_of, verdict_of
from geosharing.report.language import Words
from geosharing.report.maps.result_map import frame_of
from geosharing.result import Result


def caption_of(result: Result, language: str) -> dict[str, Any]:
    """The frame is None for a study that lies at no place."""
    words, frame = Words.of(result, language), frame_of(result)
    verdict = verdict_of(result, words)
    caveats = [each for each in result.messages if each.code == "borders-indicative"]
    return {
        "title": words(title_of(result)),
        "created": result.created,
        "version": result.product_version,
        "state": verdict.state,
        "verdict": verdict.label,
        "findings": [each.text for each in verdict.sentences],
        "reservations": [each.text for each in verdict.reservations],
        "warning_count": len(messages_of(result, "warning")),
        "credits": [words(each) for each in messages_of(result, "credit") + caveats],
        "frame": frame
        and {
            "lon_deg": float(frame.plane.lon_deg),
            "lat_deg": float(frame.plane.lat_deg),
            "half_width_m": float(frame.half_width_m),
            "half_height_m": float(frame.half_height_m),
            "is_partial": frame.is_partial,
        },
    }
