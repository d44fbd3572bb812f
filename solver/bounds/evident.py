"""The capacities that no search need go below, by arguments that need no kernel."""

import numpy as np

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, Network, row_of_each
from lowpeak.solver.model.pricing import cost_of, outlay_of
from lowpeak.solver.model.problem import Problem


def least_capacities(network: Network) -> Ints:
    """Enough for each resource's largest single demand."""
    largest = np.zeros(len(network.unit), np.int64)
    np.maximum.at(largest, row_of_each(network.users), network.users.value)
    return ceil_div(largest, network.unit)


def evident_bound(problem: Problem, network: Network) -> int:
    """The cost of the least capacities and the critical path. `problem` is a relaxation, if it had modes."""
    return cost_of(problem, least_capacities(network), network.critical_path) + outlay_of(problem)


def free_capacities(network: Network) -> Ints:
    """As much of each resource as costs nothing."""
    return np.where(network.price == 0, network.limit, np.minimum(network.owned, network.limit))
