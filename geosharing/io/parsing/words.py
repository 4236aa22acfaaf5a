"""The words that headers are made of, in the forms in which they are compared."""

import re
import unicodedata

_SIGNS = str.maketrans({"°": " deg ", "º": " deg ", "ł": "l", "'": " ", "²": "2"})
# Words that tell one column from another only in people's eyes.
_ANTENNA = {"antenna", "antena", "ant"}
_FILLERS = {"in", "of", "the", "en", "de", "del", "la", *_ANTENNA}

LONGITUDE = {"lon", "long", "lng", "longitude", "longitud", "longitudine", "laenge", "lange"}
LATITUDE = {"lat", "latitude", "latitud", "latitudine", "breite"}
# The parts of a coordinate that is split over columns.
PARTS = {
    word: part
    for part, words in {
        "degrees": "d dg deg degree degrees g gr grad grado grados",
        "minutes": "m mn min mins minute minutes minuto minutos",
        "seconds": "s sc sec secs second seconds seg segundo segundos",
        "hemisphere": "h ns ew eo we hem hemi hemisphere hemisferio dir direction ref",
    }.items()
    for word in words.split()
}


def words_of(text: str) -> list[str]:
    """Lower-case words without accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS))
    plain = "".join(char for char in plain if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", re.sub(r"\b([nsewo])/([nsewo])\b", r"\1\2", plain))


def squashed(text: str) -> str:
    """`Antenna height (m)` and `height_m` both come to `heightm`."""
    words = words_of(text)
    kept = "".join([word for word in words if word not in _FILLERS] or words)
    # An antenna's temperature is neither the system's nor the air's.
    return f"antenna{kept}" if "temp" in kept and not _ANTENNA.isdisjoint(words) else kept


def _names(text: str) -> tuple[str, ...]:
    return tuple(squashed(name) for name in text.split(","))


# Other names for our columns, less their units. Among names for `name`, the first found is taken.
ALIASES = {
    "name": _names(
        "nombre, station name, site name, nombre estacion, nom, nazwa, station, estacion, site,"
        "emplazamiento, sitio, call sign, indicativo, station id, site id, id, codigo"
    ),
    "preset": _names("preajuste"),
    "administration": _names("administracion, adm"),
    "pattern": _names("radiation pattern, pattern file, diagrama, diagrama radiacion, patron"),
    "polarization": _names("polarisation, polarizacion, pol"),
    "haps": _names("platform, plataforma"),
    "frequency": _names(
        "freq, frecuencia, frec, frequence, centre frequency, center frequency, carrier frequency,"
        "assigned frequency, frecuencia central"
    ),
    "bandwidth": _names("bw, channel bandwidth, channel width, ancho banda, anchura banda"),
    "power": _names(
        "pwr, tx power, transmit power, transmitter power, output power, potencia, potencia tx,"
        "potencia transmision, potencia transmisor, potencia salida, puissance"
    ),
    "eirp": _names("max eirp, maximum eirp, pire, pire maxima"),
    "erp": _names("max erp, maximum erp, pra, pra maxima"),
    "gain": _names("max gain, maximum gain, peak gain, ganancia, ganancia maxima"),
    "feeder_loss": _names(
        "feeder losses, cable loss, line loss, perdidas, perdidas cable, perdidas alimentador"
    ),
    "height": _names(
        "agl, height agl, height above ground, height above ground level, altura, altura agl,"
        "altura sobre el suelo, hauteur, sup nm haut"
    ),
    "altitude": _names("altitud"),
    "azimuth": _names("az, azimut, acimut, bearing"),
    "elevation": _names("elevation angle, elevacion, angulo elevacion"),
    "downtilt": _names("mechanical downtilt, mech downtilt"),
    "electrical_tilt": _names("electrical downtilt, tilt electrico, inclinacion electrica"),
    "azimuth_beamwidth": _names("horizontal beamwidth, ancho haz horizontal"),
    "elevation_beamwidth": _names("vertical beamwidth, ancho haz vertical"),
    "satellite_lon": _names(
        "satellite longitude, sat lon, orbital position, longitud satelite, posicion orbital"
    ),
    "diameter": _names("dish diameter, dish size, diametro"),
    "noise_figure": _names(
        "nf, figura ruido, factor ruido, lnb noise figure, lna noise figure, lnb nf"
    ),
    "noise_temperature": _names("system noise temperature, temperatura ruido"),
    "antenna_temperature": _names(
        "antenna noise temperature, antenna temp, temperatura antena, temperatura ruido antena"
    ),
    "lnb_temperature": _names(
        "lnb noise temperature, lna temperature, lna noise temperature, temperatura lnb,"
        "temperatura ruido lnb"
    ),
    "criterion": _names("criterio"),
    "shielding": _names("apantallamiento"),
    "coverage_radius": _names("radio cobertura"),
    "beam_count": _names("beams, number of beams, haces, numero haces"),
    "angle": _names("angle of arrival, arrival angle, angulo, angulo llegada"),
    "pfd": _names("pfd limit, dfp"),
    "x": _names("easting, east, este, utm x, x utm, coord x, x coord, coordenada x, point x"),
    "y": _names("northing, north, norte, utm y, y utm, coord y, y coord, coordenada y, point y"),
    "coordinates": _names("coords, coordenadas, position, posicion, lat lon, lat long, lon lat"),
    "datum": _names("nad, geodetic datum, crs, epsg"),
}
