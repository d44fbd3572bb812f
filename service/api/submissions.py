"""From a request to a job that can be stored, or to all that is wrong with it."""

import re
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from flask import request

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
from lowpeak.service.api.problems import Problem
from lowpeak.service.api.projects import Earlier, Faults, adjustments_of, load_members, project_from
from lowpeak.service.api.request_schemas import FORMATS, JobRequestSchema, JobUploadSchema
from lowpeak.service.intake import Accepted
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.changes import changes_of
from lowpeak.service.planning.freezing import refuse_idle_freeze
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.store.plans import Upload
from lowpeak.service.store.submission import Idempotency, Submission
from lowpeak.service.validation.loading import load_options, refuse_oversized_search
from lowpeak.service.validation.starts import load_starts
from lowpeak.solver.searches.common.options import Options

#: The most characters of a file's name that are kept.
_LONGEST_FILE_NAME = 255
_GIVEN_STARTS = "/start_from/starts"


class Origin(NamedTuple):
    """What a request starts from."""

    parent: Parent | None = None
    #: Whether it takes over its parent's question too.
    is_what_if: bool = False
    #: Starts or a schedule, as `load_former` reads them, and where the request has them.
    former: Any = None
    pointer: str = "/start_from"

    @property
    def asked(self) -> Parent | None:
        return self.parent if self.is_what_if else None

    @property
    def earlier(self) -> Earlier | None:
        return self.parent.earlier if self.parent else None

    @property
    def options(self) -> Document:
        """Those that are inherited."""
        return self.asked.job["options"] if self.asked else {}

    def completing(self, members: Mapping[str, Any]) -> dict[str, Any]:
        completed = completed_from(self.asked, members) if self.asked else dict(members)
        if adjustments := completed.get("adjustments"):
            completed["adjustments"] = adjustments.in_former_modes(self.former)
        return completed


def submission_from(body: Body, idempotency: Idempotency | None) -> Submission:
    faults = Faults()
    members = load_members(body, JobRequestSchema, JobUploadSchema, faults)
    origin = origin_of(body, members, faults)
    members, options, accepted, upload = origin.completing(members), None, None, None
    with faults.gathered():
        members["options"], options = options_of(members.get("options"), origin.options)
    with faults.gathered():
        accepted, upload = project_from(body, members, origin.earlier)
    with faults.gathered():
        if accepted:
            refuse_faulty_starts(origin, accepted.project)
            refuse_unanswerable(accepted.project, members, options, origin)
    faults.refuse_if_any()
    assert accepted is not None
    return submission_of(body, members, accepted, upload, origin, idempotency)


def origin_of(body: Body, members: dict[str, Any], faults: Faults) -> Origin:
    """A member is dropped while in doubt, so that a project left to it is not also reported as missing."""
    start_from, what_if = members.get("start_from") or {}, members.get("what_if")
    with faults.gathered():
        if what_if:
            del members["what_if"]
            _refuse_other_plans(body)
            parent = load_question(what_if["job"], what_if.get("point"), "/what_if")
            return Origin(parent, True, _bare_schedule(parent))
        if "job" in start_from:
            del members["start_from"]
            parent = load_parent(start_from["job"], start_from.get("point"), "/start_from")
            return Origin(parent, False, _bare_schedule(parent))
        if "starts" in start_from:
            return Origin(former=start_from["starts"], pointer=_GIVEN_STARTS)
    return Origin()


def _bare_schedule(parent: Parent) -> list[Document] | None:
    """Without the reasons, which are most of it."""
    if parent.best is None:
        return None
    return [
        {k: v for k, v in each.items() if k not in ("delay", "held_by", "float")}
        for each in parent.best["schedule"]
    ]


def refuse_faulty_starts(origin: Origin, project: Project) -> None:
    if origin.former is None:
        return
    if not load_starts(origin.former, project, origin.pointer) and origin.pointer == _GIVEN_STARTS:
        raise InvalidInput([Fault(origin.pointer, "There is no start for any activity of this project.")])


def refuse_unanswerable(
    project: Project, members: Mapping[str, Any], options: Options | None, origin: Origin
) -> None:
    if members.get("kind") == "curve" and origin.pointer == _GIVEN_STARTS:
        raise InvalidInput([Fault(origin.pointer, "A curve takes no starts.")])
    if project.freeze is not None:
        has_starts = origin.former is not None and bool(load_starts(origin.former, project, origin.pointer))
        is_adjusted = getattr(members.get("adjustments"), "freeze", None) is not None
        refuse_idle_freeze(project, has_starts, "/adjustments/freeze" if is_adjusted else "/project/freeze")
    if options:
        refuse_oversized_search(project, options, "/options")


def submission_of(
    body: Body,
    members: Mapping[str, Any],
    accepted: Accepted,
    upload: Upload | None,
    origin: Origin,
    idempotency: Idempotency | None = None,
) -> Submission:
    """`members` are loaded, but for the options, which are as they are to be stored."""
    parent, own_format = origin.parent, upload and upload.format
    adjustments = adjustments_of(members) or Adjustments()
    return Submission(
        client_id=client_id(),
        project=accepted.document,
        base_url=base_url(),
        kind=members.get("kind") or "solve",
        options=members["options"],
        tags=members.get("tags", ()),
        formats=[name for name in FORMATS if name not in ("xer", "pmxml") or name == own_format],
        warnings=accepted.warnings,
        former=origin.former,
        upload=upload,
        webhook=members.get("webhook"),
        idempotency=idempotency,
        parent_id=parent.job["id"] if parent else None,
        parent_point=parent.point if parent else None,
        file_name=_file_name(body, parent, upload),
        period_minutes=accepted.project.period_minutes,
        adjustments=body.members.get("adjustments") or {},
        changes=[
            *(changes_to_question(origin.asked, members) if origin.asked else ()),
            *changes_of(accepted.original, accepted.document, accepted.project, adjustments),
        ],
        name=members.get("name"),
        metadata=members.get("metadata"),
        priority=members.get("priority") or 0,
    )


def idempotency_of(body: Body) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return None
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise Problem(400, "An Idempotency-Key is 1 to 255 printable ASCII characters.")
    return Idempotency(key, body.digest())


def queue_full() -> Problem:
    limit = service().settings.max_queued
    detail = f"A key may have at most {limit:,} queued jobs. Wait for some to start, or cancel some."
    return Problem(429, detail, {"Retry-After": "10"}, code="queue_full")


def _refuse_other_plans(body: Body) -> None:
    given = [
        name for name in ("project", "file", "start_from") if body.members.get(name) or name in body.files
    ]
    if given:
        detail = "A what-if has its job's project and schedule. To send others, use `start_from` alone."
        raise InvalidInput(Fault(f"/{name}", detail) for name in given)


def options_of(given: Any, inherited: Document) -> tuple[Document, Options]:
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
