"""The words that headers are made of, in the forms in which they are compared."""

import re
import unicodedata

_SIGNS = str.maketrans({"°": " deg ", "º": " deg ", "ł": "l", "'": " ", "²": "2"})
_MINUTES_SIGN = re.compile(r"(?<![^\s(\[_])['′’](?=[)\]]?(?: #\d+)?$)")
_SECONDS_SIGN = re.compile(r"""(?<![^\s(\[_])(?:''|["″”])(?=[)\]]?(?: #\d+)?$)""")
_CYRILLIC_UNITS = {
    "гц": "hz", "кгц": "khz", "мгц": "mhz", "ггц": "ghz", "вт": "w", "квт": "kw", "дб": "db",
    "дбм": "dbm", "дбвт": "dbw", "дби": "dbi", "м": "m", "км": "km", "град": "deg",
}  # fmt: skip
ANTENNA = {"antenna", "antena", "ant", "antenne", "anteny", "антенны"}
# Words that tell one column from another only in people's eyes.
_FILLERS = {"in", "of", "the", "en", "de", "del", "la", "per", "da", "di", *ANTENNA}


def words_of(text: str) -> list[str]:
    """Lower-case words without accents or punctuation."""
    text = _MINUTES_SIGN.sub(" min", _SECONDS_SIGN.sub(" sec", text))
    plain = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS))
    plain = "".join(char for char in plain if not unicodedata.combining(char))
    plain = re.sub(r"(?<=\d)[.,](?=\d)", "p", plain)  # so that 1.0 MHz is not 10 MHz
    words = re.findall(r"[^\W_]+", re.sub(r"\b([nsewo])/([nsewo])\b", r"\1\2", plain))
    return [_CYRILLIC_UNITS.get(word, word) for word in words]


def squashed(text: str) -> str:
    """`Antenna height (m)` and `height_m` both come to `heightm`."""
    words = words_of(text)
    kept = "".join([word for word in words if word not in _FILLERS] or words)
    # An antenna's temperature is neither the system's nor the air's.
    return f"antenna{kept}" if "temp" in kept and not ANTENNA.isdisjoint(words) else kept


def unnumbered(column: str) -> str:
    """Without the place that a table adds to each of several columns of one name."""
    return re.sub(r" #\d+$", "", column)


LONGITUDE = set(
    words_of(
        "lon long lng longitude longitud longitudine laenge länge längengrad laengengrad "
        "lengtegraad долгота 経度 经度"
    )
)
LATITUDE = set(
    words_of("lat latitude latitud latitudine breite breitengrad breedtegraad широта 緯度 纬度")
)
# The parts of a coordinate that is split over columns.
PARTS = {
    word: part
    for part, words in {
        "degrees": "d dg deg degree degrees degre degres g gr grad gradi grado grados grau graus "
        "graden stopnie градусы 度",
        "minutes": "m mn min mins minute minutes minuten minuti minuto minutos minuty primi мин "
        "минуты 分",
        "seconds": "s sc sec secs second seconds seconde secondes seconden secondi seg segundo "
        "segundos sek sekunde sekunden sekundy сек секунды 秒",
        "hemisphere": "h ns ew eo we ow hem hemi hemisphere hemisferio dir direction ref",
    }.items()
    for word in words.split()
}

_LEVELS = {
    "sea": r"a ?m ?s ?l|a ?s ?l|msl|above (?:mean )?sea(?: level)?|(?:mean )?sea level|s ?n ?m|"
    r"sobre (?:el )?nivel del mar|(?:u|ue|uber|ueber) (?:nh?n|m|meer)|nh?n|ngf|n ?p ?m|s ?l ?m|"
    r"aod|navd ?88|над уровнем моря",
    "ground": r"a ?g ?l|above (?:the )?ground(?: level)?|^ground(?: level)?$|sobre (?:el )?suelo|"
    r"(?:u|ue|uber|ueber) grund|(?:par rapport au |au dessus du )?sol|n ?p ?t|над землеи",
}
_LEVEL = re.compile(
    r"\b(m|ft)?(?:{})\b".format("|".join(f"(?P<{k}>{words})" for k, words in _LEVELS.items()))
)


def level_in(text: str) -> tuple[str, str]:
    """What a height is counted from (`sea`, `ground` or nothing), and the text's other words."""
    words = " ".join(words_of(text))
    if not (found := _LEVEL.search(words)):
        return "", words
    return str(found.lastgroup), f"{words[: found.start()]}{found[1] or ''}{words[found.end() :]}"
