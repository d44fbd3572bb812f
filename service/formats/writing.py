"""Writes a result in a format that a planner takes back into their own tool."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from lowpeak.service.formats.decoding.detection import recognise
from lowpeak.service.formats.decoding.markup import local_name, parse_xml
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.exporting.lag_notes import lag_summary
from lowpeak.service.formats.exporting.placement import Placement
from lowpeak.service.formats.mspdi.rewriter import rewrite_mspdi
from lowpeak.service.formats.mspdi.writer import NewMspdi
from lowpeak.service.formats.options import NO_OPTIONS, Order, ReadOptions
from lowpeak.service.formats.pmxml.writer import rewrite_pmxml
from lowpeak.service.formats.reading import read_plan
from lowpeak.service.formats.sheets.tables import write_csv
from lowpeak.service.formats.xer.writer import rewrite_xer
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import quoted
from lowpeak.service.results.points import scheduled
from lowpeak.service.results.records import Answer, Scheduled

_TYPES = {
    "csv": ("text/csv", "csv"),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"),
    "mspdi": ("application/xml", "xml"),
    "pmxml": ("application/xml", "xml"),
    "xer": ("application/octet-stream", "xer"),
}


class Export(NamedTuple):
    data: bytes
    media_type: str
    #: Without the dot.
    extension: str
    #: What had to change for the format's sake. The file says so too.
    notes: Sequence[str] = ()


def write_result(
    format: str,
    project: Project,
    answer: Answer,
    source: bytes | None = None,
    *,
    options: ReadOptions = NO_OPTIONS,
    order: Order = "constraints",
) -> Export:
    """`source` is the file that the plan came from, and `options` are those that it was read with."""
    if format not in _TYPES:
        raise refusal(f"There is no format {quoted(format)}. Choose one of {', '.join(_TYPES)}.")
    if "points" in answer:
        raise refusal(
            f"A curve has many schedules, and a file in {format} holds one. Solve for one due date."
        )
    if not (result := scheduled(answer)):
        raise refusal(f"The result is {answer['status']}, so there is no schedule to write.")
    try:
        data, notes = _written(format, project.as_in(result["schedule"]), result, source, options, order)
    except OverflowError:
        raise refusal("The schedule runs past the year 9999, so its dates cannot be written.") from None
    return Export(data, *_TYPES[format], notes)


def _written(
    format: str, project: Project, result: Scheduled, source: bytes | None, options: ReadOptions, order: Order
) -> tuple[bytes, Sequence[str]]:
    if format == "csv":
        return write_csv(project, result), ()
    if format == "xlsx":
        from lowpeak.service.formats.workbook.writer import write_workbook  # Slow to import.

        return write_workbook(project, result)
    kind, (text, *_) = recognise(source, options.encoding) if source else ("json", ("",))
    calendar = project.calendar
    if format == "xer":
        if source is None or kind != "xer" or calendar is None:
            raise refusal(
                "Only a dated plan that came as XER, and still has its durations and progress, can be "
                "written as XER. Choose mspdi, which P6 imports."
            )
        placement = Placement(project, result["schedule"], calendar, order)
        return rewrite_xer(source, text, options.project_id, placement), lag_summary(project)
    if format == "pmxml":
        if kind != "pmxml" or calendar is None:
            raise refusal(
                "Only a dated plan that came as Primavera's XML, and still has its durations and "
                "progress, can be written as that. Choose mspdi."
            )
        placement = Placement(project, result["schedule"], calendar, order)
        return rewrite_pmxml(text, options.project_id, placement), lag_summary(project)
    if calendar is None:
        # MS Project has no plan without dates.
        today = date.today()
        period = project.period_minutes
        if period is None and source and kind != "json":
            # An earlier release stored its project without it.
            period = read_plan(source, options=options).document.get("period_minutes")
        calendar = Calendar(today + timedelta(7 - today.weekday()), period_minutes=period)
    elif kind == "xml" and local_name(root := parse_xml(text)) == "Project":
        placement = Placement(project, result["schedule"], calendar, order)
        return rewrite_mspdi(root, placement), lag_summary(project)
    return NewMspdi(project, result, calendar, order).write()
