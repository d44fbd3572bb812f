"""What a schedule costs, as the searches steer by it."""

from lowpeak.solver.builders.penalty import breaches
from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.model.network import Ints, Network


@inline_kernel
def peaks_to_capacities(network: Network, peaks: Ints) -> None:
    for resource in range(len(peaks)):
        peaks[resource] = ceil_div(peaks[resource], network.unit[resource])


@inline_kernel
def resource_cost(network: Network, capacities: Ints) -> float:
    cost = 0.0
    for resource in range(len(capacities)):
        cost += network.price[resource] * max(0, capacities[resource] - network.owned[resource])
    return cost


@inner_kernel
def fitness(network: Network, starts: Ints, peaks: Ints, lateness_cost: float, penalty: float) -> float:
    """The paper's equation 11, and the penalty. It turns `peaks` from units of demand into capacities."""
    peaks_to_capacities(network, peaks)
    _, total = breaches(network, starts, peaks)
    return lateness_cost + resource_cost(network, peaks) + penalty * total
