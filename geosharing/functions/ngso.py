# Generated from options/ngso.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def ngso(
    *,
    constellation: Definition,
    limit: OneOrMany[Definition] | None = [],
    eirp_dbw: float | None = None,
    beam_count: int | None = None,
    receivers: Table | None = None,
    administration: str | None = None,
    frequency_mhz: float | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    beams: Table | None = None,
    reference_bandwidth_khz: float | None = 1000,
    beam_pattern: Literal["parabolic", "s672", "s1528"] | None = "s1528",
    loading: Literal["max", "mean", "random"] | None = "max",
    selection: Literal["all", "highest", "random"] | None = "all",
    downlink_polarization: Literal["circular", "linear"] | None = None,
    system: Literal["digital", "analogue"] | None = "digital",
    presets: Definition | None = None,
    receiver: Table | None = None,
    borders: Table | None = None,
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
    borders_field: str | None = None,
    latitude_step_deg: float | None = 5,
    azimuth_step_deg: float | None = None,
    fdp_criterion_percent: float | None = 25,
    long_term_pw0p: float | None = 1000,
    short_term_pw0p: float | None = None,
    short_term_percent: float | None = 0.01,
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
    """Find whether a non-GSO constellation needs coordination with fixed links.

    The constellation is simulated after ITU-R IS.1143, Annex 1, for your own links or for reference
    stations across an administration. Digital links are judged by their fractional degradation in
    performance (FDP), analogue ones by the noise in a route of 51 stations.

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
    receivers : file or (Geo)DataFrame
        Fixed links: points with a pointing, or lines from end to end.
    administration : text
        In place of `receivers`: test latitudes across this country's territory.
    frequency_mhz : number in MHz, ≥ 100, ≤ 100000
        With `administration`, the downlink's frequency. Default: the lowest of the limit's band.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    beams : file or DataFrame
        A table of each satellite's spot beams.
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
    system : one of "digital", "analogue", default "digital"
        Analogue makes each receiver the centre of the reference route.
    presets : file, or its content
        A TOML file of your own presets.
    receiver : preset's name, or file or DataFrame of one row
        With `administration`, the station at each latitude. Default: that of Annex 2.
    borders : file or GeoDataFrame of polygons
        Administrations, as named polygons. Default: indicative world borders.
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
    borders_field : text
        The column of the borders that names each administration. Default: the country, or the name.
    latitude_step_deg : number in degrees, ≥ 0.1, ≤ 30, default 5
        Spacing of the latitudes across the territory.
    azimuth_step_deg : number in degrees, ≥ 0.1, ≤ 30
        Step of the search for the worst azimuth. Default: 1, or less for a narrow beam.
    fdp_criterion_percent : number in %, > 0, ≤ 1000, default 25
        The FDP above which coordination is required.
    long_term_pw0p : number in pW0p, > 0, default 1000
        Analogue: the noise allowed for 20 % of the time.
    short_term_pw0p : number in pW0p, > 0
        Analogue: the noise allowed briefly. Default: 50 000.
    short_term_percent : number in %, ≥ 0.0001, ≤ 20, default 0.01
        Analogue: for how much of the time.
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
    The constellation is simulated over time. A digital receiver is judged by its fractional
    degradation of performance (FDP), the mean of I/N; an analogue one by the noise of its reference
    route (ITU-R IS.1143, Annexes 1 and 2).

    An option that is None counts as not given.

    Examples
    --------
    Must a low-orbit constellation with 16 beams a satellite be coordinated with Portugal's links?
    Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.ngso(
    ...     constellation="examples/satellites/leo-48.toml",
    ...     administration="Portugal",
    ...     frequency_mhz=2490,
    ...     beam_count=16,
    ...     eirp_dbw=14,
    ...     downlink_polarization="circular",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
