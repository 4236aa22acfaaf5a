"""The fixed words that a result's tables hold, such as a verdict, as phrases to translate."""

from geosharing.messages.message import phrase

_PHRASES = (
    # verdict
    phrase("exceeded"),
    phrase("incomplete"),
    phrase("compliant"),
    # polarization
    phrase("vertical"),
    phrase("horizontal"),
    phrase("slant"),
    phrase("dual"),
    phrase("circular"),
    # layout
    phrase("array"),
    phrase("equal-footprint"),
    # method
    phrase("explicit"),
    phrase("closed-form"),
    # objective
    phrase("fair"),
    phrase("total-power"),
    phrase("uniform"),
    # outcome
    phrase("not needed"),
    phrase("move"),
    phrase("outside home"),
    phrase("unknown"),
    phrase("none"),
    phrase("held"),
    phrase("agreed"),
    phrase("needs agreement"),
    phrase("not checked"),
    phrase("not applicable"),
    # status
    phrase("in force"),
    phrase("recommendation"),
    phrase("superseded"),
    phrase("own"),
)
TERMS = {str(each): each for each in _PHRASES}
TERM_COLUMNS = ("verdict", "polarization", "layout", "method", "objective", "outcome", "status")
PATTERNS = {
    "isotropic": phrase("isotropic"),
    "cosecant": phrase("cosecant squared"),
    "f1336-omni": phrase("ITU-R F.1336, omnidirectional"),
    "f1336-sector": phrase("ITU-R F.1336, sector"),
    "is1143-omni": phrase("ITU-R IS.1143, omnidirectional"),
    "is1143-mds": phrase("ITU-R IS.1143, multipoint distribution"),
} | {
    name: phrase("ITU-R {series}.{number}", series=name[0].upper(), number=name[1:])
    for name in ("f699", "f1245", "s465", "s580", "s672", "m1456", "m2101")
}
