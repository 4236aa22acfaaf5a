"""What every rule has: its clause, its status and its scope."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from geosharing.errors import InputError
from geosharing.radio.spectrum import Band
from geosharing.rules.countries import codes_of

EDITION = 2024  # of the Radio Regulations that the bundled rules follow
OWN_SOURCE = "the user's own"
_LOWEST_MHZ, _HIGHEST_MHZ = 100, 1e6


def listed(value: Any) -> Any:
    """One value will do for a list."""
    return value if isinstance(value, list | tuple) else [value]


def _one_or_more(bands: Any) -> Any:
    """One band will do for a list of them."""
    is_one = isinstance(bands, list | tuple) and bands and isinstance(bands[0], int | float)
    return [bands] if is_one else bands


def _checked_band(band: Band) -> Band:
    if band.low_mhz >= band.high_mhz:
        raise InputError("band-reversed", "give each band as [low, high]")
    if band.high_mhz < _LOWEST_MHZ or band.low_mhz > _HIGHEST_MHZ:
        raise InputError("band-not-in-mhz", "that is not in MHz; write 3.4 GHz as 3400")
    return band


def _apart(bands: list[Band]) -> list[Band]:
    for one, other in pairwise(sorted(bands)):
        if one.share_in(other):
            raise InputError(
                "bands-overlap",
                "two bands overlap from {low_mhz:g} to {high_mhz:g} MHz; join them",
                low_mhz=other.low_mhz,
                high_mhz=min(one.high_mhz, other.high_mhz),
            )
    return bands


OneBand = Annotated[Band, AfterValidator(_checked_band)]
Bands = Annotated[list[OneBand], BeforeValidator(_one_or_more), AfterValidator(_apart)]
Countries = Annotated[list[str], BeforeValidator(listed), AfterValidator(codes_of)]
Regions = Annotated[list[Literal[1, 2, 3]], BeforeValidator(listed)]


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Rule(Entry):
    """In the fields of its scope, an empty list means no restriction."""

    name: str
    title: str = ""  # with its source, how a report names it
    description: str = ""
    source: str = OWN_SOURCE
    confirmed: bool = True
    unconfirmed_mhz: OneBand | None = None  # a part of its bands in which it is not
    status: Literal["in force", "recommendation", "superseded", "own"] = "own"
    edition: int | None = None  # of the Radio Regulations
    replaced_by: list[str] = []
    part_of: str | None = None  # a name that stands for several rules
    gives_way_to: str | None = None  # naming this one names that too, for the stations in its band

    applies_to: Literal["haps", "ground", "satellite"] | None = None
    # For the ground stations of a platform or a satellite. One that names neither is "presumed"
    # to be a platform's only where the rule says so.
    linked_to: Literal["platform", "platform, presumed", "satellite"] | None = None
    bands_mhz: Bands = []  # where the transmitter works
    regions: Regions = []  # where the station stands
    countries: Countries = []  # whose stations it binds
    except_countries: Countries = []
    protects: Countries = []  # the neighbours in which it holds

    default: bool = False  # checked when the user names no limit
    by_scope: bool = False  # even when named, it is checked only for stations within its scope
    consent: bool = True  # a neighbour's agreement can lift it
    needs: str = ""  # what it would take to check it, or to know that it applies

    def covers(self, kind: str, bands: Sequence[Band]) -> bool:
        """Whether the rule is meant for this kind of transmitter on these channels."""
        in_band = any(band.share_in(own) for band in bands for own in self.bands_mhz)
        return self.applies_to in (None, kind) and (in_band or not self.bands_mhz)
