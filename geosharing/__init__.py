"""Spectrum-sharing studies on GIS layers and real terrain.

Each study is a function named like its command: `geosharing.border_check(haps=...)`.
The names in `__all__` are the public interface; submodules are internal.
"""

from importlib import import_module
from typing import Any

from geosharing.errors import InputError
from geosharing.options import STUDIES as _STUDIES
from geosharing.version import __version__

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Raster": "geosharing.io.output.rasters",
    "Result": "geosharing.result",
    "open_result": "geosharing.result",
    "p452_loss": "geosharing.propagation.p452",
    "run": "geosharing.api",
    "write_plot": "geosharing.report",
    "write_report": "geosharing.report",
    # ITU-R F.1669, Annex 1
    "allowed_i0_n0_db": "geosharing.radio.arc_criteria",
    "cell_radius_km": "geosharing.propagation.rain_cells",
    "correlated_fraction": "geosharing.radio.arc_criteria",
    "partly_correlated_i0_n0_db": "geosharing.radio.arc_criteria",
    "rain_fade_db": "geosharing.propagation.rain",
}
_FUNCTIONS = {study.replace("-", "_"): study for study in _STUDIES}

__all__ = ["InputError", "__version__"]
__all__ += [*_HOMES, *_FUNCTIONS]


def __getattr__(name: str) -> Any:
    if name in _FUNCTIONS:
        globals()[name] = import_module("geosharing.api").study_function(_FUNCTIONS[name])
    elif name in _HOMES:
        globals()[name] = getattr(import_module(_HOMES[name]), name)
    else:
        raise AttributeError(f"module 'geosharing' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
