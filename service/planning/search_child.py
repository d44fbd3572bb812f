"""A search as it runs inside its own process. `search_process` is the other end of the pipes."""

import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, Listener
from typing import NamedTuple

from lowpeak.service.orphans import die_with_parent
from lowpeak.solver.curve import solve_curve
from lowpeak.solver.garbage import own_the_collector
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.model.uncertainty import Wish
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import preload, warm_up_for

#: A curve's points, or one solution.
Solutions = Sequence[Solution]
#: Ctrl-C and an init system signal every process. The parent then stops the search in good order.
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@dataclass(frozen=True, slots=True)
class SearchRequest:
    kind: str
    problem: Problem
    options: Options
    initial: Schedule | None = None
    plan: Schedule | None = None
    wish: Wish | None = None
    crews: Ints | None = None

    def run(self, on_solutions: Callable[[Solutions], None], should_stop: Callable[[], bool]) -> Solutions:
        if self.kind == "curve":
            return solve_curve(self.problem, self.options, on_points=on_solutions, should_stop=should_stop)
        search = partial(solve, self.problem)
        if self.wish is not None:
            from lowpeak.solver.confidence import solve_with_confidence  # It imports numba.

            search = partial(solve_with_confidence, self.problem, self.wish)
        best = search(
            self.options,
            initial=self.initial,
            plan=self.plan,
            crews=self.crews,
            on_improvement=lambda solution: on_solutions([solution]),
            should_stop=should_stop,
        )
        return [best]


class Report(NamedTuple):
    """The first is empty, and says that the request's kernels are loaded."""

    solutions: Solutions = ()
    is_last: bool = False
    error: Exception | None = None


def main() -> None:
    """In an interpreter of its own, whose arguments are the algorithm and the descriptors of the pipes."""
    algorithm, parent, stops = sys.argv[1:]
    serve(algorithm, Connection(int(parent)), Connection(int(stops), writable=False))


def main_listening() -> None:
    """Likewise, with no pipes to inherit. It reads a key, prints an address, and is called there twice."""
    with Listener(authkey=sys.stdin.buffer.read()) as listener:
        print(listener.address, flush=True)
        parent, stops = listener.accept(), listener.accept()
    serve(sys.argv[1], parent, stops)


def serve(algorithm: str, parent: Connection, stops: Connection) -> None:
    """Answers requests until one fails, or the parent ends it."""
    die_with_parent()
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    own_the_collector()
    # What a fork inherits is the parent's to finalise, database connections above all.
    gc.freeze()
    stop = threading.Event()
    threading.Thread(target=_await_stop, args=(stops, stop), daemon=True).start()
    try:
        preload(algorithm, parent.poll)
        while True:
            _answer(parent.recv(), parent, stop)
            gc.collect()  # Or the next freeze would keep this search's garbage for good.
    except Exception as error:
        with suppress(OSError):
            parent.send(Report(is_last=True, error=_portable(error)))


def _answer(request: SearchRequest, parent: Connection, stop: threading.Event) -> None:
    warm_up_for(request.problem, request.options.algorithm, is_uncertain=request.wish is not None)
    parent.send(Report())
    # The solver reports under its own lock, so two threads never write at once.
    best = request.run(lambda solutions: parent.send(Report(solutions)), stop.is_set)
    parent.send(Report(best, is_last=True))


def _await_stop(stops: Connection, stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        while True:
            stops.recv_bytes()
            stop.set()
    os._exit(1)  # The parent is gone.


def _portable(error: Exception) -> Exception:
    """Pickling drops the traceback, and some exceptions do not survive it."""
    trace = traceback.format_exc()
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(trace)
    return error
