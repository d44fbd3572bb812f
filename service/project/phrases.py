"""Pieces of the messages that users read."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from math import ceil

#: The working day of a project that has no calendar.
UNDATED_DAY_MINUTES = 480
_LONGEST_QUOTE = 80
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def printable(text: str) -> str:
    """Spells out control characters, which could otherwise steer a terminal or break an encoder."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u200c\u200d\u3000" else ascii(c)[1:-1] for c in text)


def shortened(text: str) -> str:
    return printable(text[:_LONGEST_QUOTE]) + ("..." if len(text) > _LONGEST_QUOTE else "")


def quoted(text: str) -> str:
    return f"'{shortened(text)}'"


def listed(names: Iterable[str], separator: str = ", ", most: int = 10) -> str:
    shown = list(names)
    if len(shown) > most + 1:
        shown[most // 2 : -(most // 2)] = [f"({len(shown) - most // 2 * 2:,} more)"]
    return separator.join(shown)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append, or nothing if no known word is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word[:_LONGEST_QUOTE].casefold(), by_folded, n=1, cutoff=0.7)
    return f" Did you mean {quoted(by_folded[near[0]])}?" if near else ""


def counted(count: float, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,g} {noun}s"


def units_text(units: Fraction | Decimal | int) -> str:
    """Rounded up to hundredths, so that a need never reads as within a limit that it passes."""
    return f"{Decimal(ceil(units * 100)) / 100:,f}"


def chance_text(chance: float) -> str:
    """Of an estimate, which never shows that something is certain."""
    return "under 1%" if chance < 0.005 else "over 99%" if chance >= 0.995 else f"{chance:.0%}"


def confidence_text(confidence: Decimal) -> str:
    return f"{(confidence * 100).normalize():f}%"


def date_text(iso: str) -> str:
    """7 May 2027, or 7 May 2027 17:00. The same in every locale."""
    day = date.fromisoformat(iso[:10])
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year} {iso[11:16]}".rstrip()


def time_text(time: int | str, period_minutes: int | None = None) -> str:
    """Of a time as a document has it: an ISO date, or a period. `period_minutes` is the project's own."""
    if isinstance(time, str):
        return date_text(time)
    if period_minutes is None:
        return f"period {time:,}"
    return f"day {time * period_minutes / UNDATED_DAY_MINUTES:,.2f}".rstrip("0").rstrip(".")
