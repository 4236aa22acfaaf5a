# Generated from options/out_of_band.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def out_of_band(
    *,
    haps: Table,
    beams: Table | None = None,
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
    """Find the out-of-band attenuation that each platform needs (M.1456, Annex 2).

    The limits of recommends 4 and 5 are held against the worst point of the smooth Earth, the
    platform's own country included. The budgets behind those limits are worked out too.

    Parameters
    ----------
    haps : file or (Geo)DataFrame of points, required
        Platforms, as points at their nadirs.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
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
    The attenuation needed is the pfd in band less the limit, at the worst point in view (ITU-R
    M.1456, recommends 4 and 5; Annex 2, eqs. (27) and (28)).

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    An option that is None counts as not given.

    Examples
    --------
    M.1456, Annex 2: what the platform's filter must achieve. Run it in a clone, which has these
    files.

    >>> import geosharing
    >>> result = geosharing.out_of_band(
    ...     haps="examples/platforms.csv",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
