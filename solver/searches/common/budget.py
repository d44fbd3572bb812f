"""What a search may spend: seconds or, where it must be repeatable, evaluations."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from lowpeak.solver.searches.common.options import Options


class Budget:
    """Safe to use from several threads."""

    def __init__(self, options: Options, should_stop: Callable[[], bool] | None) -> None:
        self._began, self._should_stop, self._lock = time.perf_counter(), should_stop, threading.RLock()
        self.options, self.evaluations = options, 0

    @property
    def is_repeatable(self) -> bool:
        return self.options.max_evaluations is not None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """Less a moment for stopping the threads and for the last shift."""
        limit = self.options.time_limit
        return limit - min(0.03 * limit, 0.01) - self.seconds

    @property
    def evaluations_left(self) -> int:
        return (self.options.max_evaluations or 1 << 62) - self.evaluations

    @property
    def is_stopped(self) -> bool:
        return self._should_stop is not None and self._should_stop()

    @property
    def interrupted(self) -> bool:
        return self.seconds_left <= 0 or self.is_stopped

    @property
    def progress(self) -> float:
        """How much is spent, from 0 to 1."""
        if self.options.max_evaluations is None:
            return self.seconds / self.options.time_limit
        return self.evaluations / self.options.max_evaluations

    def count(self, evaluations: int) -> None:
        with self._lock:
            self.evaluations += evaluations

    def share(self, part: float) -> Options:
        """The options of a search that may spend that part of what is left."""
        if not self.is_repeatable:
            return replace(self.options, time_limit=max(0.0, part * self.seconds_left))
        seconds = max(0.0, self.seconds_left) if self.evaluations_left > 0 else 0.0
        return replace(
            self.options, time_limit=seconds, max_evaluations=max(1, int(part * self.evaluations_left))
        )

    def take_clock_of(self, other: "Budget") -> None:
        self._began = other._began

    @contextmanager
    def keeping_back(self, share: float) -> Iterator[None]:
        """Within the block, the budget is less by that share."""
        whole, most = self.options, self.options.max_evaluations
        if most is None:
            self.options = replace(whole, time_limit=(1 - share) * whole.time_limit)
        else:
            self.options = replace(whole, max_evaluations=most - int(share * most))
        try:
            yield
        finally:
            self.options = whole
