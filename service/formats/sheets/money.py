"""Amounts of money as people type them."""

import re
import unicodedata
from decimal import Decimal

from lowpeak.service.formats.sheets.grids import TypedNumber
from lowpeak.service.formats.sheets.numbers import Numbers, plain
from lowpeak.service.formats.sheets.table import BadCell
from lowpeak.service.project.limits import MONEY_DECIMALS

_SIGN = re.compile(r"^(?:[A-Z]{3}|[A-Z]{0,2}\$|Rs\.?|Rp|kr\.?) ?| ?(?:[A-Z]{3}|kr\.?|zł)$")
#: By the mark that groups thousands where they are used. None of them has three decimals.
_GROUPING = {
    ",": re.compile(
        r"(?<!R)\$|[£¥₹₩₪฿₱₦]|^€|^EUR|^Rs|USD|GBP|JPY|CNY|INR|AUD|CAD|NZD|SGD|HKD|KRW|MXN|AED|SAR|ILS"
    ),
    ".": re.compile(r"[€₺₫]|R\$|^Rp|kr|EUR|BRL|DKK|TRY|IDR|VND|ARS|CLP|COP"),
}


def money(cell: str, numbers: Numbers, header: str = "") -> Decimal:
    """Its currency, or its header's, settles whether 40,000 has decimals if the sheet does not."""
    text = cell
    if not isinstance(cell, TypedNumber):
        text = "".join(c for c in _SIGN.sub("", cell.strip()) if unicodedata.category(c) != "Sc").strip()
        match = re.fullmatch(r"([1-9][0-9]{0,2})([.,])([0-9]{3})", plain(text))
        currency = cell if text != cell else header
        if match and numbers.mark is None and _GROUPING[match[2]].search(currency):
            text = match[1] + match[3]
    amount = numbers.amount(text)
    if int(amount.as_tuple().exponent) < -MONEY_DECIMALS:
        raise BadCell("has too many decimals.")
    return amount
