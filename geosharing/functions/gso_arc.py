# Generated from options/gso_arc.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def gso_arc(
    *,
    receivers: Table,
    limit: OneOrMany[Definition] | None = [],
    criterion: Literal["general", "bwa"] | None = "general",
    spacing_deg: float | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    satellites: Table | None = None,
    mask: Table | None = None,
    presets: Definition | None = None,
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
    missing_terrain: Literal["error", "sea-level"] | None = "error",
    terrain_unit: Literal["m", "ft", "dm", "cm"] | None = None,
    terrain_crs: str | None = None,
    profile_step_m: float | None = None,
    no_refraction: bool | None = False,
    no_gases: bool | None = False,
    water_vapour_g_m3: float | None = None,
    arc_origin_deg: float | None = None,
    azimuth_step_deg: float | None = 1,
    scan_links: int | None = 200,
    sector_radius_km: float | None = 2,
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
    """Check fixed links against the geostationary arc, and find the azimuths to avoid.

    Every satellite in view radiates at the pfd mask. Their summed I/N is held against the masks of
    ITU-R F.1669, with N = kTBF + 1 dB. Margin is criterion minus I/N: negative means exceeded.

    Parameters
    ----------
    receivers : file or (Geo)DataFrame, required
        Fixed links: points with a pointing, or lines from end to end.
    limit : limit's name, file, DataFrame or dict, or a list of them
        The pfd mask, by name or as a file. Default: Article 21's for each band.
    criterion : one of "general", "bwa", default "general"
        The I/N mask of F.1669, for rows without a criterion column.
    spacing_deg : number in degrees, ≥ 0.1, ≤ 60
        Spacing of the satellites on a filled arc. Default: 2.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    satellites : file or DataFrame
        A table with satellite_lon_deg, in place of a filled arc.
    mask : file or DataFrame
        Your own criterion: a rain-mask result, or a table of offset_deg and i_over_n_db.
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
    missing_terrain : one of "error", "sea-level", default "error"
        What to do where land has no heights.
    terrain_unit : one of "m", "ft", "dm", "cm"
        Unit of the heights. Default: what the file declares, else metres.
    terrain_crs : text
        Coordinate system of terrain and clutter rasters that state none, such as EPSG:2180.
    profile_step_m : number in m, ≥ 1, ≤ 5000
        Longest step along a terrain profile. Default: from the terrain's own spacing.
    no_refraction : bool
        Use geometric elevations for platforms and satellites.
    no_gases : bool
        Leave out the absorption by gases.
    water_vapour_g_m3 : number in g/m³, ≥ 0, ≤ 30
        Water vapour at sea level; drier air absorbs less. Default: 7.5, and F.1609's own climates
        for platforms in its bands.
    arc_origin_deg : number in degrees, ≥ -180, ≤ 360
        Longitude of one satellite of the filled arc. Default: the worst for each pointing.
    azimuth_step_deg : number in degrees, ≥ 0.05, ≤ 10, default 1
        Step of the scan, which is finer around each peak.
    scan_links : whole number, ≥ 1, default 200
        Keep the scan of this many receivers, those with least margin.
    sector_radius_km : number in km, > 0, ≤ 500, default 2
        Size of the sectors on the map.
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
    I/N from all satellites in view, each at the pfd mask, is held against an I/N mask about the
    azimuths where the antenna's axis meets the arc (ITU-R F.1669, recommends 1.1 and 1.2).

    An option that is None counts as not given.

    Examples
    --------
    Four 39 GHz links in the Alps, against an arc filled every 2° at Article 21's pfd mask. For the
    terrain's heights and horizons, add `terrain`. Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.gso_arc(
    ...     receivers="examples/satellites/links-39ghz.csv",
    ...     spacing_deg=2,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
