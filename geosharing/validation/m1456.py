"""ITU-R M.1456: coordination distances, out-of-band attenuation, science satellites."""

from geosharing.validation.comparison import Comparison, number
from geosharing.validation.running import per_cent, station, study

COVERAGES_KM = (8, 11, 15, 19, 23, 27, 32, 37, 43, 49, 55, 62, 70, 78, 87, 97, 107, 119)
TABLE_1_KM = (27, 30, 34, 38, 43, 48, 54, 61, 69, 79, 91, 106, 126, 153, 190, 242, 319, 433)
TABLE_2_KM = (34, 38, 41, 45, 50, 55, 61, 68, 76, 86, 98, 114, 136, 164, 205, 264, 353, 490)


def comparisons() -> list[Comparison]:
    return [
        _distances(
            "Table 1: CDMA into a handset",
            "m1456-cdma",
            TABLE_1_KM,
            "M.1456 states the beam gain only for 8 km of coverage, and its tables imply that a "
            "beam widens with its tilt θ. The presets use ψb = 0.4476° / cos(θ)^0.77. **That "
            "exponent is fitted to this table**, so Table 2 is the independent check.",
        ),
        _distances(
            "Table 2: TDMA into a handset",
            "m1456-tdma",
            TABLE_2_KM,
            "The explicit sum is shorter at small radii, where eq. (17) adds two distances that do "
            "not add. It is longer at large radii, where the closed form's flat Earth puts the "
            "ground too far off the outer beams; there the closed form is not safe, and warns.",
        ),
        _out_of_band(),
        _space_science(),
    ]


def contour_km(preset: str, coverage_km: float, method: str) -> float:
    haps = station(preset, coverage_radius_km=coverage_km)
    result = study("coordination-contour", haps=haps, method=method)
    return float(result.layers["contours"].max_distance_km.iloc[0])


def _distances(title: str, preset: str, printed_km: tuple[int, ...], remarks: str) -> Comparison:
    rows = []
    for coverage_km, printed in zip(COVERAGES_KM, printed_km, strict=True):
        closed, explicit = (contour_km(preset, coverage_km, m) for m in ("closed-form", "explicit"))
        difference = number(per_cent(closed, printed), signed=True)
        rows.append([str(coverage_km), str(printed), number(closed), difference, number(explicit)])
    return Comparison(
        title,
        f"`coordination-contour` with the preset `{preset}`: km from the nadir, on the worst "
        "azimuth.",
        ("Coverage", "Printed", "Closed form", "Difference, %", "Explicit sum"),
        rows,
        remarks,
    )


def _out_of_band() -> Comparison:
    rows = []
    for preset, printed in (("m1456-cdma", "66.8"), ("m1456-tdma", "68.2")):
        layers = study("out-of-band", haps=station(preset)).layers
        needed_db = layers["attenuations"].set_index("limit").attenuation_needed_db["m1456-oob-mss"]
        rows.append([f"Attenuation for `{preset}`, dB", printed, number(needed_db)])
    for victim in layers["victims"].itertuples():
        printed, bearable = number(victim.limit_dbw_m2, 0), number(victim.bearable_dbw_m2)
        rows.append([f"pfd that a {victim.victim} can bear, dB(W/m²)", printed, bearable])
    return Comparison(
        "Annex 2: out-of-band emissions",
        "`out-of-band`, which searches the whole smooth Earth for the worst point.",
        ("", "Printed", "Computed"),
        rows,
        "The first two limits are rounded down from their budgets. The third is not: with the "
        "3.5 dBi that the Annex names, −130 gives an I/N 4.7 dB above its criterion. "
        "`border-check` applies the limits as printed.",
    )


def _space_science() -> Comparison:
    haps = station("m1456-cdma")
    own, given = (
        study("space-science", haps=haps, eirp_dbw_mhz=eirp).layers["attenuations"]
        for eirp in (None, 11.5)
    )
    lines = (
        ("Range at the horizon, km", "2295", "distance_km", 0),
        ("Free-space loss there, dB", "166", "loss_db", 0),
        ("Threshold of eq. (29), dB(W/MHz)", "9", "threshold_dbw_mhz", 0),
        ("Mean loss of eq. (30), dB", "158", "loss_db", 1),
        ("Threshold of eq. (31), dB(W/MHz)", "−9.8", "threshold_dbw_mhz", 1),
        ("e.i.r.p. density, dB(W/MHz)", "11.5", "eirp_dbw_mhz", 1),
        ("Attenuation, space-to-space link, dB", "21", "attenuation_needed_db", 1),
        ("Attenuation, Earth-to-space link, dB", "17", "attenuation_needed_db", 2),
    )
    return Comparison(
        "Annex 3: science satellites",
        "`space-science` at 2070 MHz, for a satellite at 250 km and 12 platforms at 22 km.",
        ("", "Printed", "With the Annex's e.i.r.p.", "With `m1456-cdma`"),
        [
            [text, printed, number(given[name][k]), number(own[name][k])]
            for text, printed, name, k in lines
        ],
        "Eq. (30) gives 157.3 dB, and that 0.7 dB carries into the attenuations. The printed range "
        "suits a platform at about 20 km. The preset covers 8 km, and its 700 beams need less "
        "power than the Annex's upper figure, which a coverage of 40 km reaches.",
    )
