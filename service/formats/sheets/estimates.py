"""An activity's shortest and longest durations, in columns such as Optimistic and Pessimistic."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK
from lowpeak.service.formats.sheets.header_units import length_unit
from lowpeak.service.formats.sheets.numbers import Length, Numbers, is_length, unit_length
from lowpeak.service.formats.sheets.stand_ins import fitting
from lowpeak.service.formats.sheets.table import BadCell, Row, Table
from lowpeak.service.formats.sheets.words import DAY
from lowpeak.service.project.calendar import MINUTES_A_DAY

ESTIMATE_COLUMNS = ("optimistic", "pessimistic")
_UNFIT = "These have no estimate, as their shortest and longest are not lengths on each side of the duration"


def adopt_estimates(table: Table) -> None:
    """Headers such as Min and Max may be of anything, so they count only as a pair around the durations."""
    for role in ESTIMATE_COLUMNS:
        found = next(fitting(table, role, lambda cells: any(map(is_length, cells))), None)
        if role not in table.columns and found is not None:
            table.adopt(role, found)
    low, high = (next(fitting(table, end, lambda cells: True), None) for end in ("low", "high"))
    if low is None or high is None or table.columns.keys() & set(ESTIMATE_COLUMNS):
        return
    rows = [[table.cell(row, column) for column in (low, "duration", high)] for row in table.rows]
    with suppress(ValueError):
        values = [[float(cell.rstrip(" dhw").replace(",", ".")) for cell in row] for row in rows if all(row)]
        if values and 5 * sum(row == sorted(row) for row in values) >= 4 * len(values):
            table.adopt("optimistic", low)
            table.adopt("pessimistic", high)


def read_estimates(
    table: Table, tasks: Sequence[Task], numbers: Numbers, unit: Length, warnings: ImportWarnings
) -> None:
    """Once the durations are known. One that does not fit is no fault, as a plan needs none."""
    summaries = {task.parent for task in tasks}
    for row, task in zip(table.rows, tasks, strict=True):
        is_to_come = task.minutes and task.id not in summaries and task.progress != "finished"
        if not (is_to_come and any(table.cell(row, role) for role in ESTIMATE_COLUMNS)):
            continue
        with suppress(BadCell):
            low, high = (_multiple(table, row, role, task, numbers, unit) for role in ESTIMATE_COLUMNS)
            task.spread = (low, high) if 0 <= low <= 1 <= high else None
        if task.spread is None:
            warnings.add("unread-column", _UNFIT, [task.id])


def _multiple(table: Table, row: Row, role: str, task: Task, numbers: Numbers, unit: Length) -> Decimal:
    """Of its duration. A blank cell is that duration."""
    if not (text := table.cell(row, role)):
        return Decimal(1)
    own_unit = length_unit(table, role) or unit_length(table.cell(row, "duration_unit")) or unit
    minutes, is_elapsed = numbers.length(text, own_unit)
    day, its_day = (MINUTES_A_DAY if each else DAY for each in (is_elapsed, task.calendar is ROUND_THE_CLOCK))
    return minutes * its_day / (day * task.minutes)
