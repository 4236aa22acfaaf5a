"""The columns that describe an active antenna, and the antenna that they make."""

from dataclasses import fields, replace
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, Field

from geosharing.errors import InputError
from geosharing.messages import Message, phrase
from geosharing.radio.active_arrays import ActiveArray
from geosharing.runtime import journal

_USUAL = {each.name: each.default for each in fields(ActiveArray)}
_SLACK_DB = 0.5
Count = Annotated[int | None, Field(ge=1, le=64)]
Spacing = Annotated[float | None, Field(ge=0.1, le=10)]
Steering = Annotated[Literal["envelope", "average"], BeforeValidator(lambda v: str(v).lower())]


class ArrayColumns(BaseModel):
    """Read with the pattern `m2101`. An empty one takes the default of `ActiveArray`."""

    steering: Steering | None = None
    steering_azimuth_deg: float | None = Field(None, ge=0, le=90)
    steering_bottom_deg: float | None = Field(None, ge=-90, le=90)
    steering_top_deg: float | None = Field(None, ge=-90, le=90)
    array_rows: Count = None
    array_columns: Count = None
    row_spacing_wavelengths: Spacing = None
    column_spacing_wavelengths: Spacing = None
    subarray_elements: Count = None
    subarray_tilt_deg: float | None = Field(None, ge=-45, le=45)
    element_spacing_wavelengths: Spacing = None
    element_gain_dbi: float | None = Field(None, ge=-10, le=20)
    element_azimuth_beamwidth_deg: float | None = Field(None, ge=20, le=180)
    element_elevation_beamwidth_deg: float | None = Field(None, ge=20, le=180)

    def active_array(self, gain_dbi: float | None = None) -> ActiveArray:
        """`gain_dbi` is the whole array's, and sets that of its elements."""
        given = {name: getattr(self, name) for name in _USUAL}
        array = ActiveArray(**{name: value for name, value in given.items() if value is not None})
        _check(array)
        if gain_dbi is None:
            return array
        more_db = gain_dbi - array.nominal_gain_dbi
        if self.element_gain_dbi is not None and abs(more_db) > _SLACK_DB:
            raise InputError(
                "array-gain-disagrees",
                "gain_dbi is {gain_dbi:g}, but its elements make {nominal_dbi:.1f} dBi; keep only "
                "one of gain_dbi and element_gain_dbi",
                gain_dbi=gain_dbi,
                nominal_dbi=array.nominal_gain_dbi,
            )
        return replace(array, element_gain_dbi=array.element_gain_dbi + more_db)

    def report_array(self, station: str) -> None:
        """What was assumed of it, and the columns of a fixed antenna that it has no use for."""
        assumed = (name for name in _USUAL if getattr(self, name) is None)
        assumed = (name for name in assumed if name != "element_gain_dbi")  # gain_dbi stands for it
        journal.warn_of_all(_usual_array, [(station, name) for name in assumed])
        fixed = "electrical_tilt_deg", "azimuth_beamwidth_deg", "elevation_beamwidth_deg"
        journal.warn_of_all(_not_for_arrays, [(station, n) for n in fixed if getattr(self, n)])
        journal.warn_of_all(_averaged if self.steering == "average" else _enveloped, [station])


def _check(array: ActiveArray) -> None:
    if array.steering_bottom_deg > array.steering_top_deg:
        raise InputError(
            "steering-range-reversed",
            "steering_bottom_deg is {bottom_deg:g}, above the steering_top_deg of {top_deg:g}; "
            "both are elevations, negative below the horizontal",
            bottom_deg=array.steering_bottom_deg,
            top_deg=array.steering_top_deg,
        )
    length = (array.subarray_elements - 1) * array.element_spacing_wavelengths
    if array.array_rows > 1 and length >= array.row_spacing_wavelengths:
        raise InputError(
            "subarrays-overlap",
            "sub-arrays of {count} elements do not fit in rows {spacing:g} wavelengths apart; "
            "give subarray_elements, which is 1 for an array without sub-arrays",
            count=array.subarray_elements,
            spacing=array.row_spacing_wavelengths,
        )


def _usual_array(assumed: set[tuple[str, str]]) -> Message:
    columns = {column for _, column in assumed}
    return Message(
        "usual-array-assumed",
        "{stations}: the usual macro cell filled the gaps of the active antenna: {values:20}.",
        "note",
        stations=sorted({station for station, _ in assumed}),
        values=[
            phrase("{column} = {value:g}", column=name, value=value)
            for name, value in _USUAL.items()
            if name in columns
        ],
    )


def _not_for_arrays(unused: set[tuple[str, str]]) -> Message:
    return Message(
        "not-for-active-antennas",
        "{stations}: an active antenna's beam follows from its array and its steering range, so "
        "{columns} had no effect.",
        "warning",
        stations=sorted({station for station, _ in unused}),
        columns=sorted({column for _, column in unused}),
    )


def _enveloped(names: set[str]) -> Message:
    return Message(
        "steering-envelope",
        "{stations}: the active antenna has, in each direction, the highest gain of any beam in "
        "its steering range.",
        "note",
        stations=sorted(names),
    )


def _averaged(names: set[str]) -> Message:
    return Message(
        "steering-average",
        "{stations}: interference was worked out with the active antenna's average gain over its "
        "steering range. It is higher whenever a beam points along the path.",
        "warning",
        stations=sorted(names),
    )
