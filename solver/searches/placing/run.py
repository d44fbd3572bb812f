"""Anneals the starts under hire, on every thread."""

from typing import ClassVar

import numpy as np

from lowpeak.solver.builders.penalty import adapted_price
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.threads import Seat, run_threads
from lowpeak.solver.searches.auto.turn import Pace, Stage, Turn
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.placing.layout import Layout, new_layout
from lowpeak.solver.searches.placing.loops import anneal
from lowpeak.solver.searches.placing.odds import new_odds, revise
from lowpeak.solver.searches.placing.pull import new_pulls, no_pulls, work_costs
from lowpeak.solver.searches.placing.shifting import load_schedule
from lowpeak.solver.searches.placing.state import new_state

#: As parts of the mean cost of a demand's work: where a round of cooling may begin, and where it ends.
HOTTEST, COOLEST_START, COLDEST = 2.0, 0.5, 0.012
#: The moves of the first round for each activity. Each round is longer by a factor, and starts from the best.
FIRST_MOVES, GROWTH = 3000, 1.3
PENALTY_STEP = 1.05
#: With fewer activities to move, free room soon wanders to the ends of a stay by itself.
FEWEST_TO_PULL = 300
#: Of the last thread's time, beside its placer's 1; and the part of the budget that passes first.
PROVING_SHARE, PROVING_OPENS = 0.25, 0.1


def can_begin(search: Search) -> bool:
    """It needs starts that keep every link and date, though not the limits."""
    return search.starts is not None or (search.modes is None and search.anchored_timing.keeps_dates)


def run(search: Search, prover: Stage | None = None) -> None:
    _offer_late_starts(search)
    horizon = _horizon(search)
    layout = new_layout(search, horizon, 2000 + 4 * len((search.modes or search).recount.parts.resource))
    first = _fitted(search, horizon) if search.starts is None else search.starts
    placers = [
        Placer(search, layout, first, number)
        for number in range(
            search.options.useful_threads if len(layout.movable) or len(layout.modes.flexible) else 0
        )
    ]
    if placers:
        rotas = [[Seat(placer, 1.0)] for placer in placers]
        if prover is not None:
            rotas[-1].append(Seat(prover, PROVING_SHARE * min(2, len(placers)) / 2, opens=PROVING_OPENS))
        run_threads(search, rotas)
    for placer in placers:
        placer.report()


def _horizon(search: Search) -> int:
    """Without a deadline, there is room for all work to go one after another, unless lateness costs more."""
    problem, calendars = search.problem, search.problem.calendars
    critical_path = search.anchored_timing.critical_path
    horizon = critical_path + sum(
        calendars.longest_span(a.calendar, a.longest or a.duration)
        for a in search.timing.rules.problem.activities
    )
    if search.cost is not None and problem.due is not None and problem.tardiness_cost:
        horizon = min(horizon, calendars.last_time_of(problem.due + search.cost // problem.tardiness_cost))
    reached = search.makespan or 0
    return max(horizon, reached, critical_path)


def _offer_late_starts(search: Search) -> None:
    """Where the end of a plan is fixed and its beginning is loose, they are the better ones to begin from."""
    problem = search.problem
    if search.modes is None and search.anchored_timing.keeps_dates:
        free_until = min(search.network.due if problem.tardiness_cost else NEVER, problem.deadline or NEVER)
        end = max(search.anchored_timing.critical_path, free_until if free_until < NEVER else 0)
        search.offer(Schedule(ints(search.anchored_timing.latest_for(end))), Placer.name)


def _fitted(search: Search, horizon: int) -> Ints:
    """The starts nearest the caller's that keep the links and dates, and end by then."""
    if search.initial is None:
        return search.early_starts
    timing = search.anchored_timing
    clipped = search.initial.starts.clip(search.early_starts, ints(timing.latest_for(horizon)))
    return ints(timing.propagation.forwards(clipped.tolist()))


class Placer:
    """One thread's annealer. An evaluation is as many moves as take about the time of building a schedule."""

    name: ClassVar[str] = "placing"
    is_ready = True

    def __init__(self, search: Search, layout: Layout, first: Ints, number: int) -> None:
        """It begins from `first` until the search has a schedule."""
        layout = layout._replace(activities=layout.activities.copy(), parts=layout.parts.copy())
        self._search, self._layout, self._first = search, layout, Schedule(first)
        random = new_random(search.options.seed, number + 1)
        self._state, self._draw = new_state(layout, random), np.random.default_rng(random)
        self._moves_each = max(8, len(layout.movable) // 4)
        self._pace = Pace(max(1, 1000 // self._moves_each))
        self._record, self._reported = np.array([np.inf]), np.inf
        parts, work = layout.parts, work_costs(layout)
        self._scale = max(1.0, float(work.sum() / max(1, len(work))))
        mean_duration = max(1.0, float(parts["duration"].sum() / max(1, len(work))))
        self._penalty = self._least_penalty = self._scale / mean_duration
        self._length = FIRST_MOVES * max(len(layout.movable), len(layout.modes.flexible)) / GROWTH
        self._moves = self._offered_at = self._began_at = self._hottest = 0.0
        self._is_cold, self._odds, self._pulls = True, new_odds(), no_pulls()
        #: Some problems need a hot start, and a large one has no time for it, so the threads try both.
        self._first_heat = (COOLEST_START, HOTTEST)[number % 2]

    def run(self, turn: Turn) -> int:
        done = 0
        for evaluations in self._pace.batches(turn):
            if self._is_cold:
                # The last round's best must be reported before another starts from the search's.
                if self._record[0] < self._reported:
                    break
                self._reheat(turn.search.progress)
            progress = max(
                self._moves / self._length, (turn.search.progress - self._began_at) / (1 - self._began_at)
            )
            temperature = self._scale * self._hottest * (COLDEST / self._hottest) ** progress
            moves = evaluations * self._moves_each
            is_within = anneal(
                self._layout,
                self._state,
                moves,
                temperature,
                self._penalty,
                self._record,
                self._odds,
                self._pulls,
            )
            revise(self._odds, moves)
            self._penalty = adapted_price(
                self._penalty, PENALTY_STEP, not is_within, self._least_penalty, 1e9 * self._scale
            )
            self._moves, done = self._moves + moves, done + evaluations
            self._is_cold = self._moves >= self._length
        return done

    def report(self) -> None:
        """A recount takes as long as thousands of moves, so a large schedule is offered only now and then."""
        search = self._search
        is_due = self._is_cold or search.finished or search.cost is None
        is_due |= self._moves > self._offered_at + max(20_000, 50 * len(self._layout.activities))
        if is_due and self._record[0] < self._reported:
            self._reported, self._offered_at = self._record[0], self._moves
            times = self._state.times
            search.offer(search.schedule_of(times["best"].copy(), times["best_row"]), self.name)

    def _reheat(self, progress: float) -> None:
        best, modes = self._search.best or self._first, self._search.modes
        load_schedule(self._layout, self._state, best.starts, modes.rows_of(best.modes) if modes else None)
        # The pull is a bias, so only the first round has it. A large plan has time for no other.
        makespan = max(self._search.makespan or 0, self._search.network.critical_path)
        is_pulled = not self._hottest and len(self._layout.movable) >= FEWEST_TO_PULL
        self._pulls = new_pulls(self._layout, makespan) if is_pulled else no_pulls()
        drawn = HOTTEST * (COOLEST_START / HOTTEST) ** self._draw.random()
        self._hottest = drawn if self._hottest else self._first_heat
        self._length *= GROWTH
        self._moves = self._offered_at = 0.0
        self._began_at, self._is_cold = min(progress, 0.999), False
