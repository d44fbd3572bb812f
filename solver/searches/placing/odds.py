"""How often a move of each reach is appraised. A far move costs many near ones, and pays only at times."""

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.model.tables import Table, fields, new_table
from lowpeak.solver.searches.placing.grid import has_grid
from lowpeak.solver.searches.placing.layout import Layout
from lowpeak.solver.searches.placing.state import State

#: Each reach is twice the one before.
REACHES, LEAST_CHANCE = 9, 0.03
#: Over how many moves the past fades, and how much work it takes to judge a reach.
MEMORY, EVIDENCE = 200_000, 300
_ODDS = fields("", "gain work chance")


def new_odds() -> Table:
    """By reach."""
    return new_table(_ODDS, REACHES, gain=1, work=1, chance=1)


def revise(odds: Table, moves: int) -> None:
    """A reach is tried in proportion to its gain for its work, beside the best of the nearer ones."""
    for name in ("gain", "work"):
        odds[name] *= np.exp(-moves / MEMORY)
    worth = (odds["gain"] + 1e-30) / (odds["work"] + 1e-9)
    chance = np.maximum(LEAST_CHANCE, worth / np.maximum.accumulate(worth))
    odds["chance"] = np.where(odds["work"] < EVIDENCE, 1, chance)


@inline_kernel
def weigh(layout: Layout, state: State) -> tuple[int, int]:
    """The work of the move in hand, and its reach. Without a grid, most is to sort events past each other."""
    distance, booked = 0.0, 0
    for activity in state.moved[: state.counts.moved]:
        times, given = state.times[activity], layout.activities[activity]
        for part in layout.parts[given.first_part : given.stop_part]:
            events, resource = part.stop_event - part.first_event, layout.resources[part.resource]
            if has_grid(resource):
                booked += events
            else:
                distance += float(abs(times.start - times.former)) * events
    work, reach = 1 + int(4 * distance / (1 + state.counts.makespan)) + booked // 8, 0
    while work >> reach + 1 and reach < REACHES - 1:
        reach += 1
    return work, reach
