"""Commands that deliver the QGIS plugin."""

from pathlib import Path

import click

from geosharing.cli.listings import description
from geosharing.qgis.files import PLUGIN_NAME, plugin_files
from geosharing.version import __version__


@click.group()
def qgis() -> None:
    """Install or package the QGIS plugin."""


@qgis.command()
@click.option("--profile", metavar="NAME|FOLDER", help="A QGIS profile other than the default one.")
def install(profile: str | None) -> None:
    """Put the plugin in your QGIS profile, enabled and pointed at this engine."""
    from geosharing.qgis import profiles  # not at the top, which --help would pay for

    plugin = plugin_files(description())
    for folder in profiles.find_profiles(profile):
        click.echo(f"Installed {profiles.install(plugin, folder)}")
        if profiles.is_sandboxed(folder):
            click.echo("A Flatpak needs its own engine: in QGIS, press Set up the engine.")
    click.echo("Start or restart QGIS, and look under Plugins > geosharing.")


@qgis.command()
@click.option(
    "--out",
    type=Path,
    metavar="FILE.zip",
    default=f"{PLUGIN_NAME}-{__version__}.zip",
    help="The zip to write, or a folder for it.",
)
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
@click.option("--email", help="The publisher's address, which the plugin repository asks for.")
@click.option("--repository", metavar="URL", help="The public home of the code, likewise.")
def package(out: Path, overwrite: bool, email: str | None, repository: str | None) -> None:
    """Build a zip for QGIS's Install from ZIP, or its plugin repository, with the engine inside."""
    from geosharing.qgis.package import write_zip

    publisher = {"email": email} if email else {}
    if repository:
        tracker = f"{repository.rstrip('/')}/issues"
        publisher |= {"repository": repository, "homepage": repository, "tracker": tracker}
    if out.is_dir():
        out /= f"{PLUGIN_NAME}-{__version__}.zip"
    write_zip(plugin_files(description(), **publisher), out, overwrite)
    click.echo(f"Saved {out}")
    if not (email and repository):
        click.echo("To upload it to the plugin repository, add --email and --repository.")
