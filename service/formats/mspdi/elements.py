"""Writes the fields of MS Project's XML, which it reads only in the order of its schema."""

from datetime import datetime

from lxml import etree

from service.formats.markup import Element, local_name, xml_text

NAMESPACE = "http://schemas.microsoft.com/project"
START_NO_EARLIER_THAN = "4"
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
#: From `Start` on, as far as any field that a rewrite may add, and the likeliest of those after it.
_TASK_ORDER = """
Start Finish Duration ManualStart ManualFinish ManualDuration DurationFormat Work EffortDriven Milestone
Summary Critical EarlyStart EarlyFinish PercentComplete Cost ActualStart RemainingDuration ConstraintType
CalendarUID ConstraintDate Deadline LevelAssignments LevelingCanSplit LevelingDelay LevelingDelayFormat
PreLeveledStart PreLeveledFinish Hyperlink HyperlinkAddress HyperlinkSubAddress IgnoreResourceCalendar Notes
HideBar Rollup BCWS BCWP PhysicalPercentComplete EarnedValueMethod PredecessorLink ActualWorkProtected
ActualOvertimeWorkProtected ExtendedAttribute Baseline OutlineCode IsPublished StatusManager CommitmentStart
CommitmentFinish CommitmentType TimephasedData
""".split()  # noqa: SIM905

Value = str | int | bool | datetime


def _spelt(value: Value) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return xml_text(value) if isinstance(value, str) else str(int(value))


def add(parent: Element, name: str, **fields: Value | None) -> Element:
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    add_fields(element, **fields)
    return element


def add_fields(element: Element, **fields: Value | None) -> None:
    for name, value in fields.items():
        if value is not None:
            etree.SubElement(element, f"{{{NAMESPACE}}}{name}").text = _spelt(value)


def update(element: Element, **fields: Value) -> None:
    """Only those that it has."""
    for name, value in fields.items():
        if (child := element.find("{*}" + name)) is not None:
            child.text = _spelt(value)


def put(task: Element, **fields: Value) -> None:
    for name in fields:
        if task.find("{*}" + name) is None:
            later = set(_TASK_ORDER[_TASK_ORDER.index(name) :])
            place = next((index for index, child in enumerate(task) if local_name(child) in later), len(task))
            child = etree.Element(str(task.tag).removesuffix("Task") + name)
            child.tail = task.text
            task.insert(place, child)
    update(task, **fields)


def serialised(root: Element) -> bytes:
    return _DECLARATION + etree.tostring(root.getroottree(), encoding="utf-8") + b"\n"
