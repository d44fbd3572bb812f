"""What `auto` looks for once it has its cheapest schedule, or has found none."""

from dataclasses import replace

from lowpeak.solver.bounds.infeasibility import limited_resources
from lowpeak.solver.model.problem import Activity, Problem
from lowpeak.solver.model.reason import Reason, SoonestFinish
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import (
    Run,
    side_search,
    soonest_finish,
    with_costs_times,
    within_capacities,
)

#: Up to this many activities, other capacities of the same cost are tried for a sooner finish.
MOST_FOR_OTHER_CAPACITIES = 60


def finish_sooner(search: Search, run: Run, share: float) -> None:
    """Looks for a sooner finish at no more cost. Where lateness is paid, the search has looked already."""
    problem, best, end = search.problem, search.best, search.makespan or 0
    if best is None or (problem.tardiness_cost and end > search.network.due) or not _has_time(search, share):
        return
    was_proved, soonest = search.proved, problem.calendars.periods(search.network.critical_path)
    # No finish within `end` makes up for one unit of money.
    if problem.calendars.periods(end) > soonest:
        capacities = search.recount.in_modes(best.modes).capacities(best.starts).tolist()
        side_search(search, soonest_finish(problem, capacities, end + 1), run, share, search.prefer)
    end = search.makespan or 0
    is_small = len(best.starts) <= MOST_FOR_OTHER_CAPACITIES
    if was_proved and is_small and problem.calendars.periods(end) > soonest:
        changed = replace(with_costs_times(problem, end + 1), due=0, tardiness_cost=1, deadline=end)
        side_search(search, changed, run, share, search.prefer)


def keep_own_modes(search: Search, run: Run, share: float) -> None:
    """Looks for fewer changed modes, at no more cost and no later finish."""
    best, was_proved = search.best, search.proved
    if best is None or not best.modes or not _has_time(search, share):
        return
    weighted = with_costs_times(search.problem, len(best.modes) + 1, change_cost=1)
    weighted = replace(weighted, deadline=search.makespan)
    # With the money settled, the annealers heed what little a change counts for.
    paid = within_capacities(weighted, search.recount.in_modes(best.modes).capacities(best.starts).tolist())
    side_search(search, replace(paid, due=None, tardiness_cost=0), run, share, search.prefer)
    if was_proved and len(best.starts) <= MOST_FOR_OTHER_CAPACITIES and search.best and search.best.modes:
        side_search(search, weighted, run, share, search.prefer)


def _has_time(search: Search, share: float) -> bool:
    """Of a large plan, or with many modes, setting a search up can take longer than its whole share."""
    return search.is_repeatable or share * search.seconds_left > search.setup_seconds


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
        if side.best is not None:
            late = tuple(late_ones(problem, side.best).items())
            return (SoonestFinish(side.makespan or 0, side.proved, late),)
    return ()


def costly_dates(search: Search, run: Run, share: float) -> tuple[int, tuple[int, ...]] | None:
    """A lower cost, and the activities whose latest dates a schedule of that cost misses."""
    if search.cost is None or not has_latest_dates(search.problem) or not _has_time(search, share):
        return None
    side = side_search(search, without_latest_dates(search.problem), run, share, search.offer)
    if side.best is None or side.cost is None or side.cost >= search.cost:
        return None
    return side.cost, tuple(late_ones(search.problem, side.best))


def has_latest_dates(problem: Problem) -> bool:
    return any(map(_has_latest_date, problem.activities))


def without_latest_dates(problem: Problem) -> Problem:
    eased = (replace(a, finish_by=None) if _has_latest_date(a) else a for a in problem.activities)
    return replace(problem, activities=tuple(eased))


def _has_latest_date(activity: Activity) -> bool:
    return activity.finish_by is not None and not activity.is_fixed


def late_ones(problem: Problem, schedule: Schedule) -> dict[int, int]:
    """The finish of each activity that misses its `finish_by`."""
    ends = Recount(problem.in_modes(schedule.modes)).finishes(schedule.starts)
    finishes = zip(problem.activities, ends.tolist(), strict=True)
    return {i: end for i, (a, end) in enumerate(finishes) if a.finish_by is not None and end > a.finish_by}
