"""Every warning's code, and the warnings that need no file."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, NotRequired, TypedDict

from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import listed
from lowpeak.service.project.ways_out import ReadExample

#: Codes are public: add to them, and never rename one.
WarningCode = Literal[
    # What an import chose where the file is silent.
    "assumed-calendar",
    "assumed-link",
    "assumed-outline",
    "assumed-unit",
    "changing-rate",
    "default-deadline",
    "default-prices",
    "guessed-encoding",
    "joined-sheets",
    "no-links",
    "no-resources",
    "period",
    "price-recipe",
    "rates-as-prices",
    "resource-columns",
    "several-projects",
    # What an import changed or left out.
    "cut-short",
    "days-off",
    "dropped-constraints",
    "duration-and-dates",
    "eased-availability",
    "eased-constraint",
    "eased-link",
    "ignored-columns",
    "ignored-constraint",
    "ignored-rows",
    "ignored-sheets",
    "later-than-stored",
    "left-out",
    "leveling-delay",
    "materials",
    "missing-calendar",
    "missing-resource",
    "missing-task",
    "other-calendar",
    "out-of-sequence",
    "own-holds",
    "placed-by-hand",
    "progress",
    "resource-calendar",
    "resource-calendars-differ",
    "rounded",
    "split",
    "summary-constraint",
    "summary-link",
    "typed-costs",
    "uncounted-demand",
    "uneven-assignment",
    "unread-column",
    "unreported",
    "unused-option",
    # Of the project and its adjustments.
    "above-file-units",
    "costly-dates",
    "dates-out-of-range",
    "deadline-dropped",
    "fixed-overload",
    "max-lags",
    "no-crew-sizes",
    "no-limit",
    "no-rates",
    "free-lateness",
    "infeasible",
    "no-due-date",
    "summary-demands",
    "summary-duration",
    # Of the search.
    "bound-withdrawn",
    "search-died",
    "search-overran",
]

#: With one of these, the written plan may move or pass a capacity when its planner's tool reschedules it.
CAVEATS: frozenset[str] = frozenset(
    {
        "eased-availability",
        "max-lags",
        "missing-calendar",
        "other-calendar",
        "resource-calendars-differ",
        "split",
        "uncounted-demand",
        "uneven-assignment",
    }
)


#: What a warning may cost a planner who misses it, the dearest first. Those that are not listed come last.
_WEIGHTS: dict[Literal["high", "normal"], tuple[WarningCode, ...]] = {
    "high": (
        "infeasible",
        "cut-short",
        "unread-column",
        "eased-constraint",
        "eased-link",
        "eased-availability",
        "deadline-dropped",
        "fixed-overload",
        "costly-dates",
        "later-than-stored",
        "above-file-units",
        "missing-task",
        "missing-resource",
        "missing-calendar",
        "no-links",
        "assumed-link",
        "bound-withdrawn",
        "search-died",
        "search-overran",
    ),
    "normal": (
        "uncounted-demand",
        "resource-calendars-differ",
        "other-calendar",
        "split",
        "uneven-assignment",
        "ignored-constraint",
        "out-of-sequence",
        "unreported",
        "summary-constraint",
        "no-resources",
        "max-lags",
        "no-crew-sizes",
        "no-limit",
        "free-lateness",
        "assumed-unit",
        "ignored-sheets",
        "ignored-rows",
        "resource-columns",
        "duration-and-dates",
        "days-off",
        "left-out",
        "several-projects",
        "assumed-calendar",
        "typed-costs",
        "default-prices",
        "placed-by-hand",
        "guessed-encoding",
    ),
}
_RANKS = {code: rank for rank, code in enumerate((*_WEIGHTS["high"], *_WEIGHTS["normal"]))}


class Move(TypedDict):
    activity: str
    was: Annotated[str, "An ISO date or time, or else a period."]
    now: str
    message: NotRequired[str]


class ProjectWarning(TypedDict):
    code: WarningCode
    message: str
    activities: list[str]
    weight: NotRequired[Annotated[Literal["high", "normal", "low"], "What it may cost to miss it."]]
    resources: NotRequired[Annotated[list[str], "The ids of the resources that it is about."]]
    read_options: NotRequired[
        Annotated[ReadExample, "An example of those that would read the file otherwise."]
    ]
    heading: NotRequired[Annotated[str, "Only beside `moves`: the message without its list."]]
    moves: NotRequired[Annotated[list[Move], "The dates that an import moved, the furthest first."]]


def warning(
    code: WarningCode, message: str, activities: Iterable[str] = (), resources: Iterable[str] = ()
) -> ProjectWarning:
    """The message speaks in names and dates. The ids are for programs."""
    weight = next((weight for weight, codes in _WEIGHTS.items() if code in codes), None)
    return {
        "code": code,
        "message": message,
        "activities": list(activities),
        "resources": list(resources),
        "weight": weight or "low",
    }


def dearest_first(warnings: Iterable[ProjectWarning]) -> list[ProjectWarning]:
    return sorted(warnings, key=lambda found: _RANKS.get(found["code"], len(_RANKS)))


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


def project_warnings(project: Project) -> Iterator[ProjectWarning]:
    names = activity_names(project)
    summaries = [activity for activity in project.activities if activity.id in project.summaries]
    if ids := [summary.id for summary in summaries if summary.duration]:
        message = "A summary lasts as long as the activities under it, so its own duration sets nothing"
        yield warning("summary-duration", f"{message}: {listed(names[each] for each in ids)}.", ids)
    if ids := [summary.id for summary in summaries if any(summary.demands.values()) or summary.uses]:
        message = "Demands on a summary set no capacity; move them to the activities under it"
        yield warning("summary-demands", f"{message}: {listed(names[each] for each in ids)}.", ids)
    if project.lagged_links and project.has_plan:
        message = "A planner's tool has no maximum lags, so it will not keep them when dates change."
        yield warning("max-lags", message, dict.fromkeys(successor for successor, _ in project.lagged_links))
    if project.due is None and project.tardiness_cost:
        yield warning("no-due-date", "The project has no due date, so being late is never charged for.")
    if project.due is not None and project.deadline is None and not project.tardiness_cost:
        message = "Being late costs nothing and there is no deadline, so the schedule may end at any time."
        yield warning("free-lateness", message)
