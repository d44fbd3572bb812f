"""Schedules that have been played out: the cheapest that is sure enough, the soonest, and their rivals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER, Modes, Problem
from lowpeak.solver.model.recount import Score
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution, Status
from lowpeak.solver.model.uncertainty import Wish
from lowpeak.solver.searches.common.budget import Budget
from lowpeak.solver.searches.common.ledger import Ledger
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.simulation.draws import Drawn
from lowpeak.solver.simulation.simulator import Finishes, Policy, Simulator
from lowpeak.solver.simulation.sizes import judging_sample, sampling_error, steering_sample

#: A chance that a small sample may overstate by more than this must pass the confidence by the excess.
_TOLERANCE = 0.01
#: The finish at a confidence is smoothed over this share of the runs on each side of it.
_WINDOW = 0.03
_MOST_RIVALS, _MOST_GROUNDS = 40, 8


class Ground(NamedTuple):
    """What the schedules of one choice of modes are played out on."""

    simulator: Simulator
    drawn: Drawn


@dataclass(eq=False)
class Candidate:
    schedule: Schedule
    score: Score
    ground: Ground
    policy: Policy
    #: The runs of the steering sample that end nearest to its finish at the confidence, and their mean.
    telling_runs: Ints
    likely_finish: float
    #: In that sample: its chance, and by resource how often a late finish waited for it.
    chance: float
    waits: Ints
    #: The rounds that have been spent on it in vain.
    stalls: int = 0

    @property
    def key(self) -> tuple[bytes, int]:
        return self.policy.capacities.tobytes(), id(self.ground)


class Pool(Budget):
    def __init__(
        self,
        problem: Problem,
        wish: Wish,
        options: Options,
        on_improvement: Callable[[Solution], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        super().__init__(options, should_stop)
        self.problem, self.wish, self._on_improvement = problem, wish, on_improvement
        self.ledger, self._stage = Ledger(), ""
        self.judging = judging_sample(options.seed, len(problem.activities))
        excess = max(0.0, sampling_error(wish.confidence, self.judging.runs) - _TOLERANCE)
        self._needed = min(1.0, wish.confidence + excess)
        self._grounds: dict[tuple[tuple[int, int], ...], Ground] = {}
        #: The cheapest that is sure enough, and the one with the soonest likely finish.
        self.best: Candidate | None = None
        self.soonest: Candidate | None = None
        #: For each set of capacities that is cheaper than the best's, the soonest.
        self.rivals: dict[tuple[bytes, int], Candidate] = {}
        #: Of the certain problem. A result keeps its rules too, so this holds however durations vary.
        self.lower_bound, self.is_disputed = 0, False

    @property
    def is_proved(self) -> bool:
        return self.best is not None and self.best.score.cost <= self.lower_bound

    @property
    def finished(self) -> bool:
        return self.is_proved or self.evaluations_left <= 0 or self.interrupted

    def offer(self, schedule: Schedule | None, stage: str) -> Candidate | None:
        """Plays it out. None if it breaks a rule."""
        if schedule is None:
            return None
        candidate = self.appraised(schedule, self._ground_for(schedule.modes, int(schedule.starts.max())))
        if candidate is not None:
            self.keep(candidate, stage)
        return candidate

    def _ground_for(self, modes: Modes, makespan: int) -> Ground:
        key = tuple(sorted(modes.items()))
        if key not in self._grounds:
            if len(self._grounds) == _MOST_GROUNDS:
                del self._grounds[next(iter(self._grounds))]
            simulator = Simulator(self.problem.in_modes(modes), self.wish.uncertainty, makespan)
            blocks = simulator.drawn(steering_sample(self.options.seed, len(self.problem.activities)))
            self._grounds[key] = Ground(simulator, Drawn(*map(np.concatenate, zip(*blocks, strict=True))))
        return self._grounds[key]

    def appraised(self, schedule: Schedule, ground: Ground) -> Candidate | None:
        """Safe to use from several threads."""
        simulator, date = ground.simulator, -1 if self.wish.date is None else self.wish.date
        if (score := simulator.recount.score(Schedule(schedule.starts))) is None:
            return None
        policy = simulator.policy_of(schedule.starts)
        play = simulator.play_of(policy)
        finishes = simulator.finishes(play, ground.drawn, date)
        runs = len(finishes)
        middle, reach = min(runs - 1, int(self._needed * runs)), max(2, int(_WINDOW * runs))
        telling = np.argsort(finishes, kind="stable")[max(0, middle - reach) : middle + reach]
        likely, chance = float(finishes[telling].mean()), float((finishes <= date).mean())
        return Candidate(schedule, score, ground, policy, telling, likely, chance, play.crews["waits"])

    def keep(self, candidate: Candidate, stage: str) -> bool:
        """Returns whether it is any gain."""
        is_soonest = self.soonest is None or candidate.likely_finish < self.soonest.likely_finish
        if is_soonest:
            self.soonest = candidate
        if self.wish.date is None:
            if is_soonest:
                self._report(candidate, stage)
            return is_soonest
        best = self.best
        if best and (candidate.score.cost, candidate.likely_finish) >= (best.score.cost, best.likely_finish):
            return False
        rival = self.rivals.get(candidate.key)
        if (
            rival
            and rival.likely_finish <= candidate.likely_finish
            and rival.score.cost <= candidate.score.cost
        ):
            return False
        if self._is_sure(candidate):
            self.best = candidate
            self._report(candidate, stage)
        self.rivals[candidate.key] = candidate
        ceiling = NEVER**2 if self.best is None else self.best.score.cost
        cheaper = sorted(
            (each for each in self.rivals.values() if each.score.cost < ceiling), key=self.distance
        )
        self.rivals = {each.key: each for each in cheaper[:_MOST_RIVALS]}
        return True

    def distance(self, candidate: Candidate) -> float:
        """How far it is from sure enough, as a share of the date."""
        return candidate.likely_finish / max(1, self.wish.date or 0) - 1

    def _is_sure(self, candidate: Candidate) -> bool:
        assert self.wish.date is not None
        doubt = sampling_error(candidate.chance, len(candidate.ground.drawn.durations)) / 3
        return (
            candidate.chance + doubt >= self._needed
            and self.judged(candidate).chance_by(self.wish.date) >= self._needed
        )

    def judged(self, candidate: Candidate) -> Finishes:
        threads = self.options.useful_threads
        return candidate.ground.simulator.simulate(candidate.policy, self.judging, threads=threads).finishes

    def sure_date(self, candidate: Candidate) -> int:
        """With enough to spare that another search for that date is likely to succeed."""
        spare = sampling_error(self._needed, self.judging.runs) / 2
        return self.judged(candidate).quantile(min(1.0, self._needed + spare))

    def _report(self, candidate: Candidate, stage: str) -> None:
        self._stage = stage
        self.ledger.book_cost(stage, candidate.score.cost, self.seconds, self.evaluations)
        if self._on_improvement is not None:
            self._on_improvement(self.solution())

    def solution(self) -> Solution:
        answer = self.soonest if self.wish.date is None else self.best
        status: Status = "unknown"
        if answer is not None:
            status = "optimal" if answer.score.cost <= self.lower_bound else "feasible"
        return Solution(
            status=status,
            schedule=None if answer is None else answer.schedule,
            cost=None if answer is None else answer.score.cost,
            lower_bound=self.lower_bound,
            stage=self._stage or None,
            evaluations=self.evaluations,
            seconds=self.seconds,
            is_disputed=self.is_disputed,
            stages=self.ledger.stages(),
            history=self.ledger.history(),
        )
