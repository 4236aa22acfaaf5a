# Generated from options/satellite_link.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def satellite_link(
    *,
    receivers: Table,
    eirp_dbw: float | None = None,
    required_db: float | None = None,
    rain_rate_mm_h: float | None = None,
    transmitters: Table | None = None,
    terrain: OneOrMany[FilePath] | None = [],
    haps: Table | None = None,
    beams: Table | None = None,
    propagation: str | None = "p452",
    time_percent: float | None = 20,
    worst_month: bool | None = False,
    availability_percent: float | None = None,
    rain_height_km: float | None = None,
    presets: Definition | None = None,
    refractivity_maps: FilePath | None = None,
    clutter: OneOrMany[FilePath] | None = [],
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
    location_percent: float | None = 50,
    delta_n: float | None = None,
    n0: float | None = None,
    terminal_clutter: Literal["none", "urban", "dense-urban"] | None = "none",
    clutter_kind: Literal["heights", "worldcover", "corine", "p452"] | None = "heights",
    skew: bool | None = False,
    skylines: int | None = 3,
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
    """Find whether each VSAT sees its satellite, and how much of the time its link holds.

    The carrier is set against noise, interference and rain. Neighbouring channels and blocking
    count as in `interference`.

    Parameters
    ----------
    receivers : file or (Geo)DataFrame of points, required
        The earth stations, each with satellite_lon_deg.
    eirp_dbw : number in dBW, ≥ -50, ≤ 100
        The satellite's e.i.r.p. towards the stations, in the receiver's bandwidth. Default: each
        one's satellite_eirp_dbw.
    required_db : number in dB, ≥ -30, ≤ 60
        The C/(N+I) that the service needs. A verdict needs it.
    rain_rate_mm_h : number in mm/h, ≥ 0, ≤ 300
        The rain rate exceeded for 0.01 % of the year. Default: from ITU's map, with the extra
        `rain`.
    transmitters : file or (Geo)DataFrame of points
        Transmitters on the ground that may interfere.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    haps : file or (Geo)DataFrame of points
        Platforms, as points at their nadirs.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
    propagation : "p452", "p1812", "free-space" or another registered name, default "p452"
        Between ground stations: P.452-18 for interference, P.1812-8 for wanted signals and border
        agreements, or free space with gases and no horizon.
    time_percent : number in %, ≥ 0.001, ≤ 50, default 20
        Share of the year for which interference may be stronger.
    worst_month : bool
        Take time percentages, a limit's own too, as of the worst month and not the year.
    availability_percent : number in %, ≥ 95, ≤ 99.999
        Share of the time for which the link must hold in rain; P.618 covers 95 to 99.999. Default:
        99.9, if the rain is known.
    rain_height_km : number in km, ≥ 0, ≤ 8
        The top of the rain, above sea level. Default: from ITU's map, with the extra `rain`.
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
    skew : bool
        Take a linear polarization as the satellite's, and tilt it by each station's skew.
    skylines : whole number, ≥ 1, default 3
        Trace the whole skyline for this many of the worst links.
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
    The carrier crosses free space and the gases of the reference atmosphere (ITU-R P.525, P.676).
    The skyline counts as one knife edge (ITU-R P.526).

    Rain fades the carrier and warms the antenna (ITU-R P.618-14, §2.2.1.1 and §3; ITU-R P.838-3).
    It does not fade the interference, which is summed over the channel and its neighbours.

    Other channels count by their leakage and the receiver's selectivity. Where these are not given,
    no isolation is assumed within 2.5 bandwidths, and the spurious-emission limit beyond (Radio
    Regulations, Appendix 3). Blocking is checked where its level is given.

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    With propagation="p452": The loss between ground stations is that of ITU-R P.452-18, with the
    gases of ITU-R P.676.

    An option that is None counts as not given.

    Examples
    --------
    Three Ku-band VSATs around Mont Ventoux, beside a fixed link on their channel. The link drowns
    one, and a ridge hides the satellite of another. The stations and their figures are invented.
    Run it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.satellite_link(
    ...     receivers="examples/ku-vsats.csv",
    ...     transmitters="examples/ku-link.csv",
    ...     terrain="data/demo",
    ...     eirp_dbw=48,
    ...     required_db=6,
    ...     availability_percent=99.9,
    ...     rain_rate_mm_h=35,
    ...     rain_height_km=3.1,
    ...     skylines=1,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
