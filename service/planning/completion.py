"""Gives an answer that an earlier release stored the figures of today's, by the code that makes those."""

from dataclasses import replace
from decimal import Decimal
from typing import Any, cast

from lowpeak.service.planning.appraisal import Appraiser
from lowpeak.service.planning.references import References
from lowpeak.service.project.model import Project
from lowpeak.service.results.checker import audit
from lowpeak.service.results.figures import usage_of
from lowpeak.service.results.points import scheduled_points
from lowpeak.service.results.records import Answer, Scheduled, WithOutlook
from lowpeak.service.validation.starts import load_starts

#: The members of a usage that releases lacked, or had in part.
_OF_USAGE = ("cost", "set_by", "calendar", "hire")


def without_dates(project: Project) -> Project:
    """As `level` takes it."""
    return replace(project, due=None, tardiness_cost=Decimal(0), deadline=None)


def is_complete(answer: Answer) -> bool:
    return all("comparison" in point for point in scheduled_points(answer))


def completed(project: Project, answer: Answer) -> Answer:
    return answer if is_complete(answer) else appraised(project, answer)


def appraised(project: Project, answer: Answer) -> Answer:
    """A copy, with its figures worked out afresh from its schedules. All else stays as it was found."""
    if not (points := scheduled_points(answer)):
        return answer
    if "makespan_bound" in answer:
        project = without_dates(project)
    appraiser = Appraiser(project, References(project).chosen)

    def again(found: Scheduled) -> Scheduled:
        chosen = project.as_in(found["schedule"])
        audited = audit(chosen, load_starts(found["schedule"], project))
        counted: dict[str, Any] = usage_of(chosen, audited)
        usage = {
            name: {**stored, **{key: counted[name][key] for key in _OF_USAGE if key in counted[name]}}
            for name, stored in found["usage"].items()
        }
        is_point = "points" in answer or found.get("is_point", False)
        outlook: WithOutlook = {"risk": found["comparison"]["risk"]} if "risk" in found else {}
        return cast(
            Scheduled, {**found, "usage": usage, **appraiser.of(found, audited, outlook, is_point=is_point)}
        )

    return {"points": [again(point) for point in points]} if "points" in answer else again(points[0])
