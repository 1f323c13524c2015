"""Guesses the code page of text that is not Unicode.

A model often has only a few bytes outside ASCII, too few for the statistical detectors. So each candidate
decodes the words that hold them, and pays for every character by how surprising it is in that language.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

_SYMBOLS = "°²³µ×±§©®€£¥½¼¾ºªØø№–—‘’“”«»…•·\xa0"
_SYMBOL, _RARE = 6.0, 14.0

# Code page -> (cost of assuming it, the letters of each language that uses it)
_LATIN = {
    "cp1252": (
        0.0,
        ("éèêàâçôîûùëïœ", "äöüß", "áéíóúñü", "ãõáéíóúâêôçà", "àèéìòù", "åäöé", "æøå", "áéíóúýþðæö"),
    ),
    "cp1250": (
        2.0,
        ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "áäčďéíľĺňóôŕšťúýž"),
    ),
    "cp1254": (2.5, ("çğıİöşü",)),
    "cp1257": (4.0, ("ąčęėįšųūž", "āčēģīķļņšūž", "õäöüšž")),
}
# Spellings that the language of a code page avoids, and that misread text is full of
_UNLIKELY = {
    "cp1251": re.compile(
        r"(?<![бвгджзклмнпрстфхцчшщ])[ьъы]|ъ(?![еёюя])|[бвгджзклмнпрстфхцчшщ]{4}", re.IGNORECASE
    ),
    "cp1253": re.compile(r"σ(?![α-ώ])|ς[α-ώ]|[άέήίόύώ][α-ω]*[άέήίόύώ]"),
    "cp1255": re.compile(r"[ךםןףץ][א-ת]"),
}
# Code page -> (cost of assuming it, frequent letters, other letters)
_ALPHABETS = {
    "cp1251": (2.0, "оеаинтсрвлкмдпуз", "яыьгбчйхжшюцщэфъёіїєґјљњћђџ"),
    "cp1253": (3.5, "αοιετσνηυρπκμλςάέίό", "ωδγχθφβξζψήύώϊϋΐ"),
    "cp1255": (4.5, "יוהמלארתבשנ", "עםדקחפכגצסןטזךףץ"),
    "cp1256": (4.0, "اليمونرتبةعدس", "هفكقأحجشطصىخإضزثذغئءظآؤپچژگک"),
    "cp874": (4.5, "านรอกเงมยลวดทสตะปับคีิ่้", "ขจชซญถธผพฟภศษหฮฐณึืุูแโใไำ็์ๆ๊๋"),
}
_FREQUENT_CHINESE = (
    "水管网道节点泵站阀门池塔库厂源区路街东西南北中一二三四五六七八九十号供给压力流量需求模式曲线主干支新城市"
    "村镇山河湖高低进出口大小用户的上下加段井表网络型网節點閥門庫廠區東號給壓線幹鎮進網戶測試测试"
)
_FREQUENT_JAPANESE = (
    "水管配浄場池節点弁本支線東西南北中央区町村市山川田第一二三号送給圧力流量需要高低槽井道路網系統"
)
_FREQUENT_KOREAN = (
    "가각간감강개거경계고공관교구국급기남노단대덕도동드라로류리마망명모문물미밸배번본부북브비사산삼상서선성소송수시신"
    "아암압양역연영오요용우원월유의이일입자장저전절점정제조주중지진천청초출취치크탱터트파패펌평포프하한해호화"
)
_WORDS = re.compile(rb"[\x21-\xff]+")


def guess_code_page(sample: bytes) -> str:
    """The likeliest code page for some lines of a file."""
    words = {
        word[:80] if len(word) > 400 else word
        for word in _WORDS.findall(sample)
        if not word.isascii()
    }
    joined = b" ".join(sorted(words)[:400])
    return min(CODE_PAGES, key=lambda page: _cost(joined.decode(page, "replace"), page))


def _cost(text: str, page: str) -> float:
    if page in _LATIN:
        prior, languages = _LATIN[page]
        return prior + min(_total(text, _latin_cost(letters)) for letters in languages)
    if page in _ALPHABETS:
        prior, frequent, others = _ALPHABETS[page]
        unlikely = len(_UNLIKELY[page].findall(text)) if page in _UNLIKELY else 0
        return prior + 6 * unlikely + _total(text, _alphabet_cost(frequent, others))
    return 2.0 + _total(
        text, lambda before, char, after: _ideograph_cost(char, page) + _inside(before, after)
    )


def _total(text: str, cost: Callable[[str, str, str], float]) -> float:
    total = 0.0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char == "\ufffd":
            total += 3 * _RARE
        elif char in _SYMBOLS:
            total += min(_SYMBOL + 3 * (not before.isascii()), cost(before, char, after))
        elif not char.isascii():
            total += cost(before, char, after) + 6 * (char.isupper() and before.islower())
    return total


def _latin_cost(letters: str) -> Callable[[str, str, str], float]:
    letters += letters.upper()
    return lambda before, char, _: 3 + 2.5 * (not before.isascii()) if char in letters else _RARE


def _alphabet_cost(frequent: str, others: str) -> Callable[[str, str, str], float]:
    def cost(before: str, char: str, after: str) -> float:
        letter = 2.5 if char.lower() in frequent else 4.5 if char.lower() in others else _RARE
        return (
            letter + char.isupper() + 5 * sum(c.isascii() and c.isalpha() for c in (before, after))
        )

    return cost


def _inside(before: str, after: str) -> float:
    """An ideograph rarely stands inside a Latin word."""
    return 2.0 * sum(c.isascii() and c.islower() for c in (before, after))


@cache
def _ideograph_cost(char: str, page: str) -> float:
    frequent, everyday = _EAST_ASIAN[page]
    if char in frequent or (page == "cp932" and "ぁ" <= char <= "ー"):
        return 4.5
    if page == "cp932" and "ｦ" <= char <= "ﾟ":  # half-width kana take one byte
        return 5.5
    code = char.encode(page, "replace")
    standard = len(code) == 2 and (code[1] >= 0xA1 or page in ("cp932", "cp950"))
    return 8.0 if standard and code[0] in everyday else 16.0


# Code page -> (frequent characters, the first bytes of punctuation and everyday characters)
_EAST_ASIAN = {
    "gb18030": (_FREQUENT_CHINESE, {0xA1, 0xA3, *range(0xB0, 0xD8)}),
    "cp932": (_FREQUENT_JAPANESE, {0x81, 0x82, *range(0x88, 0x99)}),
    "cp950": (_FREQUENT_CHINESE, {0xA1, *range(0xA4, 0xC7)}),
    "cp949": (_FREQUENT_KOREAN, {0xA1, *range(0xB0, 0xC9)}),
}
CODE_PAGES = (*_LATIN, *_ALPHABETS, *_EAST_ASIAN)
