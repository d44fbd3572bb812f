"""The stage that shortens an annealer's near misses, one stretch of the schedule at a time."""

import numpy as np

from lowpeak.solver.searches.anneal.near_misses import Aim, NearMiss
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.learners import Improver
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.encoding import Encoding
from lowpeak.solver.searches.learning.learner import Learner

#: Near misses are not worth mending until annealing has slowed down.
OPENING_EVALUATIONS = 30_000
CONFLICTS_PER_STRETCH = 500
#: In activities. A stretch grows when it is shown to be too tight, and shrinks when its conflicts run out.
FIRST_LENGTH, LEAST_LENGTH, GROWTH, SHRINKAGE = 20.0, 8, 1.05, 1.1


class Mender(Improver):
    """Holds a near miss's head early and its tail late, and has a learner fit the rest in between.

    The learner only assumes those starts, so what it learns from one stretch holds for all.
    """

    name = "mending"

    def __init__(self, search: Search, floors: Floors, encoding: Encoding, annealer: Annealer) -> None:
        super().__init__(search, floors, encoding)
        self._annealer = annealer
        self._draw = np.random.default_rng(search.options.seed % (1 << 64))
        self._length = FIRST_LENGTH
        self._conflicts_left = 0
        #: The aim of the miss in hand, if none of its starts are held; and those refuted in that way.
        self._whole_aim: Aim | None = None
        self._impossible: set[Aim] = set()

    @property
    def is_ready(self) -> bool:
        if not super().is_ready or self._search.evaluations < OPENING_EVALUATIONS:
            return False
        self._annealer.ask_for_near_misses()
        return bool(self._open_misses())

    def run(self, turn: Turn) -> int:
        learner = self._ready_learner()
        evaluations = 0
        for conflicts in self._pace.batches(turn):
            pause = evaluations + conflicts
            while evaluations < pause and not turn.is_over:
                if self._conflicts_left <= 0:
                    if not (misses := self._open_misses()):
                        return evaluations
                    self._free_a_stretch(learner, misses[self._draw.integers(len(misses))])
                evaluations += self._mend(learner, pause - evaluations)
                if self._found is not None or learner.exhausted:
                    return evaluations
        return evaluations

    def _open_misses(self) -> list[NearMiss]:
        return [miss for miss in self._annealer.near_misses if miss.aim not in self._impossible]

    def _mend(self, learner: Learner, most_conflicts: int) -> int:
        began = learner.conflicts
        self._found = learner.find(self._budget, began + min(most_conflicts, self._conflicts_left))
        evaluations = max(1, learner.conflicts - began)
        self._conflicts_left -= evaluations
        if self._found is not None:
            self._conflicts_left = 0
        elif learner.is_refuted:
            self._conflicts_left = 0
            self._length = min(self._length * GROWTH, len(self._search.network.duration))
            if self._whole_aim is not None:
                self._impossible.add(self._whole_aim)
        elif self._conflicts_left <= 0:
            self._length = max(self._length / SHRINKAGE, LEAST_LENGTH)
        return evaluations

    def _free_a_stretch(self, learner: Learner, miss: NearMiss) -> None:
        by_middle = np.argsort(
            miss.early_starts + miss.late_starts + self._search.network.duration, kind="stable"
        )
        length = min(int(self._length), len(by_middle))
        # Drawn past both ends, or the first and last activities would hardly ever be freed.
        last_place, margin = len(by_middle) - length, length // 3
        first = min(max(0, int(self._draw.integers(-margin, last_place + margin + 1))), last_place)
        head, tail = by_middle[:first], by_middle[first + length :][::-1]
        starts = np.concatenate((miss.early_starts[head], miss.late_starts[tail]))
        self._look_near(learner, miss.early_starts)
        learner.assume(miss.end, miss.capacities, np.concatenate((head, tail)), starts)
        self._conflicts_left = CONFLICTS_PER_STRETCH
        self._whole_aim = None if len(starts) else miss.aim
