"""For the plugin's profile tool: `path-profile` with the settings of another study."""

import json
from pathlib import Path
from typing import Any

import click

from geosharing.cli.importing import imported


@click.command(hidden=True)
@click.argument("source", type=Path)
@click.option("--haps")
@click.option("--transmitter")
@click.option("--receiver")
@click.option("--transmitter-lon", type=float)
@click.option("--transmitter-lat", type=float)
@click.option("--receiver-lon", type=float)
@click.option("--receiver-lat", type=float)
@click.option("--out", required=True)
def profile(source: Path, out: str, **ends: Any) -> None:
    """SOURCE is a result, or a JSON file with a `study` and its `options`."""
    api = imported("geosharing.api")
    from geosharing.studies.inputs.same_settings import for_one_path

    if source.suffix == ".json":
        record = json.loads(source.read_text("utf-8"))
        study, values = record["study"], record["options"]
    else:
        study, values, _ = api.stored_study(source)
    given = {name: value for name, value in ends.items() if value is not None}
    api.study_function("path-profile")(**for_one_path(study, values, given), out=out)
