import numpy as np
import pytest

from lowpeak.solver.generator.instances import Parameters, generate
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.network import build_network, ints
from lowpeak.solver.model.problem import Problem, Resource
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.mbs.lattice import new_lattice
from lowpeak.solver.searches.mbs.operators import Breeder, competition, crossover, initialisation, mutation

SIZE, ROWS, COLUMNS = 14, 10, 12
INSTANCE = generate(Parameters(SIZE), 1)
PROBLEM = Problem(INSTANCE.activities, (Resource("", 1),) * 4, INSTANCE.links)
NETWORK = build_network(PROBLEM, relaxed_timing(PROBLEM))


def conduct(operator, old, chance=1.0, move_modes=(0, 1, 2, 3), directed=True):
    breeder = Breeder(NETWORK, new_random(0), ints(move_modes), directed, np.empty(SIZE, np.int64))
    new = new_lattice(ROWS, COLUMNS, SIZE)
    operator(breeder, old, new, 0, ROWS * COLUMNS, chance)
    return new


@pytest.fixture
def lattice():
    """Random agents, each with more energy than the one before."""
    agents = conduct(initialisation, new_lattice(ROWS, COLUMNS, SIZE))
    agents.energy[:] = np.arange(ROWS * COLUMNS)
    return agents


@pytest.mark.parametrize("operator", [initialisation, competition, crossover, mutation])
def test_every_list_holds_each_activity_once_and_after_its_predecessors(operator, lattice):
    for order in conduct(operator, lattice).order.tolist():
        assert sorted(order) == list(range(SIZE))
        assert all(order.index(one) < order.index(other) for one, other, *_ in INSTANCE.links)


@pytest.mark.parametrize("operator", [competition, crossover, mutation])
def test_an_operator_with_no_chance_changes_nothing(operator, lattice):
    new = conduct(operator, lattice, chance=0.0)
    assert all(np.array_equal(before, after) for before, after in zip(lattice, new, strict=True))


def test_a_winner_takes_its_eight_neighbours_round_the_torus_and_no_more(lattice):
    lattice.energy[0] = 1000
    new = conduct(competition, lattice)
    taken = np.flatnonzero(new.energy == 1000)
    assert {divmod(cell, COLUMNS) for cell in taken} == {(r, c) for r in (9, 0, 1) for c in (11, 0, 1)}
    assert (new.order[taken] == lattice.order[0]).all()
    assert (new.move_modes[taken] == lattice.move_modes[0]).all()


def test_a_child_has_one_stretch_from_the_strongest_neighbour_with_its_modes(lattice):
    # Every cell's strongest neighbour is in an odd row, except in those rows, where it is in the same one.
    odd = np.arange(ROWS * COLUMNS) // COLUMNS % 2 == 1
    lattice.energy[:], lattice.move_modes[:], lattice.order[odd] = odd, odd[:, None], lattice.order[0]
    father = lattice.order[0].tolist()
    new, stretches = conduct(crossover, lattice), set()
    for cell in np.flatnonzero(~odd):
        mother, child = lattice.order[cell].tolist(), new.order[cell].tolist()
        places = np.flatnonzero(new.move_modes[cell, child]).tolist() or [SIZE]
        first, last = places[0], places[-1] + 1
        assert child == list(dict.fromkeys(list(dict.fromkeys(mother[:first] + father))[:last] + mother))
        assert places == list(range(first, last))
        stretches.add((first, last))
    assert len(stretches) > 20


def test_mutation_moves_at_most_one_activity(lattice):
    pairs = list(zip(lattice.order, conduct(mutation, lattice).order, strict=True))
    assert all(any(np.array_equal(a[a != i], b[b != i]) for i in range(SIZE)) for a, b in pairs)
    assert sum(not np.array_equal(a, b) for a, b in pairs) > len(pairs) / 3


@pytest.mark.parametrize(("late", "before", "after"), [(True, 0, 2), (False, 3, 3)])
def test_directed_mutation_sets_the_modes_around_one_activity_by_lateness(lattice, late, before, after):
    lattice.move_modes[:], lattice.late[:] = 1, late
    expected = np.ones((SIZE, SIZE), int)
    for one, other, *_ in INSTANCE.links:
        expected[other, one], expected[one, other] = before, after
    modes = conduct(mutation, lattice).move_modes
    assert set(map(tuple, modes.tolist())) == set(map(tuple, expected.tolist()))


def test_undirected_mutation_draws_any_mode(lattice):
    lattice.move_modes[:] = 1
    assert set(conduct(mutation, lattice, directed=False).move_modes.flat) == {0, 1, 2, 3}


def test_only_the_chosen_move_modes_appear(lattice):
    agents = conduct(initialisation, lattice, move_modes=(1, 2))
    agents.late[::2] = True
    assert set(conduct(mutation, agents, move_modes=(1, 2)).move_modes.flat) == {1, 2}
