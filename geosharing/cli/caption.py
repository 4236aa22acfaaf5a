"""The `caption` command, for the plugin's print layout."""

import json
from pathlib import Path

import click

from geosharing.cli.door import language


@click.command()
@click.argument("result", type=Path)
def caption(result: Path) -> None:
    """Print, as JSON, what a printed map of a saved result says and where it lies."""
    from geosharing.report.caption import caption_of
    from geosharing.result import open_result

    click.echo(json.dumps(caption_of(open_result(result), language())))
