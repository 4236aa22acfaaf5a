# Generated from options/path_profile.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def path_profile(
    *,
    transmitter: Table | None = None,
    haps: Table | None = None,
    receiver: Table,
    terrain: OneOrMany[FilePath] | None = [],
    beams: Table | None = None,
    pointing: Literal["as-given", "worst-case"] | None = "as-given",
    shielding_db: float | None = None,
    propagation: str | None = "p452",
    time_percent: float | None = 20,
    worst_month: bool | None = False,
    transmitter_lon: float | None = None,
    transmitter_lat: float | None = None,
    receiver_lon: float | None = None,
    receiver_lat: float | None = None,
    transmitter_azimuth_deg: float | None = None,
    transmitter_elevation_deg: float | None = None,
    receiver_azimuth_deg: float | None = None,
    receiver_elevation_deg: float | None = None,
    satellite_lon_deg: float | None = None,
    retune: Literal["transmitter", "receiver"] | None = None,
    screen_distance_m: float | None = 10,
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
    """Show one path: its profile, horizons, loss by mechanism and budget.

    Where the criterion is exceeded, it gives the height of a screen beside the receiver that would
    make up the difference (SF.1486, Appendix 1). One platform can stand in for the transmitter.

    Parameters
    ----------
    transmitter : preset's name, or file or DataFrame of one row
        A file with one station, or a preset to place.
    haps : file or (Geo)DataFrame of points
        Platforms, as points at their nadirs.
    receiver : preset's name, or file or DataFrame of one row, required
        A file with one station, or a preset to place.
    terrain : file or folder, or a list of them
        Elevation raster, folder of tiles, or copernicus-90 or copernicus-30 to download. Without it
        the Earth is smooth.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
    pointing : one of "as-given", "worst-case", default "as-given"
        How receivers point. The worst case turns their main beam to where the interference is
        highest, and takes F.1609's larger dish at 5° and below.
    shielding_db : number in dB, ≥ 0, ≤ 150
        Shielding of the receiver. Default: its own shielding_db.
    propagation : "p452", "p1812", "free-space" or another registered name, default "p452"
        Between ground stations: P.452-18 for interference, P.1812-8 for wanted signals and border
        agreements, or free space with gases and no horizon.
    time_percent : number in %, ≥ 0.001, ≤ 50, default 20
        Share of the year for which interference may be stronger.
    worst_month : bool
        Take time percentages, a limit's own too, as of the worst month and not the year.
    transmitter_lon : number in degrees east, ≥ -180, ≤ 180
        Transmitter's longitude.
    transmitter_lat : number in degrees north, ≥ -90, ≤ 90
        Transmitter's latitude.
    receiver_lon : number in degrees east, ≥ -180, ≤ 180
        Receiver's longitude.
    receiver_lat : number in degrees north, ≥ -90, ≤ 90
        Receiver's latitude.
    transmitter_azimuth_deg : number in degrees, ≥ -180, ≤ 360
        From true north. Default: its own, or else towards the other end.
    transmitter_elevation_deg : number in degrees, ≥ -90, ≤ 90
        How high it points. Default: its own elevation_deg.
    receiver_azimuth_deg : number in degrees, ≥ -180, ≤ 360
        From true north. Default: its own, or else towards the other end.
    receiver_elevation_deg : number in degrees, ≥ -90, ≤ 90
        How high it points. Default: its own elevation_deg.
    satellite_lon_deg : number in degrees, ≥ -180, ≤ 360
        Point the receiver at the geostationary satellite at this longitude.
    retune : one of "transmitter", "receiver"
        This end leaves its preset's frequency for the other's, as the station that a map moves
        about does.
    screen_distance_m : number in m, ≥ 1, ≤ 1000, default 10
        From the receiver to the screen.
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
    A screen is taken as one knife edge (ITU-R SF.1486, Appendix 1; ITU-R P.526).

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    With propagation="p452": The loss between ground stations is that of ITU-R P.452-18, with the
    gases of ITU-R P.676.

    An option that is None counts as not given.

    Examples
    --------
    From a central station to the VSAT, and the screen that would make up the missing isolation. Run
    it in a clone, which has these files.

    >>> import geosharing
    >>> result = geosharing.path_profile(
    ...     transmitter="sf1486-central-omni",
    ...     transmitter_lon=5.4,
    ...     transmitter_lat=44.27,
    ...     receiver="examples/vsats.csv",
    ...     shielding_db=0,
    ...     terrain="data/demo",
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
