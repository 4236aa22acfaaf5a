"""ITU-R F.1669, Annex 1: fade margins, rain cells and the masks that follow from them."""

import numpy as np

from geosharing.propagation.rain import rain_fade_db
from geosharing.propagation.rain_cells import CylindricalCell, allowed_by_offset_db, cell_radius_km
from geosharing.radio.arc_criteria import MARGIN_STEPS_DB, STEADY_I0_OVER_N0_DB
from geosharing.validation.comparison import Comparison, number

TABLE_1 = {"ES": (10, 6), "BER 1e-6": (13, 9), "SES": (14, 10), "BER 1e-3": (15, 11)}
# Table 2: a row for each length from 0.1 to 1.6 km, and a column for each of these.
TABLE_2_COLUMNS = [(p, rate) for p in ("horizontal", "vertical") for rate in (12, 22, 42, 63, 95)]
TABLE_2 = (
    (0.8, 1.3, 2.5, 3.6, 5.2, 0.6, 1.1, 2.1, 3, 3.0),
    (1.5, 2.7, 4.9, 7.1, 16.4, 1.3, 2.3, 4.2, 6, 5.9),
    (2.2, 4, 7.3, 10.6, 15.4, 1.9, 3.4, 6.2, 9, 8.8),
    (3, 5.3, 9.6, 14, 20.3, 2.6, 4.5, 8.2, 11.9, 11.6),
    (3.7, 6.5, 12, 17.4, 25.1, 3.2, 5.6, 10.2, 14.7, 14.3),
    (4.4, 7.8, 14.3, 20.7, 29.8, 3.8, 6.7, 12.2, 17.6, 17.0),
    (5.2, 9.1, 16.6, 24, 34.3, 4.5, 7.8, 14.2, 20.3, 19.6),
    (5.9, 10.4, 18.9, 27.2, 38.8, 5.1, 8.9, 16.1, 23, 22.2),
    (6.6, 11.6, 21, 30.4, 43.2, 5.7, 10.0, 18.0, 25.8, 24.7),
    (7.3, 12.8, 23.3, 33.6, 47.5, 6.3, 11.0, 19.9, 28.5, 27.1),
    (8, 14.1, 25.5, 36.7, 51.7, 6.9, 12.1, 21.8, 31, 29.5),
    (8.7, 15.3, 27.7, 39.8, 55.8, 7.5, 13.1, 23.7, 33.7, 31.9),
    (9.4, 16.5, 29.9, 42.8, 59.8, 8.1, 14.2, 25.5, 36.2, 34.1),
    (10.1, 17.7, 32, 45.8, 63.8, 8.7, 15.2, 27.3, 38.8, 36.4),
    (10.8, 18.9, 34.1, 48.7, 67.6, 9.3, 16.2, 29.1, 41.3, 38.6),
    (11.4, 20.1, 36.2, 51.6, 71.4, 9.9, 17.3, 30.9, 43.7, 40.8),
)
TABLE_3 = {200: 0.68, 180: 0.70, 160: 0.72, 140: 0.75, 120: 0.78}
TABLE_3 |= {100: 0.82, 80: 0.87, 60: 0.93, 40: 1.04, 20: 1.24}


def comparisons() -> list[Comparison]:
    return [_table_1(), _table_2(), _table_3(), _masks()]


def computed_table_2() -> np.ndarray:
    return np.array(
        [
            [
                rain_fade_db(
                    tenths / 10, rate, polarization=kind, latitude_deg=_latitude(kind, rate)
                )
                for kind, rate in TABLE_2_COLUMNS
            ]
            for tenths in range(1, len(TABLE_2) + 1)
        ]
    )


def _latitude(polarization: str, rate_mm_h: float) -> float:
    return 20 if (polarization, rate_mm_h) == ("vertical", 95) else 45  # the table's footnote


def _table_1() -> Comparison:
    rows = [
        (
            name,
            *(f"{p} / {m + MARGIN_STEPS_DB[name]:g}" for p, m in zip(own, (14, 10), strict=True)),
        )
        for name, own in TABLE_1.items()
    ]
    header = "Objective", "Rain margin 14 dB", "Rain margin 10 dB"
    return Comparison("Table 1: margins by objective", "Printed / computed, in dB.", header, rows)


def _table_2() -> Comparison:
    computed = computed_table_2()
    rows = [
        (number(tenths / 10), *(f"{p:g} / {number(c)}" for p, c in zip(*both, strict=True)))
        for tenths, both in enumerate(zip(TABLE_2, computed, strict=True), 1)
    ]
    differences = np.sort(abs(computed - TABLE_2), axis=None)
    return Comparison(
        "Table 2: rain fade margins at 39.3 GHz",
        "Printed / computed, in dB, for 99.999 % of the year, by polarisation and rain rate in "
        "mm/h. The method is that of P.530-10 with P.838-1. As the table's footnote says, only the "
        "last column is for latitudes below 30°.",
        ("km", *(f"{kind[0].upper()} {rate}" for kind, rate in TABLE_2_COLUMNS)),
        rows,
        f"{differences.size - 1} of {differences.size} cells agree within "
        f"{number(differences[-2], 2)} dB. The other, 16.4 for 0.2 km, is a misprint of 10.4: it "
        "exceeds the value for 0.3 km.",
    )


def _table_3() -> Comparison:
    rows = [
        (str(rate), number(printed, 2), number(float(cell_radius_km(rate)), 3))
        for rate, printed in TABLE_3.items()
    ]
    header = "Peak rain, mm/h", "Printed, km", "Computed, km"
    return Comparison("Table 3: radius of the exponential rain cell", "Eq. (14).", header, rows)


def _masks() -> Comparison:
    offset_deg, rows = np.arange(81) / 10, []
    for margin_db, peak_db, end_deg in ((10, "+1", "2"), (14, "+5", "6")):
        level_db = allowed_by_offset_db(CylindricalCell(), 0.7, margin_db, offset_deg)
        ends_deg = offset_deg[level_db < STEADY_I0_OVER_N0_DB + 0.01]
        peak = number(level_db[0], signed=True)
        rows.append((str(margin_db), peak_db, peak, end_deg, number(ends_deg[0])))
    return Comparison(
        "Appendix 3: the masks from a cylindrical rain cell",
        "A cell of 0.2 km radius and 50 dB/km is moved over the plane around a 0.7 km link. The "
        "mask is the least value of eq. (9) where the link stays within its margin; it ends where "
        "that falls to −9 dB.",
        ("Margin, dB", "Peak printed, dB", "Computed", "End printed, °", "Computed"),
        rows,
        "One sentence of Appendix 3 §1 exchanges 2° and 6°; §2 has them as here. These peaks refer "
        "to kTBF. The Recommendation adopts them unchanged for a noise 1 dB higher, and widens the "
        "masks to 5° and 15°.",
    )
