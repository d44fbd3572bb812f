"""On the PYTHONPATH of a worker or a command, this makes the solver go wrong for certain seeds."""

import itertools
import os
import signal
import sys

RAISES, DIES, BOASTS = 13, 66, 99
#: These find a schedule that beats the early starts, and then never return.
SPINS_IN_A_KERNEL, SPINS_WITH_THE_GIL = 77, 78
#: A project of this name takes a worker for ever to load.
NEVER_LOADS = "never loads"


def _spin_in_a_kernel():
    import numba
    import numpy as np

    @numba.njit(nogil=True)
    def walk(following):
        place = 0
        while following[place] >= 0:
            place = following[place]
        return place

    walk(np.array([1, 0]))


def _sabotage():
    import service.validation.loading
    import solver.searches.search
    import solver.solve

    sound, offer = solver.solve.solve, solver.searches.search.Search.offer

    def sabotaged_solve(problem, options, **kwargs):
        if options.seed == RAISES:
            raise ZeroDivisionError("as planned")
        if options.seed == DIES and options.algorithm == "early-start":
            os.kill(os.getpid(), signal.SIGKILL)
        return sound(problem, options, **kwargs)

    def sabotaged_offer(search, starts, stage):
        is_kept, seed = offer(search, starts, stage), search.options.seed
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

    def sabotaged_load(document, *arguments):
        while document.get("name") == NEVER_LOADS:
            load(document)
        return load(document, *arguments)

    load, service.validation.loading.load_project = service.validation.loading.load_project, sabotaged_load
    solver.solve.solve, solver.searches.search.Search.offer = sabotaged_solve, sabotaged_offer


if {"worker.solvers", "solve", "curve"} & set(sys.orig_argv):
    _sabotage()
