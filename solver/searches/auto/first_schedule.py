"""Finds a first schedule, or shows that there is none, where maximum lags and limits make even that hard.

But for dates, there is one exactly if each cycle structure has one alone, as they could go one after another.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lowpeak.solver.bounds.forced_orders import forced_orders
from lowpeak.solver.bounds.infeasibility import limited_resources
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import Link, Problem
from lowpeak.solver.model.reason import Crowded
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import Run, side_search, with_costs_times, within_capacities

#: Of what is left of the budget: for the whole problem, and then for each cycle structure.
WHOLE_SHARE, STRUCTURE_SHARE = 0.05, 0.6
STAGE = "structures"


def find_first_schedule(search: Search, run: Run) -> None:
    problem = search.problem
    if search.best is not None or not (problem.max_lags and limited_resources(problem)):
        return
    # The smallest go first, as they make the clearest reason.
    structures = sorted((each for each in search.timing.propagation.structures if each[1:]), key=len)
    orders: list[Link] = []
    for members in (each for each in structures if not search.finished):
        if isinstance(found := forced_orders(search.timing.rules.problem, search.network, members), Crowded):
            search.rule_out((found,))
            return
        orders += found
    # With nothing to pay, a search ends at its first schedule.
    free = replace(with_costs_times(within_capacities(problem, ()), 0), max_lags=(*problem.max_lags, *orders))
    whole = side_search(search, free, run, WHOLE_SHARE, search.offer)
    if search.best is None and (joined := _structure_by_structure(search, free, structures, run)) is not None:
        search.offer(joined, STAGE)
        search.initial = joined
    if search.reason is None:
        search.take_claims(whole, None)


def _structure_by_structure(
    search: Search, free: Problem, structures: Sequence[Sequence[int]], run: Run
) -> Schedule | None:
    starts, modes = np.zeros(len(free.activities), np.int64), dict[int, int]()
    for members in structures:
        if search.finished:
            return None
        side = Search(
            _alone(free, members),
            search.share(STRUCTURE_SHARE),
            None,
            lambda: search.is_stopped,
            search.ledger,
        )
        if side.begin():
            run(side)
        search.count(min(side.evaluations, max(0, search.evaluations_left)))
        if side.reason is not None:
            used = {index for a in side.problem.activities for m in a.modes for index in (*m.needs, *m.uses)}
            resources = tuple(index for index in limited_resources(free) if index in used)
            search.rule_out((Crowded(tuple(members), resources),))
        if side.best is None:
            return None
        starts[list(members)] = side.best.starts
        modes |= {members[place]: number for place, number in side.best.modes.items()}
    return Schedule(_one_after_another(search, Schedule(starts, modes)), modes)


def _alone(problem: Problem, members: Sequence[int]) -> Problem:
    """With no dates, so that only its lags and the limits are to blame if it has no schedule."""
    place = {activity: place for place, activity in enumerate(members)}

    def among(links: Sequence[Link]) -> tuple[Link, ...]:
        inner = (link for link in links if link.predecessor in place and link.successor in place)
        return tuple(Link(place[link.predecessor], place[link.successor], *link[2:]) for link in inner)

    activities = (problem.activities[index] for index in members)
    return replace(
        problem,
        activities=tuple(replace(a, not_before=0, finish_by=None, planned=None) for a in activities),
        links=among(problem.links),
        max_lags=among(problem.max_lags),
        alternatives=tuple(kept for g in problem.alternatives if len(kept := among(g)) == len(g)),
        deadline=None,
    )


def _one_after_another(search: Search, apart: Schedule) -> Ints:
    """With calendars or dates this may break a rule, and still gives the annealers an order that works."""
    starts, end = apart.starts.copy(), 0
    finishes = search.recount.in_modes(apart.modes).finishes(starts)
    links = search.network.predecessors
    for members in map(list, search.timing.propagation.structures):
        shift = max(end - starts[members].min(), (search.network.earliest - starts)[members].max())
        for activity in members:
            entries = slice(links.begin[activity], links.begin[activity + 1])
            for other, gap in zip(links.index[entries].tolist(), links.value[entries].tolist(), strict=True):
                if other not in members:
                    shift = max(shift, starts[other] + gap - starts[activity])
        starts[members] += shift
        end = max(end, finishes[members].max() + shift)
    return starts
