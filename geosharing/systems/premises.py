"""The places that a network is to serve."""

from pydantic import Field

from geosharing.systems.rows import Place


class Premises(Place):
    """A home, a business or a village, with one terminal."""

    weight: float = Field(1, ge=0, le=1e9)  # households or people
    height_m: float | None = Field(None, ge=0, le=2000)  # of its antenna, if not the terminal's
