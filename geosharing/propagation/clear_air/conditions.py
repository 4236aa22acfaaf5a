"""What all the paths of one calculation share: the signal, the atmosphere and the method."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.propagation.atmosphere import DEFAULT_DELTA_N, DEFAULT_N0
from geosharing.propagation.model import Losses

_HIGHEST_ANTENNA_M = 20_000.0


class Variant(NamedTuple):
    """Where the Recommendations part."""

    clutter_free_km: float  # clutter nearer than this to an end is dropped
    scatter_db: float  # the constant term of Lbs
    scatter_time_db: float  # the factor of its time term
    blends_by_angle: bool  # Fj follows θ, and not Stim − Str
    floored: bool  # Lb is never below Lb0p
    # The methods were not made for shorter paths. On them the enhancements, and a troposcatter loss
    # that ignores the slant, would undercut free space, so that is their floor.
    short_path_km: float
    gas_db_km: tuple[float, ...] = (0.0,) * 5  # a polynomial in ω, highest power first
    scatter_gas_db_km: float = 0.0
    location_db: float = 0.0  # added for a receiver among the clutter
    location_everywhere: bool = False  # and for any other receiver too


class Radio(NamedTuple):
    """Conditions as the kernels take them."""

    f: float
    cube_root_f: float
    p: float
    worst_month: bool  # p is of the worst month, and each path has its own annual percentage
    below_median: bool  # the annual percentage may be under 50, which needs the Earth of β0
    wavelength_m: float
    vertical: bool
    n0: float
    ae: float  # the median effective Earth radius
    a_beta: float  # that exceeded for β0 % of the time
    variant: Variant


@dataclass(frozen=True)
class Conditions(ABC):
    """The loss that comes out is not exceeded for `time_percent` of an average year.

    With `worst_month` the percentage is of the worst month. Each Recommendation has a subclass.
    """

    title: ClassVar[str]
    frequency_range_mhz: ClassVar[tuple[float, float]]
    time_range_percent: ClassVar[tuple[float, float]]
    longest_path_km: ClassVar[float]

    frequency_mhz: float
    time_percent: float
    polarization: str = "vertical"
    delta_n: float = DEFAULT_DELTA_N
    n0: float = DEFAULT_N0
    worst_month: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        self.check("frequency_mhz", self.frequency_mhz, *self.frequency_range_mhz)
        self.check("time_percent", self.time_percent, *self.time_range_percent)
        self.check("delta_n", self.delta_n, 0, 150)
        self.check("n0", self.n0, 200, 500)
        if self.polarization not in ("horizontal", "vertical"):
            raise InputError(
                "path-polarization-unknown",
                "The polarization must be 'horizontal' or 'vertical', not {polarization!r}.",
                polarization=self.polarization,
            )

    @abstractmethod
    def variant(self) -> Variant: ...

    @abstractmethod
    def losses(self, table: Floats) -> Losses:
        """From a row for each field of `Losses`, with Lbam last, then Lbs less Lc and the floor."""

    def coupling_loss_db(self, total_gain_dbi: float) -> float:
        """Lc, which troposcatter loses between antennas with these gains."""
        return 0.0

    @classmethod
    def check(cls, name: str, value: float, least: float, most: float) -> None:
        try:
            if least <= value <= most:
                return
        except (TypeError, ValueError):
            raise InputError(
                "path-value-not-a-number",
                "{model}: {name} must be one number, not {value}.",
                model=cls.title,
                name=name,
                value=repr(value),
            ) from None
        raise InputError(
            "path-value-out-of-range",
            "{model} needs {name} from {least:g} to {most:g}, but it is {value:g}.",
            model=cls.title,
            name=name,
            least=least,
            most=most,
            value=value,
        )

    def check_height(self, name: str, height_m: float) -> None:
        """What the formulas can take. Bounds raise antennas to summits, far above any real mast."""
        self.check(name, height_m, 0, _HIGHEST_ANTENNA_M)

    @property
    def earth_radius_km(self) -> float:
        """The median effective radius, eqs. (5) and (6a)."""
        return MEAN_RADIUS_M / 1000 * 157 / (157 - float(self.delta_n))

    @cached_property
    def radio(self) -> Radio:
        f = float(self.frequency_mhz) / 1000
        return Radio(
            f=f,
            cube_root_f=f ** (1 / 3),
            p=float(self.time_percent),
            worst_month=bool(self.worst_month),
            below_median=bool(self.worst_month or self.time_percent < 50),
            wavelength_m=0.2998 / f,
            vertical=self.polarization == "vertical",
            n0=float(self.n0),
            ae=self.earth_radius_km,
            a_beta=3 * MEAN_RADIUS_M / 1000,
            variant=self.variant(),
        )
