"""An activity's further modes, each in a row under its own. A column headed Mode names them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.sheets.money import money
from lowpeak.service.formats.sheets.numbers import Numbers
from lowpeak.service.formats.sheets.table import Row, Table
from lowpeak.service.formats.sheets.words import folded
from lowpeak.service.project.phrases import quoted

_HEADERS = {"mode": ("mode", "modeid", "modename"), "mode_cost": ("modecost", "cost")}
#: What a mode has of its own. Every other column that is read belongs to the activity.
_OF_A_MODE = ("name", "mode", "mode_cost", "duration", "duration_unit", "resources", "units", "loads")


class ModeRows:
    """Takes those rows out of the table. Where no activity has one, a column Mode means something else."""

    def __init__(self, table: Table) -> None:
        self._table, free = table, {folded(table.header(column)): column for column in table.free_columns()}
        columns = {
            role: free[name] for role, names in _HEADERS.items() for name in names[::-1] if name in free
        }
        #: Each row, with the row of its activity.
        self._further = list(self._find(columns["mode"])) if "mode" in columns else []
        self._tasks = [Task(f"row {row.number}") for row, _ in self._further]
        for role, column in columns.items() if self._further else ():
            table.adopt(role, column)
        taken = {row.number for row, _ in self._further}
        table.rows = [row for row in table.rows if row.number not in taken]

    def _find(self, column: int) -> Iterator[tuple[Row, Row]]:
        table, own = self._table, None
        for row in table.rows:
            key = table.text(row, "id")
            is_same = key == table.text(own, "id") if own and key else not table.text(row, "name")
            if own and is_same and table.cell(row, column):
                yield row, own
            else:
                own = row

    @contextmanager
    def included(self, tasks: Sequence[Task] = ()) -> Iterator[list[Task]]:
        """Within the block the table has them too. It gives a task for each of its rows."""
        rows = self._table.rows
        self._table.rows = [*rows, *(row for row, _ in self._further)]
        try:
            yield [*tasks, *self._tasks]
        finally:
            self._table.rows = rows

    def give_to(self, tasks: Sequence[Task], numbers: Numbers) -> None:
        """Once their durations and demands have been read."""
        table = self._table
        if not self._further:
            return
        with self.included(tasks) as every_task:
            for row, task in zip(table.rows, every_task, strict=True):
                task.mode = str(table.text(row, "mode"))
                with table.reading(row, "mode_cost") as text:
                    task.cost = money(text, numbers, table.header("mode_cost")) if text else task.cost
        by_row = {row.number: task for row, task in zip(table.rows, tasks, strict=True)}
        for (row, own), mode in zip(self._further, self._tasks, strict=True):
            self._check(row, own, by_row[own.number], mode)
            by_row[own.number].other_modes.append(mode)

    def _check(self, row: Row, own: Row, task: Task, mode: Task) -> None:
        table = self._table
        if not task.mode:
            table.fault(own, "mode", "The activity has further modes, so this one needs a name too.")
        elif mode.mode in (task.mode, *(other.mode for other in task.other_modes)):
            table.fault(row, "mode", f"The activity has a mode {quoted(mode.mode)} already.")
        if not table.cell(row, "duration"):
            table.fault(row, "duration", "The mode has no duration.")
        for role in (role for role in table.columns if role not in _OF_A_MODE):
            if table.cell(row, role) not in ("", table.cell(own, role)):
                table.fault(
                    row, role, f"A mode cannot change this. Give it in row {own.number}, for them all."
                )
