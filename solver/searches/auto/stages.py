"""The stages of `auto`: which problems each supports, where it sits, and which kernels it needs."""

from collections.abc import Callable
from typing import NamedTuple

from lowpeak.solver.model.problem import Problem
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.learners import Improver, Prover
from lowpeak.solver.searches.auto.polisher import Polisher
from lowpeak.solver.searches.auto.turn import Stage
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding, may_hold

#: With more activities, CP-SAT neither improves nor proves in a useful time.
MOST_FOR_CP_SAT = 400


class Cast(NamedTuple):
    """What a stage may be built from."""

    search: Search
    floors: Floors
    encoding: Encoding
    #: None where no learner can hold the problem.
    improver: Improver | None


class StageKind(NamedTuple):
    name: str
    #: The batch of `warming.py` that compiles its kernels.
    batch: str
    supports: Callable[[Problem], bool] = lambda problem: True
    #: None for the annealers, of which `run.py` gives each thread one.
    build: Callable[[Cast], Stage | None] | None = None
    #: Of the time of a thread after the first, beside an annealer's 1.
    share: float = 1.0
    #: The part of the budget that passes before its first turn.
    opens: float = 0.0


def _prover(cast: Cast) -> Stage | None:
    return Prover(cast.search, cast.floors, cast.encoding) if cast.improver else None


def _polisher(cast: Cast) -> Stage | None:
    is_needed = _is_beyond_the_learner(cast.floors, cast.encoding)
    return Polisher(cast.search, cast.floors, cast.improver) if is_needed else None


def _is_beyond_the_learner(floors: Floors, encoding: Encoding) -> bool:
    horizon = floors.horizon(None)
    return not encoding.can_hold or encoding.longest_horizon(horizon) < horizon


def may_need(kind: StageKind, problem: Problem) -> bool:
    """Whether it is worth loading before the search. CP-SAT is slow to load, and seldom needed."""
    if kind.name != Polisher.name or not kind.supports(problem):
        return kind.supports(problem)
    search = Search(problem, Options())
    return _is_beyond_the_learner(Floors(search), Encoding(search))


STAGES = (
    StageKind(Annealer.name, "annealing"),
    StageKind(Improver.name, "learning", may_hold, lambda cast: cast.improver, share=6.0),
    StageKind(Prover.name, "learning", may_hold, _prover, share=10.0, opens=0.1),
    StageKind(Polisher.name, "cp-sat", lambda problem: len(problem.activities) <= MOST_FOR_CP_SAT, _polisher),
)
