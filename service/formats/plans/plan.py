"""What every planner's format is read into, before it becomes a project. Lengths are working minutes."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple, TypedDict

from lowpeak.service.formats.plans.worktime import WorkTime
from lowpeak.service.project.budget import Budget
from lowpeak.service.project.model import WbsElement

End = Literal["start", "finish"]
#: Links may push an activity past `on`, but they give way to `mandatory`.
Rule = Literal["after", "before", "on", "mandatory"]


class Constraint(NamedTuple):
    end: End
    rule: Rule
    moment: datetime


class TaskLink(NamedTuple):
    predecessor: str
    type: str = "FS"
    lag: Decimal = Decimal(0)
    #: What the lag runs on, if not on the plan's main calendar.
    calendar: WorkTime | None = None
    #: Whether a lag from started work is only what is left of it, to run from where that work goes on.
    is_remainder: bool = False
    #: Whether it is not in the file, but reaches the task through finished work.
    is_passed_on: bool = False
    #: Only a sheet has one. It runs on the same calendar.
    max_lag: Decimal | None = None

    @property
    def is_bare(self) -> bool:
        """Whether it is finish-to-start with no lag, which a sheet writes as an id alone."""
        return self.type == "FS" and not self.lag


class Assignment(NamedTuple):
    """Units of a resource, held for some of the work that is left of a task."""

    resource: str
    units: Decimal
    offset: Decimal = Decimal(0)
    #: None: up to the task's finish.
    minutes: Decimal | None = None
    #: If not the task's. It works whenever the task's does.
    calendar: WorkTime | None = None


@dataclass(slots=True)
class Task:
    id: str
    name: str = ""
    minutes: Decimal = Decimal(0)
    calendar: WorkTime | None = None
    #: What it named itself, where its resources' calendars have taken that one's place.
    named_calendar: WorkTime | None = None
    parent: str | None = None
    wbs: str | None = None
    #: As the file has them: actual dates for work under way or done.
    start: datetime | None = None
    finish: datetime | None = None
    placed_by_hand: bool = False
    #: Where the planner had placed it, if lowpeak has moved it since.
    placed_at: datetime | None = None
    #: Whether its planner has said that levelling may not move it.
    is_held: bool = False
    is_late_as_possible: bool = False
    milestone: End | None = None
    progress: Literal["unstarted", "started", "finished"] = "unstarted"
    #: Of started work.
    remaining: Decimal | None = None
    resume: datetime | None = None
    #: Those of the task's own project, since one file may hold several.
    project_start: datetime | None = None
    status_date: datetime | None = None
    #: Where a link from another project holds its start. Unlike a constraint, this is no date of its file.
    waits_until: datetime | None = None
    #: The date that such a link last gave, which its file stores. It is among the constraints.
    outside_start: datetime | None = None
    constraints: list[Constraint] = field(default_factory=list)
    links: list[TaskLink] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    #: Whether a lag is a share of its duration.
    sets_lag: bool = False
    #: Only a sheet has one: its shortest and longest, as multiples of its length.
    spread: tuple[Decimal, Decimal] | None = None
    #: Where a sheet lists modes: its own one's name and cost. Of the others, only those and the work count.
    mode: str = ""
    cost: Decimal = Decimal(0)
    other_modes: list["Task"] = field(default_factory=list)

    @property
    def is_resumed(self) -> bool:
        """Whether only what remains of it is scheduled. With no status date, started work stays whole."""
        return self.progress == "started" and self.status_date is not None

    @property
    def minutes_left(self) -> Decimal:
        return self.remaining if self.is_resumed and self.remaining is not None else self.minutes

    @minutes_left.setter
    def minutes_left(self, minutes: Decimal) -> None:
        if self.is_resumed:
            self.remaining = minutes
        else:
            self.minutes = minutes

    def assign(self, resource: str, units: Decimal) -> None:
        self.assignments.append(Assignment(resource, units))


class Units(NamedTuple):
    """How many of a resource its file has between two moments. None is no end."""

    begin: datetime | None
    end: datetime | None
    units: Decimal


class PlanResource(NamedTuple):
    id: str
    name: str = ""
    hourly_rate: Decimal = Decimal(0)
    available: tuple[Units, ...] = ()
    cost_per_use: Decimal = Decimal(0)
    #: What its file says that its work to come costs: by its rates, and as sums that no rate explains.
    rated_cost: Decimal = Decimal(0)
    typed_cost: Decimal = Decimal(0)


class SheetColumn(TypedDict):
    header: str
    #: One of `options.COLUMN_ROLES`.
    role: str
    #: Whether the role rests on a guess.
    in_doubt: bool


class FileProject(TypedDict):
    """One of several projects in a file."""

    #: As `ReadOptions.project_id` takes it.
    id: str
    name: str
    activities: int


@dataclass(slots=True)
class Plan:
    name: str
    calendar: WorkTime
    tasks: list[Task]
    resources: list[PlanResource] = field(default_factory=list)
    wbs: list[WbsElement] = field(default_factory=list)
    budget: Budget | None = None
    must_finish_by: datetime | None = None
    #: When its file says that it ends, apart from the dates of its tasks.
    stated_finish: datetime | None = None
    #: Of a sheet with no dates: the minutes in the unit that it counts in.
    unit_minutes: int | None = None
    columns: list[SheetColumn] = field(default_factory=list)
    #: Of a file that holds several, whichever were read.
    projects: list[FileProject] = field(default_factory=list)


def distinct_labels(labels: dict[str, str]) -> dict[str, str]:
    """Makes ids of names: one that repeats, or is empty, also gets the key that the file has for it."""
    uses = Counter(labels.values())
    return {key: label if label and uses[label] == 1 else f"{label}#{key}" for key, label in labels.items()}
