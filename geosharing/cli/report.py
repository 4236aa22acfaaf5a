"""The `report` command."""

from pathlib import Path

import click

from geosharing.cli.door import printable
from geosharing.cli.letterhead import letterhead_options
from geosharing.options import LANGUAGES


@click.command(params=letterhead_options(), short_help="Write the report of a saved result.")
@click.argument("result", type=Path, metavar="RESULT.gpkg")
@click.option("--out", type=Path, metavar="FILE.html", help="Default: beside the result.")
@click.option("--language", type=click.Choice(LANGUAGES), default="en", help="Default: en.")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
def report(
    result: Path, out: Path | None, language: str, overwrite: bool, **letterhead: str | None
) -> None:
    """Write one HTML file with the verdict, map, plots, budget and inputs of a saved result."""
    from geosharing.report import write_report
    from geosharing.result import geopackage_path

    result = geopackage_path(result)
    path = out or result.with_suffix(".html")
    written = write_report(result, path, language=language, overwrite=overwrite, **letterhead)
    click.echo(f"Saved {printable(str(written))}")
