"""Reads GanttProject's `.gan`, where every task stands on a date and lasts whole working days."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from lowpeak.service.formats.decoding import values
from lowpeak.service.formats.decoding.markup import Element, local_name
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.plans.assignments import Costs, work_of
from lowpeak.service.formats.plans.plan import (
    Constraint,
    Plan,
    PlanResource,
    Task,
    TaskLink,
    Units,
    distinct_labels,
)
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import OFFICE_WEEK, WorkTime, length_of
from lowpeak.service.project.calendar import OFFICE_HOURS, WEEKDAYS, Hours
from lowpeak.service.project.phrases import quoted

_LINK_CODES = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_DAY = length_of(OFFICE_HOURS)
#: How long after its last task begins a plan's yearly holidays are spelt out.
_YEARS_AHEAD = 10


def read_gan(root: Element, warnings: ImportWarnings) -> Plan:
    elements = root.findall("tasks//task")
    years = [start.year for element in elements if (start := _moment(element, "start"))] or [0]
    calendar = _calendar(root, range(min(years), max(years) + _YEARS_AHEAD))
    tasks = [_task(element, calendar) for element in elements]
    by_id = {task.id: task for task in tasks}
    first = min(filter(None, (task.start for task in tasks)), default=None)
    for task, element in zip(tasks, elements, strict=True):
        task.project_start = first
        # A link is written on its predecessor.
        for link in element.iterfind("depend"):
            kind, successor = _text(link, "type") or "2", _text(link, "id")
            if kind not in _LINK_CODES:
                raise refusal(f"{_where(link, 'type')} is {quoted(kind)}, which is no link type.")
            if successor in by_id:
                by_id[successor].links.append(
                    TaskLink(task.id, _LINK_CODES[kind], _number(link, "difference") * _DAY)
                )
            else:
                message = "Links to tasks that are not in the file were dropped"
                item = f"{task.name or task.id} -> {successor}"
                warnings.add("missing-task", message, [task.id], item=item)
    return Plan(_text(root, "name"), calendar, tasks, _read_resources(root, by_id, elements, warnings))


def _task(element: Element, calendar: WorkTime) -> Task:
    if not _text(element, "id") or not _text(element, "duration"):
        raise refusal(f"The task on line {element.sourceline} needs an id and a duration.")
    days = Decimal(0) if _text(element, "meeting") == "true" else _number(element, "duration")
    task = Task(_text(element, "id"), _text(element, "name"), days * _DAY, milestone="start")
    parent = element.getparent()
    task.parent = _text(parent, "id") if parent is not None and parent.tag == "task" else None
    # A summary's date only follows those of its tasks.
    task.start, task.placed_by_hand = _moment(element, "start"), element.find("task") is None
    if task.start and 0 <= days < 10**5:
        task.finish = calendar.after(task.start, int(task.minutes))
    if (percent := _number(element, "complete")) > 0:
        task.progress = "finished" if percent >= 100 else "started"
    if _text(element, "thirdDate-constraint") == "1" and (earliest := _moment(element, "thirdDate")):
        task.constraints.append(Constraint("start", "after", earliest))
    return task


def _calendar(root: Element, years: range) -> WorkTime:
    week: list[Hours] = list(OFFICE_WEEK)
    if (days_off := root.find("calendars//default-week")) is not None:
        week = [() if _text(days_off, day) == "1" else OFFICE_HOURS for day in WEEKDAYS]
    if root.find("calendars//only-show-weekends[@value='true']") is not None:
        week = [OFFICE_HOURS] * 7
    # A dated entry overrules a yearly one, which has no year.
    entries = {
        (int(_number(entry, "year")), int(_number(entry, "month")), int(_number(entry, "date"))): entry
        for entry in root.iterfind("calendars//date")
    }
    special: dict[date, Hours] = {}
    for (year, month, day), entry in sorted(entries.items(), key=lambda item: item[0]):
        if not (1 <= month <= 12 and 1 <= day <= 31 and 0 <= year <= values.LAST_YEAR):
            raise refusal(f"The calendar's date on line {entry.sourceline} does not exist.")
        for each_year in [year] if year else filter(None, years):
            found = date(each_year, month, 1) + timedelta(day - 1)
            is_worked = _text(entry, "type") == "WORKING_DAY"
            # Only a dated entry opens a weekend.
            if found.month == month and _text(entry, "type") != "NEUTRAL" and (year or not is_worked):
                special[found] = OFFICE_HOURS if is_worked else ()
    return WorkTime("GanttProject", week, special)


def _read_resources(
    root: Element, tasks: dict[str, Task], task_elements: list[Element], warnings: ImportWarnings
) -> list[PlanResource]:
    elements = {_text(element, "id"): element for element in root.iterfind("resources/resource")}
    names = distinct_labels({key: _text(element, "name") for key, element in elements.items()})
    for allocation in root.iterfind("allocations/allocation"):
        task, key = tasks.get(_text(allocation, "task-id")), _text(allocation, "resource-id")
        if task and key in names:
            task.assign(names[key], _number(allocation, "load", default=100) / 100)
        elif task:
            warnings.add(
                "missing-resource",
                "Assignments of resources that are not in the file were dropped",
                [task.id],
            )
    days_off: dict[str, list[Units]] = {}
    for vacation in root.iterfind("vacations/vacation"):
        # Its end is the day of return.
        if (begin := _moment(vacation, "start")) and (end := _moment(vacation, "end")):
            days_off.setdefault(_text(vacation, "resourceid"), []).append(Units(begin, end, Decimal(0)))
    rates = {names[key]: _hourly_rate(element) for key, element in elements.items()}
    costs = {name: Costs([(rate, Decimal(1))]) for name, rate in rates.items()}
    for element in task_elements:
        _add_costs(tasks[_text(element, "id")], element, rates, costs)
    return [
        costs[names[key]].resource(names[key], _text(element, "name"), days_off.get(key, ()))
        for key, element in elements.items()
    ]


def _hourly_rate(resource: Element) -> Decimal:
    daily = resource.find("rate[@name='standard']")
    return Decimal(0) if daily is None else _number(daily, "value") * 60 / _DAY


def _add_costs(task: Task, element: Element, rates: dict[str, Decimal], costs: dict[str, Costs]) -> None:
    """A cost typed on a task takes the place of its resources' rates. They share it by their loads."""
    is_typed = _text(element, "cost-calculated") == "false"
    typed = max(Decimal(0), _number(element, "cost-manual-value")) if is_typed else 0
    working = [each for each in task.assignments if each.units > 0 and task.progress != "finished"]
    load = sum(each.units for each in working)
    for each in working:
        if typed:
            costs[each.resource].typed += typed * each.units / load
        else:
            costs[each.resource].rated += max(Decimal(0), rates[each.resource] * work_of([each], task) / 60)


def _text(element: Element, name: str) -> str:
    return element.get(name, "").strip()


def _where(element: Element, name: str) -> str:
    return f"The {name} of the {local_name(element)} on line {element.sourceline}"


def _number(element: Element, name: str, default: int = 0) -> Decimal:
    return values.number(_text(element, name), _where(element, name), default)


def _moment(element: Element, name: str) -> datetime | None:
    return values.moment(_text(element, name), _where(element, name))
