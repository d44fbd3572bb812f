"""The gene for modes: a row of the mode table for each activity. It is empty where there are no modes."""

from lowpeak.solver.builders.modal.table import ModeTable, other_row
from lowpeak.solver.kernels.jit import inner_kernel
from lowpeak.solver.kernels.random import Random, below
from lowpeak.solver.model.network import Ints
from lowpeak.solver.searches.evolution.activity_lists import ActivityList


@inner_kernel
def draw_modes(table: ModeTable, random: Random, gene: Ints) -> None:
    for activity in range(len(gene)):
        gene[activity] = table.first[activity] + below(
            random, table.first[activity + 1] - table.first[activity]
        )


@inner_kernel
def copy_modes(source: Ints, target: Ints) -> None:
    for activity in range(len(source)):
        target[activity] = source[activity]


@inner_kernel
def bring_modes(activities: ActivityList, source: Ints, target: Ints) -> None:
    """Activities that a child has from one parent bring their modes along."""
    for activity in activities[: len(source)]:
        target[activity] = source[activity]


@inner_kernel
def mutate_modes(table: ModeTable, random: Random, gene: Ints) -> None:
    if len(table.flexible):
        activity = table.flexible[below(random, len(table.flexible))]
        gene[activity] = other_row(table, activity, gene[activity], random)
