"""A result as a notebook shows it: the findings, the main table, the warnings and the notes."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from geosharing.messages import Message

_MOST_ROWS = 20
# Red for an excess, but never green: a map or a contour has no verdict to pass.
_EXCEEDED, _NEUTRAL = "#c62828", "#9e9e9e"
# Jupyter would typeset whatever stands between two dollar signs in a station's name.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def notebook_html(
    findings: Sequence[str],
    exceeded: bool,
    table: pd.DataFrame,
    messages: Sequence[Message],
    layer_names: Iterable[str],
) -> str:
    """The first finding is the verdict. All text is escaped, since it holds users' names."""
    parts = [f"<p><strong>{escape(each)}</strong></p>" for each in findings[:1]]
    parts += [f"<p>{escape(each)}</p>" for each in findings[1:]]
    if len(table):
        parts.append(
            table.to_html(
                index=False,
                escape=True,
                border=0,
                na_rep="",
                float_format="{:.2f}".format,
                max_rows=_MOST_ROWS,
                show_dimensions="truncate",
            )
        )
    parts += [f"<p>⚠ {escape(str(m))}</p>" for m in messages if m.severity == "warning"]
    parts += [f"<p><small>{escape(str(m))}</small></p>" for m in messages if m.severity == "note"]
    parts.append(f"<p>{', '.join(f'<code>{escape(name)}</code>' for name in layer_names)}</p>")
    style = f"border-left: 4px solid {_EXCEEDED if exceeded else _NEUTRAL}; padding-left: 1em"
    return "\n".join([f'<div class="{_NO_MATHS}" style="{style}">', *parts, "</div>"])
