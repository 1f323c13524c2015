"""Guesses the code page of text that is not Unicode.

A model often has only a few bytes outside ASCII, too few for the statistical detectors. So each
candidate decodes the words that hold them, and pays a cost for every character, by how surprising
it is in that page's languages. Each page also has a prior cost, for assuming it at all. The page
with the least total wins. Costs have no unit; only their differences matter.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple


class _LatinPage(NamedTuple):
    """A code page that adds accented letters to ASCII."""

    prior: float
    languages: tuple[str, ...]  # the accented letters of each language that uses the page


class _AlphabetPage(NamedTuple):
    """A code page for an alphabet other than Latin."""

    prior: float
    frequent_letters: str
    other_letters: str
    # Spellings that the language avoids, and that misread text is full of
    unlikely_spellings: re.Pattern[str] | None = None


class _EastAsianPage(NamedTuple):
    """A code page in which most characters take two bytes."""

    prior: float
    frequent_characters: str
    everyday_first_bytes: set[int]  # those of punctuation and of everyday characters


_LATIN_PAGES = {
    "cp1252": _LatinPage(
        prior=0.0,
        languages=(
            "éèêàâçôîûùëïœ",
            "äöüß",
            "áéíóúñü",
            "ãõáéíóúâêôçà",
            "àèéìòù",
            "åäöé",
            "æøå",
            "áéíóúýþðæö",
        ),
    ),
    "cp1250": _LatinPage(
        prior=2.0,
        languages=(
            "ąćęłńóśźż",
            "áčďéěíňóřšťúůýž",
            "áéíóöőúüű",
            "čćđšž",
            "ăâîşţ",
            "áäčďéíľĺňóôŕšťúýž",
        ),
    ),
    "cp1254": _LatinPage(prior=2.5, languages=("çğıİöşü",)),
    "cp1257": _LatinPage(prior=4.0, languages=("ąčęėįšųūž", "āčēģīķļņšūž", "õäöüšž")),
}
_ALPHABET_PAGES = {
    "cp1251": _AlphabetPage(  # Cyrillic
        prior=2.0,
        frequent_letters="оеаинтсрвлкмдпуз",
        other_letters="яыьгбчйхжшюцщэфъёіїєґјљњћђџ",
        unlikely_spellings=re.compile(
            r"(?<![бвгджзклмнпрстфхцчшщ])[ьъы]|ъ(?![еёюя])|[бвгджзклмнпрстфхцчшщ]{4}", re.IGNORECASE
        ),
    ),
    "cp1253": _AlphabetPage(  # Greek
        prior=3.5,
        frequent_letters="αοιετσνηυρπκμλςάέίό",
        other_letters="ωδγχθφβξζψήύώϊϋΐ",
        unlikely_spellings=re.compile(r"σ(?![α-ώ])|ς[α-ώ]|[άέήίόύώ][α-ω]*[άέήίόύώ]"),
    ),
    "cp1255": _AlphabetPage(  # Hebrew
        prior=4.5,
        frequent_letters="יוהמלארתבשנ",
        other_letters="עםדקחפכגצסןטזךףץ",
        unlikely_spellings=re.compile(r"[ךםןףץ][א-ת]"),
    ),
    "cp1256": _AlphabetPage(  # Arabic
        prior=4.0,
        frequent_letters="اليمونرتبةعدس",
        other_letters="هفكقأحجشطصىخإضزثذغئءظآؤپچژگک",
    ),
    "cp874": _AlphabetPage(  # Thai
        prior=4.5,
        frequent_letters="านรอกเงมยลวดทสตะปับคีิ่้",
        other_letters="ขจชซญถธผพฟภศษหฮฐณึืุูแโใไำ็์ๆ๊๋",
    ),
}

_FREQUENT_CHINESE = (
    "水管网道节点泵站阀门池塔库厂源区路街东西南北中一二三四五六七八九十号供给压力流量"
    "需求模式曲线主干支新城市村镇山河湖高低进出口大小用户的上下加段井表网络型网節點閥"
    "門庫廠區東號給壓線幹鎮進網戶測試测试"
)
_FREQUENT_JAPANESE = (
    "水管配浄場池節点弁本支線東西南北中央区町村市山川田第一二三号送給圧力流量需要高低槽井道路網系統"
)
_FREQUENT_KOREAN = (
    "가각간감강개거경계고공관교구국급기남노단대덕도동드라로류리마망명모문물미밸배번본"
    "부북브비사산삼상서선성소송수시신아암압양역연영오요용우원월유의이일입자장저전절점"
    "정제조주중지진천청초출취치크탱터트파패펌평포프하한해호화"
)
_EAST_ASIAN_PAGES = {
    "gb18030": _EastAsianPage(2.0, _FREQUENT_CHINESE, {0xA1, 0xA3, *range(0xB0, 0xD8)}),
    "cp932": _EastAsianPage(2.0, _FREQUENT_JAPANESE, {0x81, 0x82, *range(0x88, 0x99)}),
    "cp950": _EastAsianPage(2.0, _FREQUENT_CHINESE, {0xA1, *range(0xA4, 0xC7)}),
    "cp949": _EastAsianPage(2.0, _FREQUENT_KOREAN, {0xA1, *range(0xB0, 0xC9)}),
}
# Of pages that tie, the earliest wins.
CODE_PAGES = (*_LATIN_PAGES, *_ALPHABET_PAGES, *_EAST_ASIAN_PAGES)

_SYMBOLS = "°²³µ×±§©®€£¥½¼¾ºªØø№–—‘’“”«»…•·\xa0"

# The cost of one character
_FREQUENT_LETTER = 2.5
_ACCENTED_LETTER = 3.0
_OTHER_LETTER = 4.5
_FREQUENT_IDEOGRAPH = 4.5
_HALF_WIDTH_KANA = 5.5
_SYMBOL = 6.0
_EVERYDAY_IDEOGRAPH = 8.0
_RARE_CHARACTER = 14.0
_RARE_IDEOGRAPH = 16.0
_UNDECODABLE = 3 * _RARE_CHARACTER
# What is added for its form or its neighbours
_CAPITAL = 1.0
_IDEOGRAPH_BESIDE_LATIN = 2.0
_ACCENT_AFTER_NON_ASCII = 2.5
_SYMBOL_AFTER_NON_ASCII = 3.0
_LETTER_BESIDE_LATIN = 5.0
_CAPITAL_AFTER_LOWER_CASE = 6.0
_UNLIKELY_SPELLING = 6.0

_WORD = re.compile(rb"[\x21-\xff]+")
_MOST_WORDS = 400
_LONGEST_WORD = 400  # bytes; a longer one is cut to the next length
_CUT_WORD = 80

# Takes the character before, the character to be priced, and the one after.
_CharacterCost = Callable[[str, str, str], float]


def guess_code_page(sample: bytes) -> str:
    """Return the likeliest of `CODE_PAGES` for some lines of a file."""
    words = set()
    for word in _WORD.findall(sample):
        if not word.isascii():
            words.add(word[:_CUT_WORD] if len(word) > _LONGEST_WORD else word)
    joined = b" ".join(sorted(words)[:_MOST_WORDS])
    return min(CODE_PAGES, key=partial(_page_cost, joined))


def _page_cost(data: bytes, page: str) -> float:
    """Return the cost of reading the bytes in a code page, its prior included."""
    text = data.decode(page, "replace")

    if page in _LATIN_PAGES:
        latin = _LATIN_PAGES[page]
        language_costs = [
            _text_cost(text, partial(_latin_cost, letters + letters.upper()))
            for letters in latin.languages
        ]
        return latin.prior + min(language_costs)

    if page in _ALPHABET_PAGES:
        alphabet = _ALPHABET_PAGES[page]
        cost = alphabet.prior
        if alphabet.unlikely_spellings:
            cost += _UNLIKELY_SPELLING * len(alphabet.unlikely_spellings.findall(text))
        return cost + _text_cost(text, partial(_alphabet_cost, alphabet))

    return _EAST_ASIAN_PAGES[page].prior + _text_cost(text, partial(_east_asian_cost, page))


def _text_cost(text: str, character_cost: _CharacterCost) -> float:
    """Add up the costs of the characters. ASCII is free."""
    total = 0.0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        if char == "\ufffd":
            total += _UNDECODABLE
        elif char in _SYMBOLS:
            as_symbol = _SYMBOL
            if not before.isascii():
                as_symbol += _SYMBOL_AFTER_NON_ASCII
            total += min(as_symbol, character_cost(before, char, after))  # some are letters too
        else:
            total += character_cost(before, char, after)
            if char.isupper() and before.islower():
                total += _CAPITAL_AFTER_LOWER_CASE
    return total


def _latin_cost(letters: str, before: str, char: str, after: str) -> float:
    """Return the cost of a character in the language that has these accented letters."""
    if char not in letters:
        return _RARE_CHARACTER
    if before.isascii():
        return _ACCENTED_LETTER
    return _ACCENTED_LETTER + _ACCENT_AFTER_NON_ASCII


def _alphabet_cost(alphabet: _AlphabetPage, before: str, char: str, after: str) -> float:
    """Return the cost of a character in an alphabet, whose words rarely hold Latin letters."""
    letter = char.lower()
    if letter in alphabet.frequent_letters:
        cost = _FREQUENT_LETTER
    elif letter in alphabet.other_letters:
        cost = _OTHER_LETTER
    else:
        cost = _RARE_CHARACTER

    if char.isupper():
        cost += _CAPITAL
    for neighbour in (before, after):
        if neighbour.isascii() and neighbour.isalpha():
            cost += _LETTER_BESIDE_LATIN
    return cost


def _east_asian_cost(page: str, before: str, char: str, after: str) -> float:
    """Return the cost of an ideograph or a syllable, which rarely stands inside a Latin word."""
    cost = _ideograph_cost(char, page)
    for neighbour in (before, after):
        if neighbour.isascii() and neighbour.islower():
            cost += _IDEOGRAPH_BESIDE_LATIN
    return cost


@cache
def _ideograph_cost(char: str, page: str) -> float:
    """Return the cost of a character of an East Asian page, whatever its neighbours."""
    east_asian = _EAST_ASIAN_PAGES[page]
    if char in east_asian.frequent_characters:
        return _FREQUENT_IDEOGRAPH
    if page == "cp932" and "ぁ" <= char <= "ー":  # hiragana and katakana
        return _FREQUENT_IDEOGRAPH
    if page == "cp932" and "ｦ" <= char <= "ﾟ":  # half-width kana, which take one byte
        return _HALF_WIDTH_KANA

    code = char.encode(page, "replace")
    if len(code) != 2:
        return _RARE_IDEOGRAPH
    first_byte, second_byte = code
    # In the other two pages, a low second byte marks an extension of the standard set.
    is_standard = second_byte >= 0xA1 or page in ("cp932", "cp950")
    if is_standard and first_byte in east_asian.everyday_first_bytes:
        return _EVERYDAY_IDEOGRAPH
    return _RARE_IDEOGRAPH
