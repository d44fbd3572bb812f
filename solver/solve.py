"""The way into the solver."""

import gc
import importlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from solver.bounds.evident import evident_bound
from solver.bounds.infeasibility import evident_reason
from solver.model.network import ints
from solver.model.problem import Activity, Limit, Link, Problem, Resource
from solver.model.solution import Solution
from solver.searches.options import ALGORITHMS, Options
from solver.searches.search import Search

#: Each offers `run(search)`. They are imported on first use, as numba and OR-Tools are slow to load.
_MODULES = {
    "auto": "solver.searches.auto.run",
    "mbs-maea": "solver.searches.mbs.run",
    "ga": "solver.searches.ga.run",
    "cp-sat": "solver.searches.cpsat.run",
}


def solve(
    problem: Problem,
    options: Options,
    *,
    initial: Sequence[int] | None = None,
    on_improvement: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Finds the cheapest schedule that the options leave room for.

    The result is never dearer than `initial`, if those starts keep every rule; if not, they only guide
    the search. Both callbacks may be called often and from any thread, so they must be quick.
    """
    run = _algorithm(options.algorithm, problem.is_uneven)
    search = Search(problem, options, on_improvement, should_stop)
    search.reason = evident_reason(problem, search.timing)
    if search.reason is None:
        search.raise_bound(evident_bound(problem, search.relaxed))
        search.offer(search.network.earliest, "early-start")
        if initial is not None:
            search.initial = ints(initial)
            search.offer(search.initial, "start")
        run(search)
    return search.solution()


def warm_up(algorithms: Iterable[str] = ALGORITHMS, *, uneven: bool = False) -> None:
    """Compiles or loads kernels now, so that no search waits for them. Starts no lasting thread."""
    for name in algorithms:
        _algorithm(name, uneven)


@cache
def _algorithm(name: str, uneven: bool) -> Callable[[Search], None]:
    if name == "early-start":
        return lambda search: None
    from solver.searches.left_shift import shift_left

    module = importlib.import_module(_MODULES[name])

    def run(search: Search) -> None:
        if not search.finished:
            module.run(search)
        shift_left(search)

    # The window bound cannot prove this one, so the search goes on until every kernel has been called.
    activities = tuple(Activity(str(index), 2, {0: 5}) for index in range(4))
    crew = Resource("crew", 1, available=(Limit(20, 21, 0),) * uneven)
    sample = Problem(activities, (crew,), (Link(0, 1, 1),), due=7, tardiness_cost=9)
    run(Search(sample, Options(name, time_limit=3600, max_evaluations=20_000, threads=1)))
    # numba and OR-Tools leave so many objects that a full collection would stall a short search.
    gc.freeze()
    return run
