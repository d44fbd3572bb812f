"""The model's modes: a literal for each row, of which an activity has exactly one."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Modes


class Choices:
    """Empty for an ordinary problem."""

    def __init__(self, cp: CpModel, modes: ModeRows | None, hint: Modes | None) -> None:
        self._modes, self._first = modes, [0] if modes is None else modes.first.tolist()
        self._rows = () if modes is None else modes.flat.activities
        self.literals = [cp.new_bool_var("") for _ in self._rows]
        for first, stop in pairwise(self._first):
            cp.add_exactly_one(self.literals[first:stop])
        if modes is not None and hint is not None:
            hinted = set(modes.rows_of(hint).tolist())
            for row, literal in enumerate(self.literals):
                cp.add_hint(literal, row in hinted)

    def chosen(self, activity: int, by_row: Sequence[int]) -> LinearExpr:
        rows = slice(self._first[activity], self._first[activity + 1])
        return LinearExpr.weighted_sum(self.literals[rows], by_row[rows])

    def costs(self) -> list[tuple[int, IntVar]]:
        return [(row.cost, literal) for row, literal in zip(self._rows, self.literals, strict=True)]

    def uses(self) -> dict[int, list[tuple[int, IntVar]]]:
        """By resource that is used up."""
        uses: dict[int, list[tuple[int, IntVar]]] = {}
        for row, literal in zip(self._rows, self.literals, strict=True):
            for resource, amount in row.uses.items():
                uses.setdefault(resource, []).append((amount, literal))
        return uses

    def modes(self, value_of: Callable[[IntVar], int]) -> Modes:
        rows = ints(row for row, literal in enumerate(self.literals) if value_of(literal))
        return {} if self._modes is None else self._modes.modes_of(rows)
