"""How a receiver's noise columns combine with a preset's.

`noise_temperature_k` is the whole system's. Beside it, `antenna_temperature_k` only says how much
of it is the antenna's.
"""

from collections.abc import Collection, Mapping
from typing import Any

_SYSTEM, _ANTENNA = "noise_temperature_k", "antenna_temperature_k"
_AMPLIFIER = ("noise_figure_db", "lnb_temperature_k")


def left_by(given: Collection[str], preset: Mapping[str, Any]) -> dict[str, Any]:
    """What holds of a preset under a row, or another preset, that fills the `given` columns."""
    left = dict(preset)
    if _SYSTEM in given:
        overruled: tuple[str, ...] = (_ANTENNA, *_AMPLIFIER)
    elif any(name in given for name in _AMPLIFIER):
        overruled = (_SYSTEM, *_AMPLIFIER)
    elif _ANTENNA in given:  # another antenna, in front of the preset's own LNB
        overruled = (_SYSTEM,)
        if all(isinstance(preset.get(name), int | float) for name in (_SYSTEM, _ANTENNA)):
            left["lnb_temperature_k"] = round(preset[_SYSTEM] - preset[_ANTENNA], 6)
    else:
        overruled = ()
    return {name: value for name, value in left.items() if name not in overruled}
