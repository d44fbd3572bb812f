"""The cheapest schedule that meets its date with a given chance, or the one that is that sure the soonest."""

from collections.abc import Callable
from dataclasses import replace

from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import NEVER, Problem
from lowpeak.solver.model.reason import SoonestSure, Unsure
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.model.timing import early_starts
from lowpeak.solver.model.uncertainty import Wish
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.side_searches import soonest_finish
from lowpeak.solver.searches.sure.pool import Candidate, Pool
from lowpeak.solver.searches.sure.rounds import run_rounds
from lowpeak.solver.simulation.simulator import Simulator
from lowpeak.solver.simulation.sizes import sampling_error
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up_for

#: The parts of what is left of the budget: for the certain problem, at first and once its answer proves sure.
CERTAIN_SHARE, SURE_SHARE = 0.1, 0.8
#: For each earlier date. Where there are no rounds to follow, each gets an even part of it all.
DATE_SHARE, DATES = 0.05, 7
EARLIER = "earlier-dates"


def solve_with_confidence(
    problem: Problem,
    wish: Wish,
    options: Options,
    *,
    initial: Schedule | None = None,
    plan: Schedule | None = None,
    crews: Ints | None = None,
    on_improvement: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """As `solve`. A schedule must also keep every rule as planned, so the certain problem's bound holds."""
    warm_up_for(problem, options.algorithm, is_uncertain=True)
    pool = Pool(problem, wish, options, on_improvement, should_stop)

    def solve_as_certain(share: float, start: Schedule | None) -> Solution:
        with pool.ledger.timing("certain"):
            its_crews = crews if start is initial else None
            found = solve(
                problem, pool.share(share), initial=start, plan=plan, crews=its_crews, should_stop=should_stop
            )
        pool.count(found.evaluations)
        pool.is_disputed |= found.is_disputed
        pool.lower_bound = found.lower_bound if pool.is_disputed else max(pool.lower_bound, found.lower_bound)
        return found

    certain = solve_as_certain(CERTAIN_SHARE if wish.date is not None else 3 * CERTAIN_SHARE, initial)
    if certain.schedule is None and (certain.status == "unknown" or problem.resources):
        # Even a proof that there is none leaves advice to find.
        certain = solve_as_certain(0.5, initial)
    if certain.schedule is None:
        return replace(certain, evaluations=pool.evaluations, seconds=pool.seconds)
    cheapest = pool.offer(certain.schedule, "certain")
    assert cheapest is not None
    if pool.best is cheapest and not pool.finished:
        cheapest = pool.offer(solve_as_certain(SURE_SHARE, certain.schedule).schedule, "certain") or cheapest
    pool.offer(plan, "plan")
    pool.offer(initial, "start")
    if options.algorithm != "early-start" and wish.date is not None and not pool.is_proved:
        _try_earlier_dates(pool, cheapest)
    if _has_rounds(pool):
        run_rounds(pool)
    solution = pool.solution()
    return solution if solution.schedule is not None else _with_reason(pool, solution)


def _has_rounds(pool: Pool) -> bool:
    """A round starts all work as early as it can, which is far from the cheapest under hire."""
    return pool.options.algorithm == "auto" and not (pool.problem.has_hire and pool.best)


def _try_earlier_dates(pool: Pool, unsure: Candidate) -> None:
    """Solves the certain problem for earlier dates, in search of one that leaves room for the overruns."""
    assert pool.wish.date is not None
    sure = _solved(pool, soonest_finish(pool.problem), DATE_SHARE, unsure)
    if sure is None or pool.best is None:
        return
    first, last, latest = sure.score.makespan, unsure.score.makespan, unsure
    for left in range(DATES, 0, -1):
        if pool.finished or first >= last:
            break
        # A likely finish is about in proportion to the scheduled one.
        guess = int(latest.score.makespan * pool.wish.date / max(1.0, latest.likely_finish))
        date = guess if first < guess < last else (first + last) // 2
        dated = replace(pool.problem, deadline=date)
        if (found := _solved(pool, dated, DATE_SHARE if _has_rounds(pool) else 1 / left, sure)) is None:
            break
        latest = found
        if found.score.cost >= pool.best.score.cost:
            first, sure = date + 1, found
        else:
            last = found.score.makespan
    if not _has_rounds(pool) and not pool.finished:
        _solved(pool, replace(pool.problem, deadline=pool.best.score.makespan), 0.9, pool.best)


def _solved(pool: Pool, problem: Problem, share: float, start: Candidate) -> Candidate | None:
    with pool.ledger.timing(EARLIER):
        found = solve(problem, pool.share(share), initial=start.schedule, should_stop=lambda: pool.is_stopped)
    pool.count(found.evaluations)
    return pool.offer(found.schedule, EARLIER)


def _with_reason(pool: Pool, solution: Solution) -> Solution:
    """It is `infeasible` only if unlimited crews fall short, by more than luck can explain."""
    problem, (uncertainty, confidence, date), soonest = pool.problem, pool.wish, pool.soonest
    assert date is not None and soonest is not None
    unlimited = None
    if not (problem.has_choices or problem.alternatives):
        bare = replace(
            problem,
            activities=tuple(replace(a, demands={}, parts=()) for a in problem.activities),
            max_lags=(),
        )
        simulator = Simulator(bare, uncertainty, date)
        policy = simulator.policy_of(ints(early_starts(bare)))
        chance = simulator.simulate(
            policy, pool.judging, threads=pool.options.useful_threads
        ).finishes.chance_by(date)
        unlimited = chance if chance + 2 * sampling_error(chance, pool.judging.runs) < confidence else None
    reason = Unsure(
        pool.judged(soonest).chance_by(date) if unlimited is None else unlimited, unlimited is not None
    )
    sure_date = pool.sure_date(soonest)
    return replace(
        solution,
        status="infeasible" if reason.is_of_any_crews else "unknown",
        reason=(reason,),
        advice=(SoonestSure(sure_date),) if sure_date < NEVER else (),
        seconds=pool.seconds,
    )
