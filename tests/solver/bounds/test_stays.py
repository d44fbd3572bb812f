"""The bounds on what units cost for their stay."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.bounds.breaks import least_paid_ticks
from lowpeak.solver.bounds.distances import least_distances
from lowpeak.solver.bounds.hire import stay_bounds
from lowpeak.solver.bounds.stay_tree import StayTree
from lowpeak.solver.model.calendars import Calendars
from lowpeak.solver.model.network import ints
from lowpeak.solver.searches.auto.stay_prover import StayProver
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from tests.claims import calendar_judge
from tests.claims.projects import uneven_project

#: The first works five days in seven, and has a holiday in its second week.
WEEKS = Calendars([[(0, 5), (7, 9), (10, 12), (14, 19)]], repeats_from=14, cycle=7)


@pytest.mark.parametrize("units", [1, 2, 3])
def test_stays_are_paid_through_their_breaks_but_for_those_that_they_can_avoid(units):
    shortest = [
        min(WEEKS.end(1, own + n) - WEEKS.at(1, own) for own in range(30)) if n else 0 for n in range(41)
    ]
    for ticks in range(41):
        splits = (s for s in itertools.product(range(ticks + 1), repeat=units - 1) if sum(s) <= ticks)
        least = min(sum(shortest[n] for n in (*split, ticks - sum(split))) for split in splits)
        assert max(ticks, least - 2 * units) <= least_paid_ticks(WEEKS, 0, 1, ticks, units) <= least


def stays_of(begins, durations, amounts, unit):
    load = [
        sum(a for b, d, a in zip(begins, durations, amounts, strict=True) if b <= t < b + d)
        for t in range(20)
    ]
    needed = [[t for t in range(20) if load[t] > level * unit] for level in range(sum(amounts))]
    return sum(times[-1] + 1 - times[0] for times in needed if times)


def test_a_tree_rises_to_the_least_stays_that_enumeration_finds():
    rises = 0
    for seed in range(40):
        draw = random.Random(seed)
        durations, amounts = ([draw.randint(1, most) for _ in range(4)] for most in (4, 5))
        distances = np.where(np.eye(4), 0, -6)
        for before, after in draw.sample(list(itertools.combinations(range(4), 2)), 2):
            distances[before, after] = draw.randint(-1, 3)
        least = min(
            stays_of(begins, durations, amounts, 3)
            for begins in itertools.product(range(7), repeat=4)
            if not min(begins) and (ints(begins) - ints(begins)[:, None] >= distances).all()
        )
        tree = StayTree(distances, ints(durations), ints(amounts), 3, 1000)
        rises += tree.bound < least
        while tree.can_grow:
            assert tree.bound <= least, seed
            tree.grow()
        assert tree.bound == least, seed
    assert rises > 20


def hired_throughout(seed):
    project = uneven_project(seed, (4, 7), in_hours=seed % 2, calendars=seed % 4)
    for resource in project["resources"]:
        resource |= {
            "unit_cost": 0,
            "owned": 0,
            "period_cost": 3,
            "available": [],
            "max": 50,
            "mobilisation_cost": None,
        }
    return project


def test_no_starts_that_keep_the_links_are_nearer_than_the_least_distances():
    tight = 0
    for seed in range(60):
        search = Search(compile_project(load_project(hired_throughout(seed))).problem, Options())
        problem, network, draw = search.problem, search.network, np.random.default_rng(seed)
        every = np.arange(len(problem.activities))
        for calendar in range(len(problem.calendars) if search.timing.keeps_dates else 0):
            distances = least_distances(problem, network, calendar, every)
            for _ in range(20):
                wanted = np.minimum(network.latest, network.earliest + draw.integers(0, 9, len(every)))
                own = problem.calendars.before_each(calendar, ints(search.timing.mended(wanted.tolist())))
                assert (own - own[:, None] >= distances).all(), seed
                tight += np.count_nonzero(own - own[:, None] == distances) > len(every)
    assert tight > 500


@pytest.mark.sweep
def test_from_a_poor_schedule_the_bound_rises_and_a_model_that_is_not_ours_finds_nothing_below_it():
    rises = 0
    for seed in range(48):
        compiled = compile_project(load_project(project := hired_throughout(seed)))
        search = Search(compiled.problem, Options(time_limit=600))
        if not search.begin() or search.best is None:
            continue
        stays = stay_bounds(search.problem, search.network, search.recount.parts)
        prover = StayProver(search, search.evident_bound, stays)
        while prover.is_ready:
            prover.run(Turn(search, 600, 1000))
        prover.report()
        rises += search.lower_bound > search.evident_bound + sum(stays.values())
        bound = Fraction(search.lower_bound, compiled.money_scale)
        assert calendar_judge.challenge(project, bound) != "refuted", seed
    assert rises >= 10
