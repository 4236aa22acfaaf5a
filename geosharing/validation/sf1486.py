"""ITU-R SF.1486: the worked example, and clutter."""

from geosharing.propagation.terminal_clutter import terminal_clutter_db
from geosharing.validation.comparison import Comparison, number
from geosharing.validation.running import per_cent, station, study

# From the last form of eq. (5), face to face: 20 log d = 73.2 + 18 − 25 log 20 − R.
SEPARATIONS_KM = {20: 85.8, 30: 27.1, 40: 8.6}


def comparisons() -> list[Comparison]:
    zones = study(
        "exclusion-zone",
        receivers=station("sf1486-vsat-1.8m", azimuth_deg=180, elevation_deg=20),
        interferer="sf1486-terminal",
        propagation="free-space",
        no_gases=True,
        terminal_clutter="dense-urban",
        offset_factor_db=0,
        shielding_db=list(SEPARATIONS_KM),
        radius_km=100,
    ).layers["zones"]
    rows = [
        [
            f"Separation with {db} dB of shielding, km",
            str(printed),
            number(km),
            number(per_cent(km, printed), signed=True),
        ]
        for (db, printed), km in zip(SEPARATIONS_KM.items(), zones.max_distance_km, strict=True)
    ]
    rows += [
        [f"Ah at 10 m, {name}, dB", printed, number(float(terminal_clutter_db(name, 10))), ""]
        for name, printed in (("urban", "16.1"), ("dense-urban", "18.5"))
    ]
    return [
        Comparison(
            "Annex 1: a terminal into a VSAT",
            "`exclusion-zone --propagation free-space --no-gases --terminal-clutter dense-urban "
            "--offset-factor-db 0`, with the VSAT at 20° of elevation. The separations are those "
            "of the printed eq. (5), face to face.",
            ("", "Printed", "Computed", "Difference, %"),
            rows,
            "The text rounds its constants (92.45 to 92.5, and the noise), which is 0.1 dB in all. "
            "Eq. (3) has no gases; leaving them in shortens the longest distance by 7 %. "
            "The example counts all of a 307.2 kHz carrier in a 153.6 kHz receiver; frequency "
            "overlap, the default, counts half.",
        )
    ]
