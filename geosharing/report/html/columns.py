"""Headings for the columns of a result's tables. A column's name ends in its unit."""

_UNITS = {
    "_dbw_m2": "dB(W/m²)",
    "_dbw_mhz": "dB(W/MHz)",
    "_db_m2": "dB(m²)",
    "_km2": "km²",
    "_dbw": "dBW",
    "_dbi": "dBi",
    "_db": "dB",
    "_deg": "°",
    "_km": "km",
    "_m": "m",
    "_mhz": "MHz",
    "_khz": "kHz",
    "_k": "K",
    "_percent": "%",
    "_pw0p": "pW0p",
}
# Where the name itself, with spaces for underscores, will not do.
_HEADINGS = {
    "lon": "Longitude",
    "lat": "Latitude",
    "to_lon": "New longitude",
    "to_lat": "New latitude",
    "haps": "Platform",
    "pfd": "pfd",
    "eirp": "e.i.r.p.",
    "i_over_n": "I/N",
    "i_over_n_before": "I/N before",
    "c_over_n_i": "C/(N+I)",
    "fdp": "FDP",
    "fdp_error": "Error of the FDP",
    "in_band_pfd": "pfd in band",
    "peak_pfd_4khz": "Peak pfd in 4 kHz",
    "margin_beyond": "Least margin beyond the radius",
    "bearable": "Bearable pfd",
    "arrival_angle": "Angle of arrival",
    "max_distance": "Greatest distance",
    "min_distance": "Least distance",
    "map": "Share of the map",
    "share": "Share of the sum",
    "back_off": "Back-off",
    "max_back_off": "Largest back-off allowed",
    "largest_back_off": "Largest back-off",
    "mean_back_off": "Mean back-off",
    "count_cut": "Number turned down",
    "out_of_band_attenuation": "Out-of-band attenuation",
    "near_sidelobe": "Near side lobes",
    "min_elevation": "Least elevation",
    "satellite_lon": "Satellite's longitude",
    "platform_lon": "Platform's longitude",
    "platform_lat": "Platform's latitude",
    "platform_altitude": "Platform's altitude",
    "far_lon": "Far end's longitude",
    "far_lat": "Far end's latitude",
    "far_height": "Far end's height",
    "isotropic_area": "Effective area at 0 dBi",
    "polarization": "Polarisation",
    "received": "Received power",
    "long_term": "Long-term noise",
    "short_term": "Short-term noise",
    "time": "Time allowed",
    "below": "Time below",
    "front": "I/N, facing",
    "side": "I/N, sideways",
    "back": "I/N, facing away",
    "tx_gain": "Transmitter's gain",
    "rx_gain": "Receiver's gain",
}


def heading(column: str) -> tuple[str, str]:
    """In English, and the unit."""
    suffix = next((each for each in _UNITS if column.endswith(each)), "")
    stem = column.removesuffix(suffix)
    unit = "°" if stem.rpartition("_")[2] in ("lon", "lat") else _UNITS.get(suffix, "")
    return _HEADINGS.get(stem, stem.replace("_", " ").capitalize()), unit
