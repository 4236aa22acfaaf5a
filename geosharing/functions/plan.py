# Generated from options/plan.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def plan(
    *,
    candidates: Table,
    premises: Table,
    receiver: Table,
    required_db: float | None = 10,
    receivers: Table | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    interferers: Table | None = None,
    borders: Table | None = None,
    limit: OneOrMany[Definition] | None = [],
    pointing: Literal["as-given", "worst-case"] | None = "as-given",
    shielding_db: float | None = None,
    propagation: Literal["p452", "p1812", "free-space"] | None = None,
    time_percent: float | None = 20,
    worst_month: bool | None = False,
    neighbour: OneOrMany[str] | None = [],
    agreed: OneOrMany[str] | None = [],
    radius_km: float | None = None,
    sites: int | None = None,
    channels_mhz: OneOrMany[float] | None = [],
    max_back_off_db: float | None = 20,
    together: bool | None = False,
    time_limit_s: float | None = 45,
    presets: Definition | None = None,
    refractivity_maps: FilePath | None = None,
    clutter: OneOrMany[FilePath] | None = [],
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
    offset_factor_db: float | None = None,
    missing_terrain: Literal["error", "sea-level"] | None = "error",
    terrain_unit: Literal["m", "ft", "dm", "cm"] | None = None,
    terrain_crs: str | None = None,
    profile_step_m: float | None = None,
    no_refraction: bool | None = False,
    no_gases: bool | None = False,
    water_vapour_g_m3: float | None = None,
    location_percent: float | None = 50,
    delta_n: float | None = None,
    n0: float | None = None,
    terminal_clutter: Literal["none", "urban", "dense-urban"] | None = "none",
    clutter_kind: Literal["heights", "worldcover", "corine", "p452"] | None = "heights",
    borders_field: str | None = None,
    back_off_step_db: float | None = 0.1,
    gap_percent: float | None = 0,
    protection_propagation: Literal["p452", "p1812", "free-space"] | None = None,
    wanted_time_percent: float | None = 50,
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
    """Choose the sites, powers and channels that serve the most premises and harm nobody.

    Every receiver's criterion and every border rule holds. The result says how far from the best
    the plan can be, and what protection costs. Its sites serve as `transmitters`.

    Parameters
    ----------
    candidates : file or (Geo)DataFrame of points, required
        Transmitters that could be built. Rows on one mast are one site.
    premises : file or (Geo)DataFrame of points, required
        Places to serve, with a name and an optional weight, such as households.
    receiver : preset's name, or file or DataFrame of one row, required
        The user's terminal: a preset, or a file with one station. It turns and tunes to its server.
    required_db : number in dB, ≥ -30, ≤ 80, default 10
        The C/(N+I) that service needs, with any margin for fading.
    receivers : file or (Geo)DataFrame of points
        Receivers to protect.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    interferers : file or (Geo)DataFrame of points
        Other networks' transmitters, or their platforms.
    borders : file or GeoDataFrame of polygons
        Administrations, as named polygons or border lines. Default: indicative world borders.
    limit : limit's name, file, DataFrame or dict, or a list of them
        A limit's name, or a file with your own mask. Default: in-force, the rules in force for each
        station.
    pointing : one of "as-given", "worst-case", default "as-given"
        How receivers point. The worst case turns their main beam to where the interference is
        highest, and takes F.1609's larger dish at 5° and below.
    shielding_db : number in dB, ≥ 0, ≤ 150
        Shielding of the receiver. Default: its own shielding_db.
    propagation : one of "p452", "p1812", "free-space"
        To the premises. Default: P.1812-8 up to 6 GHz, and P.452-18 above.
    time_percent : number in %, ≥ 0.001, ≤ 50, default 20
        Share of the year for which interference to receivers and borders may be stronger.
    worst_month : bool
        Take time percentages, a limit's own too, as of the worst month and not the year.
    neighbour : text, or a list of them
        Check only this administration. Default: all in view.
    agreed : text, or a list of them
        A neighbour that has agreed to an excess: Spain, or for one rule Spain:res221-fixed.
    radius_km : number in km, > 0, ≤ 3000
        Search no farther from a station. Default: all that is in view.
    sites : whole number, ≥ 1
        The most sites to use. Default: any number.
    channels_mhz : number in MHz, or a list of them
        The centre of a channel that any row may take. Default: each row keeps its own.
    max_back_off_db : number in dB, ≥ 0, ≤ 200, default 20
        Largest cut in power, for rows with no max_back_off_db.
    together : bool
        Hold the sum of the sites to the border limits, not only each alone.
    time_limit_s : number in s, > 0, ≤ 86400, default 45
        How long to search, if the best plan is not proven sooner.
    presets : file, or its content
        A TOML file of your own presets.
    refractivity_maps : folder
        A folder with P.452's DN50.TXT and N050.TXT.
    clutter : file or folder, or a list of them
        Raster of tree and building heights, or of land cover.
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
    offset_factor_db : number in dB, ≥ 0, ≤ 200
        Rejection F of SF.1486, in place of the frequency overlap.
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
    location_percent : number in %, ≥ 1, ≤ 99, default 50
        With P.1812, the share of the locations around a receiver at which the signal is stronger.
        Above 50 is cautious for a wanted signal, and below 50 for interference.
    delta_n : number, ≥ 0, ≤ 150
        Refractivity lapse rate ΔN, per km. Default: 45.
    n0 : number, ≥ 200, ≤ 500
        Sea-level refractivity N0. Default: 325.
    terminal_clutter : one of "none", "urban", "dense-urban", default "none"
        Buildings around each ground transmitter (SF.1486, eq. 4).
    clutter_kind : one of "heights", "worldcover", "corine", "p452", default "heights"
        What the clutter raster holds: metres, or classes.
    borders_field : text
        The column of the borders that names each administration. Default: the country, or the name.
    back_off_step_db : number in dB, ≥ 0.1, ≤ 50, default 0.1
        Powers are cut by whole steps of this size.
    gap_percent : number in %, ≥ 0, ≤ 50, default 0
        Stop once the plan is proven to be this near the best.
    protection_propagation : one of "p452", "p1812", "free-space"
        To the receivers and the borders. Default: P.452-18, or free space if that is the model to
        the premises.
    wanted_time_percent : number in %, ≥ 0.001, ≤ 50, default 50
        The same for all paths to the premises. Below 50 flatters the coverage.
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
    Premises are served if the strongest signal has the required C/(N+I) in a terminal that faces
    it, with all the plan's other transmitters on. The study is of the downlink, in a clear sky.

    The bound is proven by linear and integer programs (HiGHS) and by branch and bound, for all
    plans whose powers are cut by whole steps. The figures for premises, receivers and borders are
    those of the ordinary studies, run on the chosen plan.

    Paths to receivers and borders follow ITU-R P.452-18, unless the options name another model for
    them. The model below is that of the paths to the premises.

    With propagation="p452": The loss between ground stations is that of ITU-R P.452-18, with the
    gases of ITU-R P.676.

    An option that is None counts as not given.

    Examples
    --------
    Three of six masts, on two channels, for the homes around Buis-les-Baronnies, sparing two VSATs.
    The stations and the premises are made up. Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.plan(
    ...     candidates="examples/plan/candidates.csv",
    ...     premises="examples/coverage/premises.csv",
    ...     receiver="examples/coverage/terminal.csv",
    ...     receivers="examples/plan/vsat.csv",
    ...     required_db=20,
    ...     sites=3,
    ...     channels_mhz=[3510, 3530],
    ...     back_off_step_db=1,
    ...     terrain="data/demo",
    ...     limit="ecc-15-01-border",
    ...     neighbour="Italy",
    ...     radius_km=20,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
