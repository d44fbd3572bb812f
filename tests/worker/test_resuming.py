from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from lowpeak.service.store.attempts import Attempt, Effort
from lowpeak.service.store.plans import StoredPlan
from lowpeak.service.store.results import pack
from lowpeak.solver.searches.common.options import Options
from lowpeak.worker.resuming import combine, remaining

POINTS = st.lists(st.tuples(st.integers(1, 6), st.integers(1, 6)), min_size=1, max_size=5)


def point(makespan, cost):
    search = {"seconds": 1.0, "evaluations": 10}
    return {
        "makespan": makespan,
        "cost": {"total": cost, "resources": cost},
        "schedule": [{}],
        "search": search,
    }


def attempt(kind, best):
    return Attempt("job", 2, kind, {}, StoredPlan("{}", []), best and pack(best), Effort(4, 100))


def test_a_resumed_search_gets_what_is_left_of_its_budget_and_never_nothing():
    options = Options(time_limit=10, max_evaluations=150)
    assert remaining(options, Effort(0, 0)) == options
    assert remaining(options, Effort(4, 100)) == Options(time_limit=6, max_evaluations=50)
    assert remaining(options, Effort(40, 200)) == Options(time_limit=1, max_evaluations=1)


def test_a_resumed_result_is_never_worse_than_the_stored_one_and_counts_all_effort():
    stored = point(5, 7)
    assert combine(attempt("solve", stored), point(5, 9)) == stored
    assert combine(attempt("solve", stored), {"schedule": []}) == stored
    assert combine(attempt("solve", stored), point(5, 6))["search"] == {"seconds": 5.0, "evaluations": 110}


@settings(derandomize=True, deadline=None)
@given(POINTS, POINTS)
def test_a_resumed_curve_falls_strictly_and_is_as_good_as_either_of_its_sources(stored, found):
    curves = [{"points": [point(*pair) for pair in pairs]} for pairs in (stored, found)]
    merged = [
        (p["makespan"], p["cost"]["resources"])
        for p in combine(attempt("curve", curves[0]), curves[1])["points"]
    ]
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(merged))
    assert set(merged) <= {*stored, *found}
    for makespan, cost in stored + found:
        assert any(m <= makespan and c <= cost for m, c in merged)
