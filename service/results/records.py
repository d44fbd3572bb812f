"""The shape of every answer. The OpenAPI schemas are made from these, and an annotation's text describes it.

They are typed dictionaries, so that a result is the same thing when it is built, stored and read back.
"""

from typing import Annotated, Literal, NotRequired, TypedDict, final

from lowpeak.service.project.money import Money
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.results.causes import Cause, Refusal
from lowpeak.service.results.checker import Rule
from lowpeak.service.results.risk_records import Outlook, Remark, Risk
from lowpeak.solver.searches.common.options import ALGORITHMS

Date = Annotated[str | None, "Only with a calendar. Null past the year 9999."]


class HireCost(TypedDict):
    work: NotRequired[Annotated[Money, "Only with hire: what of it pays for the load on hired units."]]
    idle: NotRequired[Annotated[Money, "Only with hire: what of it pays for the rest of their stay."]]
    mobilisation: NotRequired[Annotated[Money, "Only with hire: what of it pays for arrivals."]]


HIRE_PARTS: tuple[Literal["work", "idle", "mobilisation"], ...] = ("work", "idle", "mobilisation")


class ModeCost(TypedDict):
    modes: NotRequired[Annotated[Money, "Only with modes: what of `resources` is their own costs."]]


class Cost(HireCost, ModeCost):
    total: Annotated[Money, "The sum of `resources` and `tardiness`."]
    resources: Annotated[
        Money, "Each unit cost, times the capacity above what is owned; all hire; and `modes`."
    ]
    tardiness: Annotated[Money, "The tardiness cost, times the periods past the due date."]


COST_PARTS: tuple[Literal["total", "resources", "tardiness"], ...] = ("total", "resources", "tardiness")


class Dates(TypedDict):
    start_date: NotRequired[Date]
    finish_date: NotRequired[Date]


class Holder(TypedDict):
    kind: Literal["predecessor", "successor", "resource", "hire", "plan", "start"]
    resource: NotRequired[Annotated[str, "That has no room, or whose hire a sooner start would lengthen."]]
    activities: Annotated[
        list[str], "The delayed predecessors or successors, or those that hold the resource."
    ]


class Why(TypedDict):
    delay: int
    held_by: list[Holder]
    float: int


class ScheduledActivity(Dates):
    id: str
    start: int
    finish: int
    mode: NotRequired[Annotated[str, "Only where the activity has modes: the id of the chosen one."]]
    delay: NotRequired[Annotated[int, "Periods after its earliest start by links and dates."]]
    held_by: NotRequired[Annotated[list[Holder], "Why it is delayed. Empty if it is not."]]
    float: NotRequired[Annotated[int, "How far it can slip alone within the finish and the capacities."]]
    milestone: NotRequired[
        Annotated[
            Literal["start", "finish"],
            "Only with several calendars: whether its date opens work or closes it.",
        ]
    ]


class ScheduledWbsElement(Dates):
    id: str
    name: str | None
    parent: str | None
    start: int
    finish: int
    activities: Annotated[list[str], "Those directly under it."]


class LoadStep(Dates):
    start: int
    finish: int
    units: Annotated[Money, "The greatest load in that time."]


class PeakDates(TypedDict):
    peak_start_date: NotRequired[Date]
    peak_finish_date: NotRequired[Date]


class HireStep(Dates):
    start: int
    finish: int
    units: Annotated[int, "Hired units on site, busy or idle. Owned ones are not counted."]
    periods: Annotated[int, "How many are paid, on the calendars that the resource works on."]


class HirePlan(TypedDict):
    hire: NotRequired[Annotated[list[HireStep], "Only with a `period_cost` or a `mobilisation_cost`."]]


class UnevenLoad(TypedDict):
    load: NotRequired[Annotated[list[LoadStep], "Only with several calendars, or demands in parts."]]


class Sources(TypedDict):
    set_by: NotRequired[Annotated[str, "Only where one activity, and no other, needs the whole capacity."]]
    calendar: NotRequired[
        Annotated[str, "Of those that it works on, the one with the longest day. Not given for the default."]
    ]


class Usage(PeakDates, UnevenLoad, HirePlan, Sources):
    cost: Annotated[
        Money, "What the resource costs, hire included. With `cost.modes`, these make `cost.resources`."
    ]
    peak: Annotated[Money, "The greatest demand, or the total that is used up, before it is rounded up."]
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


