"""The cells that give an activity its new duration, and its assignments their new units."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from lowpeak.service.formats.exporting.resizing import Resizing, Scaling, plain_number
from lowpeak.service.formats.primavera.rows import Row

_DURATIONS = ("target_drtn_hr_cnt", "remain_drtn_hr_cnt", "at_completion_drtn_hr_cnt")
#: By the kind of resource, the columns of an activity that add up its assignments' hours.
_TOTALS = {
    "RT_Labor": ("target_work_qty", "remain_work_qty"),
    "RT_Equip": ("target_equip_qty", "remain_equip_qty"),
}


def resized_activity(
    row: Row, resizing: Resizing, assignments: Iterable[tuple[Row, Scaling]]
) -> dict[str, str]:
    numbers = {column: resizing.minutes / 60 for column in _DURATIONS if row[column]}
    for assignment, scaling in assignments:
        more = assignment.number("target_qty") * (scaling.work - 1)
        for column in _TOTALS.get(assignment["rsrc_type"], ()):
            if row[column] and row.number(column):
                numbers[column] = numbers.get(column, row.number(column)) + more
    return {column: plain_number(number) for column, number in numbers.items()}


def resized_assignment(row: Row, scaling: Scaling) -> dict[str, str]:
    """A cost that was typed as a sum stays."""
    factors = {
        **dict.fromkeys(("target_qty", "remain_qty", "at_completion_qty"), scaling.work),
        **dict.fromkeys(("target_qty_per_hr", "remain_qty_per_hr"), scaling.units),
        **dict.fromkeys(("target_lag_drtn_hr_cnt", "relag_drtn_hr_cnt"), scaling.delay),
        **dict.fromkeys(_DURATIONS[:2], scaling.length),
    }
    if row["cost_per_qty"] and row.number("cost_per_qty") and row["cost_qty_link_flag"] != "N":
        factors |= dict.fromkeys(("target_cost", "remain_cost"), scaling.work)
    return _times(row, factors) | {
        column: _spread(row[column], scaling) for column in ("target_crv", "remain_crv") if row[column]
    }


def _times(row: Row, factors: Mapping[str, Decimal]) -> dict[str, str]:
    return {column: plain_number(row.number(column) * by) for column, by in factors.items() if row[column]}


def _spread(text: str, scaling: Scaling) -> str:
    """Of `quantity:hours;...`. One that cannot be read is dropped, and P6 then spreads the work evenly."""
    try:
        pairs = [tuple(map(Decimal, pair.split(":"))) for pair in text.split(";") if pair]
        return ";".join(
            f"{plain_number(q * scaling.work)}:{plain_number(h * scaling.length)}" for q, h in pairs
        )
    except (ArithmeticError, ValueError):
        return ""
