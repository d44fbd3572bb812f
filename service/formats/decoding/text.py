"""The one place where a file's bytes become text."""

import codecs
import re
from itertools import islice
from typing import NamedTuple

from lowpeak.service.formats.decoding.refusal import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp850", "mac-roman")
_OTHER_PAGES = ["cp1251", "cp1256", "cp1253", "cp1255", "cp874", "cp932", "gb18030", "cp949", "big5"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")
#: Primavera lists currency signs in every file, in no dependable encoding, and they are never read.
_CURRENCIES = re.compile(rb"%T\tCURRTYPE\s.*?(?=\n%T)", re.DOTALL)
_STRAY = re.compile("[\udc80-\udcff]+")
_SAMPLE_BYTES = 20_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool = False


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, which show by a mark or by the zero bytes in plain letters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return None if encoding == "utf-8" else encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 2:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """A byte-order mark comes first, then the user's word, valid UTF-8, an XML declaration and a guess."""
    if wide := wide_encoding(data):
        return Decoded(_strictly(data, wide), wide)
    currencies = _CURRENCIES.search(data, endpos=_SAMPLE_BYTES) if data.startswith(b"ERMHDR") else None
    evidence = data.replace(currencies[0], b"\n" * currencies[0].count(b"\n"), 1) if currencies else data
    declared = match[1].decode() if (match := _DECLARED.match(data)) else None
    guessed = False
    if data.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    if encoding:
        text = _strictly(evidence, encoding)
        if evidence is data:
            return Decoded(text, encoding)
    elif _decodes(evidence, "utf-8"):
        encoding = "utf-8"
    elif declared and not declared.lower().startswith("utf") and _decodes(evidence, declared):
        encoding = declared
    elif _is_mostly_utf8(evidence):
        return Decoded(_STRAY.sub(_as_cp1252, data.decode("utf-8", "surrogateescape")), "utf-8", guessed=True)
    else:
        encoding, guessed = _guess(evidence), True
    return Decoded(data.decode(encoding, "replace"), encoding, guessed)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding).encode()
    except (ValueError, LookupError):
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """As when a line from another program was pasted in."""
    kept = data.decode("utf-8", "ignore")
    return len(kept) - len(kept.encode("ascii", "ignore")) > len(data) - len(kept.encode())


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _strictly(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # A few codecs let half a surrogate pair through.
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(
            f"The file is not valid {encoding} near line {line}. Give its encoding, or save it as UTF-8.",
            read_options={"encoding": "cp1252"},
        ) from None
    return text.lstrip("\ufeff")


def _guess(data: bytes) -> str:
    fields = (match[0] for match in re.finditer(rb"[^\t\r\n,;<>\"]+", data) if not match[0].isascii())
    sample = b" ".join(field[:200] for field in islice(fields, 500))[:_SAMPLE_BYTES]
    words = [word for word in sample.split() if not word.isascii() and len(word) > 1]
    high = sum(byte > 127 for word in words for byte in word)
    # Accents are a few letters of a Latin word; in other scripts, every letter has a high byte.
    if 2 * high > sum(map(len, words)):
        from charset_normalizer import from_bytes

        for match in from_bytes(sample, cp_isolation=_OTHER_PAGES, threshold=0.5):
            # Almost any short text passes for half-width katakana or Korean hanja, which few people write.
            unlikely = "[\u4e00-\u9fff]" if match.encoding == "cp949" else "[\uff61-\uff9f]"
            if not re.search(unlikely, str(match)):
                return match.encoding

    def oddities(page: str) -> int:
        text = sample.decode(page, "replace")
        inside_words = re.findall(r"(?<=[a-z])[^\x00-\x7f](?=[a-z])", text)
        return text.count("\ufffd") + sum(
            not c.islower() and c not in "\u2019\u2013\u2014\xb4\xa0" for c in inside_words
        )

    return min(_LATIN_PAGES, key=oddities)
