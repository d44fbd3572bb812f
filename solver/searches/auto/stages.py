"""The stages of `auto`: which problems each supports, where it sits, and which kernels it needs."""

from collections.abc import Callable
from typing import NamedTuple

from lowpeak.solver.builders.serial import longest_makespan
from lowpeak.solver.model.network import Network
from lowpeak.solver.model.problem import NEVER, Problem
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.learners import Improver, Prover
from lowpeak.solver.searches.auto.mender import Mender
from lowpeak.solver.searches.auto.polisher import Polisher
from lowpeak.solver.searches.auto.turn import Stage
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.learner import can_hold, longest_horizon
from lowpeak.solver.searches.learning.state import MOST_VARIABLES


class Cast(NamedTuple):
    """What a stage may be built from."""

    search: Search
    floors: Floors
    annealer: Annealer
    #: None where no learner can hold the problem.
    improver: Improver | None


class StageKind(NamedTuple):
    name: str
    #: The batch of `warming.py` that compiles its kernels.
    batch: str
    takes_uneven: bool
    most_activities: int = NEVER
    #: None for the annealers, of which `run.py` gives each thread one.
    build: Callable[[Cast], Stage | None] | None = None
    #: Of the time of a thread after the first, beside an annealer's 1.
    share: float = 1.0
    #: The part of the budget that passes before its first turn.
    opens: float = 0.0
    is_needed: Callable[[Problem, Network], bool] = lambda problem, network: True

    def supports(self, problem: Problem, network: Network) -> bool:
        return (
            (self.takes_uneven or not problem.is_uneven)
            and len(problem.activities) <= self.most_activities
            and self.is_needed(problem, network)
        )


def _mender(cast: Cast) -> Stage | None:
    return Mender(cast.search, cast.floors, cast.annealer) if cast.improver else None


def _prover(cast: Cast) -> Stage | None:
    return Prover(cast.search, cast.floors) if cast.improver else None


def _polisher(cast: Cast) -> Stage:
    return Polisher(cast.search, cast.floors, cast.improver)


def _is_beyond_the_learner(problem: Problem, network: Network) -> bool:
    if not can_hold(problem, network):
        return True
    horizon = min(longest_makespan(network), problem.deadline or NEVER)
    return longest_horizon(network, horizon) < horizon


STAGES = (
    StageKind(Annealer.name, "annealing", takes_uneven=True),
    StageKind(Improver.name, "learning", False, MOST_VARIABLES, lambda cast: cast.improver, share=6.0),
    StageKind(Mender.name, "learning", False, MOST_VARIABLES, _mender, share=6.0),
    StageKind(Prover.name, "learning", False, MOST_VARIABLES, _prover, share=1.5, opens=0.1),
    # With more activities, CP-SAT neither improves nor proves in a useful time.
    StageKind(Polisher.name, "cp-sat", True, 400, _polisher, is_needed=_is_beyond_the_learner),
)
