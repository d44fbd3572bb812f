"""A project as a caller holds it: read from a file, or built in code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from lowpeak.library.errors import InvalidInput, public_errors, refusal
from lowpeak.library.fields import ActivityFields, ProjectFields, Readable, ReadKeywords, ResourceFields
from lowpeak.library.files import file_of, path_of
from lowpeak.library.keywords import ADJUSTMENTS, READING, Keywords, sort_keywords, spelt_out
from lowpeak.library.records import Fields, ProjectWarning, Record
from lowpeak.library.values import exact, plain, usual_decimals
from lowpeak.service.formats.reading import Imported, read_plan
from lowpeak.service.intake import Accepted, File, InvalidPart, accept
from lowpeak.service.planning.adjustments import for_levelling
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault
from lowpeak.service.project.phrases import counted


@dataclass(frozen=True)
class Origin:
    """Where a project came from, which a result needs to be written back."""

    format: str = "json"
    #: The options that it was read with.
    reading: Document = field(default_factory=dict)
    path: Path | None = None
    #: What new starts can be written into.
    source: bytes | None = None
    #: The file itself, for as long as the project is just what that says.
    file: File | None = None
    #: Whether it has other durations, demands or progress than the file.
    is_reworked: bool = False


class Project:
    """Activities, resources and dates. `read` gives one, or build it here.

        project = lowpeak.Project(name="Culvert", deadline=12)
        project.add_resource("digger", unit_cost=2500)
        project.add_activity("trench", duration=4, demands={"digger": 1})
        project.add_activity("pipes", duration=5, predecessors=["trench"])

    The keywords are the fields of docs/project.md. Parts may be added in any order, as the whole is validated
    only when it is solved or checked. Neither of those changes it.
    """

    __slots__ = ("_imported", "_origin")

    @spelt_out
    def __init__(self, **fields: Unpack[ProjectFields]) -> None:
        self._imported, self._origin = Imported(exact(fields), []), Origin()

    @classmethod
    def _of(cls, imported: Imported, origin: Origin) -> Self:
        project = cls()
        project._imported, project._origin = imported, origin
        return project

    @spelt_out
    def add_resource(self, id: str, **fields: Unpack[ResourceFields]) -> None:
        """Adds a crew or a machine. It needs a `unit_cost`, which is the price of one unit for the whole
        project, or else a price of hire."""
        self._add("resources", {"id": id, **fields})

    @spelt_out
    def add_activity(self, id: str, **fields: Unpack[ActivityFields]) -> None:
        """Adds work of `duration` periods, with its `demands` by resource id.

        Each of its `predecessors` is an id, or a link such as `{"id": "trench", "type": "SS", "lag": 2}`.
        """
        self._add("activities", {"id": id, **fields})

    def _add(self, group: str, fields: Mapping[str, Any]) -> None:
        members = self._imported.document.setdefault(group, [])
        members.append(exact(fields, f"/{group}/{len(members)}"))
        # Its file has no such part, so starts can no longer be written into that.
        self._origin = Origin(reading=self._origin.reading, path=self._origin.path)
        self._imported = Imported(self._imported.document, self._imported.warnings)

    @property
    def name(self) -> str | None:
        """For display."""
        name: str | None = self._imported.document.get("name")
        return name

    @property
    def activities(self) -> tuple[Any, ...]:
        """Read-only, each with `.id`, `.duration` and so on. A field that it was not given is None."""
        return tuple(map(Activity, self._imported.document.get("activities", ())))

    @property
    def resources(self) -> tuple[Any, ...]:
        """Likewise."""
        return tuple(map(Resource, self._imported.document.get("resources", ())))

    @property
    def warnings(self) -> list[ProjectWarning]:
        """What had to be assumed, rounded or left out of its file. Its results repeat these."""
        return list(map(ProjectWarning, self._imported.warnings))

    def to_dict(self) -> dict[str, Any]:
        """A copy as the JSON of docs/project.md, fit for `json.dumps`. Change it freely, and solve that."""
        document: dict[str, Any] = plain(self._imported.document)
        return document

    def __repr__(self) -> str:
        activities = len(self.activities)
        size = f"{activities:,} {'activity' if activities == 1 else 'activities'}"
        name = f" {self.name!r}" if self.name else ""
        return f"<Project{name}: {size}, {counted(len(self.resources), 'resource')}>"

    if not TYPE_CHECKING:  # A type checker would take any misspelt name for a field.

        def __getattr__(self, name):
            if name not in ProjectFields.__annotations__:
                raise AttributeError(f"A Project has no {name!r}. To solve it, call lowpeak.solve(project).")
            return Record(self._imported.document).get(name)

        def __setattr__(self, name, value):
            if not name.startswith("_"):
                raise AttributeError(
                    f"{name!r} is read-only. Give it to solve, or change what to_dict() gives."
                )
            super().__setattr__(name, value)


class Activity(Record):
    __annotations__ = dict.fromkeys(ActivityFields.__annotations__, Record)


class Resource(Record):
    __annotations__ = dict.fromkeys(ResourceFields.__annotations__, Record)


#: A project, or whatever `read` takes.
Source = Project | Mapping[str, Any] | Readable


@spelt_out
def read(source: Source, **keywords: Unpack[ReadKeywords]) -> Project:
    """Reads a plan once, to be looked at or solved many times.

    Args:
        source: A path, an open file or bytes, in any format of docs/files.md; or a project as a dict.
        **keywords: What a file leaves open: `encoding`, `date_order`, `decimal_mark`, `project_id`, `columns`
            and, for a benchmark instance, `due_factor`.

    Returns:
        The project. It may still lack prices and a date, which `solve` can supply.

    Raises:
        InvalidInput: It cannot be understood, or is faulty.
        OSError: The file cannot be opened.
    """
    project = opened(source, sort_keywords(keywords, READING))
    try:
        with usual_decimals():
            accept(project._imported)
    except InvalidPart as error:
        if faults := [fault for fault in error.faults if not _is_left_open(fault, project)]:
            raise InvalidInput(faults) from None
    return project


def _is_left_open(fault: Fault, project: Project) -> bool:
    """Whether it is only that a price or a date is missing."""
    document = project._imported.document
    if match := re.fullmatch(r"/resources/(\d+)/unit_cost", fault.pointer):
        return "unit_cost" not in document["resources"][int(match[1])]
    return fault.pointer in ("/due", "/tardiness_cost") and document.get(fault.pointer[1:]) is None


@usual_decimals()
def opened(source: Source, keywords: Keywords) -> Project:
    """Not yet validated."""
    reading = keywords.reading
    if isinstance(source, Project):
        if late := [name for name in reading if name not in keywords.adjustments]:
            raise refusal(
                f"/{late[0]}", "The project has been read already. Give this to read, with its file."
            )
        return source
    if isinstance(source, Mapping):
        return Project._of(Imported(exact(source), []), Origin(reading=reading))
    if isinstance(source, Fields):
        raise refusal("", f"This is a {type(source).__name__}, and no project. Give its .project.")
    file, path = file_of(source), path_of(source)
    with public_errors():
        imported = read_plan(file.data, filename=file.name, options=READING.load(reading))
    written_into = imported.converted or file.data
    return Project._of(
        imported, Origin(imported.format, reading, path and path.absolute(), written_into, file)
    )


@usual_decimals()
def adjusted(
    source: Source, keywords: Keywords, *, is_level: bool = False, former: Any = None
) -> tuple[Accepted, Origin]:
    """The valid project that is to be solved. `former` is the schedule that it is to start from."""
    sheet = None if keywords.price_sheet is None else file_of(keywords.price_sheet, "/price_sheet").data
    project = opened(source, keywords)
    adjustments, origin = ADJUSTMENTS.load(keywords.adjustments).in_former_modes(former), project._origin
    if adjustments.changes_work:
        origin = replace(origin, source=None, is_reworked=True)
    if is_level:
        adjustments = for_levelling(adjustments)
    try:
        accepted = accept(project._imported, sheet, adjustments, READING.load(origin.reading))
    except InvalidPart as error:
        within = {"prices": "/price_sheet", "progress": "/progress"}.get(error.part, "")
        raise InvalidInput(replace(fault, pointer=within + fault.pointer) for fault in error.faults) from None
    return replace(accepted, document=_detached(accepted.document)), replace(origin, file=None)


def origin_of(project: Project) -> Origin:
    return project._origin


def as_project(accepted: Accepted, origin: Origin) -> Project:
    imported = Imported(_detached(accepted.document), accepted.warnings, accepted.format)
    return Project._of(imported, origin)


def _detached(document: Document) -> Document:
    """A copy that does not grow when a part is added to the other."""
    return {key: list(value) if isinstance(value, list) else value for key, value in document.items()}
