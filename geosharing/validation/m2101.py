"""ITU-R M.2101: single beams of the usual macro cell."""

from geosharing.radio.active_arrays import ActiveArray
from geosharing.validation.comparison import Comparison, number

DIRECTIONS_DEG = (0, -3), (0, 0), (20, -5), (45, 6)
PYCRAF_DBI = {(0, -3): (26.20, 23.28, 11.26, -12.76), (20, -5): (11.97, 3.72, 25.49, -3.28)}


def comparisons() -> list[Comparison]:
    rows = [
        [
            *("; ".join(number(angle, 0) for angle in each) for each in (beam, direction)),
            number(other_dbi, 2),
            number(float(ActiveArray().gain_dbi(*direction, beam)), 2),
        ]
        for beam, gains_dbi in PYCRAF_DBI.items()
        for direction, other_dbi in zip(DIRECTIONS_DEG, gains_dbi, strict=True)
    ]
    return [
        Comparison(
            "One beam of an active antenna",
            "The array of `imt-macro-3500`, beside the gains that pycraf gives it. Directions are "
            "an azimuth and an elevation from the panel's axis.",
            ("Steered to, °", "Direction, °", "pycraf, dBi", "Computed, dBi"),
            rows,
        )
    ]
