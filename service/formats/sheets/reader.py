"""Reads a plan from a sheet with one activity in each row, and from the sheets that go with it."""

from collections.abc import Mapping, Sequence
from functools import partial

from lowpeak.service.formats.decoding.detection import Recognised
from lowpeak.service.formats.decoding.sizes import check_activities
from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.formats.plans.plan import Plan
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime
from lowpeak.service.formats.sheets import rows
from lowpeak.service.formats.sheets.columns import (
    check_labels,
    header_score,
    named_columns,
    no_header,
    plan_roles,
)
from lowpeak.service.formats.sheets.companions import Companions, companions_among, kind_of
from lowpeak.service.formats.sheets.constraints import read_constraints
from lowpeak.service.formats.sheets.demand_columns import demand_columns
from lowpeak.service.formats.sheets.demands import read_demands
from lowpeak.service.formats.sheets.estimates import adopt_estimates, read_estimates
from lowpeak.service.formats.sheets.grids import Grid, grids_of
from lowpeak.service.formats.sheets.header_units import duration_unit
from lowpeak.service.formats.sheets.headers import header_row
from lowpeak.service.formats.sheets.identity import (
    check_shifted_links,
    identify,
    task_finder,
    warn_of_uncounted_rows,
)
from lowpeak.service.formats.sheets.link_columns import read_link_sheet, read_links, read_max_lags
from lowpeak.service.formats.sheets.links import Links
from lowpeak.service.formats.sheets.mode_rows import ModeRows
from lowpeak.service.formats.sheets.numbers import Numbers
from lowpeak.service.formats.sheets.outline import read_outline, read_wbs
from lowpeak.service.formats.sheets.primavera import with_one_header
from lowpeak.service.formats.sheets.progress import read_progress
from lowpeak.service.formats.sheets.report import columns_as_read
from lowpeak.service.formats.sheets.resource_columns import settle_resource_columns
from lowpeak.service.formats.sheets.row_kinds import kinds_of_rows, nest_under_summaries, without_work
from lowpeak.service.formats.sheets.staffing import Staffing
from lowpeak.service.formats.sheets.stand_ins import adopt_stand_ins
from lowpeak.service.formats.sheets.table import Table
from lowpeak.service.formats.sheets.timing import (
    moments_of,
    place,
    read_dates,
    read_durations,
    split_timeline,
)
from lowpeak.service.formats.sheets.unread import Leftovers
from lowpeak.service.formats.sheets.untyped_links import hides_link_types, keep_overlaps
from lowpeak.service.formats.sheets.words import folded
from lowpeak.service.project.phrases import quoted


def read_sheet(data: bytes, recognised: Recognised, options: ReadOptions, warnings: ImportWarnings) -> Plan:
    grids = list(
        map(with_one_header, grids_of(data, recognised, partial(header_score, given=options.columns)))
    )
    table = _find_table(grids, options.columns, warnings)
    companions = companions_among([grid for grid in grids if grid is not table.grid])
    _warn_of_sheets(grids, table, list(companions), warnings)
    has_ruler = rows.drop_rulers(table, warnings)
    check_activities(len(table.rows))
    modes = ModeRows(table)
    tasks, labels = identify(table)
    check_shifted_links(table, labels)
    table.raise_faults()
    with modes.included():
        table.check_widths()
    table.raise_faults()

    split_timeline(table)
    adopt_stand_ins(table)
    adopt_estimates(table)
    told = set(named_columns(table.headers[: table.width], options.columns).values())
    with modes.included(tasks) as with_modes:
        settle_resource_columns(table, told, warnings, is_staffed=bool(companions.assignments))
        demands, doubted = demand_columns(table)
        table.check_text(*demands)
        numbers, unit = _numbers_of(table, demands, companions, options), duration_unit(table, warnings)

        read_durations(table, with_modes, numbers, unit)
    links = Links(labels, numbers, unit)
    read_links(table, tasks, links, warnings)
    warn_of_uncounted_rows(table, tasks, warnings)
    for sheet in companions.links:
        read_link_sheet(sheet, links, warnings)
    read_max_lags(table, tasks, links)
    read_outline(table, tasks, links, warnings)
    read_progress(table, tasks, numbers, unit, warnings)
    with modes.included(tasks) as with_modes:
        resources = read_demands(table, with_modes, demands, numbers, warnings)
    modes.give_to(tasks, numbers)
    plan = Plan("", WorkTime("Monday to Friday"), tasks, resources, read_wbs(table, tasks))

    moments = moments_of(
        table, plan.calendar, numbers, unit, options.date_order, warnings, is_chart=has_ruler
    )
    read_dates(table, tasks, moments)
    kinds = kinds_of_rows(table, tasks)
    nest_under_summaries(tasks, kinds, warnings)
    read_constraints(table, tasks, moments, warnings)
    table.raise_faults()
    milestones = {name for name, kind in kinds.items() if kind == "milestone"}
    place(table, plan, moments, unit, milestones, warnings)
    read_estimates(table, tasks, numbers, unit, warnings)
    if companions.resources or companions.assignments:
        _staff(table, plan, companions, numbers, warnings)

    gone = rows.inactive(table, tasks, warnings) | without_work(tasks, kinds, warnings)
    gone |= rows.totals(table, tasks, warnings)
    plan.tasks = rows.leave_out(tasks, gone | rows.headings(table, tasks, gone | milestones, warnings))
    table.raise_faults()
    if not companions.links and hides_link_types(table, tasks):
        keep_overlaps(plan, warnings)
    plan.columns = columns_as_read(table, demands, doubted, Leftovers(table, tasks, links, numbers), warnings)
    return plan


def _numbers_of(
    table: Table, demands: Sequence[int], companions: Companions, options: ReadOptions
) -> Numbers:
    amounts = [*table.filled("duration", "units", *demands)]
    for sheet in companions:
        amounts += sheet.filled("units", "per_time", "work", "rate", "lag", "max_lag")
    return Numbers(amounts, options.decimal_mark, table.grid.separator)


def _staff(
    table: Table, plan: Plan, companions: Companions, numbers: Numbers, warnings: ImportWarnings
) -> None:
    staffing = Staffing(plan, numbers, warnings)
    for sheet in companions.resources:
        staffing.read_resources(sheet)
    for sheet in companions.assignments:
        staffing.read_assignments(sheet, task_finder(table, plan.tasks))
    staffing.settle()


def _find_table(grids: Sequence[Grid], given: Mapping[str, str], warnings: ImportWarnings) -> Table:
    score = partial(header_score, given=given)
    found = [(grid, row) for grid in grids if (row := header_row(grid, score)) is not None]
    if not found:
        raise no_header(grids, given)

    def likelihood(grid: Grid, header: int) -> tuple[bool, int]:
        # A sheet of assignments has dates and durations too, so any other sheet comes before it.
        return len(found) > 1 and not kind_of(grid), score(grid.rows[header])

    grid, header = max(found, key=lambda pair: likelihood(*pair))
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
            item = f"{grid.name} (hidden)" if grid.is_hidden else grid.name
            warnings.add("ignored-sheets", f"The sheet {name} was read, and not these", item=item)
