"""ITU-R IS.1143, Annex 2: the reference systems. The text prints no result of its method."""

from geosharing.io import catalogue
from geosharing.systems.ground_stations import GroundStation
from geosharing.validation.comparison import Comparison, number

# Each preset's printed e.i.r.p., and its long-term interference in its own bandwidth, in dBW.
PRINTED: dict[str, tuple[float, float | None]] = {
    "is1143-digital-64k": (38, -165),
    "is1143-digital-2m": (38, -151),
    "is1143-digital-45m": (32, -136),
    "is1143-analogue": (36, -170),
    "is1143-pmp-central": (24, -142),
    "is1143-pmp-outstation": (34, -142),
    "is1143-pmp-sector": (24, -142),
    "is1143-pmp-central-analogue": (12, -142),
    "is1143-pmp-sector-analogue": (12, -142),
    "is1143-pmp-outstation-analogue": (21, -142),
    "is1143-pmp-central-13dbi": (24, None),
    "is1143-pmp-sector-21dbi": (24, None),
    "is1143-pmp-outstation-27dbi": (34, None),
    "is1143-pmp-outstation-12dbi": (34, None),
    "is1143-pmp-central-13dbi-analogue": (23, None),
    "is1143-pmp-sector-21dbi-analogue": (23, None),
    "is1143-pmp-outstation-27dbi-analogue": (23, None),
    "is1143-pmp-outstation-12dbi-analogue": (23, None),
    "is1143-cdma-central": (-3.5, -145),
    "is1143-cdma-outstation": (-1, -145),
    "is1143-mds-main": (30, None),
    "is1143-mds-repeater": (30, None),
}


def reference_station(preset: str) -> GroundStation:
    values = catalogue.presets()[preset]
    columns = {key: value for key, value in values.items() if key not in catalogue.PRESET_NOTES}
    return GroundStation(name=preset, lon=0, lat=0, **columns)


def comparisons() -> list[Comparison]:
    rows = []
    for preset, (eirp_dbw, interference_dbw) in PRINTED.items():
        station = reference_station(preset)
        own_dbw = station.needed("power_dbw") - station.feeder_loss_db + station.antenna.peak_dbi
        values = eirp_dbw, own_dbw, interference_dbw, station.noise_dbw - 10
        rows.append((f"`{preset}`", *("—" if v is None else number(v) for v in values)))
    header = "Preset", "e.i.r.p. printed", "Computed", "Interference printed", "kTBF − 10 dB"
    return [
        Comparison(
            "Annex 2: the reference systems",
            "The presets' e.i.r.p. and noise, in dBW, beside the printed e.i.r.p. and long-term "
            "interference. Table 4's −150 dB(W/MHz) is taken over its 3.2 MHz. Tables 3 and 5 "
            "print no interference power.",
            header,
            rows,
            "The 45 Mbit/s system is allowed 6 dB below its noise, the 1 dB of degradation that "
            "Appendix 1 names; Table 4 allows 11 dB below. The point-to-multipoint stations' noise "
            "figure and the powers that the text does not print are inferred from these very "
            "values, so those rows show consistency only. IS.1143 prints no FDP: the tests hold "
            "the simulation against the integral over an orbit's position density, and its look "
            "angles against Skyfield.",
        )
    ]
