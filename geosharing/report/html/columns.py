"""Headings for the columns of a report's tables."""

from geosharing.messages import Message, phrase, verbatim
from geosharing.options.layers import Layer
from geosharing.options.layers.columns import stem_and_unit

# Of the columns that users give, which no layer declares.
INPUT_HEADINGS = {
    "administration": phrase("Administration"),
    "aim_altitude_m": phrase("Aim altitude"),
    "altitude_km": phrase("Altitude"),
    "antenna_temperature_k": phrase("Antenna temperature"),
    "azimuth_beamwidth_deg": phrase("Azimuth beamwidth"),
    "azimuth_deg": phrase("Azimuth"),
    "bandwidth_mhz": phrase("Bandwidth"),
    "beam_count": phrase("Beam count"),
    "beam_widening": phrase("Beam widening"),
    "beamwidth_deg": phrase("Beamwidth"),
    "c_over_n_i_db": phrase("C/(N+I)"),
    "codes": phrase("Codes"),
    "colour": phrase("Colour"),
    "coverage_radius_km": phrase("Coverage radius"),
    "criterion": phrase("Criterion"),
    "criterion_db": phrase("Criterion"),
    "diameter_m": phrase("Diameter"),
    "edge_gain_dbi": phrase("Edge gain"),
    "eirp_dbw": phrase("e.i.r.p."),
    "electrical_tilt_deg": phrase("Electrical tilt"),
    "elevation_beamwidth_deg": phrase("Elevation beamwidth"),
    "elevation_deg": phrase("Elevation"),
    "fade_occurrence_percent": phrase("Fade occurrence"),
    "far_height_m": phrase("Far end's height"),
    "far_lat": phrase("Far end's latitude"),
    "far_lon": phrase("Far end's longitude"),
    "feeder_loss_db": phrase("Feeder loss"),
    "frequency_mhz": phrase("Frequency"),
    "frequency_reuse": phrase("Frequency reuse"),
    "gain_dbi": phrase("Gain"),
    "haps": phrase("Platform"),
    "height_m": phrase("Height"),
    "i_over_n_db": phrase("I/N"),
    "isotropic_area_db_m2": phrase("Effective area at 0 dBi"),
    "larger_dish_gain_dbi": phrase("Larger dish gain"),
    "lat": phrase("Latitude"),
    "layout": phrase("Layout"),
    "link": phrase("Link"),
    "lnb_temperature_k": phrase("LNB temperature"),
    "lon": phrase("Longitude"),
    "max_back_off_db": phrase("Largest back-off allowed"),
    "mean_eirp_dbw": phrase("Mean e.i.r.p."),
    "min_elevation_deg": phrase("Least elevation"),
    "nadir_gain_dbi": phrase("Nadir gain"),
    "name": phrase("Name"),
    "near_sidelobe_db": phrase("Near side lobes"),
    "noise_figure_db": phrase("Noise figure"),
    "noise_pw0p": phrase("Noise"),
    "noise_temperature_k": phrase("Noise temperature"),
    "off_nadir_deg": phrase("Angle off the nadir"),
    "offset_deg": phrase("Azimuth off the arc"),
    "out_of_band_attenuation_db": phrase("Out-of-band attenuation"),
    "pattern": phrase("Pattern"),
    "peak_pfd_4khz_dbw_m2": phrase("Peak pfd in 4 kHz"),
    "platform_altitude_km": phrase("Platform's altitude"),
    "platform_lat": phrase("Platform's latitude"),
    "platform_lon": phrase("Platform's longitude"),
    "polarization": phrase("Polarisation"),
    "power_dbw": phrase("Power"),
    "preset": phrase("Preset"),
    "received_dbw": phrase("Received power"),
    "route": phrase("Route"),
    "satellite_lon_deg": phrase("Satellite's longitude"),
    "sector_count": phrase("Sector count"),
    "shielding_db": phrase("Shielding"),
    "threshold_dbw": phrase("Threshold"),
    "time_percent": phrase("Time allowed"),
    "weight": phrase("Weight"),
}


def heading(column: str, layer: Layer | None = None) -> tuple[Message, str]:
    """And the unit. A column that is not known is headed by its name."""
    if layer and (declared := layer.column(column)):
        return declared.heading, declared.unit
    stem, unit = stem_and_unit(column)
    return INPUT_HEADINGS.get(column) or verbatim(stem.replace("_", " ").capitalize()), unit
