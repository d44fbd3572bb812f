"""How far a sheet's activities have come."""

import re
from collections.abc import Sequence
from decimal import Decimal

from service.formats.plan import Task
from service.formats.sheets.dates import is_date
from service.formats.sheets.grids import TypedNumber
from service.formats.sheets.numbers import Numbers, is_numeric
from service.formats.sheets.table import Table
from service.formats.sheets.words import STATUSES, YES_OR_NO, folded


def read_progress(table: Table, tasks: Sequence[Task], numbers: Numbers) -> None:
    cells = list(table.filled("complete"))
    # A workbook holds 100% as 1.
    are_shares = all(re.fullmatch(r"0(?:[.,][0-9]+)?|1(?:[.,]0+)?", cell) for cell in cells) and any(
        isinstance(cell, TypedNumber) or len(cell) > 1 for cell in cells
    )
    for row, task in zip(table.rows, tasks, strict=True) if cells or "status" in table.columns else ():
        with table.reading(row, "complete") as text:
            if not is_numeric(text) and folded(text) in YES_OR_NO:
                share = Decimal(YES_OR_NO[folded(text)])
            elif folded(text) in STATUSES:
                share = STATUSES[folded(text)]
            else:
                share = numbers.amount(text or "0") / (1 if are_shares or text.endswith("%") else 100)
            # A tracker gives the day on which a task was completed, or a word of its user's own choice.
            status = table.cell(row, "status")
            share = max(share, Decimal(1) if is_date(status) else STATUSES.get(folded(status), share))
            task.progress = "finished" if share >= 1 else "started" if share else "unstarted"
