"""Warnings: of what a valid project says to no effect, and of a search that went wrong."""

from collections.abc import Iterable, Iterator
from typing import Any

from service.plans.phrases import listed
from service.plans.project import Project


def warning(code: str, message: str, activities: Iterable[str] = ()) -> dict[str, Any]:
    return {"code": code, "message": message, "activities": list(activities)}


SEARCH_OVERRAN = warning(
    "search-overran",
    "The search did not stop when it should have, so it was ended. This is the best that it had found.",
)
SEARCH_DIED = warning(
    "search-died",
    "The search's process died, perhaps for lack of memory. This is the best that it had found.",
)
BOUND_WITHDRAWN = warning(
    "bound-withdrawn",
    "A schedule contradicted the search's lower bound, which is a fault in lowpeak. The schedule is checked "
    "and holds. The lower bound is a safe one, and may be far below the least cost.",
)
SEARCH_FAULTS = (SEARCH_OVERRAN, SEARCH_DIED, BOUND_WITHDRAWN)


def project_warnings(project: Project) -> Iterator[dict[str, Any]]:
    summaries = [activity for activity in project.activities if activity.id in project.summaries]
    for code, ids, message in (
        (
            "summary-duration",
            [summary.id for summary in summaries if summary.duration],
            "A summary lasts as long as the activities under it, so its own duration sets nothing",
        ),
        (
            "summary-demands",
            [summary.id for summary in summaries if any(summary.demands.values())],
            "Demands on a summary set no capacity; move them to the activities under it",
        ),
    ):
        if ids:
            yield warning(code, f"{message}: {listed(ids)}.", ids)
    if project.due is None and project.tardiness_cost:
        yield warning("no-due-date", "The project has no due date, so its tardiness_cost is never charged.")
    if project.due is not None and project.deadline is None and not project.tardiness_cost:
        message = "The tardiness_cost is 0 and there is no deadline, so the schedule may end at any time."
        yield warning("free-lateness", message)
