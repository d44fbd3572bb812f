"""The penalty for broken hard rules, which lets a search pass through schedules that break them.

It is a price times the size of the breach. The paper's methods keep one price that deters any breach, and the
annealers adapt theirs.
"""

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.model.network import Ints, Network


@inline_kernel
def breaches(network: Network, starts: Ints, capacities: Ints) -> tuple[int, int]:
    """How far starts are past their latest, and capacities past their limits: the worst, and all together."""
    worst = total = 0
    for values, limits in ((starts, network.latest), (capacities, network.limit)):
        for index in range(len(values)):
            excess = max(0, values[index] - limits[index])
            worst, total = max(worst, excess), total + excess
    return worst, total


def deterrent_price(network: Network) -> float:
    """More than any valid schedule without needless idle time costs."""
    longest = network.critical_path + int(network.duration.sum() + network.successors.value.clip(0).sum())
    return 1 + float(network.price @ network.limit) + network.tardiness_price * longest


def adapted_price(price: float, step: float, is_broken: bool, least: float, most: float) -> float:
    """It rises while a search keeps breaking a rule, and falls otherwise."""
    return min(max(price * (step if is_broken else 1 / step), least), most)
