"""Reads a plan from a sheet with one activity in each row."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from service.formats.detection import READABLE, Recognised
from service.formats.options import ReadOptions
from service.formats.plan import Plan, Task
from service.formats.refusal import refusal
from service.formats.sheets.demands import demand_columns, is_numeric, read_demands
from service.formats.sheets.grids import TypedNumber, grids_of
from service.formats.sheets.link_columns import predecessor_columns, read_links
from service.formats.sheets.links import Links, key_of
from service.formats.sheets.numbers import Length, Numbers, unit_length
from service.formats.sheets.outline import read_outline
from service.formats.sheets.table import BadCell, Table, header_parts, header_row, roles_in
from service.formats.sheets.timing import read_dates
from service.formats.sheets.words import DAY, PLAN_COLUMNS, YES_OR_NO, folded
from service.formats.sizes import check_activities
from service.formats.warnings import ImportWarnings
from service.formats.worktime import ROUND_THE_CLOCK, WorkTime
from service.project.phrases import quoted


def read_sheet(data: bytes, recognised: Recognised, options: ReadOptions, warnings: ImportWarnings) -> Plan:
    table = _find_table(data, recognised, warnings)
    check_activities(len(table.rows))
    tasks, labels = _identify(table)
    _check_shifted_links(table, labels)
    table.raise_faults()
    table.check_widths()
    table.raise_faults()

    columns = demand_columns(table)
    numbers = Numbers(table.filled("duration", "units", *columns), options.decimal_mark, table.grid.separator)
    unit = _unit(table)
    for row, task in zip(table.rows, tasks, strict=True):
        with table.reading(row, "duration") as text:
            task.minutes, is_elapsed = numbers.length(text or "0", unit)
            task.calendar = ROUND_THE_CLOCK if is_elapsed else None
            if task.minutes < 0:
                raise BadCell("is negative.")
    links = Links(labels, numbers, unit)
    read_links(table, tasks, links)
    read_outline(table, tasks, links, warnings)
    _read_progress(table, tasks, numbers)
    plan = Plan(
        "", WorkTime("Monday to Friday"), tasks, read_demands(table, tasks, columns, numbers, warnings)
    )
    read_dates(table, plan, numbers, unit, options.date_order, warnings)
    plan.tasks = _without_headings(table, tasks, warnings)
    table.raise_faults()
    used = {*table.columns.values(), *predecessor_columns(table), *columns}
    for column, header in enumerate(table.headers):
        if column not in used and any(table.filled(column)):
            warnings.add(
                "ignored-columns", "These columns were not used", item=header or f"column {column + 1}"
            )
    return plan


def _header_score(cells: list[str]) -> int:
    roles = roles_in(cells, PLAN_COLUMNS).keys()
    return len(roles) if len(roles) > 1 and ("duration" in roles or roles >= {"start", "finish"}) else 0


def _find_table(data: bytes, recognised: Recognised, warnings: ImportWarnings) -> Table:
    grids = grids_of(data, recognised, _header_score)
    found = [(grid, row) for grid in grids if (row := header_row(grid, _header_score)) is not None]
    if not found:
        raise refusal(
            "No row of the file is a sheet's header, which needs an ID or a Name, and a Duration or else a "
            f"Start and a Finish. These formats can be read: {READABLE}."
        )
    grid, header = max(found, key=lambda pair: _header_score(pair[0].rows[pair[1]]))
    for other, _ in found:
        if other is not grid:
            warnings.add(
                "ignored-sheets", f"The sheet {quoted(grid.name)} was read, and not these", item=other.name
            )
    table = Table(grid, header, PLAN_COLUMNS)
    if table.ends_at:
        warnings.add("ignored-rows", f"Another table begins at row {table.ends_at}, and was not read")
    # A column headed Task or Activity is the name, or the id where another column is the name.
    if "task" in table.columns and (role := "id" if "name" in table.columns else "name") not in table.columns:
        table.columns[role] = table.columns.pop("task")
    elif "task" in table.columns and "descri" in folded(table.headers[table.columns["name"]]):
        table.columns["name"] = table.columns.pop("task")
    return table


def _identify(table: Table) -> tuple[list[Task], dict[str, Task]]:
    """The tasks, and each of them by all that a link may call it."""
    names = [" ".join(table.text(row, "name").split()) for row in table.rows]
    places = [str(place) for place in range(1, len(names) + 1)]
    outline = [table.cell(row, "outline") for row in table.rows]
    has_ids = any(table.filled("id"))
    if has_ids:
        ids = [table.text(row, "id") for row in table.rows]
        if all(re.fullmatch(r"[0-9]+\.0", key) for key in ids):
            ids = [key.removesuffix(".0") for key in ids]
    elif any(re.match(r"[0-9]+\.[0-9]", text) for text in table.filled("predecessors")) and all(outline):
        ids = outline
    elif len(set(names)) == len(names) and all(name and " " not in name for name in names):
        ids = names
    else:
        ids = places
    tasks = [
        Task(str(key) or f"row {row.number}", name)
        for key, name, row in zip(ids, names, table.rows, strict=True)
    ]
    first_rows: dict[str, int] = {}
    for row, task in zip(table.rows, tasks, strict=True):
        if first_rows.setdefault(task.id, row.number) != row.number:
            table.fault(row, "id", f"The id {quoted(task.id)} is also that of row {first_rows[task.id]}.")
    labels: dict[str, Task] = {}
    counts_rows = not has_ids and not any(map(is_numeric, ids))
    for spellings in (places if counts_rows else [], names, ids):
        keys = [key_of(spelling) for spelling in spellings]
        uses = Counter(keys)
        labels |= {key: task for key, task in zip(keys, tasks, strict=False) if key and uses[key] == 1}
    return tasks, labels | {task.id: task for task in tasks}


def _check_shifted_links(table: Table, labels: dict[str, Task]) -> None:
    """Catches `B,C` without quotation marks even in a row that is no longer than the rest."""
    for role in ("predecessors", "successors"):
        if role not in table.columns or table.grid.separator not in (",", ";"):
            continue
        beside = table.columns[role] + 1
        if not any(is_numeric(table.cell(row, beside)) for row in table.rows if not table.cell(row, role)):
            continue
        for row in table.rows:
            stray = table.cell(row, beside)
            if table.cell(row, role) and not is_numeric(stray) and key_of(stray) in labels:
                meant = f"{table.cell(row, role)}{table.grid.separator}{stray}"
                table.fault(
                    row,
                    beside,
                    f"{quoted(stray)} is an activity, in a column of numbers. The {role} have no "
                    f'quotation marks around them, which shifts the rest of the row. Write "{meant}", '
                    "and check the later cells.",
                )


def _unit(table: Table) -> Length:
    header = table.headers[table.columns["duration"]] if "duration" in table.columns else ""
    run_on = re.search(r"(?:hours|hrs|weeks|hr(?=cnt))|$", folded(header))
    assert run_on is not None
    return unit_length(header_parts(header)[1] or run_on[0] or header) or Length(Decimal(DAY))


def _read_progress(table: Table, tasks: Sequence[Task], numbers: Numbers) -> None:
    cells = list(table.filled("complete"))
    # A workbook holds 100% as 1.
    are_shares = all(re.fullmatch(r"0(?:[.,][0-9]+)?|1(?:[.,]0+)?", cell) for cell in cells) and any(
        isinstance(cell, TypedNumber) or len(cell) > 1 for cell in cells
    )
    for row, task in zip(table.rows, tasks, strict=True) if cells else ():
        with table.reading(row, "complete") as text:
            if not is_numeric(text) and folded(text) in YES_OR_NO:
                share = Decimal(YES_OR_NO[folded(text)])
            else:
                share = numbers.amount(text or "0") / (1 if are_shares or text.endswith("%") else 100)
            task.progress = "finished" if share >= 1 else "started" if share else "unstarted"


def _without_headings(table: Table, tasks: Sequence[Task], warnings: ImportWarnings) -> list[Task]:
    summaries = {task.parent for task in tasks}
    linked = {link.predecessor for task in tasks for link in task.links}
    kept = []
    for row, task in zip(table.rows, tasks, strict=True):
        if task.id in summaries or table.cell(row, "duration") or (task.start and task.finish):
            kept.append(task)
        elif sum(map(bool, row.cells)) == 1 and task.id not in linked:
            warnings.add(
                "ignored-rows",
                "Rows with a single cell were taken as headings or notes",
                item=f"row {row.number}",
            )
        else:
            table.fault(row, "duration", "The activity has no duration. Write 0 for a milestone.")
    return kept
