"""The `validation` command."""

from pathlib import Path

import click


@click.command(short_help="Set the Recommendations' printed values beside ours.")
@click.option("--out", type=Path, metavar="FILE.md", help="Write the page here.")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
def validation(out: Path | None, overwrite: bool) -> None:
    """Recompute the values that the Recommendations print, and show both as Markdown."""
    from geosharing.io.output.atomic import replacing
    from geosharing.validation import page

    if out is None:
        return click.echo(page(), nl=False)
    with replacing(out, overwrite) as draft:
        draft.write_text(page(), encoding="utf-8")
