"""Searches of a changed problem, whose schedules are also schedules of the problem itself."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.searches.common.search import Search

Run = Callable[[Search], None]


def side_search(
    search: Search,
    problem: Problem,
    run: Run,
    share: float,
    on_schedule: Callable[[Schedule, str], object] | None = None,
) -> Search:
    """Spends that share of what is left of the budget, from the best schedule so far."""
    seen = search.best

    def report(best: Solution) -> None:
        nonlocal seen
        if on_schedule is not None and best.schedule is not None and best.schedule != seen:
            seen = best.schedule
            on_schedule(seen, best.stage or "")

    side = Search(problem, search.share(share), report, lambda: search.is_stopped, search.ledger)
    side.initial = search.best or search.initial
    if side.begin():
        if side.initial is not None:
            side.offer(side.initial, search.stage or "start")
        run(side)
        search.count(min(side.evaluations, max(0, search.evaluations_left)))
    return side


def soonest_finish(problem: Problem, capacities: Sequence[int] | None = None) -> Problem:
    """Its cost is its makespan in periods: within these capacities, or else within its own limits."""
    limits = [resource.max for resource in problem.resources] if capacities is None else capacities
    resources = (
        replace(r, unit_cost=0, period_cost=0, max=most)
        for r, most in zip(problem.resources, limits, strict=True)
    )
    return replace(problem, resources=tuple(resources), due=0, tardiness_cost=1)