class StageWork(TypedDict):
    name: str
    seconds: Annotated[float | None, "Summed over the threads. Null in a repeatable run."]
    improvements: Annotated[int, "How often it found a cheaper schedule."]
    saving: Annotated[Money, "By how much, in all. For `level`, in periods."]
    bound_rise: Annotated[Money, "How far it raised the lower bound."]


class Improvement(TypedDict):
    seconds: Annotated[float | None, "Null in a repeatable run."]
    evaluations: int
    cost: Annotated[Money, "For `level`, the makespan."]
    stage: str


class SearchSummary(TypedDict):
    algorithm: Annotated[str, ALGORITHMS]
    seed: int
    evaluations: int
    seconds: float
    stage: Annotated[str | None, "The stage that found the schedule."]
    stages: NotRequired[list[StageWork]]
    history: NotRequired[Annotated[list[Improvement], "The cost over time, in up to 100 steps."]]


class BrokenRule(TypedDict):
    rule: Rule
    message: str
    activities: list[str]
    resources: NotRequired[list[str]]


class Planned(Figures):
    valid: bool
    broken_rules: list[BrokenRule]


class PlanAndBound(TypedDict):
    planned: NotRequired[Annotated[Planned, "Only where activities have a `planned_start`."]]
    makespan_bound: NotRequired[Annotated[int, "Only of `level`: no schedule within the limits ends sooner."]]


class Context(PlanAndBound):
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


class WithWbs(TypedDict):
    finish_chain: NotRequired[
        Annotated[list[str], "Activities that each wait for the one before, up to the last to finish."]
    ]
    wbs: NotRequired[Annotated[list[ScheduledWbsElement], "Only where the project has one."]]


Against = Literal["plan", "early-start"]


class WithOutlook(TypedDict):
    risk: NotRequired[Annotated[Outlook, "Only where the project is uncertain."]]


class Compared(Figures):
    """The planner's own dates, or else the earliest starts, as they were before anything was pinned."""

    against: Against
    over_limit: Annotated[list[str], "The resources of which it needs more than their `max`."]
    broken_rules: Annotated[list[BrokenRule], "Of a plan. Empty for the earliest starts."]


class Tally(TypedDict):
    """A cost, with its money apart from the units that have only the placeholder price of 1."""

    money: Annotated[Money | None, "Lateness included. Null if nothing has a price."]
    resources: Annotated[Money | None, "The money for resources alone. Null if none has a price."]
    units: Annotated[int, "Of the resources in `unpriced`, those that are not owned."]


class ResourceSaving(TypedDict):
    id: str
    cost: Annotated[Money, "In the schedule that is compared with."]
    saving: Money


class Comparison(Compared, WithOutlook):
    tally: Tally
    saving: Annotated[Money, "Its `cost.total` less the result's. Negative if the result costs more."]
    saved: Annotated[Tally, "Its `tally` less the result's."]
    share: Annotated[float | None, "Of the money that is saved, or else of the units. Null if none is."]
    later: Annotated[int, "The result's makespan less its own."]
    resources: Annotated[list[ResourceSaving], "The greatest saving first, and then the dearest."]
    headline: Annotated[str, "Such as `Saves 1,000`."]
    message: Annotated[str, "The sentences under the headline."]
    shift: Annotated[str, "When the result finishes, such as `2 working days later`."]


class Proof(TypedDict):
    of: Annotated[str, "`cost`; `resources`, for a point of a curve; or `finish`, for `level`."]
    bound: Annotated[Money, "The least that it can be."]
    gap: Annotated[
        float, "By what share it could fall at most, rounded up. 0 only if it is proved the least."
    ]
    message: Annotated[str, 'What is proved, to follow "It is proved that".']


class ModeChange(TypedDict):
    id: Annotated[str, "Of the activity."]
    was: Annotated[str, "The id of its own mode."]
    now: str
    spares: Annotated[
        dict[str, int], "By resource, the units more that its own mode would need at its start."
    ]
    message: Annotated[str, "What changed, and what that is for."]


class ModeChanges(TypedDict):
    mode_changes: NotRequired[
        Annotated[list[ModeChange], "Only with modes: each that is not the planner's own."]
    ]


