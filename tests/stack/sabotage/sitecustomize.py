"""On the PYTHONPATH of a worker or a command, this makes the solver go wrong for certain seeds."""

import itertools
import os
import signal
import sys
import threading
from multiprocessing.connection import Connection
from typing import Any

RAISES, DIES, BOASTS = 13, 66, 99
#: These find a schedule that beats the early starts, and then never return.
SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL = 77, 78
#: The search takes its request, and never says that its kernels are ready.
NEVER_COMPILES = 55
#: A project of this name takes a worker for ever to load.
NEVER_LOADS = "never loads"


def _spin_in_a_kernel() -> None:
    import numba
    import numpy as np

    def walk(following: Any) -> int:
        place = 0
        while following[place] >= 0:
            place = following[place]
        return place

    numba.njit(walk, nogil=True)(np.array([1, 0]))


def _sabotage() -> None:
    from unittest.mock import patch

    import lowpeak.service.validation.loading
    import lowpeak.solver.searches.common.search
    import lowpeak.solver.solve

    sound, offer = lowpeak.solver.solve.solve, lowpeak.solver.searches.common.search.Search.offer
    load, receive = lowpeak.service.validation.loading.load_project, Connection.recv

    def sabotaged_solve(problem: Any, options: Any, **kwargs: Any) -> Any:
        if options.seed == RAISES:
            raise ZeroDivisionError("as planned")
        if options.seed == DIES and options.algorithm == "early-start":
            os.kill(os.getpid(), signal.SIGKILL)
        return sound(problem, options, **kwargs)

    def sabotaged_offer(search: Any, schedule: Any, stage: str) -> bool:
        is_kept, seed = offer(search, schedule, stage), search.options.seed
        if is_kept and stage != "early-start":
            if seed == DIES:
                os.kill(os.getpid(), signal.SIGKILL)
            elif seed == BOASTS:
                search.raise_bound(search.cost + 1)
            elif seed == SPINS_IN_A_KERNEL:
                _spin_in_a_kernel()
            elif seed == SPINS_WITH_THE_GIL:
                print("spinning", flush=True)
                sum(itertools.repeat(0))
        return is_kept

    def sabotaged_load(document: Any, *arguments: Any) -> Any:
        while document.get("name") == NEVER_LOADS:
            load(document)
        return load(document, *arguments)

    def sabotaged_receive(connection: Any) -> Any:
        message = receive(connection)
        if getattr(getattr(message, "options", None), "seed", None) == NEVER_COMPILES:
            threading.Event().wait()
        return message

    patch.object(Connection, "recv", sabotaged_receive).start()
    patch.object(lowpeak.service.validation.loading, "load_project", sabotaged_load).start()
    patch.object(lowpeak.solver.solve, "solve", sabotaged_solve).start()
    patch.object(lowpeak.solver.searches.common.search.Search, "offer", sabotaged_offer).start()


if {"lowpeak.worker.solvers", "solve", "curve"} & set(sys.orig_argv):
    _sabotage()
