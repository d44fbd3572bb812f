"""The least work that a resource must do, whichever modes are chosen."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.problem import Part


def least_work(modes: ModeRows, paid: Callable[[Part], int] = lambda part: part.amount) -> Counter[int]:
    """By resource, in amounts times ticks. `paid` is how much of a part's amount counts.

    The relaxation misses most of it, as it pairs one mode's least duration with another's least demand.
    """
    total: Counter[int] = Counter()
    for first, stop in pairwise(modes.first.tolist()):
        works = []
        for row in modes.flat.activities[first:stop]:
            works.append(work := Counter[int]())
            for part in row.all_parts():
                work[part.resource] += paid(part) * part.duration
        total.update({resource: min(work[resource] for work in works) for resource in works[0]})
    return total
