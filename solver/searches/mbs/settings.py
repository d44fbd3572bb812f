"""The settings of MBS/MAEA. The defaults are the paper's for J14."""

from dataclasses import dataclass

MOVE_MODES = (0, 1, 2, 3)


@dataclass(frozen=True, slots=True)
class MaeaSettings:
    rows: int = 20
    columns: int = 20
    generations: int = 10
    competition_probability: float = 1.0
    crossover_probability: float = 0.95
    mutation_probability: float = 0.85
    self_learning_probability: float = 0.5
    self_learning_tries: int = 12
    #: The modes that a block may have: at least one of `MOVE_MODES`.
    move_modes: tuple[int, ...] = MOVE_MODES
    #: Whether mutation sets modes by lateness, as in Algorithm 2, or draws them at random.
    directed_mutation: bool = True
    #: Whether to start again, keeping the best, when the generations end before the time does.
    restart: bool = True
