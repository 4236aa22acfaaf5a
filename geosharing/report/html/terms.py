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
