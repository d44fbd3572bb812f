import random

import pytest

from lowpeak.solver.model.problem import Activity, Link, Problem
from lowpeak.solver.model.propagation import Propagation, Trace, chain_to
from lowpeak.solver.model.rules import Rules


def propagation_of(count, links):
    """A link against the order of the activities is a maximum lag."""
    back = tuple(link._replace(is_maximum=True) for link in links if link.predecessor > link.successor)
    problem = Problem(tuple(Activity(str(index), 2) for index in range(count)), (), max_lags=back)
    along = [link for link in links if link.predecessor < link.successor]
    return Propagation(Rules(problem), along, range(count))


@pytest.mark.parametrize(
    ("from_finish", "to_finish", "gap"),
    [(True, False, 5), (False, False, 3), (True, True, 3), (False, True, 1)],
)
def test_each_type_of_link_holds_in_both_directions(from_finish, to_finish, gap):
    propagation = propagation_of(2, [Link(0, 1, 3, from_finish, to_finish)])
    assert (propagation.forwards([4, 0]), propagation.backwards([20, 10])) == ([4, 4 + gap], [10 - gap, 10])


def test_a_kept_start_stays_whatever_it_breaks_and_still_pushes():
    assert propagation_of(3, [Link(0, 1, 5), Link(1, 2, 5)]).forwards([0, 1, 0], kept={1}) == [0, 1, 6]


def test_links_in_any_order_give_the_longest_paths_or_a_cycle_that_gains_time():
    outcomes = set()
    for seed in range(300):
        draw = random.Random(seed)
        lags = {tuple(draw.sample(range(6), 2)): draw.randint(-4, 3) for _ in range(9)}
        longest = [0] * 6
        for _ in range(7):
            former = longest.copy()
            for (before, after), lag in lags.items():
                longest[after] = max(longest[after], longest[before] + lag)
        propagation = propagation_of(6, [Link(*pair, lag) for pair, lag in lags.items()])
        outcomes.add(former == longest)
        starts = propagation.forwards([0] * 6, trace=(trace := Trace()))
        assert (starts == longest and not trace.cycles) if former == longest else trace.cycles, seed
        for cycle in trace.cycles:
            assert sum(link.lag for link in cycle) > 0, seed
            assert [link.successor for link in cycle] == [link.predecessor for link in (*cycle[1:], cycle[0])]
    assert outcomes == {True, False}


def test_a_chain_ends_on_a_cycle_of_no_length():
    assert chain_to(3, {3: 2, 2: 1, 1: 2}) == [1, 2, 3]
