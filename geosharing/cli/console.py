"""Output to a console or pipe whose code page lacks our signs, as Windows's cp1252 does."""

import codecs
import sys
import unicodedata

_HANDLER = "geosharing-plain"
# Above all the minus: as "?" it would turn −10 dB into 10 dB.
_PLAIN = {"−": "-", "–": "-", "Δ": "Delta ", "°": " deg", "±": "+/-", "×": "x", "·": "*"}
_PLAIN |= {"≤": "<=", "≥": ">=", "ł": "l", "Ł": "L", "µ": "u", "μ": "u", "ν": "nu"}


def spell_out_missing_signs() -> None:
    codecs.register_error(_HANDLER, _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors=_HANDLER)  # type: ignore[union-attr]


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(sign: str) -> str:
    """Letters of other scripts are escaped, so that two stations' names stay distinct."""
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _PLAIN.get(sign) or bare or sign.encode("ascii", "backslashreplace").decode()
