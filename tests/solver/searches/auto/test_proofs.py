"""The default search finds the optimum of small problems, and proves it."""

import subprocess
import sys

import pytest

from lowpeak.solver.model.problem import Activity, Problem, Resource
from lowpeak.solver.model.reason import NoOrder
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from tests.solver.enumeration import optimum, random_problem, recount
from tests.solver.samples import generated, stretched

PATIENT = Options(time_limit=600)


@pytest.mark.parametrize("factor", [1, 480], ids=["short", "long"])
def test_it_agrees_with_enumeration(factor):
    for seed in range(1000, 1150):
        problem = random_problem(seed, 3 + seed % 2)
        best, solution = optimum(problem), solve(stretched(problem, factor), PATIENT)
        if best is None:
            assert solution.status == "infeasible", seed
        else:
            assert (solution.status, solution.cost) == ("optimal", best * factor), seed


def test_it_agrees_with_cp_sat_where_enumeration_is_too_slow():
    for seed in range(60):
        problem = random_problem(seed, 9, longest=6)
        ours, theirs = (solve(problem, Options(name, time_limit=600)) for name in ("auto", "cp-sat"))
        assert (ours.status, ours.cost) == (theirs.status, theirs.cost), seed
        assert ours.starts is None or recount(problem, ours.starts) == ours.cost


def test_a_max_that_no_order_can_keep_is_proved_and_named():
    # The work would fit, but no two of them do.
    lifts = tuple(Activity(str(index), 2, {0: 3}) for index in range(4))
    solution = solve(Problem(lifts, (Resource("crane", 1, max=5),), deadline=7), PATIENT)
    assert solution.status == "infeasible"
    assert solution.reason == (NoOrder(resources=(0,)),)


@pytest.mark.parametrize("budget", [1, 2, 3, 17, 1001])
def test_it_spends_its_evaluations_and_no_more(budget):
    options = Options(time_limit=600, max_evaluations=budget, threads=2)
    assert solve(generated(60), options).evaluations == budget


def test_it_is_cheaper_than_the_papers_method_on_the_same_budget():
    ours, papers = (solve(generated(120), Options(name, 600, 7700)) for name in ("auto", "mbs-maea"))
    assert ours.cost < 0.9 * papers.cost
    assert ours.stage in ("annealing", "learning")


@pytest.mark.sweep
def test_warming_up_leaves_nothing_to_compile_and_no_thread():
    script = """
import threading
from dataclasses import replace
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up
from tests.solver.samples import generated, stretched
import sys

def signatures():
    modules = [module for name, module in sys.modules.items() if name.startswith("lowpeak.solver.")]
    return sum(len(getattr(value, "signatures", ())) for module in modules for value in vars(module).values())

plain = generated(30)
hired = replace(plain, resources=tuple(replace(r, period_cost=2) for r in plain.resources))
problems = [plain, stretched(generated(30, hard=True), 1000), hired]
warm_up(placing=True)
assert threading.active_count() == 1
warm = signatures()
for problem in problems:
    for name in ALGORITHMS:
        solve(problem, Options(name, 600, 3000))
assert signatures() == warm > 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)
