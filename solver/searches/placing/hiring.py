"""How each algorithm meets a problem with hire."""

from dataclasses import replace

from lowpeak.solver.bounds.hire import stay_bounds
from lowpeak.solver.model.pricing import cost_of
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.searches.auto.stay_prover import StayProver
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import Run, side_search
from lowpeak.solver.searches.placing import run as placing

#: Of the budget, for the search on peaks where those are most of the cost, or where limits bind.
PEAKS_SHARE, LIMITS_SHARE = 0.6, 0.15


def run_auto(search: Search, on_peaks: Run) -> None:
    """Peaks and lateness are a problem of their own, whose bound adds to that of the stays."""
    stays, peaks = _bound_stays(search), search.evident_bound
    share = _share_of_peaks(search)
    while share and not search.finished:
        side = side_search(search, _priced_on_peaks(search.problem, 0), on_peaks, share, search.offer)
        search.take_claims(side, sum(stays.values()))
        peaks = max(peaks, side.lower_bound)
        share = 0.0 if placing.can_begin(search) else PEAKS_SHARE
    if not search.finished:
        placing.run(search, StayProver(search, peaks, stays))


def run_other(search: Search, on_peaks: Run) -> None:
    """It steers as if each unit stayed throughout, and the search keeps whatever truly costs least."""
    _bound_stays(search)
    periods = search.problem.calendars.periods(search.network.critical_path)
    side = side_search(search, _priced_on_peaks(search.problem, periods), on_peaks, 1.0, search.offer)
    search.take_claims(side, None)


def _bound_stays(search: Search) -> dict[int, int]:
    stays = stay_bounds(search.timing.rules.problem, search.network, search.relaxed_parts, search.modes)
    search.raise_bound(search.evident_bound + sum(stays.values()))
    return stays


def _share_of_peaks(search: Search) -> float:
    if (best := search.best) is None or not search.cost:
        return LIMITS_SHARE
    share = (
        cost_of(search.problem, search.recount.in_modes(best.modes).capacities(best.starts), 0) / search.cost
    )
    return PEAKS_SHARE * share if share > 0.2 else 0.0


def _priced_on_peaks(problem: Problem, periods: int) -> Problem:
    resources = (
        replace(r, unit_cost=r.unit_cost + periods * r.period_cost, period_cost=0) for r in problem.resources
    )
    return replace(problem, resources=tuple(resources))
