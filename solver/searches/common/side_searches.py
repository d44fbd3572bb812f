"""Searches of a changed problem, whose schedules are also schedules of the problem itself."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lowpeak.solver.model.modes import as_ordinary
from lowpeak.solver.model.problem import Modes, Problem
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
    initial: Schedule | None = None,
) -> Search:
    """Spends that share of what is left of the budget, from `initial` or else the best schedule so far."""
    seen = initial or search.best

    def report(best: Solution) -> None:
        nonlocal seen
        if on_schedule is not None and best.schedule is not None and best.schedule != seen:
            seen = best.schedule
            on_schedule(seen, best.stage or "")

    side = Search(problem, search.share(share), report, lambda: search.is_stopped, search.ledger)
    side.initial = initial or search.best or search.initial
    if side.begin():
        if side.initial is not None:
            side.offer(side.initial, search.stage or "start")
        run(side)
        search.count(min(side.evaluations, max(0, search.evaluations_left)))
    return side


def search_in_modes(search: Search, modes: Modes, run: Run, share: float) -> Search:
    """Of the ordinary problem that those modes leave, whose costs lack their outlay."""

    def offer(schedule: Schedule, stage: str) -> None:
        search.offer(Schedule(schedule.starts, modes), stage)

    known = [each for each in (search.best, search.initial) if each is not None]
    first = next((each.starts for each in known if each.modes == modes), search.early_starts)
    return side_search(
        search, as_ordinary(search.problem.in_modes(modes)), run, share, offer, Schedule(first)
    )


def soonest_finish(problem: Problem, capacities: Sequence[int] | None = None, weight: int = 0) -> Problem:
    """Its cost is its makespan in periods, and its modes' own costs times `weight`.

    It has its own limits, or else those that cost no more than these capacities.
    """
    resources = within_capacities(problem, capacities or ()).resources
    return replace(with_costs_times(problem, weight), resources=resources, due=0, tardiness_cost=1)


def within_capacities(problem: Problem, capacities: Sequence[int]) -> Problem:
    """Its resources cost nothing, and are limited to what costs no more than any given capacities."""
    resources = [replace(resource, unit_cost=0, period_cost=0) for resource in problem.resources]
    for index, (resource, capacity) in enumerate(zip(problem.resources, capacities, strict=False)):
        if resource.unit_cost:
            paid = max(capacity, resource.owned)
            resources[index] = replace(
                resources[index], max=paid if resource.max is None else min(paid, resource.max)
            )
    return replace(problem, resources=tuple(resources))


def with_costs_times(problem: Problem, weight: int, change_cost: int = 0) -> Problem:
    """Every mode but an activity's own costs `change_cost` more."""
    activities = (
        replace(
            a,
            cost=a.cost * weight,
            other_modes=tuple(mode._replace(cost=mode.cost * weight + change_cost) for mode in a.other_modes),
        )
        if a.cost or a.other_modes
        else a
        for a in problem.activities
    )
    resources = (replace(r, unit_cost=r.unit_cost * weight) for r in problem.resources)
    return replace(
        problem,
        activities=tuple(activities),
        resources=tuple(resources),
        tardiness_cost=problem.tardiness_cost * weight,
    )
