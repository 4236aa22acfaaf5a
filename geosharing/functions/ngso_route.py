# Generated from options/ngso_route.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def ngso_route(
    *,
    constellation: Definition,
    limit: OneOrMany[Definition] | None = [],
    eirp_dbw: float | None = None,
    beam_count: int | None = None,
    hops: Table,
    threshold_db: float | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    beams: Table | None = None,
    objectives: Table | None = None,
    reference_bandwidth_khz: float | None = 1000,
    beam_pattern: Literal["parabolic", "s672", "s1528"] | None = "s1528",
    loading: Literal["max", "mean", "random"] | None = "max",
    selection: Literal["all", "highest", "random"] | None = "all",
    downlink_polarization: Literal["circular", "linear"] | None = None,
    time_percent: float | None = None,
    dn1: float | None = None,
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
    polarization_db: float | None = None,
    mean_eirp_dbw: float | None = None,
    beamwidth_deg: float | None = None,
    sidelobe_db: float | None = -20,
    service_elevation_deg: float | None = 10,
    averaging_db: float | None = 0,
    duration_days: float | None = None,
    time_step_s: float | None = None,
    seed: int | None = 1,
    water_vapour_g_m3: float | None = None,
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
    """Check a real multi-hop route under a constellation, with multipath fading.

    After ITU-R IS.1143, Annex 3: noise and interference add along the route, each hop fades as in
    ITU-R P.530, and the distribution of C/(N+I) is held against objectives, in both directions.

    Parameters
    ----------
    constellation : file, or its content, required
        Walker parameters (TOML), a table of elements, or a TLE or OMM file.
    limit : limit's name, file, DataFrame or dict, or a list of them
        A pfd mask that every satellite radiates at, in place of beams.
    eirp_dbw : number in dBW, ≥ -100, ≤ 100
        Each beam's e.i.r.p. in the reference bandwidth, at full load.
    beam_count : whole number, ≥ 1, ≤ 5000
        Co-frequency beams to lay out over each satellite's footprint.
    hops : file or (Geo)DataFrame, required
        The route's links, as lines from end to end.
    threshold_db : number in dB, ≥ -30, ≤ 100
        The C/(N+I) that the route needs. Default: from the hops' threshold_dbw.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    beams : file or DataFrame
        A table of each satellite's spot beams.
    objectives : file or DataFrame
        A table of time_percent, with c_over_n_i_db or noise_pw0p.
    reference_bandwidth_khz : number in kHz, > 0, ≤ 1000000, default 1000
        The bandwidth that the e.i.r.p. is given in.
    beam_pattern : one of "parabolic", "s672", "s1528", default "s1528"
        The beams' pattern.
    loading : one of "max", "mean", "random", default "max"
        Each beam at full load, at mean load, or drawn between the two.
    selection : one of "all", "highest", "random", default "all"
        The satellites in view that are on the frequency: all (CDMA) or one (TDMA).
    downlink_polarization : one of "circular", "linear"
        Circular earns 3 dB inside the 3 dB beamwidth of a linear fixed antenna.
    time_percent : number in %, > 0, ≤ 100
        How much of the worst month it may be below that. Default: 0.015.
    dn1 : number, ≥ -2000, ≤ 0
        Refractivity gradient in the lowest 65 m, not exceeded for 1 % of a year. Default: −400.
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
    polarization_db : number in dB, ≥ 0, ≤ 30
        Your own advantage inside that beamwidth, for every receiver. Default: what is earned.
    mean_eirp_dbw : number in dBW, ≥ -100, ≤ 100
        Each beam's e.i.r.p. at mean load.
    beamwidth_deg : number in degrees, ≥ 0.1, ≤ 180
        The beams' 3 dB width. Default: generated beams just cover the footprint.
    sidelobe_db : number in dB, ≥ -40, ≤ -10, default -20
        Near side lobes, or the parabolic pattern's floor.
    service_elevation_deg : number in degrees, ≥ 0, ≤ 85, default 10
        Elevation at the edge of the generated beams' footprint.
    averaging_db : number in dB, ≥ 0, ≤ 30, default 0
        Averaging factor, for voice activation or power control.
    duration_days : number in days, ≥ 0.01, ≤ 3660
        Time simulated. Default: until the mean is known within 3 %.
    time_step_s : number in s, ≥ 0.01, ≤ 3600
        Default: eight steps for a satellite to cross the narrowest beam.
    seed : whole number, ≥ 0, < 4294967296, default 1
        Seed of the random draws.
    water_vapour_g_m3 : number in g/m³, ≥ 0, ≤ 30
        Water vapour along the hops; humid air weakens their carriers. Default: 7.5.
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
    The simulated interference is combined with each hop's multipath fading, and the route's C/(N+I)
    is held against its objectives (ITU-R IS.1143, Annex 3; ITU-R P.530).

    An option that is None counts as not given.

    Examples
    --------
    Three hops of a 2 Mbit/s route, under satellites that radiate at the threshold for coordination.
    Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.ngso_route(
    ...     constellation="examples/satellites/leo-48.toml",
    ...     hops="examples/satellites/route-2ghz.csv",
    ...     limit="mss-2170mhz",
    ...     dn1=-300,
    ...     downlink_polarization="circular",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
