"""The `limits` command: every rule, or those for one station at one place."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from geosharing.cli.door import printable, worded
from geosharing.cli.summary import print_table
from geosharing.errors import InputError

if TYPE_CHECKING:
    from geosharing.messages import Message
    from geosharing.rules.rule import Rule


@click.command(short_help="List the rules, or those for a station at a place.")
@click.argument("names", nargs=-1, metavar="[NAME or FILE]...")
@click.option("--kind", type=click.Choice(["haps", "ground"]), help="Default: both.")
@click.option("--frequency-mhz", type=click.FloatRange(100, 100_000), help="The channel's centre.")
@click.option(
    "--bandwidth-mhz",
    type=click.FloatRange(0, 10_000, min_open=True),
    default=0.001,
    help="Its width.",
)
@click.option("--lon", type=click.FloatRange(-180, 360), help="Where the station stands.")
@click.option("--lat", type=click.FloatRange(-90, 90), help="Where the station stands.")
@click.option("--administration", help="The station's country. Default: the one it stands in.")
@click.option("--neighbour", help="Only what holds towards this country.")
@click.option("--plot", type=Path, metavar="FILE.png", help="Draw the masks: PNG, SVG or PDF.")
@click.option("--overwrite", is_flag=True, help="Replace the picture if it exists.")
@click.option("--json", "as_json", is_flag=True, help="Print every field, as JSON.")
def limits(
    names: tuple[str, ...], plot: Path | None, overwrite: bool, as_json: bool, **station: Any
) -> None:
    """List the bundled rules, or those named. With --frequency-mhz, --lon and --lat, say which of
    the rules in force apply to such a station there, and why the others do not.

    With --json alone, only the pfd limits are printed.
    """
    from geosharing.io import catalogue
    from geosharing.rules.enquiry import Enquiry
    from geosharing.rules.limits import Limit

    enquiry = Enquiry(**station)
    if names:
        rules = catalogue.read_rules(list(names))
    elif enquiry.is_about_a_station:
        rules = catalogue.in_force()
    else:
        rules = list((catalogue.limits() if as_json else catalogue.rules()).values())
    answers = enquiry.answers(rules)
    if as_json:
        entries = [
            catalogue.as_option([rule])[0]
            | ({"applies": applies, "reason": worded(why) if why else ""} if applies else {})
            for rule, applies, why in answers
        ]
        click.echo(json.dumps(entries, indent=2))
    else:
        _print(answers, enquiry.heading() if enquiry.is_about_a_station else None)
    if plot:
        from geosharing.report import write_masks

        masks = [r for r, applies, _ in answers if isinstance(r, Limit) and applies != "no"]
        if not masks:
            raise InputError(
                "no-mask-to-draw", "None of these rules is a pfd mask, so nothing was drawn."
            )
        click.echo(f"Saved {printable(str(write_masks(masks, plot, overwrite)))}", err=as_json)


def _print(answers: "list[tuple[Rule, str, Message | None]]", heading: "Message | None") -> None:
    rows = [
        [
            rule.name,
            *([applies] if heading else []),
            _standing(rule),
            ", ".join(f"{low:g}-{high:g}" for low, high in rule.bands_mhz),
            _level(rule),
            f"{rule.description} ({rule.source})" + (f". {worded(why)}" if why else ""),
        ]
        for rule, applies, why in answers
    ]
    if heading:
        click.secho(worded(heading), bold=True)
    if not rows:
        return click.echo("No rule is known for that.")
    header = ["name", *(["applies"] if heading else []), "status", "station's MHz", "level"]
    print_table([*header, "description"], rows)


def _standing(rule: "Rule") -> str:
    words = f"{rule.status}, {'confirmed' if rule.confirmed else 'unconfirmed'}"
    if doubtful := rule.unconfirmed_mhz:
        words += f" except at {doubtful.low_mhz:g}-{doubtful.high_mhz:g}"
    return f"{words}; now {', '.join(rule.replaced_by)}" if rule.replaced_by else words


def _level(rule: "Rule") -> str:
    units = {"field_strength_dbuv_m": "dB(µV/m)", "pfd_dbw_m2": "dB(W/m²)", "level_dbw": "dBW"}
    for key, unit in units.items():
        if levels := getattr(rule, key, None):
            span = " to ".join(f"{each:.5g}" for each in sorted({min(levels), max(levels)}))
            khz = getattr(rule, "bandwidth_khz", None)
            return f"{span} {unit} in {khz:g} kHz" if khz else f"{span} {unit}"
    return "-"
