import subprocess
import sys

import pytest

SCRIPT = """
import sys
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up_for
from tests.solver.samples import generated, stretched

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("lowpeak.solver.")]
    kernels = sum(len(getattr(v, "signatures", ())) for module in modules for v in vars(module).values())
    return kernels, "ortools" in sys.modules

problem = {problem}
warm_up_for(problem, "auto")
warm = loaded()
solve(problem, Options(time_limit=600, max_evaluations={evaluations}))
assert loaded() == warm
print(warm[1], "lowpeak.solver.searches.mbs.energy" in sys.modules)
"""


@pytest.mark.parametrize(
    ("problem", "evaluations", "cp_sat_and_mbs"),
    [
        ("generated(30)", 40_000, "False False"),
        ("stretched(generated(30), 10_000)", 5000, "True False"),
        ("generated(1100)", 200, "False False"),
    ],
)
def test_a_problem_loads_all_that_it_needs_and_no_more(problem, evaluations, cp_sat_and_mbs):
    script = SCRIPT.format(problem=problem, evaluations=evaluations)
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == cp_sat_and_mbs
