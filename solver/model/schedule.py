"""What a search chooses."""

from dataclasses import dataclass, field

import numpy as np

from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import Modes


@dataclass(frozen=True, slots=True, eq=False)
class Schedule:
    """Its starts are those of the ordinary problem that `Problem.in_modes` makes of its modes."""

    starts: Ints
    modes: Modes = field(default_factory=dict)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and self.modes == other.modes
            and np.array_equal(self.starts, other.starts)
        )
