import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from lowpeak.solver.model.problem import Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.anneal.archive import is_filled
from lowpeak.solver.searches.auto import shaking
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.epochs import epochs_for
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import soonest_finish
from tests.solver.enumeration import recount
from tests.solver.samples import generated


def annealed(problem, budget, trials):
    search = Search(problem, Options(time_limit=600, max_evaluations=budget, threads=1))
    floors = Floors(search)
    annealer = Annealer(search, floors.at(floors.horizon(None)), Schedule(search.network.earliest), 0)
    while search.evaluations < trials:
        search.count(annealer.run(Turn(search, 600, min(500, trials - search.evaluations))))
        annealer.report()
    return search, annealer._chain.archive


@pytest.mark.parametrize("budget", [1, 10_000, 1_000_000, 10**9])
def test_epochs_cover_what_is_left_and_populations_grow(budget):
    search = Search(generated(60), Options(max_evaluations=budget, threads=1))
    epochs = epochs_for(search, 0.25, 1.0)[::-1]
    assert (epochs[0].begins, epochs[0].population, epochs[-1].ends) == (0.25, 0, 1.0)
    for one, following in itertools.pairwise(epochs):
        assert one.ends == following.begins
        assert one.population < following.population
    assert (len(epochs) > 1) == (budget > 10_000)


def test_a_population_stays_apart_halfway_through_its_epoch():
    problem = soonest_finish(generated(60), [20] * 4)
    search, archive = annealed(problem, 100_000, 60_000)
    kept = archive.starts[is_filled(archive)]
    assert len(kept) > 30
    assert min(np.abs(one - other).sum() for one, other in itertools.combinations(kept, 2)) > 2 * 60
    for starts, makespan in zip(kept, archive.makespan[is_filled(archive)], strict=True):
        assert search.cost <= recount(problem, starts.tolist()) == makespan


def with_many_resources(count):
    draw, few = random.Random(0), generated(count, hard=True)
    return replace(
        few,
        resources=tuple(Resource(str(index), draw.randint(20, 120)) for index in range(30)),
        activities=tuple(
            replace(a, demands={r: draw.randint(1, 3) for r in draw.sample(range(30), 4)})
            for a in few.activities
        ),
    )


def test_with_many_resources_the_opening_beats_as_many_random_trials(monkeypatch):
    problem = with_many_resources(400)
    directed = annealed(problem, 200, 200)[0]
    monkeypatch.setattr(shaking, "MANY_CAPACITIES", 31)
    assert recount(problem, directed.starts.tolist()) == directed.cost
    assert directed.cost < 0.95 * annealed(problem, 200, 200)[0].cost


def test_shaking_a_large_plan_beats_as_many_other_trials(monkeypatch):
    problem = with_many_resources(shaking.LARGE_PLAN)
    monkeypatch.setattr(shaking, "MANY_CAPACITIES", 31)
    shaken = annealed(problem, 600, 600)[0]
    monkeypatch.setattr(shaking, "LARGE_PLAN", shaking.LARGE_PLAN + 1)
    assert recount(problem, shaken.starts.tolist()) == shaken.cost
    assert shaken.cost < annealed(problem, 600, 600)[0].cost
