from itertools import islice

import pytest

from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.threads import Seat, run_threads
from lowpeak.solver.searches.auto.turn import Pace, Turn
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from tests.solver.samples import generated


def cut_short(turn):
    pace = Pace(32)
    for size in pace.batches(turn):
        pace.made = min(size, 2)
        yield size


def test_batches_that_a_kernel_keeps_cutting_short_do_not_grow_without_end():
    search = Search(generated(10), Options(time_limit=600))
    assert max(islice(cut_short(Turn(search, 600)), 1000)) < 1 << 31


def test_a_counted_turn_lasts_until_its_evaluations_are_made():
    search = Search(generated(10), Options(time_limit=600))
    assert len(list(cut_short(Turn(search, 600, 100)))) == 50


class Idler:
    """Notes how far the search was at each of its turns."""

    name, is_ready = "idling", True

    def __init__(self):
        self.turns = []

    def run(self, turn):
        self.turns.append(turn.search.progress)
        return 1

    def report(self):
        pass


@pytest.mark.parametrize("has_schedule", [True, False])
def test_a_seat_closes_only_once_there_is_a_schedule(has_schedule):
    search = Search(generated(10), Options(time_limit=600, max_evaluations=100))
    if has_schedule:
        search.offer(Schedule(search.early_starts), "early-start")
    closing = Idler()
    run_threads(search, [[Seat(Idler(), 1.0), Seat(closing, 1.0, closes=0.2)]])
    assert (max(closing.turns) < 0.2) == has_schedule
