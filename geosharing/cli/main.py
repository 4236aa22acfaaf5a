"""The `geosharing` command. Subcommands are imported only when they are called."""

import gc
import os
import signal
import sys
from importlib import import_module

import click

from geosharing.cli.console import spell_out_missing_signs
from geosharing.cli.door import DOOR_VARIABLE, worded
from geosharing.errors import InputError
from geosharing.messages.message import Message
from geosharing.options import STUDIES, declaration
from geosharing.version import __version__

BAD_INPUT, INTERRUPTED = 2, 130
_OUT_OF_MEMORY = Message(
    "out-of-memory", "out of memory. Lower {--radius-km} or raise {--resolution-m}.", "error"
)

# Commands other than studies, and the module of this package that holds each under that name.
_TOOLS = {
    "run": "studies",
    "report": "report",
    "demo": "demo",
    "inspect": "inspection",
    "qgis": "qgis",
    "presets": "listings",
    "limits": "limits",
    "describe": "listings",
    "validation": "validation",
}
# These are not listed.
_FOR_THE_PLUGIN = {name: name for name in ("serve", "rehearse", "live", "profile", "caption")}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*STUDIES, *_TOOLS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in STUDIES:
            return import_module("geosharing.cli.studies").study_command(cmd_name)
        if module := (_TOOLS | _FOR_THE_PLUGIN).get(cmd_name):
            return getattr(import_module(f"geosharing.cli.{module}"), cmd_name)
        return None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """As click lists them, but without building every study's options."""
        rows = [(study, declaration(study).summary()) for study in STUDIES]
        tools = {name: self.get_command(ctx, name) for name in _TOOLS}
        rows += [(name, tool.get_short_help_str(80)) for name, tool in tools.items() if tool]
        with formatter.section("Commands"):
            formatter.write_dl(rows)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="geosharing")
def commands() -> None:
    """Spectrum-sharing studies on GIS layers and real terrain. Start with `geosharing demo`.

    Exit status: 0 done, 2 bad input, 3 a limit is exceeded and --fail-on-excess was given.
    """


def main() -> None:
    # Our own threads fill the cores; BLAS's would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    spell_out_missing_signs()
    if os.environ.get(DOOR_VARIABLE) == "qgis":
        # The plugin calls an engine ready once it answers. It is not, without their DLLs.
        import_module("sqlite3")
        import_module("ssl")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away
    try:
        status = exit_status(sys.argv[1:])
    except BaseException as error:
        if not _was_interrupted(error):
            raise
        click.echo("Interrupted; no result was written.", err=True)
        sys.stderr.flush()
        os._exit(INTERRUPTED)  # without waiting for a worker thread that is still compiling
    gc.freeze()  # the exit need not look for garbage
    sys.exit(status)


def exit_status(words: list[str]) -> int:
    """Run a command. Bad input is told on standard error."""
    try:
        return commands(words, standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
    except InputError as error:
        click.echo(f"Error: {worded(error.message)}", err=True)
    except MemoryError:
        click.echo(f"Error: {worded(_OUT_OF_MEMORY)}", err=True)
    return BAD_INPUT


def _was_interrupted(error: BaseException | None) -> bool:
    """Ctrl-C inside an import or a compiled call comes out wrapped in some other error."""
    while error is not None and not isinstance(error, KeyboardInterrupt | click.Abort):
        error = error.__cause__ or error.__context__
    return error is not None
