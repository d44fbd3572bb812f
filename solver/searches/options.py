"""What a caller may choose about a search."""

import os
from dataclasses import dataclass, field

from solver.searches.ga.settings import GaSettings
from solver.searches.mbs.settings import MaeaSettings

ALGORITHMS = ("auto", "mbs-maea", "ga", "cp-sat", "early-start")


@dataclass(frozen=True, slots=True)
class Options:
    algorithm: str = "auto"
    time_limit: float = 10.0
    max_evaluations: int | None = None
    seed: int = 0
    threads: int = min(2, os.cpu_count() or 1)
    #: How many finish dates a cost curve tries.
    points: int = 20
    mbs_maea: MaeaSettings = field(default_factory=MaeaSettings)
    ga: GaSettings = field(default_factory=GaSettings)
