from fractions import Fraction

import numpy as np
import pytest

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.planning.warm_start import initial_starts
from lowpeak.service.results.checker import audit
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.solver.model.network import build_network, ints
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import relaxed_timing
from tests.service.planning.tiny_projects import Enumeration, horizon_of, tiny_project


def test_the_checker_agrees_with_enumeration_on_valid_and_broken_schedules():
    for seed in range(150):
        document, project = tiny_project(seed)
        every = Enumeration(document)
        for column in (*every.sample(seed, 8, valid=True), *every.sample(seed, 8, valid=False)):
            counted = audit(project, every.schedule(column))
            assert (not counted.breaches) == every.valid[column], (seed, every.schedule(column))
            assert counted.cost == Fraction(int(every.cents[column]), 100), seed


def test_every_valid_schedule_is_valid_and_costs_the_same_once_compiled():
    for seed in range(250):
        document, project = tiny_project(seed)
        every, compiled = Enumeration(document), compile_project(project)
        for column in every.sample(seed, 8, valid=True):
            starts = initial_starts(compiled, relaxed_timing(compiled.problem), every.schedule(column))
            assert compiled.starts_by_id(starts) == every.schedule(column), seed
            score = Recount(compiled.problem).score(Schedule(ints(starts)))
            assert score is not None, (seed, starts)
            assert compiled.money(score.cost) == Fraction(int(every.cents[column]), 100), seed


def test_whatever_the_compiled_problem_allows_the_project_allows():
    allowed = 0
    for seed in range(150):
        document, project = tiny_project(seed)
        compiled = compile_project(project)
        problem = compiled.problem
        network = build_network(problem, relaxed_timing(problem))
        delays = np.random.default_rng(seed).integers(0, 3, (40, len(problem.activities)))
        for starts in np.minimum(network.earliest + delays, horizon_of(document)):
            if Recount(problem).score(Schedule(starts)) is not None:
                allowed += 1
                assert not audit(project, compiled.starts_by_id(starts)).breaches, (seed, starts)
    assert allowed > 1000


@pytest.mark.parametrize("first_seed", range(0, 300, 100))
def test_auto_finds_and_proves_what_enumeration_finds(first_seed):
    statuses = set()
    for seed in range(first_seed, first_seed + 100):
        document, project = tiny_project(seed)
        optimum = Enumeration(document).optimum
        bounds = []
        result = solve_project(
            project,
            load_options({"time_limit": 60, "threads": 1, "seed": seed}),
            on_progress=lambda progress, bounds=bounds: bounds.append(progress.lower_bound),
        )
        statuses.add(result["status"])
        if optimum is None:
            assert result["status"] == "infeasible", seed
        else:
            assert (result["status"], result["cost"]["total"]) == ("optimal", optimum), seed
            assert max(bounds) <= optimum, seed
    assert statuses == {"optimal", "infeasible"}


def test_each_point_of_a_curve_is_the_cheapest_for_its_finish():
    for seed in range(40):
        document, _ = tiny_project(seed)
        document.pop("deadline", None)
        document |= {"due": 3, "tardiness_cost": 2}
        if horizon_of(document) > 18:
            continue
        every = Enumeration(document)
        options = load_options({"time_limit": 60, "threads": 1, "points": 30})
        points = solve_project(load_project({**document, "deadline": 1}), options, kind="curve")["points"]
        if not every.valid.any():
            assert [point["status"] for point in points] == ["infeasible"], seed
            continue
        front = {}
        for makespan in np.unique(every.makespan[every.valid]):
            cents = int(every.resource_cents[every.valid & (every.makespan <= makespan)].min())
            front.setdefault(Fraction(cents, 100), int(makespan))
        assert [(point["cost"]["resources"], point["makespan"]) for point in points] == list(front.items()), (
            seed
        )
        assert all(point["cost"]["tardiness"] == 2 * max(0, point["makespan"] - 3) for point in points)
        assert all(point["lower_bound"] <= point["cost"]["total"] for point in points)
