"""A slight pull on all work toward the middle of its resources' work.

A stay shortens only at its ends, and room that is free in the middle takes long to wander out to them.
"""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.model.network import Floats
from lowpeak.solver.model.tables import Table, fields, new_table
from lowpeak.solver.searches.placing.layout import Layout
from lowpeak.solver.searches.placing.state import State

#: To move an activity out by the whole length of the project counts as its work's cost, this many times.
STRENGTH = 3.0
_PULL = fields("", "strength middle")


def work_costs(layout: Layout) -> Floats:
    """By part."""
    parts, resources = layout.parts, layout.resources[layout.parts["resource"]]
    costs: Floats = resources["period_price"] * (parts["amount"] / resources["unit"]) * parts["duration"]
    return costs / layout.lateness.period


def new_pulls(layout: Layout, makespan: int) -> Table:
    """By activity. `makespan` is that of a fair schedule."""
    table, resource, work = layout.activities, layout.parts["resource"], work_costs(layout)
    owner = np.repeat(np.arange(len(table)), table["stop_part"] - table["first_part"])

    def means(groups: np.ndarray, values: Floats, count: int) -> Floats:
        totals: Floats = np.bincount(groups, work * values, count).astype(float)
        totals /= np.bincount(groups, work, count).clip(1e-9)
        return totals

    halfway = (table["earliest"] + table["latest"].clip(0, makespan) + table["duration"]) / 2
    middle = means(owner, means(resource, halfway[owner], len(layout.resources))[resource], len(table))
    strength = STRENGTH * np.bincount(owner, work, len(table)) / max(1, makespan)
    return new_table(_PULL, len(table), strength=strength, middle=middle - table["duration"] / 2)


def no_pulls() -> Table:
    return new_table(_PULL, 0)


@inline_kernel
def outwards(pulls: Table, state: State) -> float:
    """How much the move in hand goes against them."""
    against = 0.0
    for activity in state.moved[: state.counts.moved if len(pulls) else 0]:
        times, pull = state.times[activity], pulls[activity]
        against += pull.strength * (abs(times.start - pull.middle) - abs(times.former - pull.middle))
    return against
