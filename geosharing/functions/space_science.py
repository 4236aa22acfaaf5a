# Generated from options/space_science.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def space_science(
    *,
    haps: Table,
    eirp_dbw_mhz: float | None = None,
    satellite_altitude_km: float | None = 250,
    satellite_gain_dbi: float | None = 0,
    platforms_in_view: int | None = 12,
    beams: Table | None = None,
    frequency_mhz: float | None = 2070,
    polarization_db: float | None = 2,
    presets: Definition | None = None,
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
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
    """Check each platform against science satellites at 2025-2110 MHz (M.1456, Annex 3).

    Gives the out-of-band attenuation needed for one platform at the satellite's horizon, and for
    many platforms like it in the satellite's view.

    Parameters
    ----------
    haps : file or (Geo)DataFrame of points, required
        Platforms, as points at their nadirs.
    eirp_dbw_mhz : number in dB(W/MHz), ≥ -99, ≤ 99
        In-band e.i.r.p. density towards space. Default: all beams at 0 dBi.
    satellite_altitude_km : number in km, ≥ 150, ≤ 5000, default 250
        Height of the satellite's orbit.
    satellite_gain_dbi : number in dBi, ≥ -30, ≤ 60, default 0
        Its gain towards the platforms.
    platforms_in_view : whole number, ≥ 1, ≤ 100000, default 12
        Platforms that it sees at once.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
    frequency_mhz : number in MHz, ≥ 2025, ≤ 2110, default 2070
        Frequency that it receives.
    polarization_db : number in dB, ≥ 0, ≤ 30, default 2
        Polarisation discrimination.
    presets : file, or its content
        A TOML file of your own presets.
    column : text or dict, or a list of them
        OURS=THEIRS: the file's name for a column, as in power_dbm=Moc. For one table only, write
        receivers.OURS=THEIRS.
    set : text or dict, or a list of them
        COLUMN=VALUE: a value for the rows that have none, as in height_m=30. For one table only,
        write receivers.COLUMN=VALUE.
    crs : text or dict, or a list of them
        Coordinate system of stations whose file states none, as in EPSG:25830. For one table only,
        write receivers=EPSG:25830.
    encoding : text, or a list of them
        Code page of station files that are not in Unicode, as in cp1251 or shift_jis. For one table
        only, write receivers=cp1251.
    skip_invalid : bool
        Go on without bad rows; the result lists them and is incomplete.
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
    The e.i.r.p. density is held against the thresholds for one platform and for all those in view
    (ITU-R M.1456, Annex 3, eqs. (29) to (31)).

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    An option that is None counts as not given.

    Examples
    --------
    M.1456, Annex 3: the platform against science satellites in low orbit. Run it in a clone, which
    has these files.

    >>> import geosharing
    >>> result = geosharing.space_science(
    ...     haps="examples/platforms.csv",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
