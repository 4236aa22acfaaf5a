# Generated from options/coverage.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def coverage(
    *,
    haps: Table | None = None,
    transmitters: Table | None = None,
    receiver: Table,
    required_db: float | None = 10,
    premises: Table | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    beams: Table | None = None,
    interferers: Table | None = None,
    radius_km: float | None = None,
    resolution_m: float | None = None,
    propagation: Literal["p452", "p1812", "free-space"] | None = None,
    worst_month: bool | None = False,
    presets: Definition | None = None,
    refractivity_maps: FilePath | None = None,
    clutter: OneOrMany[FilePath] | None = [],
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
    centre_lon: float | None = None,
    centre_lat: float | None = None,
    missing_terrain: Literal["error", "sea-level"] | None = "error",
    terrain_unit: Literal["m", "ft", "dm", "cm"] | None = None,
    terrain_crs: str | None = None,
    profile_step_m: float | None = None,
    no_refraction: bool | None = False,
    no_gases: bool | None = False,
    water_vapour_g_m3: float | None = None,
    time_percent: float | None = 50,
    location_percent: float | None = 50,
    delta_n: float | None = None,
    n0: float | None = None,
    terminal_clutter: Literal["none", "urban", "dense-urban"] | None = "none",
    clutter_kind: Literal["heights", "worldcover", "corine", "p452"] | None = "heights",
    interference_time_percent: float | None = None,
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
    """Map where a network of masts or platforms gives service, and check its premises.

    The terminal turns to the strongest signal and tunes to its channel. All other sectors, beams
    and interferers count against it.

    Parameters
    ----------
    haps : file or (Geo)DataFrame of points
        Platforms, as points at their nadirs.
    transmitters : file or (Geo)DataFrame of points
        Transmitters on the ground.
    receiver : preset's name, or file or DataFrame of one row, required
        The user's terminal: a preset, or a file with one station. It turns and tunes to its server.
    required_db : number in dB, ≥ -30, ≤ 80, default 10
        The C/(N+I) that service needs, with any margin for fading.
    premises : file or (Geo)DataFrame of points
        Places to serve, with a name and an optional weight, such as households.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
    interferers : file or (Geo)DataFrame of points
        Other networks' transmitters, or their platforms.
    radius_km : number in km, > 0, ≤ 3000
        How far the map reaches from the stations. Default: 15, or a quarter beyond the farthest
        beam.
    resolution_m : number in m, ≥ 1, ≤ 100000
        Side of a map cell. Default: about 1000 cells across.
    propagation : one of "p452", "p1812", "free-space"
        Between ground stations. Default: P.1812-8 up to 6 GHz, and P.452-18 above.
    worst_month : bool
        Take time percentages, a limit's own too, as of the worst month and not the year.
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
    centre_lon : number in degrees east, ≥ -180, ≤ 180
        Centre the map on this longitude, not on the stations.
    centre_lat : number in degrees north, ≥ -90, ≤ 90
        Centre the map on this latitude.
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
    time_percent : number in %, ≥ 0.001, ≤ 50, default 50
        Share of the year for which signals may be stronger. Below 50 flatters the coverage.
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
    interference_time_percent : number in %, ≥ 0.001, ≤ 50
        The same for interference from other masts, where less is cautious. Default: as for the
        signal.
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
    The terminal takes the strongest signal, turns to it and tunes to its channel. Every other
    transmitter, sector and beam sends at full power, and interferes by the share of it that enters
    that channel.

    Premises are judged on their own paths. The map holds the values at its cells' centres. The
    study is of the downlink, in a clear sky.

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    With propagation="p452": The loss between ground stations is that of ITU-R P.452-18, with the
    gases of ITU-R P.676.

    An option that is None counts as not given.

    Examples
    --------
    Which homes two FWA masts near Buis-les-Baronnies serve, beside another operator's mast. The
    stations and the premises are made up. Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.coverage(
    ...     transmitters="examples/coverage/masts.csv",
    ...     receiver="examples/coverage/terminal.csv",
    ...     interferers="examples/coverage/other-operator.csv",
    ...     premises="examples/coverage/premises.csv",
    ...     required_db=10,
    ...     terrain="data/demo",
    ...     radius_km=6,
    ...     resolution_m=100,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
