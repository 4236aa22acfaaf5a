"""How a constellation file is understood, as plain data for the command."""

import math
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from geosharing.geometry.earth import GEOD
from geosharing.geometry.orbits import GRAVITY_M3_S2, UNIX_EPOCH_JD, KeplerOrbits, Sgp4Orbits
from geosharing.io.constellations import read_constellation


def orbit_facts(path: Path) -> dict[str, Any]:
    orbits = read_constellation(path)
    axis_m, eccentricity = orbits.semi_major_axis_m, orbits.eccentricity
    facts: dict[str, Any] = {"kind": "orbits", "satellites": len(orbits)}
    if isinstance(orbits, Sgp4Orbits):
        names, inclination = list(orbits.names), np.array([each.inclo for each in orbits.records])
        facts |= {"motion": "SGP4", "oldest_epoch": _date(orbits.epochs_jd.min())}
        facts |= {"run_starts": _date(orbits.epochs_jd.max())}
    else:
        assert isinstance(orbits, KeplerOrbits)
        names, inclination = [str(k + 1) for k in range(len(orbits))], orbits.inclination
        facts |= {"motion": "Kepler, with J2 drift"}
    columns = {
        "perigee_km": (axis_m * (1 - eccentricity) - GEOD.a) / 1000,
        "apogee_km": (axis_m * (1 + eccentricity) - GEOD.a) / 1000,
        "inclination_deg": np.degrees(inclination),
        "period_min": math.tau * np.sqrt(axis_m**3 / GRAVITY_M3_S2) / 60,
    }
    details = [
        {"name": name} | {key: round(float(values[k]), 2) for key, values in columns.items()}
        for k, name in enumerate(names)
    ]
    return facts | {"details": details}


def _date(julian_date: float) -> str:
    date = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(days=julian_date - UNIX_EPOCH_JD)
    return date.isoformat(timespec="seconds")
