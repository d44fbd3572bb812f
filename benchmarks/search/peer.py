"""The peer: the CP-SAT model that an engineer would write."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psplib
from ortools.sat.python import cp_model

from lowpeak.solver.model.network import build_network
from lowpeak.solver.model.pricing import capacities_of
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.timing import relaxed_timing


@dataclass
class PeerRun:
    #: Seconds and cost, at each improvement.
    trace: list[tuple[float, int]] = field(default_factory=list)
    bound: int = 0


class _Tracer(cp_model.CpSolverSolutionCallback):
    def __init__(self, run: PeerRun) -> None:
        super().__init__()
        self._run, self._began = run, time.perf_counter()

    def on_solution_callback(self) -> None:
        self._run.trace.append((time.perf_counter() - self._began, round(self.objective_value)))


def plain_cp_sat(problem: Problem, seconds: float, threads: int) -> PeerRun:
    """One cumulative for each resource, with a variable capacity, fully hinted with the early starts."""
    timing, activities, model = relaxed_timing(problem), problem.activities, cp_model.CpModel()
    horizon = problem.deadline or sum(activity.duration for activity in activities)
    starts = [
        model.new_int_var(earliest, horizon - tail, "")
        for earliest, tail in zip(timing.earliest, timing.tail, strict=True)
    ]
    intervals = []
    for start, earliest, activity in zip(starts, timing.earliest, activities, strict=True):
        intervals.append(model.new_fixed_size_interval_var(start, activity.duration, ""))
        model.add_hint(start, earliest)
    for link in problem.links:
        model.add(starts[link.predecessor] + timing.rules.gap(link) <= starts[link.successor])

    network, costs = build_network(problem, timing), []
    for index, peak in enumerate(capacities_of(network, network.earliest).tolist()):
        demands = [activity.demands.get(index, 0) for activity in activities]
        unit = problem.resources[index].unit
        capacity = model.new_int_var(-(-max(demands) // unit), -(-sum(demands) // unit), "")
        model.add_cumulative(intervals, demands, unit * capacity)
        model.add_hint(capacity, peak)
        costs.append(problem.resources[index].unit_cost * capacity)
    if problem.due is not None:
        lateness = model.new_int_var(0, horizon, "")
        model.add_hint(lateness, max(0, timing.critical_path - problem.due))
        for start, tail, activity in zip(starts, timing.tail, activities, strict=True):
            if tail == activity.duration:
                model.add(start + activity.duration <= problem.due + lateness)
        costs.append(problem.tardiness_cost * lateness)
    model.minimize(sum(costs))
    return _run(model, seconds, threads)


def cp_sat_with_modes(problem: Problem, seconds: float, threads: int) -> PeerRun:
    """An optional interval for each mode, and a variable capacity. It needs a deadline, and has no hint."""
    model, horizon = cp_model.CpModel(), problem.deadline or 0
    starts, finishes, costs = [], [], []
    #: By resource: the intervals, their demands, and what is used up.
    loads: list[tuple[list[Any], list[int], list[Any]]] = [([], [], []) for _ in problem.resources]
    for activity in problem.activities:
        start, finish = (model.new_int_var(activity.not_before, horizon, "") for _ in range(2))
        chosen = [model.new_bool_var("") for _ in activity.modes]
        model.add_exactly_one(chosen)
        model.add(finish == start + sum(m.duration * c for m, c in zip(activity.modes, chosen, strict=True)))
        for mode, is_chosen in zip(activity.modes, chosen, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, mode.duration, is_chosen, "")
            for index, amount in mode.demands.items():
                loads[index][0].append(interval)
                loads[index][1].append(amount)
            for index, amount in mode.uses.items():
                loads[index][2].append(amount * is_chosen)
            costs.append(mode.cost * is_chosen)
        starts.append(start)
        finishes.append(finish)
    for link in (*problem.links, *problem.max_lags):
        before = (finishes if link.from_finish else starts)[link.predecessor]
        model.add(before + link.lag <= (finishes if link.to_finish else starts)[link.successor])
    for index, (resource, (intervals, demands, uses)) in enumerate(
        zip(problem.resources, loads, strict=True)
    ):
        most = sum(
            max(m.demands.get(index, 0) + m.uses.get(index, 0) for m in a.modes) for a in problem.activities
        )
        capacity = model.new_int_var(0, -(-most // resource.unit), "")
        model.add_cumulative(intervals, demands, resource.unit * capacity)
        model.add(sum(uses) <= resource.unit * capacity)
        costs.append(resource.unit_cost * capacity)
    model.minimize(sum(costs))
    return _run(model, seconds, threads)


def cp_sat_with_lags(path: Path, seconds: float, threads: int) -> PeerRun:
    """The soonest finish of a ProGen/max file, straight from its arcs."""
    instance, model = psplib.parse(path, "rcpsp_max"), cp_model.CpModel()
    work = [activity.modes[0] for activity in instance.activities]
    horizon = sum(max([a.modes[0].duration, *a.delays]) for a in instance.activities)
    starts, makespan = [model.new_int_var(0, horizon, "") for _ in work], model.new_int_var(0, horizon, "")
    for start, mode, activity in zip(starts, work, instance.activities, strict=True):
        model.add(start + mode.duration <= makespan)
        for successor, lag in zip(activity.successors, activity.delays, strict=True):
            model.add(start + lag <= starts[successor])
    intervals = [
        model.new_fixed_size_interval_var(s, m.duration, "") for s, m in zip(starts, work, strict=True)
    ]
    for index, resource in enumerate(instance.resources):
        model.add_cumulative(intervals, [mode.demands[index] for mode in work], resource.capacity)
    model.minimize(makespan)
    return _run(model, seconds, threads)


def _run(model: cp_model.CpModel, seconds: float, threads: int) -> PeerRun:
    solver, run = cp_model.CpSolver(), PeerRun()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.solve(model, _Tracer(run))
    run.bound = round(solver.best_objective_bound)
    return run
