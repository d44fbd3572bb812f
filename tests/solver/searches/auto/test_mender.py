"""The mender, fed by an annealer that stands still, so that every gain is its own."""

import pytest

from lowpeak.solver.model.pricing import cost_of, makespan_of
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.mender import OPENING_EVALUATIONS, Mender
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.solve import solve
from tests.solver.enumeration import recount
from tests.solver.samples import generated


def briefly_annealed(problem):
    search = Search(problem, Options(time_limit=600, max_evaluations=10**6))
    floors = Floors(search)
    annealer = Annealer(search, floors.at(floors.horizon(search.cost)), Schedule(search.network.earliest), 0)
    annealer.run(Turn(search, 600, 3000))
    annealer.ask_for_near_misses()
    annealer.report()
    return search, annealer, Mender(search, floors, Encoding(search), annealer)


@pytest.mark.parametrize("hard", [False, True], ids=["due date", "deadline"])
def test_a_near_miss_would_beat_the_best_if_it_ended_in_time(hard):
    for seed in range(4):
        search, annealer, _ = briefly_annealed(generated(40, seed, hard))
        assert annealer.near_misses
        for miss in annealer.near_misses:
            assert cost_of(search.problem, miss.capacities, miss.end) < search.cost
            assert makespan_of(search.network, miss.late_starts) == miss.end


@pytest.mark.parametrize("hard", [False, True], ids=["due date", "deadline"])
def test_it_turns_near_misses_into_cheaper_schedules(hard):
    gains = 0
    for seed in range(6):
        search, _, mender = briefly_annealed(generated(40, seed, hard))
        annealed = search.cost
        assert not mender.is_ready
        search.count(OPENING_EVALUATIONS)
        assert mender.is_ready
        mender.run(Turn(search, 600, 10_000))
        mender.report()
        assert recount(search.problem, search.starts.tolist()) == search.cost
        gains += search.cost < annealed
    assert gains >= 3


def test_it_gives_up_its_turn_once_every_near_miss_is_shown_to_be_impossible():
    for seed in range(4):
        search, annealer, mender = briefly_annealed(generated(12, seed))
        search.count(OPENING_EVALUATIONS)
        assert annealer.near_misses and mender.is_ready
        assert mender.run(Turn(search, 600, 50_000)) < 50_000
        assert not mender.is_ready


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_run_long_enough_to_mend_is_repeatable(threads):
    options = Options(time_limit=600, max_evaluations=2 * OPENING_EVALUATIONS, threads=threads, seed=-3)
    first, second = (solve(generated(50), options) for _ in range(2))
    assert first.evaluations == options.max_evaluations
    assert (first.starts, first.lower_bound) == (second.starts, second.lower_bound)
