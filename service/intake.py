"""The one way in: from a file or JSON, a price sheet and adjustments to a valid project."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from lowpeak.service.formats.conversion.actuals import Report
from lowpeak.service.formats.conversion.progress import undated, with_progress
from lowpeak.service.formats.options import NO_OPTIONS, ReadOptions
from lowpeak.service.formats.plans.plan import FileProject, SheetColumn
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.reading import Imported, read_plan
from lowpeak.service.planning.adjustments import Adjustments, adjust_plan
from lowpeak.service.planning.pins import refuse_contradictory_pins
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.validation.calendar_schema import CalendarSchema
from lowpeak.service.validation.known import taking_note
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.garbage import collection_paused

Part = Literal["file", "prices", "adjustments", "progress", "project"]


class File(NamedTuple):
    name: str
    data: bytes


class PriceSheet(NamedTuple):
    """What one was read as."""

    adjustments: Adjustments
    warnings: list[ProjectWarning]


@dataclass(frozen=True, slots=True)
class Accepted:
    #: The project as JSON, with the adjustments applied.
    document: Document
    project: Project
    warnings: list[ProjectWarning]
    #: What the file was read as.
    format: str
    #: What new starts can be written into: the file, or the XML that was made of it.
    source: bytes | None = None
    columns: Sequence[SheetColumn] = ()
    #: The document before any price sheet or adjustment.
    original: Any = None
    projects: Sequence[FileProject] = ()
    price_sheet: PriceSheet | None = None

    def as_price_sheet(self, format: Literal["csv", "xlsx"]) -> bytes:
        """Given with the same plan, it brings back these prices, limits and dates."""
        from lowpeak.service.formats.sheets.price_writer import write_price_sheet  # Slow to import.

        return write_price_sheet(format, self.project, self.document, self.original)


class InvalidPart(InvalidInput):
    """Says which input to blame, so that a caller can name it as its user knows it."""

    def __init__(self, part: Part, faults: list[Fault]) -> None:
        super().__init__(())
        self.part, self.faults = part, faults


@collection_paused()
@taking_note()
def accept(
    source: File | Imported,
    price_sheet: bytes | None = None,
    adjustments: Adjustments | None = None,
    options: ReadOptions = NO_OPTIONS,
    pointer: str = "",
    *,
    is_open: bool = False,
) -> Accepted:
    """The adjustments override the price sheet. `pointer` is where the faults of the project are placed.

    A project that `is_open` may lack prices and dates, for scenarios to give. It is loaded with stand-ins.
    """
    with _blaming("file"):
        imported = (
            read_plan(source.data, filename=source.name, options=options)
            if isinstance(source, File)
            else source
        )
    document, warnings, sheet = imported.document, imported.warnings, None
    try:
        if price_sheet is not None:
            sheet = _read_prices(price_sheet, imported, options, pointer)
            adjustments = sheet.adjustments.overridden_by(adjustments or Adjustments())
            warnings = [*warnings, *sheet.warnings]
        if adjustments is not None:
            document, warnings = _adjusted(document, warnings, adjustments, pointer)
        with _blaming("project"):
            project = load_project(_completed(document) if is_open else document, pointer)
        if adjustments is not None and adjustments.pins:
            with _blaming("adjustments"):
                refuse_contradictory_pins(project, adjustments.pins)
        data = imported.converted or (source.data if isinstance(source, File) else None)
        return Accepted(
            document,
            project,
            warnings,
            imported.format,
            data,
            imported.columns,
            original=imported.document,
            projects=imported.projects,
            price_sheet=sheet,
        )
    except InvalidPart:
        if imported.format != "json":
            _refuse_if_faulty(imported.document)
        raise


def _completed(document: Any) -> Any:
    if not isinstance(document, dict) or _resources_of(document) is None:
        return document
    resources = [{"unit_cost": 0, **resource} for resource in document.get("resources", ())]
    given = {key: value for key, value in document.items() if key != "confidence" and value is not None}
    return {"deadline": 0, "tardiness_cost": 0, **given, "resources": resources}


def _adjusted(
    document: Any, warnings: list[ProjectWarning], adjustments: Adjustments, pointer: str
) -> tuple[Any, list[ProjectWarning]]:
    if (progress := adjustments.progress) is not None:
        of_the_work, adjustments = adjustments.around_progress()
        with _blaming("adjustments"):
            document, warnings = adjust_plan(document, warnings, of_the_work)
        with _blaming("project"):
            project = undated(document, pointer)
        with _blaming("progress"):
            report = Report(project, progress)
        with _blaming("adjustments"):
            document, warnings = with_progress(document, warnings, project, report)
    with _blaming("adjustments"):
        return adjust_plan(document, warnings, adjustments)


def _read_prices(data: bytes, imported: Imported, options: ReadOptions, pointer: str) -> PriceSheet:
    # Imported late, as the readers of sheets are slow to load.
    from lowpeak.service.formats.sheets.price_sheet import read_price_sheet
    from lowpeak.service.formats.sheets.price_times import times_of

    document, calendar, warnings = imported.document, None, ImportWarnings()
    members = document if isinstance(document, dict) else {}
    if members.get("calendar") is not None:
        with _blaming("project"):
            calendar = CalendarSchema().load_or_refuse(members["calendar"], f"{pointer}/calendar")
    minutes = members.get("period_minutes")
    with _blaming("prices"):
        adjustments = read_price_sheet(
            data,
            options=options,
            resources=_resources_of(document),
            times=times_of(calendar, minutes if isinstance(minutes, int) and minutes > 0 else None),
            warnings=warnings,
        )
    return PriceSheet(adjustments, warnings.gathered())


def _resources_of(document: Any) -> list[Document] | None:
    """None if they are not sound enough to be looked up."""
    resources = document.get("resources", []) if isinstance(document, dict) else None
    is_sound = isinstance(resources, list) and all(
        isinstance(r, dict) and isinstance(r.get("id"), str) for r in resources
    )
    return resources if is_sound else None


@contextmanager
def _blaming(part: Part) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidPart(part, error.faults) from None


def _refuse_if_faulty(converted: Document) -> None:
    """A pointer means nothing to someone who sent no JSON, so a fault names its activity or resource."""

    def named(fault: Fault) -> Fault:
        return Fault("", f"{fault.place}: {fault.detail}" if fault.place else fault.detail)

    try:
        load_project(converted)
    except InvalidInput as error:
        raise InvalidPart("file", list(map(named, error.faults))) from None
