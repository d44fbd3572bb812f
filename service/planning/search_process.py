"""Runs a search in a process of its own, and ends it from outside if it outlives its limit.

Compiled code can fail to return, and no thread can be killed. The process reports each better schedule at
once, so ending it loses none.
"""

import math
import sys
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from typing import Literal, NamedTuple, Self

from lowpeak.service.planning import search_launch
from lowpeak.service.planning.search_child import Report, SearchRequest, Solutions
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.solution import Solution

#: How long a search may run on after its time limit, and after it is told to stop.
OVERRUN_SECONDS, STOPPING_SECONDS = 2.0, 1.0
#: Both grow by this for each activity, link and demand, as set-up and the last shift cannot be cut short.
SECONDS_PER_ITEM = 20e-6
_POLL_SECONDS = 0.02
_PLATFORM: str = sys.platform

Ending = Literal["returned", "overran", "died"]


class Outcome(NamedTuple):
    #: Unless the search returned, the last that it reported.
    solutions: Solutions
    ending: Ending


class SearchProcess:
    """It loads the compiler while the caller prepares the search.

    By default it is for one search. Create that before starting threads, as a fork copies their locks in any
    state. One that `is_lasting` is never a fork, and takes another search for as long as it `is_ready`.
    """

    def __init__(self, algorithm: str, *, is_lasting: bool = False) -> None:
        if _PLATFORM == "win32":
            launch = search_launch.call_up
        elif _PLATFORM == "linux" and not is_lasting:
            launch = search_launch.fork
        else:
            launch = search_launch.execute
        self._child, self._stops, self.kill = launch(algorithm)
        self._is_lasting = is_lasting
        self.forget_search()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Not while another thread is in `search`, which only `kill` may cut short."""
        self._is_lasting = False
        self.kill()
        self._child.close()
        self._stops.close()

    @property
    def is_ready(self) -> bool:
        """Between searches it says nothing, so anything to read is the end of its pipe."""
        try:
            return self._is_lasting and not self._child.poll()
        except OSError:
            return False

    @property
    def seconds_loading(self) -> float:
        """How long the search has been waiting for its kernels, if it still is. No time limit counts this."""
        return max(0.0, time.monotonic() - self._asked) if self._began == math.inf else 0.0

    @property
    def seconds_searching(self) -> float:
        """How much of the time limit has gone. 0 until the kernels are loaded."""
        return max(0.0, time.monotonic() - self._began)

    def forget_search(self) -> None:
        """A lasting process needs this before it takes another."""
        self._latest = Report()
        self._asked = self._began = math.inf

    def search(
        self,
        request: SearchRequest,
        on_solutions: Callable[[Solutions], None],
        should_stop: Callable[[], bool],
    ) -> Outcome:
        """Raises what the search raises."""
        # A thread talks to the process, which could freeze in the middle of a message.
        listener = threading.Thread(target=self._listen, args=(request, on_solutions), daemon=True)
        listener.start()
        try:
            has_overrun = self._outlives_limit(listener, request, should_stop)
        finally:
            seconds = self.seconds_searching
            if not self._latest.is_last or self._latest.error is not None:
                self._is_lasting = False
            if not self._is_lasting:
                self.kill()
            listener.join()
        latest = self._latest
        if latest.error is not None:
            raise latest.error
        if latest.is_last:
            return Outcome(latest.solutions, "returned")
        solutions = latest.solutions or [Solution("unknown", None, None, 0, None, 0, 0.0)]
        return Outcome([replace(s, seconds=seconds) for s in solutions], "overran" if has_overrun else "died")

    def _listen(self, request: SearchRequest, on_solutions: Callable[[Solutions], None]) -> None:
        try:
            self._asked = time.monotonic()
            with suppress(OSError):
                # A process that could not load has left its error to be read.
                self._child.send(request)
            self._latest = self._child.recv()
            self._began = time.monotonic()
            while not self._latest.is_last:
                self._latest = self._child.recv()
                if not self._latest.is_last:
                    on_solutions(self._latest.solutions)
        except (EOFError, OSError):
            pass  # The process is gone.
        except Exception as error:
            self._latest = Report(is_last=True, error=error)

    def _outlives_limit(
        self, listener: threading.Thread, request: SearchRequest, should_stop: Callable[[], bool]
    ) -> bool:
        allowance = SECONDS_PER_ITEM * _items(request.problem)
        deadline, is_told = math.inf, False
        while True:
            listener.join(_POLL_SECONDS)
            if not listener.is_alive():
                return False
            now = time.monotonic()
            if now > deadline:
                return True
            # The grace runs from when lateness is seen, so a search that was suspended with us has all of it.
            if now > self._began + request.options.time_limit:
                deadline = min(deadline, now + OVERRUN_SECONDS + allowance)
            if not is_told and should_stop():
                deadline, is_told = min(deadline, now + STOPPING_SECONDS + allowance), True
                self._is_lasting = False  # The word may arrive late, and would stop the next search.
                with suppress(OSError):
                    self._stops.send_bytes(b"stop")


def needs_process(algorithm: str) -> bool:
    """The early starts run no compiled code, and take less time than a fork."""
    return algorithm != "early-start"


def process_for(algorithm: str) -> AbstractContextManager[SearchProcess | None]:
    return SearchProcess(algorithm) if needs_process(algorithm) else nullcontext()


def _items(problem: Problem) -> int:
    links = len(problem.links) + sum(map(len, problem.alternatives))
    return links + sum(
        1 + len(mode.demands) + len(mode.parts) for a in problem.activities for mode in a.modes
    )
