"""What every algorithm shares while it runs: the budget, the best schedule and the best bound."""

import logging
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from lowpeak.solver.bounds.evident import evident_bound
from lowpeak.solver.bounds.infeasibility import evident_reason, searched_reason
from lowpeak.solver.garbage import collection_paused
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import Ints, build_network, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.reason import Reason
from lowpeak.solver.model.recount import Recount, Score
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution, Status
from lowpeak.solver.model.timing import anchored_timing, early_starts, relaxed_timing
from lowpeak.solver.searches.common.budget import Budget
from lowpeak.solver.searches.common.ledger import Ledger
from lowpeak.solver.searches.common.options import Options

if TYPE_CHECKING:
    from lowpeak.solver.builders.choice import Builder

log = logging.getLogger("lowpeak.solver")
#: The stage that raises the bound without a search.
BOUNDS = "bounds"


class Search(Budget):
    """Safe to use from several threads."""

    @collection_paused()
    def __init__(
        self,
        problem: Problem,
        options: Options,
        on_improvement: Callable[[Solution], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        ledger: Ledger | None = None,
    ) -> None:
        """A search on behalf of another books its time in that one's `ledger`."""
        super().__init__(options, should_stop)
        self.problem, self._on_improvement = problem, on_improvement
        self.ledger = Ledger(ledger)
        #: None for an ordinary problem.
        self.modes = ModeRows(problem) if problem.is_modal else None
        self.timing = relaxed_timing(problem) if self.modes is None else self.modes.timing
        #: It has no alternatives, so it holds for every schedule. Each stage keeps those in its own way.
        self.network = build_network(problem, self.timing)
        self.anchored_timing = anchored_timing(problem, self.timing)
        #: In the activities' own modes.
        self.early_starts = ints(
            early_starts(problem) if problem.has_choices else self.anchored_timing.earliest
        )
        self.recount = Recount(problem)
        #: The caller's schedule to search near. It may break rules.
        self.initial: Schedule | None = None
        self.best: Schedule | None = None
        self._score: Score | None = None
        self.stage: str | None = None
        self.lower_bound = 0
        self.reason: Reason | None = None
        #: Once a claim has been refuted, no later one is believed.
        self.is_disputed = False
        self.setup_seconds = self.seconds

    @cached_property
    def builder(self) -> "Builder":
        # Imported late, as the early starts have no use for numba.
        from lowpeak.solver.builders.choice import builder_for

        return builder_for(self.network, self.timing, self.recount, self.modes)

    @cached_property
    def relaxed_parts(self) -> Parts:
        """What the activities hold whichever modes they have."""
        return Parts(self.timing.rules.problem) if self.problem.has_choices else self.recount.parts

    @cached_property
    def evident_bound(self) -> int:
        return evident_bound(self.timing.rules.problem, self.network)

    @property
    def makespan(self) -> int | None:
        return None if self._score is None else self._score.makespan

    @property
    def starts(self) -> Ints | None:
        return None if self.best is None else self.best.starts

    @property
    def cost(self) -> int | None:
        return None if self._score is None else self._score.cost

    @property
    def proved(self) -> bool:
        return self.reason is not None or (self.cost is not None and self.cost <= self.lower_bound)

    @property
    def finished(self) -> bool:
        """An algorithm looks at this every few milliseconds."""
        return self.proved or self.evaluations_left <= 0 or self.interrupted

    def begin(self) -> bool:
        """Takes the bound and the schedule that need no search. False if there is evidently no schedule."""
        self.reason = evident_reason(self.timing)
        if self.reason is None:
            self.raise_bound(self.evident_bound)
            self.offer(Schedule(self.early_starts), "early-start")
        return self.reason is None

    def best_and_cost(self) -> tuple[Schedule | None, int | None]:
        """Another thread could change the best schedule between two readings."""
        with self._lock:
            return self.best, self.cost

    def schedule_of(self, starts: Ints, rows: Ints) -> Schedule:
        """From what a kernel holds. `rows` are those of `modes`, if there are any."""
        return Schedule(starts, {} if self.modes is None else self.modes.modes_of(rows))

    def offer(self, schedule: Schedule, stage: str) -> bool:
        """Keeps a copy of a schedule if it breaks no rule and is the cheapest so far."""
        score = self.recount.score(schedule)
        with self._lock:
            if score is None or (self._score is not None and score.cost >= self._score.cost):
                return False
            self._keep(schedule, score, stage)
        return True

    def prefer(self, schedule: Schedule, stage: str) -> None:
        """As `offer`, but a tie in cost wins unless the rest of its `Score` is worse."""
        score = self.recount.score(schedule)
        with self._lock:
            if score is not None and (self._score is None or score <= self._score):
                self._keep(schedule, score, stage)

    def stay_with(self, former: Schedule, stage: str) -> None:
        """As `prefer`, for a schedule that work has been promised by. Its modes count as no change."""
        score = self.recount.score(former)
        with self._lock:
            if score is not None and (self._score is None or score._replace(changed=0) <= self._score):
                self._keep(former, score, stage)

    def settle_on(self, starts: Ints) -> None:
        """Gives the best schedule tidier starts, unless its `Score` would be worse."""
        self.prefer(Schedule(starts, self.best.modes if self.best else {}), self.stage or "")

    def raise_bound(self, bound: int, stage: str = BOUNDS) -> None:
        with self._lock:
            if bound > self.lower_bound and not self.is_disputed:
                self.ledger.book_bound(stage, bound - self.lower_bound)
                self.lower_bound = bound
                self._check_claims()
                self._report()

    def rule_out_below(self, cost: int | None, stage: str = BOUNDS) -> None:
        """Records a complete search that found nothing cheaper than this; with None, nothing at all."""
        if cost is None:
            self.rule_out(searched_reason(self.problem))
        else:
            self.raise_bound(cost, stage)

    def rule_out(self, reason: Reason) -> None:
        with self._lock:
            if not self.is_disputed:
                self.reason = reason
                self._check_claims()

    def take_claims(self, side: "Search", more: int | None) -> None:
        """Of a search with the same schedules, each dearer here by `more` or above; None is anything."""
        if side.is_disputed:
            self.withdraw_claims("A search on its behalf contradicted itself.")
        elif side.reason is not None:
            self.rule_out_below(None)
        elif more is not None:
            self.raise_bound(side.lower_bound + more)

    def withdraw_claims(self, cause: str) -> None:
        """Falls back on the evident bound, and lets the search go on for its schedules alone."""
        with self._lock:
            if not self.is_disputed:
                log.error("a claim of the search was false, and is withdrawn. %s", cause)
            bound = self.evident_bound
            self.lower_bound = bound if self.cost is None or bound <= self.cost else 0
            self.is_disputed, self.reason = True, None

    def solution(self) -> Solution:
        with self._lock:
            status: Status = "infeasible" if self.proved else "unknown"
            if self.cost is not None:
                status = "optimal" if self.proved else "feasible"
            return Solution(
                status=status,
                schedule=self.best,
                cost=self.cost,
                lower_bound=self.lower_bound,
                stage=self.stage,
                evaluations=self.evaluations,
                seconds=self.seconds,
                reason=self.reason,
                is_disputed=self.is_disputed,
                stages=self.ledger.stages(),
                history=self.ledger.history(),
            )

    def _keep(self, schedule: Schedule, score: Score, stage: str) -> None:
        self.ledger.book_cost(stage, score.cost, self.seconds, self.evaluations)
        self.best = Schedule(schedule.starts.copy(), dict(schedule.modes))
        self._score, self.stage = score, stage
        self._check_claims()
        self._report()

    def _check_claims(self) -> None:
        if self.cost is None:
            return
        if self.reason is not None:
            self.withdraw_claims(f"It found no schedule possible, and one costs {self.cost}.")
        elif self.lower_bound > self.cost:
            self.withdraw_claims(f"Its bound was {self.lower_bound}, and a schedule costs {self.cost}.")

    def _report(self) -> None:
        if self._on_improvement is not None and self.best is not None:
            self._on_improvement(self.solution())
