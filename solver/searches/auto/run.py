"""Seats the stages that support a problem, and runs them."""

from collections.abc import Sequence

import numpy as np

from lowpeak.solver.model.network import ints
from lowpeak.solver.model.pricing import capacities_of
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.coarsening import Rounding, coarse_period, rounded
from lowpeak.solver.searches.auto.learners import Improver, Prover
from lowpeak.solver.searches.auto.mode_annealer import ModeAnnealer
from lowpeak.solver.searches.auto.stages import STAGES, Cast
from lowpeak.solver.searches.auto.threads import Seat, run_threads
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import BOUNDS, Search
from lowpeak.solver.searches.learning.encoding import Encoding

#: On a plan of many activities, the other stages give way to annealing after this part of the budget.
GIVE_WAY_AFTER = 0.2
#: How many that takes, and how many where there is no capacity to choose.
MANY_ACTIVITIES, MANY_WITH_FIXED_CAPACITIES = 2000, 100
#: Maximum lags narrow the search, so a learner proves larger problems.
MANY_WITH_MAX_LAGS = 200
#: A critical path of more periods than this is worth rounding, and the rounded problem gets this share.
LONG_PATH, COARSE_SHARE = 250, 0.75


def run(search: Search, wants_bound: bool = True) -> None:
    count, threads = len(search.network.duration), search.options.useful_threads
    first = search.initial or Schedule(search.early_starts)
    if search.modes is not None or search.problem.max_lags:
        first = search.best or first
    floors = Floors(search)
    with search.ledger.timing(BOUNDS):
        floors.raise_bound()
    if search.finished:
        return
    least = floors.at(floors.horizon(search.cost))
    kind = Annealer if search.modes is None else ModeAnnealer
    annealers = [kind(search, least, first, number) for number in range(threads)]
    is_long = not (search.problem.is_uneven or search.modes) and search.network.critical_path > LONG_PATH
    period = coarse_period(search.network) if is_long else None
    if period and (rounding := rounded(search.problem, period)):
        _search_coarsely(search, rounding, annealers)

    rotas = [[Seat(annealer, 1.0)] for annealer in annealers]
    encoding = Encoding(search)
    improver = Improver(search, floors, encoding) if encoding.can_hold else None
    seats = _seats(Cast(search, floors, encoding, improver), wants_bound)
    rivals = sum(seat.share for seat in seats)
    many = MANY_WITH_MAX_LAGS if search.problem.max_lags else MANY_WITH_FIXED_CAPACITIES
    gives_way = count >= MANY_ACTIVITIES or (count > many and annealers[0].has_fixed_capacities)
    for place, seat in enumerate(seats):
        if gives_way:
            seat.closes = GIVE_WAY_AFTER
        if threads == 1:
            # About as much of the one thread as it would have had of two.
            seat.share /= 2 + rivals
        rotas[-1 - place % max(1, threads - 1)].append(seat)
    for annealer, rota in zip(annealers, rotas, strict=True):
        annealer.share = 1 / sum(seat.share for seat in rota if seat.closes > 1)
    run_threads(search, rotas)


def _seats(cast: Cast, wants_bound: bool) -> list[Seat]:
    seats = []
    for kind in STAGES:
        is_wanted = wants_bound or kind.name != Prover.name
        if is_wanted and kind.supports(cast.search.problem) and kind.build and (stage := kind.build(cast)):
            seats.append(Seat(stage, kind.share, kind.opens))
    return seats


def _search_coarsely(search: Search, rounding: Rounding, annealers: Sequence[Annealer]) -> None:
    """Searches the rounded problem, and schedules each better order and its capacities in the true one."""
    problem, period, is_exact = rounding

    def carry_over(best: Solution, to: Sequence[Annealer] = annealers[:1]) -> None:
        starts = ints(best.starts or ())
        if is_exact:
            search.offer(Schedule(starts * int(period)), best.stage or "")
            search.raise_bound(best.lower_bound, "rounding")
            if best.is_disputed:
                search.withdraw_claims("The rounded search contradicted itself.")
        for annealer in to:
            annealer.adopt(
                Schedule((starts * period).astype(np.int64)), capacities_of(coarse.network, starts)
            )
            annealer.report(best.stage or "")

    options = search.share(1.0 if is_exact else COARSE_SHARE)
    coarse = Search(problem, options, carry_over, lambda: search.finished, search.ledger)
    if not coarse.timing.keeps_dates:
        return
    coarse.offer(Schedule(coarse.early_starts), "early-start")
    if search.initial is not None:
        coarse.initial = Schedule(np.round(search.initial.starts / period).astype(np.int64))
    run(coarse, wants_bound=is_exact)
    search.count(coarse.evaluations)
    if coarse.starts is not None:
        carry_over(coarse.solution(), annealers)
    elif is_exact and coarse.reason is not None:
        search.rule_out_below(None)
