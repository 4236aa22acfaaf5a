# Generated from options/rain_mask.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import FilePath
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def rain_mask(
    *,
    length_km: float,
    frequency_mhz: float | None = 39300,
    fade_margin_db: float | None = None,
    rain_rate_mm_h: float | None = None,
    latitude_deg: float | None = None,
    cell: Literal["cylindrical", "exponential"] | None = "cylindrical",
    polarization: Literal["vertical", "horizontal"] | None = "vertical",
    time_percent: float | None = 0.001,
    cell_radius_km: float | None = 0.2,
    cell_attenuation_db_km: float | None = 50,
    peak_rain_mm_h: float | None = 200,
    widest_offset_deg: float | None = 15,
    out: FilePath | None = None,
    overwrite: bool = False,
    report: FilePath | None = None,
    plot: FilePath | None = None,
    csv: FilePath | None = None,
    language: str = "en",
    resume: bool = False,
    scheduler: str | None = None,
    sender: str | None = None,
    addressee: str | None = None,
    reference: str | None = None,
) -> Result:
    """Derive the I/N mask towards the GSO arc for your own link's length and fade margin.

    A rain cell is moved over the link as in ITU-R F.1669, Annex 1. Interference that fades along
    with the signal may be stronger than steady interference. gso-arc takes the result as `mask`.

    Parameters
    ----------
    length_km : number in km, ≥ 0.01, ≤ 60, required
        The link's length.
    frequency_mhz : number in MHz, ≥ 30000, ≤ 45000, default 39300
        The link's frequency.
    fade_margin_db : number in dB, > 0, ≤ 100
        Its margin for severely errored seconds, net of power control.
    rain_rate_mm_h : number in mm/h, > 0, ≤ 300
        Or the rain exceeded for 0.01 % of the year, to work the margin out.
    latitude_deg : number in degrees, ≥ -90, ≤ 90
        Needed with the rain rate.
    cell : one of "cylindrical", "exponential", default "cylindrical"
        The rain cell's shape.
    polarization : one of "vertical", "horizontal", default "vertical"
        Its polarisation.
    time_percent : number in %, ≥ 0.001, ≤ 1, default 0.001
        With the rain rate, the outage that the margin is for.
    cell_radius_km : number in km, ≥ 0.01, ≤ 20, default 0.2
        Of the cylindrical cell.
    cell_attenuation_db_km : number in dB/km, > 0, ≤ 500, default 50
        Inside the cylindrical cell.
    peak_rain_mm_h : number in mm/h, > 5, ≤ 500, default 200
        At the centre of the exponential cell.
    widest_offset_deg : number in degrees, ≥ 1, ≤ 90, default 15
        Beyond this the mask is −10 dB, whatever the cell.
    out : file
        Save the result to this GeoPackage (.gpkg).
    overwrite : bool
        Replace output files that exist.
    report : file
        Write a report to send (.html).
    plot : file
        Draw the study's plot, or its map (.png, .svg or .pdf).
    csv : file
        Write the main table (.csv).
    language : "en" or "es", default "en"
        The language of the report and the plot.
    resume : bool
        Continue an interrupted run that had the same `out`.
    scheduler : text
        The address of a Dask cluster to run the work on.
    sender : text
        Who sends the report. It may have several lines.
    addressee : text
        Who receives the report. It may have several lines.
    reference : text
        The reference under which the report is filed.

    Returns
    -------
    Result
        The findings in `summary`, the tables in `layers` and the maps in `rasters`. Read its
        `warnings` before relying on it.

    Raises
    ------
    InputError
        If an option or a file cannot be used. The message says how to mend it.

    Notes
    -----
    The I/N allowed is the least over all places of a rain cell that the link's fade margin can bear
    (ITU-R F.1669, Annex 1 and its Appendix 3).

    An option that is None counts as not given.

    Examples
    --------
    The mask for a 1.2 km link in a climate with 42 mm/h of rain. gso-arc takes the result as
    `mask`.

    >>> import geosharing
    >>> result = geosharing.rain_mask(
    ...     length_km=1.2,
    ...     rain_rate_mm_h=42,
    ...     latitude_deg=44,
    ...     cell="exponential",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
