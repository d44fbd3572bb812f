"""Reads a file of any known format as a project."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lowpeak.service.formats.conversion.document import convert
from lowpeak.service.formats.decoding.detection import READABLE, Recognised, recognise
from lowpeak.service.formats.decoding.markup import local_name, parse_xml
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.gan.reader import read_gan
from lowpeak.service.formats.instances import reader as instances
from lowpeak.service.formats.mpxj import converter
from lowpeak.service.formats.mspdi.reader import FIELDS_READ, MspdiFile
from lowpeak.service.formats.options import NO_OPTIONS, ReadOptions
from lowpeak.service.formats.plans.holds import drop_start_constraints
from lowpeak.service.formats.plans.plan import FileProject, Plan, SheetColumn
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.pmxml.reader import read_pmxml
from lowpeak.service.formats.xer.reader import read_xer
from lowpeak.service.project import exact_json
from lowpeak.service.project.phrases import quoted
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.solver.garbage import collection_paused


class Imported(NamedTuple):
    """A project's JSON, before it is adjusted or validated."""

    document: Any
    warnings: list[ProjectWarning]
    #: json, psplib, mplib, progen, patterson, dzn, xcsp, xer, pmxml, mspdi, mpp, mpx, pod, pp, gan or sheet.
    format: str = "json"
    #: The MS Project XML that MPXJ made of the file. New starts are written into that.
    converted: bytes | None = None
    #: Of a sheet, what each was read as.
    columns: Sequence[SheetColumn] = ()
    #: Of a file that holds several.
    projects: Sequence[FileProject] = ()


@collection_paused()
def read_plan(data: bytes, *, filename: str = "", options: ReadOptions = NO_OPTIONS) -> Imported:
    warnings = ImportWarnings()
    recognised = recognise(data, options.encoding, filename)
    kind, text = recognised.kind, recognised.decoded.text
    if kind in converter.FORMATS:
        converted = converter.as_mspdi(data, kind)
        return read_plan(converted, options=options)._replace(format=kind, converted=converted)
    columns, projects = list[SheetColumn](), list[FileProject]()
    if kind == "json":
        document = _json(text)
        if (
            isinstance(document, dict)
            and "activities" not in document
            and {"jobs", "costs"} & document.keys()
        ):
            kind, document = "xcsp", instances.read_xcsp(document)
    elif kind == "dzn":
        document = instances.read_dzn(text)
    elif kind in instances.UNPRICED:
        document = instances.UNPRICED[kind](text, options.due_factor, warnings)
    else:
        kind, plan = _planners_plan(data, recognised, options, warnings)
        if options.start_constraints == "drop":
            drop_start_constraints(plan, warnings)
        document = convert(plan, warnings)
        columns, projects = plan.columns, plan.projects
    if recognised.decoded.guessed:
        _warn_of_guess(document, recognised.decoded.encoding, warnings)
    if options.project_id is not None and kind not in ("xer", "pmxml"):
        warnings.add(
            "unused-option", "Only a Primavera file holds several projects, so the project id was not used"
        )
    if options.start_constraints == "drop" and kind in ("json", "xcsp", "dzn", *instances.UNPRICED):
        warnings.add(
            "unused-option", "Only a planner's file or a sheet has constraints to drop, so none were"
        )
    if options.columns and kind != "sheet":
        warnings.add("unused-option", "Only a sheet has columns, so what was said of them was not used")
    return Imported(document, warnings.gathered(), kind, columns=columns, projects=projects)


def _json(text: str) -> Any:
    try:
        return exact_json.loads(text)
    except exact_json.MalformedJson as error:
        raise refusal(str(error)) from None


def _planners_plan(
    data: bytes, recognised: Recognised, options: ReadOptions, warnings: ImportWarnings
) -> tuple[str, Plan]:
    if recognised.kind == "xer":
        return "xer", read_xer(recognised.decoded.text, options.project_id, warnings).plan
    if recognised.kind == "pmxml":
        return "pmxml", read_pmxml(recognised.decoded.text, options.project_id, warnings).plan
    if recognised.kind != "xml":
        from lowpeak.service.formats.sheets.reader import read_sheet

        return "sheet", read_sheet(data, recognised, options, warnings)
    root = parse_xml(recognised.decoded.text, only=FIELDS_READ)
    name = local_name(root)
    if name == "Project":
        return "mspdi", MspdiFile(root, warnings).plan
    if name == "project" and root.find("tasks") is not None:
        return "gan", read_gan(root, warnings)
    if name == "Workbook":
        raise refusal("This is an XML spreadsheet. In Excel, save it as .xlsx or CSV.")
    raise refusal(
        f"XML that begins with {quoted(name)} is in none of the formats that can be read: {READABLE}."
    )


def _warn_of_guess(document: Any, encoding: str, warnings: ImportWarnings) -> None:
    if str(document).isascii():
        return
    activities = document.get("activities") if isinstance(document, dict) else None
    touched = [
        str(activity.get("id"))
        for activity in (activities if isinstance(activities, list) else ())
        if isinstance(activity, dict) and not f"{activity.get('id')}{activity.get('name')}".isascii()
    ]
    message = f"The file's encoding was guessed to be {encoding}. If names look wrong, say which it is"
    warnings.add("guessed-encoding", message, touched, read_options={"encoding": "cp1256"})
