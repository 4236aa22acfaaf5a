"""The engine's names and advice, in terms of the register dialog."""

from __future__ import annotations

from typing import Any

from .declarations import label
from .language import tr


def titled(column: str) -> str:
    """With our unit. The station's own columns have labels already; these are the others."""
    return {
        "lon": tr("Longitude"),
        "lat": tr("Latitude"),
        "lon_minutes": tr("Longitude: minutes"),
        "lon_seconds": tr("Longitude: seconds"),
        "lon_hemisphere": tr("Longitude: east or west"),
        "lat_minutes": tr("Latitude: minutes"),
        "lat_seconds": tr("Latitude: seconds"),
        "lat_hemisphere": tr("Latitude: north or south"),
        "x": tr("Easting (x)"),
        "y": tr("Northing (y)"),
        "coordinates": tr("Both coordinates"),
        "datum": tr("Datum or EPSG code"),
        "eirp_dbw": tr("EIRP, dBW"),
        "erp_dbw": tr("ERP, dBW"),
        "power_density_dbw_mhz": tr("Power density, dB(W/MHz)"),
        "eirp_density_dbw_mhz": tr("EIRP density, dB(W/MHz)"),
        "erp_density_dbw_mhz": tr("ERP density, dB(W/MHz)"),
        "frequency_low_mhz": tr("Lower frequency, MHz"),
        "frequency_high_mhz": tr("Upper frequency, MHz"),
        "emission_designator": tr("Emission designator"),
        "height_amsl_m": tr("Height above sea level, m"),
        "downtilt_deg": tr("Downtilt, °"),
        "left_out": tr("Left out because"),
    }.get(column) or label(column)


def without_unit(column: str) -> str:
    return titled(column).rsplit(", ", 1)[0]


def advice(message: dict[str, Any]) -> str:
    """Where the engine would name an option to type, this names the list to choose from."""
    ignored = tr("{columns} is not read. If it is {field}, choose that under “Read as”.")
    sentence = {
        "position-columns-missing": tr(
            "No position was found. Under “Read as”, choose the columns of the longitude and the "
            "latitude, or of the easting and the northing."
        ),
        "column-lacks-unit": tr("{columns} states no unit. Choose it under “Unit”."),
        "columns-ambiguous": tr(
            "Each of {columns} could be {field}. Choose the right one under “Read as”."
        ),
        "coordinates-not-degrees": tr(
            "{columns} are not degrees. Choose their coordinate system, or, if they are packed "
            "degrees and minutes, their form under “Unit”."
        ),
        "coordinate-parts-unread": tr(
            "{columns} may be degrees with their minutes or seconds. Choose what each is under "
            "“Read as”."
        ),
        "layer-lacks-crs": tr("The layer states no coordinate system. Choose it."),
        "which-sheet": tr("Choose the sheet that holds the stations."),
        "which-layer": tr("Choose the layer that holds the stations."),
        "unit-assumed": tr("{columns} states no unit. Confirm or change the one under “Unit”."),
        "numbers-ignored-beside-preset": tr(
            "These columns of numbers are not read: {columns}. If one holds a value that the "
            "preset now gives, choose that under “Read as”."
        ),
        "column-near-miss": ignored,
        "column-ignored-for-preset": f"{ignored} {tr('As it is, the preset’s value is used.')}",
    }.get(message["code"])
    if sentence is None or ("{columns}" in sentence and not message["columns"]):
        return message["text"]
    quoted = tr("“{field}”").format
    columns = ", ".join(quoted(field=header) for header in message["columns"])
    field = quoted(field=without_unit(message["field"] or ""))
    return sentence.format(columns=columns, field=field)
