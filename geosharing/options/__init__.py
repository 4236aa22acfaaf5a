"""One declaration per study: its options, with units, ranges and help, and its result's layers.

The Python function, the flags, the study file, the QGIS form and the option reference all follow
from the options. Nothing here imports NumPy, so that help is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geosharing.options.base import StudyOptions

# A study `a-b` is declared by `Options` and `LAYERS` in options/a_b.py, and computed by `run` in
# studies/a_b.py.
STUDIES = (
    "pfd-map",
    "border-check",
    "back-off",
    "coordination-contour",
    "exclusion-zone",
    "siting-map",
    "coverage",
    "plan",
    "interference",
    "path-profile",
    "separation-curve",
    "nadir-curve",
    "fleet",
    "out-of-band",
    "space-science",
    "satellite-link",
    "gso-arc",
    "rain-mask",
    "ngso",
    "ngso-route",
)
LANGUAGES = ("en", "es")  # of reports and plots


def declaration(study: str) -> "type[StudyOptions]":
    if study not in STUDIES:
        from geosharing.errors import InputError, suggestion  # keeps `import geosharing` quick

        raise InputError(
            "unknown-study",
            "There is no study {study!r}{hint}. Use one of {studies:99}.",
            study=study,
            hint=suggestion(study, STUDIES),
            studies=STUDIES,
        )
    return import_module(f"geosharing.options.{study.replace('-', '_')}").Options
