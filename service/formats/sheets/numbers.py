"""Numbers and lengths of time as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from lowpeak.service.formats.sheets.grids import TypedNumber
from lowpeak.service.formats.sheets.table import BadCell
from lowpeak.service.formats.sheets.words import DAY, ELAPSED_UNITS, HOUR, UNITS, folded

_PLAIN = re.compile(r"[0-9]{1,16}(?:\.[0-9]{0,24})?(?:[eE][-+]?[0-9]{1,2})?|\.[0-9]{1,24}")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_DIGITS = re.compile(r"[0-9][0-9.,]*")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([., '\u2019])[0-9]{2,3})*([., '\u2019])[0-9]{3}")
_LENGTH = re.compile(r"([-+]? ?[0-9.,][0-9.,' ]*(?:[eE][-+]?[0-9]+)?)([^0-9]*)")
_PART = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?([^\W\d_]+)\.?(?:,? (?:(?:and|y|e|et|und) )?|,|)")
_FRACTION = re.compile(r"(?:([0-9]{1,6}) )? ?([1-9])[/\u2044]([2-8])(?=[^0-9]*$)")
_NUMERIC = re.compile(r"[-+]?[0-9.,][0-9.,' ]*(?:[eE][-+]?[0-9]+)? ?%?")
_LARGEST, _LONGEST = 10**15, 60
#: A longer text is a note, and is not looked through.
_LONGEST_NUMERIC = 200


class Length(NamedTuple):
    minutes: Decimal
    is_elapsed: bool = False


AN_HOUR = Length(Decimal(HOUR))


def unit_length(unit: str) -> Length | None:
    word = folded(unit)
    if word in UNITS:
        return Length(Decimal(UNITS[word]))
    return Length(Decimal(ELAPSED_UNITS[word]), is_elapsed=True) if word in ELAPSED_UNITS else None


def plain(text: str) -> str:
    """With ASCII digits and signs."""
    if text.isascii():
        return text
    # A vulgar fraction would run into the digit before it.
    text = "".join(f" {c}" if unicodedata.category(c) == "No" else c for c in text)
    text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2013: "-", 0x66B: "."})
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def is_numeric(text: str) -> bool:
    return len(text) <= _LONGEST_NUMERIC and bool(_NUMERIC.fullmatch(plain(text)))


def whole_part(numeric: str) -> int:
    """Up to its first point or comma, which is enough to judge the size of a column's numbers."""
    return int(re.split("[.,eE%]", re.sub("[-+' ]", "", plain(numeric)))[0][:9] or 0)


def is_length(text: str) -> bool:
    if len(text) > _LONGEST:
        return False
    match = _LENGTH.fullmatch(plain(text).rstrip("?* "))
    return bool(parts_of_length(text) or (match and (not match[2] or unit_length(match[2]))))


def parts_of_length(text: str) -> list[tuple[str, Length]]:
    """The counts and units of the like of `1w 2d` or `1 hour, 30 min`. Empty for any other text."""
    text = text.lstrip("-+ ")
    parts = _PART.findall(text) if len(text) <= _LONGEST and not _PART.sub("", text) else []
    # The larger unit comes first, which settles what m is.
    words = [
        ("min" if place else "mo") if word.lower() == "m" else word for place, (_, word) in enumerate(parts)
    ]
    units = [unit for word in words if (unit := unit_length(word))]
    is_sound = len(units) == len(parts) > 1 and all(
        one.minutes > other.minutes and one.is_elapsed == other.is_elapsed for one, other in pairwise(units)
    )
    return [(count, unit) for (count, _), unit in zip(parts, units, strict=True)] if is_sound else []


