"""The flags that head a report, on every command that writes one."""

import click

_HELP = {
    "sender": "Who sends the report. It may have several lines.",
    "addressee": "Who receives the report. It may have several lines.",
    "reference": "The reference under which the report is filed.",
}


def letterhead_options() -> list[click.Parameter]:
    return [click.Option([f"--{name}"], metavar="TEXT", help=text) for name, text in _HELP.items()]
