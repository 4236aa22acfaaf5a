"""The rules that are not pfd masks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from geosharing.errors import InputError
from geosharing.rules.limits import Limit, Numbers
from geosharing.rules.rule import Bands, Countries, Entry, OneBand, Regions, Rule


class EmissionLimit(Rule):
    """A limit on what a station radiates, which needs no border.

    `towards` says where the e.i.r.p. is limited, and what `angle_deg` is:

    - `anywhere`: in every direction.
    - `off-nadir`: more than that angle from a platform's nadir.
    - `gso-arc`: at satellites of up to that inclination.
    - `near-arc`: by the angle from the arc, linear between the points, and not beyond the last.
    - `beam-near-arc`: along the beam, if that is within the angle of the arc.
    - `horizon`: by the horizon's elevation, linear between the points, and not beyond the last.
    - `by-elevation`: in every direction. Each level holds for beams between two of the angles.
    - `antenna`: not the e.i.r.p., but the power that is fed to the antenna.
    """

    kind: Literal["emission"]
    towards: Literal[
        "anywhere",
        "off-nadir",
        "gso-arc",
        "near-arc",
        "beam-near-arc",
        "horizon",
        "by-elevation",
        "antenna",
    ] = "anywhere"
    level_dbw: Numbers = Field(min_length=1)
    angle_deg: Numbers = Field([])
    bandwidth_khz: float | None = Field(None, gt=0)  # None for the whole emission
    protected_mhz: OneBand | None = None
    consent: bool = False
    agreed_db: float = Field(0, ge=0)  # how much more an agreement allows

    @model_validator(mode="after")
    def _has_its_angles(self) -> Self:
        levels = len(self.level_dbw)
        wanted = {
            "anywhere": (1, 0),
            "antenna": (1, 0),
            "near-arc": (levels, levels),
            "horizon": (levels, levels),
            "by-elevation": (levels, levels + 1),
        }.get(self.towards, (1, 1))
        if (levels, len(self.angle_deg)) != wanted or self.angle_deg != sorted(self.angle_deg):
            raise InputError(
                "emission-limit-misfits",
                "towards = {towards!r} takes {levels} level(s) and {angles} angle(s), from low to "
                "high",
                towards=self.towards,
                levels=wanted[0],
                angles=wanted[1],
            )
        return self


class LeastElevation(Rule):
    """A ground station's beam must not be lower."""

    kind: Literal["elevation"]
    elevation_deg: float = Field(ge=0, le=90)


class Agreement(Rule):
    """The neighbours must agree, whatever the level: by default, all of those in view."""

    kind: Literal["agreement"]
    within_km: float | None = Field(None, gt=0, le=3000)
    above_deg: float | None = Field(None, ge=0, lt=90)  # a platform's elevation at the border
    # A step of the filing, which every station in the band takes: it does not alter a verdict.
    procedure: bool = False


class Opening(Entry):
    """The bands that are identified in some Regions or countries."""

    regions: Regions = Field([])
    countries: Countries = Field([])
    bands_mhz: Bands = Field([])
    receive_only_mhz: Bands = Field([])
    unlisted: bool = False  # it holds for some countries there, and they are not known


class Identification(Rule):
    """Within `bands_mhz`, such a station may transmit only where an opening says so."""

    kind: Literal["identification"]
    openings: list[Opening]
    altitude_km: tuple[float, float] | None = None
    consent: bool = False


class Unchecked(Rule):
    """A rule that takes data which a study lacks."""

    kind: Literal["unchecked"]
    needs: str
    decisive: bool = False  # without it, too little is checked to call a station compliant


KINDS: dict[str, type[Rule]] = {
    "pfd": Limit,
    "emission": EmissionLimit,
    "elevation": LeastElevation,
    "agreement": Agreement,
    "identification": Identification,
    "unchecked": Unchecked,
}
