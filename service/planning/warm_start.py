"""Makes a whole first schedule out of starts that may be partial or out of date."""

from collections import defaultdict
from collections.abc import Mapping

from service.planning.compilation import Compiled
from service.project.limits import MAX_HORIZON
from solver.model.problem import Link
from solver.model.timing import relaxed_timing


def initial_starts(compiled: Compiled, wanted: Mapping[str, int]) -> list[int]:
    """Moves a start only as far as links and dates require, so a valid schedule stays as it is.

    An activity with no start given goes as early as it can, and so do the ends of summaries.
    """
    problem = compiled.problem
    timing = relaxed_timing(problem)
    rules, starts = timing.rules, list(timing.earliest)
    for node, leaf in enumerate(compiled.leaf_ids):
        starts[node] = max(starts[node], min(wanted.get(leaf, 0), timing.latest[node], MAX_HORIZON))

    outgoing: dict[int, list[Link]] = defaultdict(list)
    for link in problem.links:
        outgoing[link.predecessor].append(link)
    # A group's links all meet in one end of a summary, and the ends are numbered after the leaves.
    groups = {max(group[0].predecessor, group[0].successor): group for group in problem.alternatives}

    def shortfall(link: Link) -> int:
        return rules.ready(link, starts[link.predecessor]) - starts[link.successor]

    def harm(link: Link) -> tuple[bool, int]:
        return rules.ready(link, starts[link.predecessor]) > timing.latest[link.successor], shortfall(link)

    for node in timing.order:
        starts[node] = rules.first_start(node, starts[node])
        chosen = [min(groups[node], key=harm)] if node in groups else []
        for link in (*chosen, *outgoing[node]):
            starts[link.successor] += max(0, shortfall(link))
    return starts
