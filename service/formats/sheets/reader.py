"""Reads a plan from a sheet with one activity in each row, and from the sheets that go with it."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from service.formats.detection import Recognised
from service.formats.options import COLUMN_ROLES, ReadOptions
from service.formats.plan import Plan, SheetColumn
from service.formats.sheets import rows
from service.formats.sheets.columns import check_labels, header_score, no_header, plan_roles
from service.formats.sheets.companions import Staffing, companions_among, kind_of, read_link_sheet
from service.formats.sheets.demand_columns import demand_columns
from service.formats.sheets.demands import read_demands
from service.formats.sheets.grids import Grid, grids_of
from service.formats.sheets.header_units import duration_unit
from service.formats.sheets.identity import check_shifted_links, identify, task_finder
from service.formats.sheets.link_columns import link_columns, read_links
from service.formats.sheets.links import Links
from service.formats.sheets.numbers import Numbers
from service.formats.sheets.outline import read_outline, read_wbs
from service.formats.sheets.primavera import with_one_header
from service.formats.sheets.progress import read_progress
from service.formats.sheets.table import BadCell, Table, header_row, letters_of
from service.formats.sheets.timing import read_dates, split_timeline
from service.formats.sheets.words import folded
from service.formats.sizes import check_activities
from service.formats.warnings import ImportWarnings
from service.formats.worktime import ROUND_THE_CLOCK, WorkTime
from service.project.phrases import quoted

_PUBLIC_ROLES = {"status": "complete", "inactive": "active", "loads": "units"}


def read_sheet(data: bytes, recognised: Recognised, options: ReadOptions, warnings: ImportWarnings) -> Plan:
    grids = list(
        map(with_one_header, grids_of(data, recognised, partial(header_score, given=options.columns)))
    )
    table = _find_table(grids, options.columns, warnings)
    companions = companions_among([grid for grid in grids if grid is not table.grid])
    _warn_of_sheets(grids, table, list(companions), warnings)
    has_ruler = rows.drop_rulers(table, warnings)
    check_activities(len(table.rows))
    tasks, labels = identify(table)
    check_shifted_links(table, labels)
    table.raise_faults()
    table.check_widths()
    table.raise_faults()

    split_timeline(table)
    demands, doubted = demand_columns(table)
    amounts = [*table.filled("duration", "units", *demands)]
    amounts += [
        text for each in companions for text in each.filled("units", "per_time", "work", "rate", "lag")
    ]
    numbers, unit = (
        Numbers(amounts, options.decimal_mark, table.grid.separator),
        duration_unit(table, warnings),
    )
    for row, task in zip(table.rows, tasks, strict=True):
        with table.reading(row, "duration") as text:
            task.minutes, is_elapsed = numbers.length(text or "0", unit)
            task.calendar = ROUND_THE_CLOCK if is_elapsed else None
            if task.minutes < 0:
                raise BadCell("is negative.")
    links = Links(labels, numbers, unit)
    read_links(table, tasks, links, warnings)
    for sheet in companions.links:
        read_link_sheet(sheet, links, warnings)
    read_outline(table, tasks, links, warnings)
    read_progress(table, tasks, numbers)
    plan = Plan(
        "", WorkTime("Monday to Friday"), tasks, read_demands(table, tasks, demands, numbers, warnings)
    )
    plan.wbs = read_wbs(table, tasks)
    switched_off = rows.inactive(table, tasks, warnings)
    read_dates(table, plan, numbers, unit, options.date_order, warnings, is_chart=has_ruler)
    if companions.resources or companions.assignments:
        staffing = Staffing(plan, numbers, warnings)
        for sheet in companions.resources:
            staffing.read_resources(sheet)
        for sheet in companions.assignments:
            staffing.read_assignments(sheet, task_finder(table, tasks))
        staffing.settle()
    plan.tasks = rows.leave_out(tasks, switched_off | rows.headings(table, tasks, switched_off, warnings))
    table.raise_faults()
    plan.columns = _columns_as_read(table, demands, doubted, warnings)
    return plan


def _find_table(grids: Sequence[Grid], given: Mapping[str, str], warnings: ImportWarnings) -> Table:
    score = partial(header_score, given=given)
    found = [(grid, row) for grid in grids if (row := header_row(grid, score)) is not None]
    if not found:
        raise no_header(grids, given)
    # Assignments have dates and durations too.
    grid, header = max(
        found, key=lambda pair: (len(found) > 1 and not kind_of(pair[0]), score(pair[0].rows[pair[1]]))
    )
    table = Table(grid, header, partial(plan_roles, given=given))
    check_labels(table.headers, given)
    if table.ends_at:
        warnings.add("ignored-rows", f"Another table begins at row {table.ends_at}, and was not read")
    # A column headed Task or Activity is the name, or the id where another column is the name.
    if "task" in table.columns and (role := "id" if "name" in table.columns else "name") not in table.columns:
        table.columns[role] = table.columns.pop("task")
    elif (
        "task" in table.columns and "name" not in given.values() and "descri" in folded(table.header("name"))
    ):
        table.columns["name"] = table.columns.pop("task")
    if table.is_tracker and "name" in table.columns:
        # monday.com closes each group with a row of its first and last dates.
        table.rows = [row for row in table.rows if table.text(row, "name") or table.text(row, "id")]
    return table


def _warn_of_sheets(
    grids: Sequence[Grid], table: Table, companions: Sequence[Table], warnings: ImportWarnings
) -> None:
    name = quoted(table.grid.name)
    for grid in grids:
        if any(grid is companion.grid for companion in companions):
            message = (
                f"The activities are those of the sheet {name}, with links, resources or assignments from"
            )
            warnings.add("joined-sheets", message, item=grid.name)
        elif grid is not table.grid and (grid.is_hidden or any(map(any, grid.rows))):
            item = grid.name + " (hidden)" * grid.is_hidden
            warnings.add("ignored-sheets", f"The sheet {name} was read, and not these", item=item)


def _columns_as_read(
    table: Table, demands: Collection[int], doubted: Collection[int], warnings: ImportWarnings
) -> list[SheetColumn]:
    roles = (
        {column: role for role, column in table.columns.items()}
        | link_columns(table)
        | dict.fromkeys(demands, "demand")
    )
    told = {*table.roles.get("ignore", ()), *table.roles.get("demand", ())}
    found: list[SheetColumn] = []
    for column, header in enumerate(table.headers[: table.width]):
        if not any(table.filled(column)):
            continue
        role = roles.get(column, "ignore")
        if column in doubted:
            message = "These columns look like keys, percentages, hours or money, and are no resources"
            warnings.add("ignored-columns", message, item=header)
        elif role == "ignore" and column not in told:
            warnings.add(
                "ignored-columns", "These columns were not used", item=header or f"column {column + 1}"
            )
        role = _PUBLIC_ROLES.get(role, role)
        found.append(
            {
                "header": header if header and table.headers.count(header) == 1 else letters_of(column),
                "role": role if role in COLUMN_ROLES else "ignore",
                "in_doubt": column not in told and (column in doubted or column in demands),
            }
        )
    return found
