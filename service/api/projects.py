"""From a request's project, file and prices to one valid project."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from marshmallow import Schema, ValidationError

from lowpeak.service.api.bodies import Body
from lowpeak.service.formats.options import NO_OPTIONS, ReadOptions, ReadOptionsSchema
from lowpeak.service.formats.reading import Imported
from lowpeak.service.intake import Accepted, File, InvalidPart, accept
from lowpeak.service.planning.adjustments import Adjustments, for_levelling
from lowpeak.service.planning.adjustments.crew import as_planned
from lowpeak.service.planning.adjustments.max_lags import links_of
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.warnings import ProjectWarning, WarningCode
from lowpeak.service.store.plans import Upload
from lowpeak.service.validation.messages import faults_of

#: A warning about a default, and the members of a project that the default filled.
_DEFAULTS: dict[WarningCode, tuple[str, ...]] = {
    "rates-as-prices": ("resources",),
    "default-prices": ("resources",),
    "no-rates": ("resources",),
    "no-limit": ("resources",),
    "default-deadline": ("due", "deadline"),
}


class Earlier(NamedTuple):
    """Of the job that a what-if starts from."""

    imported: Imported
    upload: Upload | None


class Faults:
    """Collects the faults of a request's parts, so that one answer lists them all."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InvalidInput as error:
            self.found += error.faults

    def refuse_if_any(self) -> None:
        if self.found:
            raise InvalidInput(self.found)


def load_members(
    body: Body, as_json: type[Schema], as_upload: type[Schema], faults: Faults
) -> dict[str, Any]:
    """The members that are sound. The faults of the others are collected."""
    try:
        loaded: dict[str, Any] = (as_upload if body.files else as_json)().load(body.members)
    except ValidationError as error:
        faults.found += faults_of(error.messages)
        sound = dict(error.valid_data or {})
        return {name: value for name, value in sound.items() if name not in error.messages}
    return loaded


def project_from(
    body: Body, members: Mapping[str, Any], earlier: Earlier | None = None, *, is_open: bool = False
) -> tuple[Accepted, Upload | None]:
    """The project, and the planner's file that new starts can be written into."""
    source, sheet = _source(body, members, earlier), body.files.get("prices")
    options = _read_options(members) if sheet or isinstance(source, File) else NO_OPTIONS
    adjustments = adjustments_of(members)
    try:
        accepted = accept(
            source, sheet.data if sheet else None, adjustments, options, "/project", is_open=is_open
        )
    except InvalidPart as error:
        raise _placed(error, has_adjustments=body.members.get("adjustments") is not None) from None
    upload = earlier.upload if earlier else None
    if isinstance(source, File):
        upload = Upload(accepted.source or source.data, accepted.format, members.get("read_options", {}))
        upload = None if accepted.format == "json" else upload
    elif earlier and "project" in members:
        if _network(accepted.document) != _network(earlier.imported.document):
            return accepted, None
        warnings = [*_still_true(earlier.imported, accepted.document), *accepted.warnings]
        accepted = replace(accepted, warnings=warnings)
    return accepted, None if adjustments and adjustments.changes_work else upload


def adjustments_of(members: Mapping[str, Any]) -> Adjustments | None:
    """Those that were sent, with what the kind of job adds."""
    adjustments: Adjustments | None = members.get("adjustments")
    return for_levelling(adjustments) if members.get("kind") == "level" else adjustments


def _source(body: Body, members: Mapping[str, Any], earlier: Earlier | None) -> File | Imported:
    file = body.files.get("file")
    if file and "project" in members:
        raise InvalidInput([Fault("/file", "Send a `file` or a `project`, not both.")])
    if file:
        return file
    if "project" in members:
        return Imported(members["project"], [])
    if earlier:
        return earlier.imported
    names_a_job = any(
        body.members.get(name) is not None and name not in members for name in ("start_from", "what_if")
    )
    if "project" in body.members or names_a_job:
        raise InvalidInput([])  # The cause is listed already.
    hint = " The project goes inside the member `project`." if "activities" in body.members else ""
    raise InvalidInput([Fault("/project", f"Missing: send a `project`, or upload a `file`.{hint}")])


def _read_options(members: Mapping[str, Any]) -> ReadOptions:
    try:
        options: ReadOptions = ReadOptionsSchema().load(members.get("read_options", {}))
    except ValidationError as error:
        raise InvalidInput(faults_of(error.messages, "/read_options")) from None
    return options


def _placed(error: InvalidPart, *, has_adjustments: bool) -> InvalidInput:
    """Places a fault with no pointer at its part of the request, and any other where it points."""
    if error.part == "project":
        return error
    part = "/prices" if error.part == "adjustments" and not has_adjustments else f"/{error.part}"
    within = {"prices": "/prices", "progress": "/adjustments/progress"}.get(error.part, "/project")
    return InvalidInput(
        replace(fault, pointer=within + fault.pointer if fault.pointer else part) for fault in error.faults
    )


def _network(document: Mapping[str, Any]) -> object:
    """What must be as it was for new starts to be written into the file that the project came from."""
    activities = [
        {
            k: v
            for k, v in as_planned(activity).items()
            if k not in ("demands", "planned_start", "estimate", "started", "finished")
        }
        | {"predecessors": [link | {"max_lag": None} for link in links_of(activity)]}
        for activity in document["activities"]
    ]
    return document.get("calendar"), document.get("calendars"), activities


def _still_true(earlier: Imported, document: Mapping[str, Any]) -> Iterator[ProjectWarning]:
    for warning in earlier.warnings:
        if all(document.get(key) == earlier.document.get(key) for key in _DEFAULTS.get(warning["code"], ())):
            yield warning