class OpenedLink(TypedDict):
    predecessor: str
    successor: str
    type: str
    was: Annotated[
        int, "How far apart its ends were, in periods of its calendar. As `max_lag`, it closes it."
    ]
    now: int
    message: str


class Appraisal(ModeChanges):
    """What every display of a result shows, so that none works it out."""

    tally: Tally
    unpriced: Annotated[list[str], "The resources whose price of 1 is only a placeholder."]
    comparison: Annotated[Comparison, "What the result is set against. A pin does not change it."]
    proof: Proof
    remarks: Annotated[list[Remark], "What to know in order to read the figures."]
    opened_links: Annotated[list[OpenedLink], "Those that were tight in the comparison, the widest first."]
    overloaded: Annotated[list[str], "Of `level`: the resources whose limits work that cannot move passes."]
    is_point: Annotated[bool, "Whether it is a point of a curve."]
    past_deadline: Annotated[bool, "Only a point of a curve can be."]


class Moved(TypedDict):
    id: str
    later: Annotated[int, "By how many periods of the default calendar. Negative if it starts sooner."]
    was: Annotated[int, "Its former start."]
    was_date: NotRequired[Date]


class Since(TypedDict):
    moves: Annotated[list[Moved], "Work that is not fixed and has another start, the furthest first."]
    mean_move: Annotated[float, "In periods, over all work that is not fixed and had a start."]
    changed_modes: Annotated[list[str], "The activities that have another mode."]
    added: Annotated[list[str], "The activities that it had no start for."]
    later: Annotated[int | None, "The makespan less the former one. Null if only starts were given."]
    kept: Annotated[Planned, "The former schedule as it would be now, moved only by links and dates."]
    saving: Annotated[Money, "The `cost.total` of `kept`, less the result's."]
    message: str


class WithSince(TypedDict):
    since: NotRequired[Annotated[Since, "Only with `start_from` or `what_if`: what has changed."]]


class Found(Figures, Context, Caveats, WithWbs):
    """A schedule and its counts."""

    status: Literal["optimal", "feasible"]
    lower_bound: Money
    gap: Annotated[float, "(cost - lower_bound) / cost; of `level`, the same of the makespan."]
    schedule: list[ScheduledActivity]
    usage: UsageById


class WithRisk(TypedDict):
    risk: NotRequired[Annotated[Risk, "Only where the project is uncertain."]]


@final
class Scheduled(Found, Appraisal, WithSince, WithRisk):
    pass


@final
class Unscheduled(Context, Refusal):
    """Its schedule, capacities and usage are empty."""

    status: Literal["infeasible", "unknown"]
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


class PricedSchedule(Planned, WithRisk):
    usage: UsageById


class Loads(TypedDict):
    usage: NotRequired[Annotated[dict[str, Usage], "Only with several calendars, or demands in parts."]]


class ComparedSchedule(Compared, Loads, WithOutlook):
    schedule: list[ScheduledActivity]


class Check(TypedDict):
    critical_path: Annotated[int, "Its length, in periods."]
    critical_activities: list[str]
    due: Annotated[int | None, "As a period."]
    deadline: Annotated[int | None, "As a period."]
    due_date: NotRequired[Date]
    deadline_date: NotRequired[Date]
    baseline: Figures
    planned: NotRequired[Annotated[Planned, "Only where activities have a `planned_start`."]]
    comparison: Annotated[ComparedSchedule, "What the project's results are set against."]
    baseline_schedule: list[ScheduledActivity]
    planned_schedule: NotRequired[Annotated[list[ScheduledActivity], "Only beside `planned`."]]
    planned_usage: NotRequired[Annotated[dict[str, Usage], "Only beside `planned` and `baseline_usage`."]]
    baseline_usage: NotRequired[
        Annotated[dict[str, Usage], "Only with several calendars, or demands in parts."]
    ]
    warnings: list[ProjectWarning]
    causes: NotRequired[Annotated[list[Cause], "Only with the warning `infeasible`: why."]]
    schedule: NotRequired[Annotated[PricedSchedule, "Only if a schedule was supplied."]]
    risk: NotRequired[Annotated[Risk, "If uncertain: of the supplied schedule, or else of the comparison."]]
