"""The cost curve: the cheapest capacities for each finish date."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lowpeak.solver.model.problem import NEVER, Problem
from lowpeak.solver.model.recount import Recount, Score
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution, Status
from lowpeak.solver.searches.common.budget import Budget
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search, log
from lowpeak.solver.searches.common.side_searches import soonest_finish
from lowpeak.solver.searches.finishing.ties_and_advice import (
    has_latest_dates,
    late_ones,
    without_latest_dates,
)
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up_for

#: The parts of the budget for finding each end of the curve, and for a first rough pass over its dates.
END_SHARE, ROUGH_SHARE = 0.03, 0.1


def solve_curve(
    problem: Problem,
    options: Options,
    *,
    on_points: Callable[[list[Solution]], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Solution]:
    """Points by rising makespan and falling cost; or, where there is no schedule, one that says so.

    The due date and the deadline are set aside, so costs and bounds are of resources alone.
    """
    warm_up_for(problem, options.algorithm)
    # A point is not compared with the plan, so it has no reason to stay near it.
    activities = tuple(
        activity if activity.planned is None else replace(activity, planned=None)
        for activity in problem.activities
    )
    curve = _Curve(
        replace(problem, activities=activities, due=None, tardiness_cost=0, deadline=None),
        options,
        on_points,
        should_stop,
    )
    cheapest = curve.solve(curve.problem, END_SHARE)
    if cheapest.schedule is None and cheapest.status == "unknown":
        cheapest = curve.solve(curve.problem, 0.5)
    if cheapest.schedule is None:
        return [cheapest]
    curve.keep(cheapest, date=None)
    curve.find_soonest_finish()
    curve.space_dates()
    curve.sweep(ROUGH_SHARE)
    is_dated = options.algorithm == "auto" and has_latest_dates(problem)
    with curve.keeping_back(END_SHARE if is_dated else 0.0):
        # A first search that fell short has cut the curve short, and its few dates may all be proved at once.
        curve.extend(END_SHARE)
        curve.sweep(1.0)
        while curve.extend(0.5):
            curve.sweep(1.0)
    costly = curve.costly_dates() if is_dated else None
    return [replace(point, costly_dates=costly) for point in curve.points()]


class _Curve(Budget):
    def __init__(
        self,
        problem: Problem,
        options: Options,
        on_points: Callable[[list[Solution]], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        super().__init__(options, should_stop)
        self._on_points = on_points
        self.problem = problem
        self.recount = Recount(problem)
        #: The cheapest schedule found for each makespan.
        self._best: dict[int, Solution] = {}
        #: A bound for one date holds for every earlier one.
        self._bounds: dict[int, int] = {}
        self._dates: list[int] = []
        self._is_disputed = False

    def solve(self, problem: Problem, share: float, initial: Schedule | None = None) -> Solution:
        """Spends this share of what is left of the budget."""
        report = None if self._best else self._report_first
        solution = solve(
            problem,
            self.share(share),
            initial=initial,
            is_final=False,
            on_improvement=report,
            should_stop=self._should_stop,
        )
        self.count(solution.evaluations)
        self._is_disputed |= solution.is_disputed
        return solution

    def _report_first(self, solution: Solution) -> None:
        """So that a curve that is ended from outside during its first search still has a point."""
        if self._on_points is not None:
            self._on_points([solution])

    def find_soonest_finish(self) -> None:
        self._soonest_within(None)

    def space_dates(self) -> None:
        """From the soonest finish at any price to the soonest of the least cost."""
        cheapest = self._best_by(NEVER)
        last = self.makespan(cheapest) if self.problem.has_hire else self._soonest_within(cheapest)
        # Cost falls about as 1 / date, so dates in a constant ratio give steps of a like size.
        spaced = np.geomspace(max(1, min(self._best)), max(1, last), max(2, self.options.points))
        self._dates = sorted(set(spaced.round().astype(int).tolist()))

    def extend(self, share: float) -> bool:
        """Looks again for the least cost of all. If it finds a lower one, the dates then reach to that."""
        cheapest = self._best_by(NEVER)
        if self.interrupted or self.evaluations_left <= 0 or cheapest.cost == self._bound_by(NEVER):
            return False
        found = self.solve(self.problem, share, cheapest.schedule)
        self.keep(found, date=None)
        is_further = _cost(found) < _cost(cheapest) and self.makespan(found) > self._dates[-1]
        if is_further:
            self.space_dates()
        return is_further

    def _soonest_within(self, paid: Solution | None) -> int:
        """The least makespan found for what that one pays for; with None, at any price."""
        problem = soonest_finish(self.problem)
        if paid is not None and (schedule := paid.schedule) is not None:
            capacities = self.recount.in_modes(schedule.modes).capacities(schedule.starts).tolist()
            problem = soonest_finish(self.problem, capacities, self.makespan(paid) + 1)
        solution = self.solve(problem, END_SHARE, self._best_by(NEVER).schedule)
        self.keep(replace(solution, cost=self._score(solution).cost, lower_bound=0), date=None)
        return self.makespan(solution)

    def sweep(self, share: float) -> None:
        """Solves each unproved date, from the best schedule that ends by it, which may be a neighbour's."""
        pending = [date for date in self._dates if self._best_by(date).cost != self._bound_by(date)]
        for done, date in enumerate(pending):
            if self.interrupted:
                return
            part = share / (len(pending) - done * share)
            dated = replace(self.problem, deadline=self.problem.calendars.last_time_of(date))
            self.keep(self.solve(dated, part, self._best_by(date).schedule), date)

    def costly_dates(self) -> tuple[int, tuple[int, ...]] | None:
        """A cost below the last point's, and the activities whose latest dates keep the curve from it."""
        last = self._best_by(NEVER)
        # Where the points were soon proved, most of the budget is left, and this must not use it up.
        share = END_SHARE / max(END_SHARE, 1 - self.progress)
        eased = self.solve(without_latest_dates(self.problem), share, last.schedule)
        if eased.schedule is None or _cost(eased) >= _cost(last):
            return None
        late = tuple(late_ones(self.problem, eased.schedule))
        return (_cost(eased), late) if late else None

    def keep(self, solution: Solution, date: int | None) -> None:
        makespan = self.makespan(solution)
        date = NEVER if date is None else date
        self._bounds[date] = max(solution.lower_bound, self._bounds.get(date, 0))
        rival = self._best.get(makespan)
        if rival is None or _cost(solution) < _cost(rival):
            self._best[makespan] = solution
        self._check_bounds()
        if self._on_points is not None:
            self._on_points(self.points())

    def points(self) -> list[Solution]:
        points: list[Solution] = []
        for date in self._dates or sorted(self._best):
            makespan = self._best_makespan_by(date)
            best = self._best[makespan]
            if not points or _cost(best) < _cost(points[-1]):
                bound = self._bound_by(makespan)
                status: Status = "optimal" if bound == best.cost else "feasible"
                # A point comes of several searches, so no one ledger is its own.
                effort = replace(
                    best, evaluations=self.evaluations, seconds=self.seconds, stages=(), history=()
                )
                points.append(
                    replace(effort, status=status, lower_bound=bound, is_disputed=self._is_disputed)
                )
        return points

    def _check_bounds(self) -> None:
        """Each search checks its own claims. This holds them against the schedules of the others."""
        for makespan, best in self._best.items():
            if not self._is_disputed and (bound := self._bound_by(makespan)) > _cost(best):
                message = "a claim of the search was false: a bound of %d, where a schedule costs %d"
                log.error(message, bound, best.cost)
                self._is_disputed = True

    def makespan(self, solution: Solution) -> int:
        """In periods, like every date here."""
        return self.problem.calendars.periods(self._score(solution).makespan)

    def _score(self, solution: Solution) -> Score:
        score = None if solution.schedule is None else self.recount.score(solution.schedule)
        assert score is not None
        return score

    def _best_by(self, date: int) -> Solution:
        return self._best[self._best_makespan_by(date)]

    def _best_makespan_by(self, date: int) -> int:
        return min((_cost(best), makespan) for makespan, best in self._best.items() if makespan <= date)[1]

    def _bound_by(self, date: int) -> int:
        if self._is_disputed:
            return Search(self.problem, self.options).evident_bound
        return max(bound for later, bound in self._bounds.items() if later >= date)


def _cost(solution: Solution) -> int:
    assert solution.cost is not None
    return solution.cost
