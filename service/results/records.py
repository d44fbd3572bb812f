"""The shape of every answer. The OpenAPI schemas are made from these, and an annotation's text describes it.

They are typed dictionaries, so that a result is the same thing when it is built, stored and read back.
"""

from typing import Annotated, Literal, NotRequired, TypedDict, final

from service.project.money import Money
from service.project.warnings import ProjectWarning
from service.results.checker import Rule
from solver.searches.options import ALGORITHMS

Date = Annotated[str | None, "Only with a calendar. Null past the year 9999."]


class Cost(TypedDict):
    total: Annotated[Money, "The sum of the other two."]
    resources: Annotated[Money, "Each resource's unit cost, times its capacity above what is owned."]
    tardiness: Annotated[Money, "The tardiness cost, times the periods past the due date."]


COST_PARTS: tuple[Literal["total", "resources", "tardiness"], ...] = ("total", "resources", "tardiness")


class Dates(TypedDict):
    start_date: NotRequired[Date]
    finish_date: NotRequired[Date]


class ScheduledActivity(Dates):
    id: str
    start: int
    finish: int
    milestone: NotRequired[
        Annotated[
            Literal["start", "finish"],
            "Only with several calendars: whether its date opens work or closes it.",
        ]
    ]


class LoadStep(Dates):
    start: int
    finish: int
    units: Annotated[Money, "The greatest load in that time."]


class PeakDates(TypedDict):
    peak_start_date: NotRequired[Date]
    peak_finish_date: NotRequired[Date]


class UnevenLoad(TypedDict):
    load: NotRequired[Annotated[list[LoadStep], "Only with several calendars, or demands in parts."]]


class Usage(PeakDates, UnevenLoad):
    peak: Annotated[Money, "The greatest demand, before it is rounded up."]
    peak_start: Annotated[int | None, "When the peak is first reached."]
    peak_finish: int | None
    peak_activities: list[str]
    periods_at_peak: int
    utilisation: Annotated[float, "The work done, over capacity times makespan."]


Capacities = Annotated[dict[str, int], "By resource id."]
UsageById = Annotated[dict[str, Usage], "By resource id."]


class Figures(Dates):
    """What a result, its baseline and a supplied schedule all have."""

    cost: Cost
    makespan: int
    capacities: Capacities


class SearchSummary(TypedDict):
    algorithm: Annotated[str, ALGORITHMS]
    seed: int
    evaluations: int
    seconds: float
    stage: Annotated[str | None, "The stage that found the schedule."]


class Context(TypedDict):
    """What a result has with or without a schedule."""

    baseline: Figures
    search: SearchSummary
    warnings: list[ProjectWarning]


class Caveats(TypedDict):
    caveats: NotRequired[
        Annotated[
            list[ProjectWarning], "The warnings, if any, by which the plan may not hold in its own tool."
        ]
    ]


@final
class Scheduled(Figures, Context, Caveats):
    status: Literal["optimal", "feasible"]
    lower_bound: Money
    gap: Annotated[float, "(cost - lower_bound) / cost."]
    schedule: list[ScheduledActivity]
    usage: UsageById


@final
class Unscheduled(Context):
    """Its schedule, capacities and usage are empty."""

    status: Literal["infeasible", "unknown"]
    reason: Annotated[str, "Why there is no schedule. Only if `infeasible` or `unknown`."]
    cost: None
    makespan: None
    capacities: Capacities
    lower_bound: Annotated[Money | None, "No schedule costs less. Null if `infeasible`."]
    gap: None
    schedule: list[ScheduledActivity]
    usage: UsageById


Result = Scheduled | Unscheduled


@final
class Curve(TypedDict):
    points: list[Result]


#: What a job gives.
Answer = Scheduled | Unscheduled | Curve


class BrokenRule(TypedDict):
    rule: Rule
    message: str
    activities: list[str]


class PricedSchedule(Figures):
    valid: bool
    broken_rules: list[BrokenRule]
    usage: UsageById


class Check(TypedDict):
    critical_path: Annotated[int, "Its length, in periods."]
    critical_activities: list[str]
    due: Annotated[int | None, "As a period."]
    deadline: Annotated[int | None, "As a period."]
    due_date: NotRequired[Date]
    deadline_date: NotRequired[Date]
    baseline: Figures
    baseline_schedule: list[ScheduledActivity]
    baseline_usage: NotRequired[
        Annotated[dict[str, Usage], "Only with several calendars, or demands in parts."]
    ]
    warnings: list[ProjectWarning]
    schedule: NotRequired[Annotated[PricedSchedule, "Only if a schedule was supplied."]]
