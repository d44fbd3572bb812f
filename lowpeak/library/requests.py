"""From a client's arguments to the members and files of a request."""

import uuid
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from lowpeak.library.errors import InvalidInput, refusal
from lowpeak.library.files import file_of
from lowpeak.library.jobs import Job, Kind
from lowpeak.library.keywords import ADJUSTMENTS, OPTIONS, READING, Keywords, sort_keywords
from lowpeak.library.projects import Project, Source, opened, origin_of
from lowpeak.library.records import Fields
from lowpeak.library.starts import Starts, starts_of
from lowpeak.library.values import exact
from lowpeak.service.intake import File
from lowpeak.service.project.exact_json import Document

#: Of a scenario, what is no keyword of `solve`. The last two let it be written as the API has it.
_OF_A_SCENARIO = ("name", "kind", "metadata", "adjustments", "options")


class Labels(NamedTuple):
    """What a job or a batch has besides its question."""

    name: str | None
    metadata: Mapping[str, Any] | None
    priority: int
    tags: Iterable[str]
    webhook: str | None
    webhook_secret: str | None


def job_request(
    project: Source | None,
    kind: Kind,
    start_from: Starts | Job | None,
    labels: Labels,
    keywords: Mapping[str, Any],
) -> tuple[Document, dict[str, File]]:
    if project is None and not isinstance(start_from, Job):
        raise refusal("", "Give a project, or as start_from the Job whose project it is to have.")
    members, files = plan_request(project, sort_keywords(keywords, OPTIONS, ADJUSTMENTS, READING))
    members["kind"] = kind
    if isinstance(start_from, Job):
        members["start_from"] = {"job": start_from.id}
    elif start_from is not None:
        members["start_from"] = {"starts": starts_of(start_from, "/start_from")[0]}
    hook = {name: text for name, text in (("url", labels.webhook), ("secret", labels.webhook_secret)) if text}
    said = {"name": labels.name, "priority": labels.priority, "tags": listed(labels.tags), "webhook": hook}
    members |= {name: exact(value, f"/{name}") for name, value in said.items() if value}
    if labels.metadata is not None:
        members["metadata"] = exact(labels.metadata, "/metadata")
    return members, files


def plan_request(source: Source | None, keywords: Keywords) -> tuple[Document, dict[str, File]]:
    """A file is sent as it is, so that the service warns of its import and can write starts into it."""
    members: Document = {"options": keywords.options, "adjustments": keywords.adjustments}
    files: dict[str, File] = {}
    reading = keywords.reading
    if isinstance(source, Project | Mapping | Fields):
        project = opened(source, keywords)
        origin = origin_of(project)
        reading, files = origin.reading, {"file": origin.file} if origin.file else {}
    elif source is not None:
        files["file"] = file_of(source)
    if keywords.price_sheet is not None:
        files["prices"] = file_of(keywords.price_sheet, "/price_sheet")
    if files:
        members["read_options"] = reading
    members = {name: value for name, value in members.items() if value}
    if source is not None and "file" not in files:
        members["project"] = project._imported.document
    return members, files


def scenarios_of(scenarios: Iterable[Mapping[str, Any]]) -> list[Document]:
    sent = []
    for index, scenario in enumerate(scenarios):
        pointer = f"/scenarios/{index}"
        if not isinstance(scenario, Mapping):
            raise refusal(pointer, 'Must be a dict, such as {"name": "June", "deadline": "2027-06-30"}.')
        members = {
            name: exact(scenario[name], f"{pointer}/{name}") for name in _OF_A_SCENARIO if name in scenario
        }
        try:
            keywords = sort_keywords(
                {k: v for k, v in scenario.items() if k not in members}, OPTIONS, ADJUSTMENTS
            )
        except InvalidInput as error:
            raise InvalidInput(
                replace(each, pointer=pointer + each.pointer) for each in error.faults
            ) from None
        if keywords.price_sheet is not None:
            raise refusal(f"{pointer}/price_sheet", "Only the batch can have one. Give a scenario `prices`.")
        for name, group in (("adjustments", keywords.adjustments), ("options", keywords.options)):
            if group:
                members[name] = {**(members.get(name) or {}), **group}
        sent.append(members)
    return sent


def key_of(idempotency_key: str | None) -> str:
    key = str(uuid.uuid4() if idempotency_key is None else idempotency_key)
    if not (key.isascii() and key.isprintable()):
        raise refusal("/idempotency_key", "Must be printable ASCII.")
    return key


def listed(texts: Iterable[str]) -> Any:
    return [texts] if isinstance(texts, str) else list(texts) if isinstance(texts, Iterable) else texts
