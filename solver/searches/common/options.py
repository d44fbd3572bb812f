"""What a caller may choose about a search."""

from dataclasses import dataclass, field

from lowpeak.solver.cores import usable_cores
from lowpeak.solver.searches.ga.settings import GaSettings
from lowpeak.solver.searches.mbs.settings import MaeaSettings

ALGORITHMS = ("auto", "mbs-maea", "ga", "cp-sat", "early-start")


@dataclass(frozen=True, slots=True)
class Options:
    algorithm: str = "auto"
    time_limit: float = 10.0
    max_evaluations: int | None = None
    seed: int = 0
    threads: int = 2
    #: How many finish dates a cost curve tries.
    points: int = 20
    #: How often an uncertain project's result is played out. By default it follows from the project's size.
    runs: int | None = None
    mbs_maea: MaeaSettings = field(default_factory=MaeaSettings)
    ga: GaSettings = field(default_factory=GaSettings)
    #: The most threads that may run at once. It never changes a repeatable result.
    cores: int = usable_cores()

    @property
    def useful_threads(self) -> int:
        """More than there are cores would gain nothing, but a repeatable result depends on their number."""
        return min(self.threads, self.cores) if self.max_evaluations is None else self.threads
