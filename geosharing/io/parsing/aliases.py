"""Other names for our columns."""

from itertools import product

from geosharing.io.parsing.words import squashed


def _names(text: str) -> tuple[str, ...]:
    return tuple(squashed(name) for name in text.split(","))


def _either_order(nouns: str, qualifiers: str) -> tuple[str, ...]:
    """Such as "lower frequency" and "frequency lower"."""
    pairs = product(_names(nouns), _names(qualifiers))
    return tuple(name for one, other in pairs for name in (one + other, other + one))


LOWER = (
    "low, lower, lowest, lo, min, minimum, start, from, begin, lower edge, low edge, lower limit,"
    "inferior, minima, inicial, desde, basse, inferieure, debut, untere, von, dolna, od, нижняя"
)
UPPER = (
    "high, upper, highest, hi, max, maximum, stop, end, to, upper edge, high edge, upper limit,"
    "superior, maxima, final, hasta, haute, superieure, fin, obere, bis, gorna, do, верхняя"
)
_FREQUENCY = (
    "frequency, freq, band edge, channel edge, frequency range, frecuencia, frec, frequence,"
    "frequenz, frequenza, frequencia, czestotliwosc, частота"
)
_FRONT_END = (
    "front end, front end frequency, rf filter, passband, preselector, lnb, lna, lnb band,"
    "banda paso, etapa entrada"
)
_DENSITY = (
    "density, spectral density, max density, maximum density, densidad, densidad espectral,"
    "densite, dichte"
)

# Other names for our columns, less their units. Among names for `name`, the first found is taken.
ALIASES = {
    "name": _names(
        "nombre, station name, site name, nombre estacion, nom, nazwa, station, estacion, site,"
        "emplazamiento, sitio, call sign, indicativo, station id, site id, id, codigo,"
        "nome, standort, название, 名称, 局名"
    ),
    "preset": _names("preajuste"),
    "administration": _names("administracion, adm"),
    "pattern": _names("radiation pattern, pattern file, diagrama, diagrama radiacion, patron"),
    "polarization": _names(
        "polarisation, polarizacion, pol, polarizacao, polarizzazione, polaryzacja"
    ),
    "haps": _names("platform, plataforma"),
    "frequency_low": _either_order(_FREQUENCY, LOWER),
    "frequency_high": _either_order(_FREQUENCY, UPPER),
    "emission_designator": _names(
        "designator, designation of emission, emission designation, emission code, emi des,"
        "denominacion emision, designacion emision, designation emission"
    ),
    "power_density": _either_order("power, tx power, potencia, puissance, leistungs", _DENSITY)
    + _names("psd, max psd, max power density, maximum power density, power spectral density"),
    "eirp_density": _either_order("eirp, pire", _DENSITY)
    + _names("eirp psd, eirpsd, max eirp density, maximum eirp density"),
    "erp_density": _either_order("erp, pra", _DENSITY),
    "aclr": _names(
        "acpr, aclr1, adjacent channel leakage, adjacent channel leakage ratio,"
        "adjacent channel leakage power ratio, adjacent channel power ratio,"
        "relacion fuga canal adyacente"
    ),
    "acs": _names(
        "selectivity, adjacent channel selectivity, adjacent channel rejection, selectividad,"
        "selectividad canal adyacente"
    ),
    "emission_mask": _names(
        "spectrum mask, spectral mask, spectrum emission mask, transmit mask, tx mask,"
        "mascara emision, mascara espectral"
    ),
    "selectivity": _names(
        "receiver selectivity, selectivity mask, selectivity curve, rx mask, receiver mask,"
        "selectividad, curva selectividad"
    ),
    "blocking": _names(
        "blocking level, blocking threshold, receiver blocking, overload, overload level,"
        "overload threshold, lnb overload, lnb saturation, bloqueo, nivel bloqueo, umbral bloqueo"
    ),
    "front_end_low": _either_order(_FRONT_END, LOWER),
    "front_end_high": _either_order(_FRONT_END, UPPER),
    "front_end_rejection": _names("filter rejection, rf filter rejection, rechazo filtro"),
    "offset": _names("frequency offset, freq offset, delta f, separacion, desplazamiento"),
    "attenuation": _names("atten, rejection, relative level, level, atenuacion"),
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
    "azimuth": _names("az, azimut, acimut, bearing, azimute, azymut, азимут, 方位角"),
    "elevation": _names("elevation angle, elevacion, angulo elevacion"),
    "downtilt": _names("mechanical downtilt, mech downtilt"),
    "electrical_tilt": _names("electrical downtilt, tilt electrico, inclinacion electrica"),
    "azimuth_beamwidth": _names(
        "horizontal beamwidth, h beamwidth, az beamwidth, ancho haz horizontal"
    ),
    "elevation_beamwidth": _names(
        "vertical beamwidth, v beamwidth, el beamwidth, ancho haz vertical"
    ),
    "satellite_lon": _names(
        "satellite longitude, sat lon, orbital position, longitud satelite, posicion orbital"
    ),
    "diameter": _names("dish diameter, dish size, diametro"),
    "noise_figure": _names(
        "nf, figura ruido, factor ruido, lnb noise figure, lna noise figure, lnb nf"
    ),
    "noise_temperature": _names("system noise temperature, noise temp, tsys, temperatura ruido"),
    "antenna_temperature": _names(
        "antenna noise temperature, antenna temp, temperatura antena, temperatura ruido antena,"
        "antenna noise temp, temperature bruit antenne, antennentemperatur, tant"
    ),
    "lnb_temperature": _names(
        "lnb noise temperature, lna temperature, lna noise temperature, temperatura lnb,"
        "temperatura ruido lnb, lnb noise temp, lnb temp"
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

# These are less sure, and are taken only from a header that also states a unit which fits.
ALIASES_WITH_UNIT = {
    "frequency": _names(
        "frequenz, mittenfrequenz, frequenza, frequencia, frequentie, czestotliwosc, частота,"
        "周波数, 频率, centre freq, center freq, frequence centrale"
    ),
    "bandwidth": _names(
        "necessary bandwidth, occupied bandwidth, bandbreite, largeur bande, larghezza banda,"
        "largura banda, bandbreedte, szerokosc kanalu, szerokosc pasma, ширина полосы, 帯域幅, 带宽"
    ),
    "power": _names(
        "conducted power, sendeleistung, senderleistung, leistung, potenza, moc, moc nadajnika,"
        "vermogen, мощность, мощность передатчика, 空中線電力, 发射功率"
    ),
    "frequency_low": _either_order("f, band, edge, limite", LOWER),
    "frequency_high": _either_order("f, band, edge, limite", UPPER),
    "eirp": _names("эиим"),
    "gain": _names("gewinn, antennengewinn, guadagno, ganho, zysk, усиление, 利得, 增益"),
    "height": _names("antennenhöhe, antennenhoehe, antennehoogte, высота подвеса, 地上高"),
}
# These words name a mast's height only beside a word for antenna or for what it is counted from.
HEIGHTS = _names("höhe, hoehe, altezza, hoogte, wysokość, высота")
