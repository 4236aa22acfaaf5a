# Generated from options/nadir_curve.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

from typing import Literal

from geosharing.functions.arguments import Definition, FilePath, OneOrMany, Setting, Table
from geosharing.functions.calling import runs_study
from geosharing.result import Result


@runs_study
def nadir_curve(
    *,
    haps: Table,
    receiver: Table,
    pointing: Literal["as-given", "worst-case"] | None = "as-given",
    azimuth_deg: float | None = 90,
    radius_km: float | None = 600,
    beams: Table | None = None,
    shielding_db: float | None = None,
    platform: str | None = None,
    step_km: float | None = 1,
    presets: Definition | None = None,
    column: OneOrMany[Setting] | None = [],
    set: OneOrMany[Setting] | None = [],
    crs: OneOrMany[Setting] | None = [],
    encoding: OneOrMany[str] | None = [],
    skip_invalid: bool | None = False,
    offset_factor_db: float | None = None,
    no_gases: bool | None = False,
    water_vapour_g_m3: float | None = None,
    no_refraction: bool | None = False,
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
    """Tabulate a receiver's I/N against its distance from a platform's nadir.

    These are the curves of F.1609, for your own stations on the smooth Earth. All platforms are
    summed, with the receiver facing the nadir, side-on to it, with its back to it, and at its worst
    pointing.

    Parameters
    ----------
    haps : file or (Geo)DataFrame of points, required
        Platforms, as points at their nadirs.
    receiver : preset's name, or file or DataFrame of one row, required
        A preset, or a file with one station.
    pointing : one of "as-given", "worst-case", default "as-given"
        How receivers point. The worst case turns their main beam to where the interference is
        highest, and takes F.1609's larger dish at 5° and below.
    azimuth_deg : number in degrees, ≥ -180, ≤ 360, default 90
        The way to go from its nadir.
    radius_km : number in km, > 0, ≤ 3000, default 600
        How far to go.
    beams : file or (Geo)DataFrame of points
        Beams by aim point, in place of the generated layout.
    shielding_db : number in dB, ≥ 0, ≤ 150
        Shielding of the receiver. Default: its own shielding_db.
    platform : text
        The platform to start from. Default: the one nearest the middle.
    step_km : number in km, ≥ 0.01, ≤ 100, default 1
        Spacing of the distances.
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
    no_refraction : bool
        Use geometric elevations.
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
    I/N from all platforms is summed along a line from the nadir, for three pointings of the
    receiver (ITU-R F.1609, Annexes 1 and 2).

    With the pattern "m1456": Spot beams follow ITU-R M.1456, recommends 2, and Appendix 1 to Annex
    1.

    An option that is None counts as not given.

    Examples
    --------
    The curves of F.1609 for a sector base station: front, side and back. Run it in a clone, which
    has these files.

    >>> import geosharing
    >>> result = geosharing.nadir_curve(
    ...     haps="examples/platforms-28ghz.csv",
    ...     receiver="f1609-base-a-28ghz",
    ...     platform="Ubaye",
    ...     radius_km=400,
    ... )
    >>> finding, table = result.summary[0], result.headline_table()
    """
