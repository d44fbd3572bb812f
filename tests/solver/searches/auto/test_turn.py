from itertools import islice

from solver.searches.auto.turn import Pace, Turn
from solver.searches.options import Options
from solver.searches.search import Search
from tests.solver.samples import generated


def test_batches_that_a_kernel_keeps_cutting_short_still_fit_its_arguments():
    search = Search(generated(10), Options(time_limit=600))
    assert sum(islice(Pace(32).batches(Turn(search, 600)), 1000)) < 1 << 62
