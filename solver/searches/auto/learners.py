"""The two stages that learn clauses: one looks below the best cost, the other just above the bound."""

from typing import ClassVar

from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.pricing import cost_of
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.turn import Pace, Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.searches.learning.learner import Learner
from lowpeak.solver.searches.learning.state import NO_BUDGET


class Improver:
    """Looks for a schedule cheaper than the best, near the best. Running out of places to look is a proof."""

    name: ClassVar[str] = "learning"
    weighs_work = False

    def __init__(self, search: Search, floors: Floors, encoding: Encoding) -> None:
        self._search, self._floors, self._encoding = search, floors, encoding
        self._pace = Pace(32)
        self._learner: Learner | None = None
        self._budget = NO_BUDGET
        self._guide: Ints | None = None
        self._found: Ints | None = None
        #: Whether the learner holds every schedule within the budget. None until its first turn.
        self.is_complete: bool | None = None

    @property
    def is_ready(self) -> bool:
        return self._learner is None or not self._learner.exhausted

    def run(self, turn: Turn) -> int:
        search = self._search
        learner = self._ready_learner()
        guide = search.early_starts if search.starts is None else search.starts
        if guide is not self._guide:
            self._guide = guide
            self._look_near(learner, guide)
        began = learner.conflicts
        for conflicts in self._pace.batches(turn):
            pause = learner.conflicts + conflicts
            while not turn.is_over and (starts := learner.find(self._budget, pause)) is not None:
                self._found, self._budget = starts, self._look_near(learner, starts) - 1
            if learner.exhausted:
                break
            self._pace.made += learner.conflicts - pause
        return learner.conflicts - began

    def report(self) -> None:
        search, found, self._found = self._search, self._found, None
        if found is not None:
            if search.recount.score(Schedule(found)) is None:
                # The budget, and so any proof, rests on that schedule's cost.
                search.withdraw_claims("A learner's schedule breaks a rule.")
            search.offer(Schedule(found), self.name)
        if self._learner is not None and self._learner.exhausted and self.is_complete:
            search.rule_out_below(self._cost_to_beat, self.name)

    @property
    def _cost_to_beat(self) -> int | None:
        return None if self._budget == NO_BUDGET else self._budget + 1

    def _ready_learner(self) -> Learner:
        if (cost := self._search.cost) is not None:
            self._budget = min(self._budget, cost - 1)
        horizon = self._floors.horizon(self._cost_to_beat)
        self._learner = self._learner or self._new_learner(self._encoding.longest_horizon(horizon))
        self.is_complete = horizon <= self._learner.horizon
        return self._learner

    def _look_near(self, learner: Learner, starts: Ints) -> int:
        """Returns their cost."""
        recount = self._search.recount
        capacities, makespan = recount.capacities(starts), recount.makespan(starts)
        learner.look_near(starts, makespan, self._aimed_at(capacities))
        return cost_of(self._search.problem, capacities, makespan)

    def _aimed_at(self, capacities: Ints) -> Ints:
        return capacities

    def _new_learner(self, horizon: int) -> Learner:
        problem, network = self._search.problem, self._search.network
        ceilings = network.limit.copy()
        for index, resource in enumerate(problem.resources):
            if resource.unit_cost:
                ceilings[index] = min(
                    int(ceilings[index]), resource.owned + self._budget // resource.unit_cost
                )
        return Learner(self._encoding, self._floors.table(horizon), ceilings, weighs_work=self.weighs_work)


class Prover(Improver):
    """Raises the bound step by step, each time showing afresh that nothing fits a budget just above it.

    A step that is slow to end is halved. Its budget then falls, so all that it has learnt still holds.
    """

    name, weighs_work = "proving", True
    #: The part of the gap that a step tries to close, and how that grows after a quick one.
    FIRST_STEP, LEAST_STEP, GREATEST_STEP, GROWTH = 0.1, 0.02, 0.3, 1.5
    #: A step is slow once it has had as many conflicts as all those before it, and at least these.
    LEAST_PATIENCE = 1000

    def __init__(self, search: Search, floors: Floors, encoding: Encoding) -> None:
        super().__init__(search, floors, encoding)
        self._step, self._patience, self._earlier_conflicts = self.FIRST_STEP, self.LEAST_PATIENCE, 0

    @property
    def is_ready(self) -> bool:
        search = self._search
        return search.cost is not None and self.is_complete is not False and not search.is_disputed

    def run(self, turn: Turn) -> int:
        if self._learner is None:
            self._budget = self._budget_of_step()
        elif self._learner.conflicts > self._patience and self._step > self.LEAST_STEP:
            self._step, self._patience = self._step / 2, 2 * self._patience
            self._budget = min(self._budget, self._budget_of_step())
        return super().run(turn)

    def report(self) -> None:
        super().report()
        if self._learner is not None and self._learner.exhausted:
            conflicts = self._learner.conflicts
            if 2 * conflicts < self._first_patience:
                self._step = min(self.GREATEST_STEP, self._step * self.GROWTH)
            self._earlier_conflicts += conflicts
            self._patience = self._first_patience
            self._learner = self._guide = None

    @property
    def _first_patience(self) -> int:
        return max(self.LEAST_PATIENCE, self._earlier_conflicts)

    def _aimed_at(self, capacities: Ints) -> Ints:
        """The least: dead ends then come soonest."""
        return 0 * capacities

    def _budget_of_step(self) -> int:
        cost, bound = self._search.cost, self._search.lower_bound
        assert cost is not None
        return bound + int(self._step * max(0, cost - 1 - bound))