class Numbers:
    """Reads 1,250 by what the sheet's other numbers show of its decimal mark, and never by a guess."""

    def __init__(self, cells: Iterable[str], decimal_mark: str | None, separator: str) -> None:
        shown = {
            _mark_shown(digits.rstrip(".,"))
            for cell in cells
            if not isinstance(cell, TypedNumber)
            for digits in _DIGITS.findall(cell)
        } - {None}
        self.mark = {"point": ".", "comma": ","}.get(decimal_mark or "") or (
            shown.pop() if len(shown) == 1 else None
        )
        self._separator = separator

    def number(self, cell: str) -> Decimal:
        text = plain(cell).strip()
        sign, text = (-1, text[1:].lstrip()) if text.startswith("-") else (1, text.removeprefix("+").lstrip())
        if not isinstance(cell, TypedNumber) and not text.isdigit():
            text = self._with_point(text)
        if not _PLAIN.fullmatch(text):
            raise BadCell("is not a number.")
        if Decimal(text) > _LARGEST:
            raise BadCell("is too large.")
        return sign * Decimal(text)

    def amount(self, cell: str, unit: Decimal | None = None) -> Decimal:
        """Not negative. 50% is a half, and a bare number is in `unit`."""
        value = self.number(cell[:-1]) / 100 if cell.endswith("%") else self.number(cell) * (unit or 1)
        if value < 0:
            raise BadCell("is negative.")
        return value

    def _with_point(self, text: str) -> str:
        mark = _mark_shown(text)
        if _EITHER_WAY.fullmatch(text):
            # Where commas part the cells, they are not the decimal mark.
            mark = self.mark or ("." if self._separator == "," and "." in text else None)
            if mark is None:
                raise BadCell(
                    f"could be {text.replace(',', '.')} with decimals, or {re.sub('[.,]', '', text)}. "
                    "Say whether the decimal mark is a point or a comma, or write it another way.",
                    read_options={"decimal_mark": "point"},
                )
        whole, _, fraction = text.partition(mark or ".")
        if _GROUPED.fullmatch(whole):
            whole = re.sub(r"\D", "", whole)
        return f"{whole}.{fraction}" if fraction else whole

    def length(self, cell: str, unit: Length, *, whole: Decimal | None = None) -> Length:
        """A bare number is in `unit`. A percentage, where there is a `whole`, is of that."""
        if isinstance(cell, TypedNumber):
            return unit._replace(minutes=self.number(cell) * unit.minutes)
        # Smartsheet writes a milestone as ~0.
        text = plain(cell).strip().rstrip("?* ").removeprefix("~")
        if clock := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])(?::00)?", text):
            return Length(Decimal(int(clock[1]) * HOUR + int(clock[2])))
        if iso := re.fullmatch(r"P(?:([0-9]{1,6})D)?(?:T(?:([0-9]{1,6})H)?(?:([0-9]{1,6})M)?(?:0S)?)?", text):
            days, hours, minutes = (int(part or 0) for part in iso.groups())
            return Length(Decimal(days * DAY + hours * HOUR + minutes))
        if marked := re.fullmatch(r"([-+]?) ?e([0-9].*)", text):
            # Smartsheet puts the e of elapsed time before the number.
            text = marked[1] + re.sub(r"(?<=[0-9]) ?(?=[^\W\d])", "e", marked[2])
        if parts := parts_of_length(text):
            total = sum((self.number(count) * each.minutes for count, each in parts), Decimal(0))
            return Length(-total if text.startswith("-") else total, parts[0][1].is_elapsed)
        if (fraction := _FRACTION.match(text)) and int(fraction[2]) < int(fraction[3]):
            one = self.length(f"1{text[fraction.end() :]}", unit)
            times = int(fraction[1] or 0) + Decimal(fraction[2]) / int(fraction[3])
            return one._replace(minutes=times * one.minutes)
        match = _LENGTH.fullmatch(text) if len(text) <= _LONGEST else None
        if match is None:
            raise BadCell("is not a length of time such as 3, 2.5d, 4h or 1w 2d.")
        count, word = self.number(match[1]), match[2].strip()
        if word == "%" and whole is not None:
            return Length(count * whole / 100)
        if folded(word) == "m":
            raise BadCell("could be minutes or months. Write min or mo.")
        if (given := unit_length(word) if word else unit) is None:
            raise BadCell("has a unit that is not known. Write min, h, d, w or mo.")
        return given._replace(minutes=count * given.minutes)


def _mark_shown(digits: str) -> str | None:
    marks = [c for c in digits if c in ".,"]
    if not marks or _EITHER_WAY.fullmatch(digits):
        return None
    last = marks[-1]
    return last if marks.count(last) == 1 else {".": ",", ",": "."}[last]
