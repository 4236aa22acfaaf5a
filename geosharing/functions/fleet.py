# Generated from options/fleet.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def fleet(
    *,
    area: Table | None = None,
    country: str | None = None,
    centre_lon: float | None = None,
    centre_lat: float | None = None,
    spacing_km: float | None = 50,
    preset: str | None = "f1609-haps-28ghz",
    columns: int | None = 11,
    rows: int | None = 21,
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
    """Lay platforms on a grid, or over an area, as a layer for `haps`.

    The defaults are the 11 × 21 platforms on 500 × 1000 km of F.1609.

    Parameters
    ----------
    area : file or GeoDataFrame of polygons
        Polygons to fill with platforms.
    country : text
        A bundled country to fill with platforms.
    centre_lon : number in degrees east, ≥ -180, ≤ 180
        Longitude of the grid's centre.
    centre_lat : number in degrees north, ≥ -90, ≤ 90
        Latitude of the grid's centre.
    spacing_km : number in km, ≥ 1, ≤ 2000, default 50
        Distance between neighbours.
    preset : text, default "f1609-haps-28ghz"
        The platforms' preset.
    columns : whole number, ≥ 1, ≤ 1000, default 11
        Platforms from west to east, in a grid.
    rows : whole number, ≥ 1, ≤ 1000, default 21
        Platforms from north to south, in a grid.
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
    The platforms stand on a square grid, as in the deployment of ITU-R F.1609.

    An option that is None counts as not given.

    Examples
    --------
    A platform every 110 km over Poland.

    >>> import geosharing
    >>> result = geosharing.fleet(
    ...     country="Poland",
    ...     spacing_km=110,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
