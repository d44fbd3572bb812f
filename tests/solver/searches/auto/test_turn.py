from itertools import islice

from lowpeak.solver.searches.auto.threads import Seat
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


def test_a_seat_closes_only_once_there_is_a_schedule():
    seat = Seat(None, 1.0, closes=0.2)
    assert seat.is_open(0.1, has_schedule=True) and seat.is_open(0.5, has_schedule=False)
    assert not seat.is_open(0.5, has_schedule=True)
