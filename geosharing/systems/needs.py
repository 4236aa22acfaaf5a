"""What a station usually needs in each role, so that one refusal can list all that it lacks."""

from collections.abc import Mapping
from typing import Any

from geosharing.messages import Message, phrase
from geosharing.radio.antennas import ACTIVE, PATTERN_NAMES

Needs = tuple[tuple[str, ...], ...]  # of each group, any one column will do

CHANNEL: Needs = (("frequency_mhz",), ("bandwidth_mhz",))
ANTENNA: Needs = (("height_m",), ("pattern",), ("gain_dbi", "diameter_m"))
POWER: Needs = (("power_dbw",),)
NOISE: Needs = (("noise_figure_db", "noise_temperature_k", "lnb_temperature_k"),)
CRITERION: Needs = (("criterion_db",),)
PLATFORM: Needs = (("altitude_km",), *CHANNEL)
GENERATED_BEAMS: Needs = (
    ("power_dbw", "peak_pfd_4khz_dbw_m2"),
    ("gain_dbi", "nadir_gain_dbi"),
    ("coverage_radius_km", "min_elevation_deg"),
    ("beam_count",),
)
_OF_A_GAP = (
    "value-missing",
    "column-missing",
    "column-missing-in-preset",
    "pattern-missing",
    "noise-missing",
    "eirp-needs-gain",
    "density-needs-bandwidth",
)


def gaps(values: Mapping[str, Any], needs: Needs) -> list[str]:
    given = {name for name, value in values.items() if value is not None}
    pattern = str(values.get("pattern") or PATTERN_NAMES[-1]).lower()
    if pattern in ("isotropic", ACTIVE) or pattern not in PATTERN_NAMES:  # a file has its gain
        given.add("gain_dbi")
    return [group[0] for group in needs if given.isdisjoint(group)]


def with_all_gaps(problem: Message, values: Mapping[str, Any], needs: Needs) -> Message:
    """A clause about one missing value goes on to name the others."""
    if problem.code not in _OF_A_GAP or len(lacking := gaps(values, needs)) < 2:
        return problem
    return phrase("{problem}. In all it lacks {columns:20}", problem=problem, columns=lacking)
