"""The way into the solver."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from lowpeak.solver.model.modes import as_ordinary
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.searches.algorithms import run_of
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import Run
from lowpeak.solver.searches.finishing import ties_and_advice
from lowpeak.solver.warming import warm_up_for

#: The part of the budget that `auto` keeps for each thing that it does after its search.
RESERVE = 0.03
#: The most that is kept for settling.
MOST_FOR_SETTLING = 1 / 3
#: After a proof, such a thing may take as long as the proof did, and at least this long or this many trials.
BRIEF_SECONDS, BRIEF_EVALUATIONS = 0.05, 3000
#: With no schedule, the finish that the limits allow is all that the user gets, so it may take longer.
PATIENCE = 20
TIDYING = "tidying"


def solve(
    problem: Problem,
    options: Options,
    *,
    initial: Schedule | None = None,
    plan: Schedule | None = None,
    crews: Ints | None = None,
    is_final: bool = True,
    on_improvement: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Finds the cheapest schedule that the options leave room for.

    The result is never dearer than `initial` or `plan`, if those keep every rule; if not, they only
    guide the search. With `crews`, `initial` is an earlier schedule that had those capacities, and the search
    begins by repairing it. Unless it `is_final`, it spends nothing on ties and advice. Both callbacks may be
    called often and from any thread, so they must be quick.
    """
    warm_up_for(problem, options.algorithm)
    search = Search(problem, options, on_improvement, should_stop)
    search.initial = initial or plan
    formers: list[Schedule] = []
    if search.begin():
        if plan is not None:
            search.prefer(plan, "plan")
        if initial is not None:
            search.prefer(initial, "start")
        if initial is not None and crews is not None and options.algorithm != "early-start":
            from lowpeak.solver.searches.finishing.plain_shift import offer_plain_shift

            search.initial = offer_plain_shift(search, initial, crews)
            formers = [search.initial, initial]
    if options.algorithm == "early-start":
        return search.solution()
    run, tidy = partial(_run, options.algorithm), partial(_tidy, search, plan, formers)
    if options.algorithm == "auto" and is_final:
        return _run_with_ties_and_advice(search, run, tidy)
    run(search)
    tidy()
    return search.solution()


def _run(algorithm: str, search: Search) -> None:
    on_peaks = run_of(algorithm)
    if algorithm == "auto" and not search.finished:
        from lowpeak.solver.searches.auto.first_schedule import find_first_schedule
        from lowpeak.solver.searches.auto.own_modes_first import search_own_modes

        search_own_modes(search, partial(_run, algorithm))
        find_first_schedule(search, on_peaks)
    if search.finished:
        return
    if search.problem.has_hire:
        from lowpeak.solver.searches.placing import hiring

        (hiring.run_auto if algorithm == "auto" else hiring.run_other)(search, on_peaks)
    else:
        on_peaks(search)


def _tidy(search: Search, plan: Schedule | None, formers: Sequence[Schedule]) -> None:
    """`formers` are an earlier schedule as it was, and repaired."""
    if search.modes is not None:
        from lowpeak.solver.searches.finishing.own_modes import restore_own_modes
        from lowpeak.solver.searches.placing.settling import settle_modes

        with search.ledger.timing(TIDYING):
            (settle_modes if search.problem.has_hire else restore_own_modes)(search)
    if plan is not None:
        search.prefer(plan, "plan")
    for former in formers:
        search.stay_with(former, "start")
    if search.modes is None:
        _tidy_starts(search)
    elif (best := search.best) is not None:
        problem = as_ordinary(search.problem.in_modes(best.modes))
        ordinary = Search(problem, search.options, None, lambda: search.is_stopped, search.ledger)
        ordinary.take_clock_of(search)
        ordinary.offer(Schedule(best.starts), TIDYING)
        _tidy_starts(ordinary)
        search.settle_on(best.starts if ordinary.starts is None else ordinary.starts)


def _tidy_starts(search: Search) -> None:
    from lowpeak.solver.searches.finishing.left_shift import shift_left

    with search.ledger.timing(TIDYING):
        if not search.problem.has_hire:
            shift_left(search)
        if search.problem.has_free_starts:
            from lowpeak.solver.searches.placing.settling import settle_starts

            settle_starts(search)


def _share_for_settling(search: Search) -> float:
    if not search.problem.has_hire or search.is_repeatable:
        return 0.0
    from lowpeak.solver.searches.placing.settling import seconds_for_settling

    return min(MOST_FOR_SETTLING, seconds_for_settling(search) / max(1e-9, search.options.time_limit))


def _run_with_ties_and_advice(search: Search, run: Run, tidy: Callable[[], None]) -> Solution:
    problem = search.problem
    steps = 1 + ties_and_advice.has_latest_dates(problem) + (problem.has_free_starts and not problem.has_hire)
    steps += problem.has_choices
    for_settling = _share_for_settling(search)
    with search.keeping_back(steps * RESERVE + for_settling):
        run(search)
    seconds, evaluations = search.seconds, search.evaluations

    def share(patience: int = 1) -> float:
        if not search.is_repeatable:
            wanted = max(seconds, patience * BRIEF_SECONDS) / max(1e-9, search.seconds_left)
        else:
            wanted = max(evaluations, patience * BRIEF_EVALUATIONS) / max(1, search.evaluations_left)
        return min(1 / steps, wanted)

    if search.best is None:
        advice = ties_and_advice.soonest_within_limits(search, run, min(1.0, steps * share(PATIENCE)))
        return replace(search.solution(), advice=advice)
    with search.keeping_back(for_settling):
        costly = ties_and_advice.costly_dates(search, run, share())
    if not problem.has_hire:
        ties_and_advice.finish_sooner(search, run, share())
    if search.is_repeatable:
        # Evaluations that those had no use for go back to the search.
        search.initial = search.best
        run(search)
    if not problem.has_hire:
        ties_and_advice.keep_own_modes(search, run, share())
    tidy()
    is_still_true = costly is not None and search.cost is not None and costly[0] < search.cost
    return replace(search.solution(), costly_dates=costly if is_still_true else None)
