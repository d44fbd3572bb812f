"""The earlier job that a new one starts from, and the question that a what-if takes over from it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lowpeak.service.api.context import service
from lowpeak.service.api.downloads import chosen_point
from lowpeak.service.api.owned import own_job_or_none
from lowpeak.service.api.projects import Earlier
from lowpeak.service.api.turns import take_turn_for
from lowpeak.service.formats.reading import Imported
from lowpeak.service.planning.adjustments import Adjustments, adjust_plan
from lowpeak.service.planning.changes import Change
from lowpeak.service.planning.file_terms import GIVEN
from lowpeak.service.planning.pins import closing_milestones, end_of_day
from lowpeak.service.project import exact_json
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.results.points import cheapest_point
from lowpeak.service.results.records import Scheduled
from lowpeak.service.store import lookup, plans
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.common.options import Options


@dataclass(frozen=True, slots=True)
class Parent:
    """A copy of all that is needed, so that the job may be deleted."""

    job: lookup.Job
    earlier: Earlier
    #: The schedule to begin from: that of the chosen point, or else the cheapest.
    best: Scheduled | None
    point: int | None

    @property
    def kind(self) -> str:
        """A point of a curve is the cheapest plan for its own finish."""
        return self.job["kind"] if self.point is None else "solve"

    @property
    def finish_of_point(self) -> int | str | None:
        if self.point is None or self.best is None:
            return None
        return self.best.get("finish_date") or self.best["makespan"]


def load_parent(job_id: str, point: int | None, pointer: str) -> Parent:
    """`pointer` is the part of the request that names it."""
    database, job = service().database, own_job_or_none(job_id)
    if job:
        take_turn_for(job_id)
    stored = job and plans.project_of(database, job_id)
    if not job or not stored:
        raise InvalidInput([Fault(pointer, "There is no such job.")])
    text = lookup.result_text(database, job_id)
    if text is None and (point is not None or job["status"] not in lookup.ENDED):
        raise InvalidInput([Fault(pointer, f"That job is {job['status']}, and has no result to start from.")])
    result = exact_json.loads(text) if text else None
    if result and point is not None:
        result = chosen_point(result, point, f"{pointer}/point")
    earlier = Earlier(Imported(stored.document, stored.warnings), plans.upload_of(database, job_id))
    return Parent(job, earlier, cheapest_point(result), point)


def load_question(job_id: str, point: int | None, pointer: str) -> Parent:
    """As `load_parent`, but the project of a curve's point has that point's finish as its deadline."""
    parent = load_parent(job_id, point, pointer)
    if point is None:
        return parent
    if parent.finish_of_point is None:
        raise InvalidInput([Fault(f"{pointer}/point", "That curve has no schedule, and so no points.")])
    imported = parent.earlier.imported
    dated = adjust_plan(imported.document, imported.warnings, Adjustments(deadline=parent.finish_of_point))
    return replace(parent, earlier=parent.earlier._replace(imported=Imported(*dated)))


def completed_from(parent: Parent, members: Mapping[str, Any]) -> dict[str, Any]:
    """The members of a what-if, read in its parent's terms. The kind and the limits default to that one's."""
    kind, adjustments = members.get("kind") or parent.kind, members.get("adjustments")
    if adjustments and adjustments.pins and parent.best:
        # A milestone that is shown at the end of its day is pinned to the end of a day.
        closing = closing_milestones(load_project(parent.earlier.imported.document), parent.best["schedule"])
        pins = {
            name: end_of_day(when) if name in closing else when for name, when in adjustments.pins.items()
        }
        adjustments = replace(adjustments, pins=pins)
    if kind == parent.kind == "level":
        # The parent's project has every limit that bound it. The file's units must not be added to those.
        adjustments = Adjustments(limits=GIVEN).overridden_by(adjustments or Adjustments())
    return {**members, "kind": kind, "adjustments": adjustments}


def changes_to_question(parent: Parent, members: Mapping[str, Any]) -> Iterator[Change]:
    """Those of a what-if that its project does not show."""
    if members["kind"] != parent.kind:
        yield {"field": "kind", "was": parent.kind, "now": members["kind"]}
    if parent.point is not None:
        yield {"field": "point", "was": None, "now": parent.finish_of_point}
    former, defaults = parent.job["options"], Options()
    for name in ("time_limit", "algorithm", "seed"):
        was, now = (options.get(name, getattr(defaults, name)) for options in (former, members["options"]))
        if was != now:
            yield {"field": name, "was": was, "now": now}
