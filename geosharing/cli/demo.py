"""The `demo` command: the main studies on the bundled data, offline."""

from pathlib import Path

import click

from geosharing import bundled
from geosharing.cli import summary
from geosharing.errors import InputError

# The study file, what to say of it, and the picture or page that it leaves besides its GeoPackage.
_STEPS = (
    (
        "border-check",
        "A platform over Provence against its neighbours, on the smooth Earth",
        ".png",
    ),
    ("coordination-contour", "How far it must be coordinated, to protect handsets", ".png"),
    ("back-off", "The least cut in its beams' power that complies", ".html"),
    ("pfd-map", "Its pfd over the real terrain around Mont Ventoux", ".png"),
    (
        "terrain-contour",
        "How far an FWA station in those hills must be coordinated, to protect VSATs with 30 dB "
        "of shielding",
        ".png",
    ),
    ("exclusion-zone", "Where an FWA terminal may not stand, around one VSAT", ".png"),
    ("siting-map", "Where a VSAT can go among three FWA stations", ".png"),
    (
        "plan",
        "The five of eleven masts that serve the most homes there, and spare the VSAT",
        ".html",
    ),
    ("coverage", "Where that network gives service", ".html"),
)


@click.command(short_help="Run nine studies on bundled data, offline.")
@click.option(
    "--out", type=Path, default="geosharing-demo", metavar="FOLDER", help="Where to save."
)
@click.option("--overwrite", is_flag=True, help="Replace the files of an earlier demo.")
def demo(out: Path, overwrite: bool) -> None:
    """Run nine studies in south-eastern France, and leave GeoPackages, maps and reports."""
    from geosharing import api, report
    from geosharing.cli.progress import following

    _prepare(out, overwrite)
    for number, (study, title, suffix) in enumerate(_STEPS, 1):
        click.secho(f"{number}. {title}", fg="cyan", bold=True)
        with following():
            planned = {"transmitters": out / "plan.gpkg"} if study == "coverage" else {}
            where = {"out": out / f"{study}.gpkg", "overwrite": overwrite}
            result = api.run(bundled.DEMO / f"{study}.toml", **planned, **where)
            write = report.write_report if suffix == ".html" else report.write_map
            extra = write(result, out / f"{study}{suffix}", overwrite=overwrite)
        summary.print_text(result, most_rows=4, with_warnings=False)
        click.echo(f"Saved {extra}\n")
    click.echo(
        f"Drag the GeoPackages in {out} into QGIS, or open the .html reports in a browser. The "
        "borders are indicative, and the stations and homes are invented; each result lists its "
        "assumptions."
    )
    click.echo(f"Their terrain is:\n{next(bundled.DEMO.glob('*.hgt.zip'))}")  # for the plugin too


def _prepare(folder: Path, overwrite: bool) -> None:
    from geosharing.io.output.atomic import check_target

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "demo-folder-not-made",
            "{folder}: the folder cannot be made ({reason}). Choose another with {--out}.",
            folder=folder,
            reason=error.strerror,
        ) from None
    for study, _, suffix in _STEPS:
        for each in (".gpkg", suffix):
            check_target(folder / f"{study}{each}", overwrite)
