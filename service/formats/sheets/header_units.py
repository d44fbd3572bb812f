"""What a column's header says of the bare numbers under it: `Lag (hours)`, `Units (%)`, `Rate ($/d)`."""

import re
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.cell_words import MEASURES
from lowpeak.service.formats.sheets.header_words import JUDGED_BY_CELLS, PLAN_COLUMNS
from lowpeak.service.formats.sheets.headers import LONGEST_HEADER, asides_of, header_parts
from lowpeak.service.formats.sheets.numbers import Length, is_numeric, unit_length, whole_part
from lowpeak.service.formats.sheets.table import Table
from lowpeak.service.formats.sheets.words import DAY, UNCLEAR_UNITS, folded

#: A workbook holds a cell that shows 200% as 2, and some exports write it so. Numbers that are mostly larger
#: than these are in percent.
_MOST_UNITS, _MOST_ALLOCATION, _MOST_LAG = 20, 4, 2
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|INR|AUD|CAD|CHF)\b")


def measures_something(header: str) -> bool:
    """`Qty (m2)`, `Length (m)` and `Estimate ($)` hold no time and no count of a resource."""
    measures = MEASURES.keys() & asides_of(header)
    if measures and measures <= {"m", "t", "mt", "sf"}:
        # These are also minutes or months, German days, a time zone and a type of link.
        name = header_parts(header).name
        return name == "length" or PLAN_COLUMNS.get(name) in (None, "units", "complete", "level")
    return bool(measures or _CURRENCY.search(header[:LONGEST_HEADER]))


def length_unit(table: Table, column: str | int) -> Length | None:
    return unit_length(header_parts(table.header(column)).unit)


def duration_unit(table: Table, warnings: ImportWarnings) -> Length:
    if "duration" not in table.columns:
        return length_unit(table, "start") or Length(Decimal(DAY))
    header = table.header("duration")
    run_on = re.search(r"(?:hours|hrs|weeks|hr(?=cnt))|$", folded(header))
    assert run_on is not None
    if unit := length_unit(table, "duration") or unit_length(run_on[0] or header):
        return unit
    if any(folded(word) in UNCLEAR_UNITS for word in re.findall(r"[(\[](\w+)[)\]]", header)):
        message = "The unit of this column is not known, so its bare numbers were read as days"
        warnings.add("assumed-unit", message, item=header)
    return Length(Decimal(DAY))


def lag_unit(table: Table, warnings: ImportWarnings) -> Length | Decimal | None:
    """A length, or a share of the predecessor's."""
    return share_unit(table, "lag", warnings, _MOST_LAG) or length_unit(table, "lag")


def share_unit(
    table: Table, column: str | int, warnings: ImportWarnings, most: int = _MOST_UNITS
) -> Decimal | None:
    """What a bare 1 is worth in a column of percentages. None for any other column."""
    header = table.header(column)
    name = header_parts(header).name
    is_allocation = column == "units" and JUDGED_BY_CELLS.get(name) == "allocation" and name != "fte"
    if re.search("%|percent", header.lower()):
        most = _MOST_ALLOCATION if is_allocation else most
    elif not is_allocation:
        return None
    bare = (cell for cell in table.filled(column) if is_numeric(cell) and not cell.endswith("%"))
    wholes = [whole_part(cell) for cell in bare if re.search(r"[^\D0]", cell)]
    are_shares = bool(wholes) and median(wholes) <= most
    if wholes:
        warn_of_bare_one(header, 100 if are_shares else 1, warnings)
    return Decimal(1) if are_shares else Decimal("0.01")


def warn_of_bare_one(header: str, percent: int, warnings: ImportWarnings) -> None:
    warnings.add("assumed-unit", f"In these columns a cell that holds 1 was read as {percent}%", item=header)


class UnitsHeader(NamedTuple):
    """Of a column of a resource's units, which may be in percent or in work for each time."""

    share: Decimal | None
    work_per_time: tuple[Length, Length] | None


def units_header(table: Table, column: str, warnings: ImportWarnings) -> UnitsHeader:
    """A header that ends in `(h/d)` says that its numbers are hours of work for each day."""
    match = re.search(r"\((\w*)/(\w+)\)$", table.header(column))
    work, per = (unit_length(match[1] or "h"), unit_length(match[2])) if match else (None, None)
    return UnitsHeader(share_unit(table, column, warnings), (work, per) if work and per else None)


def time_paid_for(header: str) -> str:
    """The word for it, known or not, in the header of a rate. Empty if there is none."""
    header = header[:LONGEST_HEADER]
    if phrase := re.match(r"an? (\w+) on site|cost of a late (\w+)|[\w ]+ per (period)\b", header.lower()):
        return phrase[1] or phrase[2] or phrase[3]
    match = re.search(r"[(\[][^()\[\]]*?(?:/|\b(?:per|pro|par|por|a) ) *(?!unit\b)(\w[\w ]*)", header.lower())
    return match[1].strip() if match else header_parts(header).unit
