# Generated from options/separation_curve.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def separation_curve(
    *,
    interferer: Table,
    receiver: Table,
    shielding_db: OneOrMany[float] | None = [],
    vary: Literal[
        "interferer-azimuth", "interferer-elevation", "receiver-azimuth", "receiver-elevation"
    ] | None = "interferer-azimuth",
    propagation: str | None = "free-space",
    pointing: Literal["as-given", "worst-case"] | None = "as-given",
    time_percent: float | None = 20,
    worst_month: bool | None = False,
    angle_step_deg: float | None = 1,
    presets: Definition | None = None,
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
    offset_factor_db: float | None = None,
    no_gases: bool | None = False,
    water_vapour_g_m3: float | None = None,
    location_percent: float | None = 50,
    delta_n: float | None = None,
    n0: float | None = None,
    terminal_clutter: Literal["none", "urban", "dense-urban"] | None = "none",
    latitude_deg: float | None = 45,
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
    """Tabulate the separation that two ground stations need, against an antenna's angle.

    These are the curves of SF.1486 and F.1609, for your own stations on level ground. They stand
    face to face, but for the angle that varies.

    Parameters
    ----------
    interferer : preset's name, or file or DataFrame of one row, required
        A preset, or a file with one station.
    receiver : preset's name, or file or DataFrame of one row, required
        A preset, or a file with one station.
    shielding_db : number in dB, or a list of them
        A shielding of the receiver to try. Default: its own shielding_db.
    vary : one of "interferer-azimuth", "interferer-elevation", "receiver-azimuth",
            "receiver-elevation", default "interferer-azimuth"
        The angle to vary. Azimuths count from the other station.
    propagation : "p452", "p1812", "free-space" or another registered name, default "free-space"
        Free space with gases, as in those texts, or P.452-18 or P.1812-8 over smooth land.
    pointing : one of "as-given", "worst-case", default "as-given"
        How receivers point. The worst case turns their main beam to where the interference is
        highest, and takes F.1609's larger dish at 5° and below.
    time_percent : number in %, ≥ 0.001, ≤ 50, default 20
        Share of the year for which interference may be stronger.
    worst_month : bool
        Take time percentages, a limit's own too, as of the worst month and not the year.
    angle_step_deg : number in degrees, ≥ 0.05, ≤ 45, default 1
        Spacing of the angles.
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
    offset_factor_db : number in dB, ≥ 0, ≤ 200
        Rejection F of SF.1486, in place of the frequency overlap.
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
    latitude_deg : number in degrees, ≥ -89, ≤ 89, default 45
        Latitude, for P.452 and P.1812.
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
    The separation is the distance beyond which I/N keeps to the criterion, on a smooth Earth (ITU-R
    SF.1486, Annex 1; ITU-R F.1609, Annexes 1 and 2).

    With propagation="p452": The loss between ground stations is that of ITU-R P.452-18, with the
    gases of ITU-R P.676.

    An option that is None counts as not given.

    Examples
    --------
    The worked example of SF.1486: separation against the terminal's off-axis angle.

    >>> import geosharing
    >>> result = geosharing.separation_curve(
    ...     interferer="sf1486-terminal",
    ...     receiver="sf1486-vsat-1.8m",
    ...     vary="interferer-azimuth",
    ...     shielding_db=[20, 30, 40],
    ...     terminal_clutter="dense-urban",
    ...     offset_factor_db=0,
    ...     no_gases=True,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
