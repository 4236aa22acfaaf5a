"""A guess at the code page of text that is not Unicode. No file says which it is in."""

import re
from itertools import islice

import charset_normalizer

_CODE_PAGES = [f"cp125{k}" for k in range(9)] + ["cp850", "mac_roman", "cp932", "gbk", "cp949"]
# What Windows-1252 makes of other code pages: signs within words, and runs of accented letters.
_NOT_WESTERN = re.compile(
    r"[^\W\d_][¡-©«¬®¯±³¶¸¹»-¿×÷†‡ˆ‰‹›˜™‚„][^\W\d_]|[À-ÿ]{4}|[£¥¤ŒœŸ][a-z]{2}|[\x80-\x9f]"
)
_UPPER, _LOWER = "А-ЯЁІЇЄЎҐ", "а-яёіїєўґ"
_CYRILLIC_NAME = re.compile(f"[{_UPPER}][{_LOWER}]{{2,}}")
_CYRILLIC_WORD = re.compile(f"[{_UPPER}]?[{_LOWER}]+|[{_UPPER}]+|[кМГд]?[БВГ][{_LOWER}]+")
# In Shift JIS: signs, kana and the common kanji.
_JAPANESE = re.compile(rb"(?:[\x81-\x98][\x40-\x7e\x80-\xfc]){2,}")


def likeliest(raw: bytes) -> str:
    """Statistics need more text than a few names, so the plainest cases are settled first."""
    telling = b"\n".join(islice((line for line in raw.splitlines() if not line.isascii()), 2000))
    if _is_japanese(telling):
        return "cp932"
    if _is_cyrillic(telling):
        return "cp1251"
    western = raw.decode("cp1252", errors="replace")
    if "\ufffd" in western or _NOT_WESTERN.search(western):
        guess = charset_normalizer.from_bytes(telling, cp_isolation=_CODE_PAGES).best()
        return guess.encoding if guess else "cp1252"
    return "cp1252"


def _is_japanese(raw: bytes) -> bool:
    if "\ufffd" in raw.decode("cp932", errors="replace"):
        return False
    return _beyond_ascii(_JAPANESE.sub(b"", raw)) <= _beyond_ascii(raw) / 5


def _beyond_ascii(raw: bytes) -> int:
    return sum(byte > 127 for byte in raw)


def _is_cyrillic(raw: bytes) -> bool:
    """In another code page the same bytes mix the alphabets, or the cases, within a word."""
    words = re.findall(r"[^\W\d_]+", raw.decode("cp1251", errors="replace"))
    words = [word for word in words if not word.isascii()]
    odd = sum(not _CYRILLIC_WORD.fullmatch(word) for word in words)
    return any(map(_CYRILLIC_NAME.fullmatch, words)) and odd <= len(words) / 20
