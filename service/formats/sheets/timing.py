"""A sheet's dates, and the working week that they show."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from service.formats.conversion.calendars import ANY_MONDAY
from service.formats.plan import Constraint, End, Plan, Rule, Task
from service.formats.sheets.dates import Dates, is_count, is_date
from service.formats.sheets.header_units import length_unit
from service.formats.sheets.numbers import Length, Numbers
from service.formats.sheets.table import BadCell, Row, Table
from service.formats.sheets.words import DAY
from service.formats.warnings import ImportWarnings
from service.formats.worktime import ROUND_THE_CLOCK, WorkTime, midnight
from service.project.calendar import OFFICE_HOURS

_CONSTRAINTS: dict[str, tuple[End, Rule]] = {
    "not_before": ("start", "after"),
    "finish_by": ("finish", "before"),
    "fixed_start": ("start", "mandatory"),
}
DATE_COLUMNS = ("start", "finish", *_CONSTRAINTS)
_WEEKS = {
    "Monday to Friday": (0, 1, 2, 3, 4),
    "Monday to Saturday": (0, 1, 2, 3, 4, 5),
    "Sunday to Thursday": (6, 0, 1, 2, 3),
    "Saturday to Thursday": (5, 6, 0, 1, 2, 3),
    "every day": (0, 1, 2, 3, 4, 5, 6),
}
_RANGE = re.compile(r" (?:-|to) | ?(?:[\u2013\u2014\u2192~]|->) ?")
_EVENING = time(23, 59)


def split_timeline(table: Table) -> None:
    """Makes two columns of one that holds ranges: 2027-03-01 - 2027-03-05."""
    if (column := table.columns.get("timeline")) is None:
        return
    ranges = [_RANGE.split(table.cell(row, column), 1) for row in table.rows]
    dated = sum(all(map(is_date, ends)) for ends in ranges)
    if "duration" in table.columns and 2 * dated <= sum(map(any, ranges)):
        del table.columns["timeline"]
        return
    width = max([len(table.headers), *(len(row.cells) for row in table.rows)])
    table.headers += [""] * (width - len(table.headers)) + [table.headers[column]] * 2
    table.columns |= {"start": width, "finish": width + 1}
    table.shown_as |= {width: column, width + 1: column}
    for row, ends in zip(table.rows, ranges, strict=True):
        row.cells.extend([""] * (width - len(row.cells)) + [ends[0], ends[-1]])


def read_dates(
    table: Table,
    plan: Plan,
    numbers: Numbers,
    unit: Length,
    order: str | None,
    warnings: ImportWarnings,
    *,
    is_chart: bool,
) -> None:
    """The numbers of a sheet that `is_chart` are those of the first and the last cell of each bar."""
    is_dated = not all(map(is_count, table.filled("start", "fixed_start")))
    if table.is_tracker:
        is_dated = is_dated or not all(map(is_count, table.filled("finish")))
    dates = Dates(table.filled(*DATE_COLUMNS), order)
    is_inclusive = (
        is_chart and not is_dated and not any(table.filled("duration")) and "0" not in table.filled("start")
    )
    if is_inclusive:
        warnings.add(
            "period", "Starts and finishes were read as the first and last periods of a chart's bars"
        )

    units = {column: length_unit(table, column) or unit for column in DATE_COLUMNS}

    def moment(row: Row, column: str, end: End) -> datetime | None:
        with table.reading(row, column) as text:
            if not text:
                return None
            if is_dated:
                return _instant(dates.read(text), end)
            if not is_count(text):
                message = (
                    "The sheet has no start date to count from, so the dates in these columns were not used"
                )
                warnings.add("ignored-columns", message, item=table.header(column))
                return None
            count = numbers.number(text) - (is_inclusive and end == "start")
            return _counted_from_the_start(count, units[column], plan.calendar)
        return None

    for row, task in zip(table.rows, plan.tasks, strict=True) if table.columns.keys() & DATE_COLUMNS else ():
        task.start, task.finish = moment(row, "start", "start"), moment(row, "finish", "finish")
        if table.is_tracker:
            # A task with one date takes that day.
            task.start = task.start or (task.finish and midnight(task.finish.date()))
            task.finish = task.finish or (task.start and _instant(task.start.date(), "finish"))
        for column, (end, rule) in _CONSTRAINTS.items():
            if found := moment(row, column, end):
                task.constraints.append(Constraint(end, rule, found))
        if (
            task.start
            and task.finish
            and task.finish < task.start
            and (task.minutes or not table.cell(row, "duration"))
        ):
            table.fault(row, "finish", "The finish is before the start.")
    table.raise_faults()

    summaries = {task.parent for task in plan.tasks}
    leaves = [
        (row, task) for row, task in zip(table.rows, plan.tasks, strict=True) if task.id not in summaries
    ]
    first = ANY_MONDAY
    if is_dated:
        fixed = (c.moment for task in plan.tasks for c in task.constraints if c.rule == "mandatory")
        first = min(filter(None, (*fixed, *(task.start for task in plan.tasks))))
        plan.calendar = _likeliest_week([task for _, task in leaves])
        warnings.add(
            "assumed-calendar", f"A sheet has no calendar. This one works {plan.calendar.name}, 8 hours a day"
        )
    else:
        plan.unit_minutes = DAY if unit.is_elapsed else int(unit.minutes)
    by_id = {task.id: task for task in plan.tasks}
    for row, task in leaves:
        task.project_start, task.placed_by_hand = first, task.start is not None
        _reconcile(task, plan.calendar, bool(table.cell(row, "duration")), warnings)
        if is_dated and task.start and not task.minutes:
            _date_milestone(task, task.start, by_id, plan.calendar)


def _counted_from_the_start(count: Decimal, unit: Length, calendar: WorkTime) -> datetime:
    if (minutes := int(count * unit.minutes)) >= 10**8:
        raise BadCell("is too far ahead.")
    if unit.is_elapsed:
        return ANY_MONDAY + timedelta(minutes=minutes)
    return calendar.start_at(calendar.position(ANY_MONDAY) + minutes)


def _instant(day: date, end: End) -> datetime:
    return (
        day if isinstance(day, datetime) else datetime.combine(day, _EVENING if end == "finish" else time())
    )


def _agrees(task: Task, calendar: WorkTime) -> bool:
    """Dates without times cannot show parts of days."""
    assert task.start and task.finish
    spare = calendar.position(task.finish) - calendar.position(task.start) - task.minutes
    return 0 <= spare < (2 * DAY if task.minutes % DAY else DAY)


def _likeliest_week(tasks: Sequence[Task]) -> WorkTime:
    weeks = [
        WorkTime(name, [OFFICE_HOURS * (day in days) for day in range(7)]) for name, days in _WEEKS.items()
    ]
    dated = [task for task in tasks if task.start and task.calendar is not ROUND_THE_CLOCK][:1000]

    def fit(week: WorkTime) -> float:
        worked = sum(
            bool(week.week[day.weekday()]) for task in dated for day in (task.start, task.finish) if day
        )
        agreed = sum(_agrees(task, week) for task in dated if task.finish and task.minutes)
        # A date or two on a weekend does not overturn the usual week.
        return worked + 2 * agreed + (max(1, len(dated) / 10) if week is weeks[0] else 0)

    return max(weeks, key=fit)


def _reconcile(task: Task, calendar: WorkTime, has_duration: bool, warnings: ImportWarnings) -> None:
    if not (task.start and task.finish):
        return
    if not has_duration:
        task.minutes = Decimal(calendar.position(task.finish) - calendar.position(task.start))
        if not task.minutes and task.finish - task.start > timedelta(hours=1):
            warnings.add("days-off", "These lie wholly on days off, and so became milestones", [task.id])
    elif task.minutes and task.calendar is None and not _agrees(task, calendar):
        warnings.add(
            "duration-and-dates", "Where a duration and its dates disagree, the duration was kept", [task.id]
        )


def _date_milestone(task: Task, start: datetime, by_id: dict[str, Task], calendar: WorkTime) -> None:
    """A milestone stands in the morning, unless a link reaches it later on the same day."""
    for link in task.links:
        finish = by_id[link.predecessor].finish
        if link.type[0] == "F" and finish and abs(link.lag) < 10**7:
            ready = calendar.after(finish, int(link.lag))
            start = max(start, ready) if ready.date() == start.date() else start
    task.start, task.finish = start, task.finish and start
