"""`geosharing rehearse`: small studies, run so that their kernels are ready when a user's are."""

import tempfile
from pathlib import Path
from typing import Any

import click

from geosharing import bundled

_TERRAIN = {"terrain": next(bundled.DEMO.glob("*.hgt.zip"))}
_SMALL = {"radius_km": 3, "resolution_m": 300}
_PLATFORM = {"haps": bundled.DEMO / "platform.csv"}
_MAST = {"transmitters": bundled.DEMO / "central-station.csv"}
_VSAT = {"receivers": bundled.DEMO / "vsat.csv"}
_TERMINAL = {"interferer": "sf1486-terminal"}
_DISH = {"receiver": "sf1486-vsat-1.8m", "satellite_lon_deg": -27.5}
# What is most often asked for comes first.
_REHEARSALS: tuple[tuple[str, dict[str, Any]], ...] = (
    ("border-check", _PLATFORM | {"neighbour": "Italy"}),
    ("pfd-map", _PLATFORM | _SMALL | _TERRAIN),
    ("exclusion-zone", _VSAT | _TERMINAL | _SMALL | _TERRAIN),
    ("interference", _VSAT | _MAST | _TERRAIN),
    ("border-check", _MAST | {"neighbour": "Italy"}),
    ("siting-map", _MAST | _DISH | _SMALL | _TERRAIN),
)


@click.command()
def rehearse() -> None:
    """Compile the numerical kernels of the usual studies, or load them."""
    from geosharing import api

    with tempfile.TemporaryDirectory() as folder:
        for number, (study, options) in enumerate(_REHEARSALS):
            api.study_function(study)(**options, out=Path(folder) / f"{number}.gpkg")
