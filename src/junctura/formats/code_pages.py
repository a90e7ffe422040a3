"""Detecting a file's Windows code page from how plausible its words are in each."""

import re
from collections.abc import Sequence

CYRILLIC = "cp1251"
CODE_PAGES = {"cp1250": "Central European", CYRILLIC: "Cyrillic", "cp1252": "Western"}

# The letters beyond ASCII of each language. Real names keep to one; a wrong code page mixes them.
_ALPHABETS = {
    "cp1250": (
        "ąćęłńóśźż",  # Polish
        "áäčďéěíĺľňóôŕřšťúůýž",  # Czech and Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian and Slovene
        "ăâîşţ",  # Romanian
    ),
    "cp1252": (
        "àâæçéèêëîïôœùûÿ",  # French
        "áàçéèíïñóòú",  # Spanish and Catalan
        "áàâãçéêíóôõú",  # Portuguese
        "àèéìòù",  # Italian
        "åæøéèóòôšž",  # Nordic
        "áðéíóúýþæ",  # Icelandic
    ),
}
_GERMAN = "äöüß"
"""These stand at the same bytes in both Latin code pages, and beside any language's names."""
_BETWEEN_WORDS = re.compile(r"[\s–—’·°]")
_AROUND_WORDS = "‰‘‚“”„«»…•§€№©®™"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_UNIT = re.compile(r"[ckm]?[ms][²³]|µ[ms]|[£±×]")
_ALL_FOREIGN = re.compile(r"[^a-zA-Z]{3,}")
_COMMON_CYRILLIC = frozenset("оеаинтсрвлкіяу")
_CLEAR_MAJORITY = 0.8
_MAX_WORDS = 5_000


def foreign_words(data: bytes) -> list[bytes]:
    """Return the distinct words that hold bytes beyond ASCII."""
    lines = (line for line in data.splitlines() if not line.isascii())
    words = (word for line in lines for word in _WORD.findall(line) if not word.isascii())
    return list(dict.fromkeys(words))[:_MAX_WORDS]


def likely_code_pages(words: Sequence[bytes]) -> list[str]:
    """Return the code pages that make sense of the words, one for each distinct reading.

    >>> likely_code_pages(["Łódź".encode("cp1250")]), likely_code_pages([b"Troms\\xf8"])
    (['cp1250'], ['cp1250', 'cp1252'])
    """
    readings: dict[str, str] = {}
    for page in CODE_PAGES:
        try:
            text = b" ".join(words).decode(page)
        except UnicodeDecodeError:
            continue
        pieces = (piece.strip(_AROUND_WORDS) for piece in _BETWEEN_WORDS.split(text))
        spelt = [each for each in pieces if not (each.isascii() or _UNIT.fullmatch(each))]
        if all(map(str.isalpha, spelt)) and (
            _is_cyrillic(spelt) if page == CYRILLIC else _is_latin(spelt, _ALPHABETS[page])
        ):
            readings[text] = page
    return list(readings.values())


def _is_latin(words: Sequence[str], alphabets: Sequence[str]) -> bool:
    letters = {letter for letter in "".join(words).lower() if not letter.isascii()}
    in_one_language = any(letters <= set(alphabet + _GERMAN) for alphabet in alphabets)
    return in_one_language and not any(map(_ALL_FOREIGN.fullmatch, words))


def _is_cyrillic(words: Sequence[str]) -> bool:
    """Allow for a Latin letter typed here and there; other code pages garble case and frequency."""
    sound = [
        word
        for word in words
        if not any(map(str.isascii, word)) and word in (word.lower(), word.upper(), word.title())
    ]
    letters = "".join(word for word in sound if len(word) > 2).lower()
    common = sum(letter in _COMMON_CYRILLIC for letter in letters)
    return len(sound) >= _CLEAR_MAJORITY * len(words) and 2 * common >= len(letters)
