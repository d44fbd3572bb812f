"""One run of CP-SAT that can be stopped at any time."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.cpsat.model import Model

STAGE = "cp-sat"
POLL_SECONDS = 0.005
LONG_PATH = 500


class Call:
    def __init__(self, search: Search, floors: Floors) -> None:
        self._search, self._began = search, search.seconds
        self._model = Model(search, floors)
        self._found: Schedule | None = None
        self._bound = 0
        self._status = cp_model.UNKNOWN

    @property
    def is_settled(self) -> bool:
        return self._status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def solve(self, seconds: float, conflicts: int | None = None, threads: int = 1) -> int:
        """Returns how many conflicts it met. `seconds` includes the building of the model.

        With a limit on conflicts it is repeatable, and so runs on one thread and keeps what it finds for
        `report`. Without one it reports each schedule at once.
        """
        search, solver = self._search, cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(0.0, seconds - (search.seconds - self._began))
        solver.parameters.num_workers = threads if conflicts is None else 1
        solver.parameters.random_seed = search.options.seed % (1 << 31)
        solver.parameters.catch_sigint_signal = False
        # On a long horizon, branching on which activity comes first proves what branching on starts cannot.
        solver.parameters.use_dynamic_precedence_in_cumulative = search.network.critical_path > LONG_PATH
        if conflicts is not None:
            solver.parameters.max_number_of_conflicts = conflicts

        def keep(schedule: Schedule) -> None:
            self._found = schedule
            if conflicts is None:
                search.offer(schedule, STAGE)

        with ThreadPoolExecutor(1, "cp-sat") as pool:
            running = pool.submit(solver.solve, self._model.cp, _Listener(self._model, keep))
            try:
                while wait([running], POLL_SECONDS).not_done:
                    if search.finished:
                        solver.stop_search()
            finally:
                solver.stop_search()
        self._status = running.result()
        if self._status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
        if math.isfinite(solver.best_objective_bound):
            self._bound = round(solver.best_objective_bound) * self._model.scale
        return solver.num_conflicts

    def report(self) -> None:
        if self._found is not None:
            self._search.offer(self._found, STAGE)
        if not self._model.starts.is_complete:
            return
        if self._status == cp_model.INFEASIBLE:
            self._search.rule_out_below(None, STAGE)
        else:
            self._search.raise_bound(self._bound, STAGE)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, keep: Callable[[Schedule], None]) -> None:
        super().__init__()
        self._model, self._keep = model, keep

    def on_solution_callback(self) -> None:
        self._keep(self._model.schedule(self.value))
