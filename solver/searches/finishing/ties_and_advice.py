"""What `auto` looks for once it has its cheapest schedule, or has found none."""

from dataclasses import replace

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.bounds.infeasibility import limited_resources
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.reason import Reason, SoonestFinish
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import Run, side_search, soonest_finish

#: Up to this many activities, other capacities of the same cost are tried for a sooner finish.
MOST_FOR_OTHER_CAPACITIES = 60


def finish_sooner(search: Search, run: Run, share: float) -> None:
    """Looks for a sooner finish at no more cost. Where lateness is paid, the search has looked already."""
    problem, starts = search.problem, search.starts
    if starts is None or (problem.tardiness_cost and search.recount.makespan(starts) > search.network.due):
        return
    was_proved, soonest = search.proved, problem.calendars.periods(search.network.critical_path)
    if problem.calendars.periods(search.recount.makespan(starts)) > soonest:
        room = list(
            map(max, search.recount.capacities(starts).tolist(), free_capacities(search.network).tolist())
        )
        side_search(search, soonest_finish(problem, room), run, share, search.prefer)
    end = search.recount.makespan(starts if search.starts is None else search.starts)
    if was_proved and len(starts) <= MOST_FOR_OTHER_CAPACITIES and problem.calendars.periods(end) > soonest:
        # No finish within `end` makes up for one unit of money.
        weighted = tuple(replace(r, unit_cost=r.unit_cost * (end + 1)) for r in problem.resources)
        changed = replace(problem, resources=weighted, due=0, tardiness_cost=1, deadline=end)
        side_search(search, changed, run, share, search.prefer)


def soonest_within_limits(search: Search, run: Run, share: float) -> Reason:
    """What to add where there is no schedule: when the limits allow the project to end, without its dates."""
    problem = search.problem
    if not limited_resources(problem):
        return ()
    attempts = [] if problem.deadline is None else [replace(soonest_finish(problem), deadline=None)]
    if any(activity.finish_by is not None for activity in problem.activities):
        attempts.append(replace(soonest_finish(without_latest_dates(problem)), deadline=None))
    for attempt in attempts:
        side = side_search(search, attempt, run, share / len(attempts))
        if side.starts is not None:
            late = tuple(late_ones(problem, side.starts).items())
            return (SoonestFinish(side.recount.makespan(side.starts), side.proved, late),)
    return ()


def costly_dates(search: Search, run: Run, share: float) -> tuple[int, tuple[int, ...]] | None:
    """A lower cost, and the activities whose latest dates a schedule of that cost misses."""
    if search.cost is None or not has_latest_dates(search.problem):
        return None
    side = side_search(search, without_latest_dates(search.problem), run, share, search.offer)
    if side.starts is None or side.cost is None or side.cost >= search.cost:
        return None
    return side.cost, tuple(late_ones(search.problem, side.starts))


def has_latest_dates(problem: Problem) -> bool:
    return without_latest_dates(problem).activities != problem.activities


def without_latest_dates(problem: Problem) -> Problem:
    eased = (
        a if a.is_fixed or a.finish_by is None else replace(a, finish_by=None) for a in problem.activities
    )
    return replace(problem, activities=tuple(eased))


def late_ones(problem: Problem, starts: Ints) -> dict[int, int]:
    """The finish of each activity that misses its `finish_by`."""
    finishes = zip(problem.activities, Recount(problem).finishes(starts).tolist(), strict=True)
    return {i: end for i, (a, end) in enumerate(finishes) if a.finish_by is not None and end > a.finish_by}
