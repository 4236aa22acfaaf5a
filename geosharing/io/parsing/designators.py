"""Emission designators, such as 56M0D7W (Radio Regulations, Appendix 1)."""

import re
from typing import Any

# Section I: three numerals and a letter, which stands at the decimal point and gives the unit.
_BANDWIDTH = r"(?=[\dHKMG]{4})(\d{0,3})([HKMG])(\d{0,3})"
# Section II: modulation, nature of the signal and kind of information; two more symbols may follow.
_CLASS = r"[NAHRJBCFGDPKLMQVWX][0-37-9X][NABCDEFWX][A-Z-]{0,2}"
_WHOLE = re.compile(rf"{_BANDWIDTH}[ -]?{_CLASS}")
_LOOSE = re.compile(rf"(?<![\dA-Z.])(\d{{0,3}})([HKMG])(\d{{0,3}})(?:[ -]?{_CLASS})?(?![\dA-Z.])")
_MHZ = {"H": 1e-6, "K": 1e-3, "M": 1.0, "G": 1e3}


def is_designator(cell: Any) -> bool:
    """Whether a cell starts with a whole designator, which nothing else looks like."""
    return isinstance(cell, str) and bool(_WHOLE.match(cell))


def is_bandwidth_code(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) == 4 and bool(re.fullmatch(_BANDWIDTH, cell))


def bandwidths_mhz(text: str) -> list[float]:
    """The distinct necessary bandwidths of the designators in a cell, ascending."""
    widths = {
        round(float(f"{whole or 0}.{decimals or 0}") * _MHZ[letter], 9)
        for whole, letter, decimals in _LOOSE.findall(text.upper())
        if len(whole + decimals) >= 2  # G7, of a bare class G7W, is no bandwidth
    }
    return sorted(widths - {0})
