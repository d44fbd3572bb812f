"""What a search gives back."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lowpeak.solver.model.reason import Reason
from lowpeak.solver.model.schedule import Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class StageWork(NamedTuple):
    name: str
    #: Summed over the threads.
    seconds: float = 0.0
    #: How often it found a cheaper schedule, and by how much in all. The first schedule saves nothing.
    improvements: int = 0
    saving: int = 0
    bound_rise: int = 0


class Improvement(NamedTuple):
    seconds: float
    evaluations: int
    cost: int
    stage: str


@dataclass(frozen=True, slots=True)
class Solution:
    """`schedule` and `cost` are set exactly when the status is `optimal` or `feasible`."""

    status: Status
    schedule: Schedule | None
    cost: int | None
    lower_bound: int
    #: The stage of the search that found the schedule.
    stage: str | None
    evaluations: int
    seconds: float
    reason: Reason | None = None
    #: A schedule refuted a claim of the search's, so `lower_bound` is one that rests on no search.
    is_disputed: bool = False
    #: To follow the reason, or the word that nothing was found.
    advice: Reason = ()
    #: A lower cost, and the activities whose `finish_by` a schedule of that cost would miss.
    costly_dates: tuple[int, tuple[int, ...]] | None = None
    #: Not compared, as their seconds differ even between repeatable runs.
    stages: tuple[StageWork, ...] = field(default=(), compare=False)
    history: tuple[Improvement, ...] = field(default=(), compare=False)

    @property
    def starts(self) -> tuple[int, ...] | None:
        return None if self.schedule is None else tuple(self.schedule.starts.tolist())
