"""From a request to a job that can be stored, or to all that is wrong with it."""

from pathlib import PureWindowsPath
from typing import Any

from lowpeak.service.api.access import client_id
from lowpeak.service.api.bodies import Body
from lowpeak.service.api.context import base_url, service
from lowpeak.service.api.parents import (
    Parent,
    changes_to_question,
    completed_from,
    load_parent,
    load_question,
)
from lowpeak.service.api.projects import Faults, adjustments_of, load_members, project_from
from lowpeak.service.api.request_schemas import FORMATS, JobRequestSchema, JobUploadSchema
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.changes import changes_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.store.lookup import Upload
from lowpeak.service.store.submission import Idempotency, Submission
from lowpeak.service.validation.loading import load_options, refuse_oversized_search
from lowpeak.service.validation.starts import load_modes, load_starts
from lowpeak.solver.searches.common.options import Options

#: The most characters of a file's name that are kept.
_LONGEST_FILE_NAME = 255


def submission_from(body: Body, idempotency: Idempotency | None) -> Submission:
    faults = Faults()
    members = load_members(body, JobRequestSchema, JobUploadSchema, faults)
    start_from, what_if = members.get("start_from") or {}, members.get("what_if")
    options = accepted = upload = parent = starts = modes = None
    # Each is dropped while it is in doubt, so that a project left to it is not also reported as missing.
    with faults.gathered():
        if what_if:
            del members["what_if"]
            _refuse_other_plans(body)
            parent = load_question(what_if["job"], what_if.get("point"), "/what_if")
            members = completed_from(parent, members)
        elif "job" in start_from:
            del members["start_from"]
            parent = load_parent(start_from["job"], start_from.get("point"), "/start_from")
    kind, asked = members.get("kind") or "solve", parent if what_if else None
    with faults.gathered():
        members["options"], options = _options(members.get("options"), asked.job["options"] if asked else {})
    with faults.gathered():
        accepted, upload = project_from(body, members, parent.earlier if parent else None)
    with faults.gathered():
        if accepted and "starts" in start_from:
            starts = _given_starts(start_from["starts"], accepted.project, kind)
            modes = load_modes(start_from["starts"], accepted.project)
        elif accepted and parent and parent.best:
            starts = load_starts(parent.best["schedule"], accepted.project)
            modes = load_modes(parent.best["schedule"], accepted.project)
    with faults.gathered():
        if accepted and options:
            refuse_oversized_search(accepted.project, options, "/options")
    faults.refuse_if_any()
    assert accepted is not None

    own_format = upload and upload.format
    adjustments = adjustments_of(members) or Adjustments()
    return Submission(
        client_id=client_id(),
        project=accepted.document,
        base_url=base_url(),
        kind=kind,
        options=members["options"],
        tags=members.get("tags", ()),
        formats=[name for name in FORMATS if name not in ("xer", "pmxml") or name == own_format],
        warnings=accepted.warnings,
        starts=starts,
        modes=modes or None,
        upload=upload,
        webhook=members.get("webhook"),
        idempotency=idempotency,
        parent_id=parent.job["id"] if parent else None,
        parent_point=parent.point if parent else None,
        file_name=_file_name(body, parent, upload),
        period_minutes=accepted.project.period_minutes,
        adjustments=body.members.get("adjustments") or {},
        changes=[
            *(changes_to_question(asked, members) if asked else ()),
            *changes_of(accepted.original, accepted.document, accepted.project, adjustments),
        ],
    )


def _refuse_other_plans(body: Body) -> None:
    given = [
        name for name in ("project", "file", "start_from") if body.members.get(name) or name in body.files
    ]
    if given:
        detail = "A what-if has its job's project and schedule. To send others, use `start_from` alone."
        raise InvalidInput(Fault(f"/{name}", detail) for name in given)


def _options(given: Any, inherited: Document) -> tuple[Document, Options]:
    """As they are stored, and loaded. What was not asked for gives way to a cap, and what was is refused."""
    load_options(given, "/options")
    given = given or {}
    options = load_options(inherited | given, "/options")
    settings, faults, lowered = service().settings, [], {}
    for name, cap in (("time_limit", settings.max_time_limit), ("threads", settings.max_threads)):
        if cap is not None and getattr(options, name) > cap:
            lowered[name] = cap
            if name in given:
                detail = f"Must be at most {cap:g} here, where LOWPEAK_MAX_{name.upper()} is set."
                faults.append(Fault(f"/options/{name}", detail))
    if faults:
        raise InvalidInput(faults)
    return inherited | given | lowered, options


def _file_name(body: Body, parent: Parent | None, upload: Upload | None) -> str | None:
    """Without any folder. A job that takes over its parent's project or file takes the name too."""
    if file := body.files.get("file"):
        name = "".join(filter(str.isprintable, PureWindowsPath(file.name).name))
        return name[:_LONGEST_FILE_NAME] or None
    if parent and (upload or "project" not in body.members):
        inherited: str | None = parent.job["file"]
        return inherited
    return None


def _given_starts(document: Any, project: Project, kind: str) -> dict[str, int]:
    pointer = "/start_from/starts"
    if kind == "curve":
        raise InvalidInput([Fault(pointer, "A curve takes no starts.")])
    if not (starts := load_starts(document, project, pointer)):
        raise InvalidInput([Fault(pointer, "There is no start for any activity of this project.")])
    return starts
