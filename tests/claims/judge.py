"""A CP-SAT model written from docs/project.md. It reads the project's JSON, and imports nothing of ours."""

import math
from fractions import Fraction

from ortools.sat.python import cp_model

#: Demands and prices are counted in hundredths.
PARTS = 100


def challenge(project, bound, effort=0.15):
    """Looks for a schedule that costs less than the bound or, with None, for any at all.

    `effort` is in CP-SAT's deterministic seconds, so the verdict does not depend on the machine.
    """
    model, _, cost = _model(project)
    if bound is not None:
        model.add(cost < int(PARTS * bound))
    status = _solver(effort).solve(model)
    assert status != cp_model.MODEL_INVALID
    return {cp_model.INFEASIBLE: "confirmed", cp_model.UNKNOWN: "undecided"}.get(status, "refuted")


def price(project, schedule):
    """What a result's schedule costs; None if it breaks a rule."""
    model, ends, cost = _model(project)
    for entry in schedule:
        model.add(ends[entry["id"]]["S"] == entry["start"])
        if "mode" in entry:
            model.add(ends[entry["id"]]["modes"][entry["mode"]] == 1)
    model.minimize(cost)
    solver = _solver(effort=10)
    return Fraction(solver.value(cost), PARTS) if solver.solve(model) == cp_model.OPTIMAL else None


def _solver(effort):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, effort
    solver.parameters.linearization_level = 0
    return solver


def _model(project):
    model = cp_model.CpModel()
    summaries = {activity["parent"] for activity in project["activities"] if "parent" in activity}
    leaves = [activity for activity in project["activities"] if activity["id"] not in summaries]
    horizon = sum(
        activity.get("not_before", 0)
        + activity.get("start", 0)
        + max(mode.get("duration", 0) for mode in activity.get("modes", [activity]))
        + sum(abs(link["lag"]) + abs(link.get("max_lag", 0)) for link in activity["predecessors"])
        for activity in project["activities"]
    )
    ends, ways = {}, []
    for leaf in leaves:
        start = model.new_int_var(0, horizon, "")
        modes = leaf.get("modes", [leaf])
        chosen = {mode["id"]: model.new_bool_var("") for mode in modes}
        model.add_exactly_one([chosen[leaf["mode"]]] if "mode" in leaf else chosen.values())
        model.add_at_most_one(chosen.values())
        if "start" in leaf:
            model.add(start == leaf["start"])
        finish = model.new_int_var(0, 2 * horizon, "")
        model.add(finish == start + sum(mode["duration"] * chosen[mode["id"]] for mode in modes))
        ends[leaf["id"]] = {"S": start, "F": finish, "modes": chosen}
        ways += [(start, mode, chosen[mode["id"]]) for mode in modes]
    for summary in summaries:
        ends[summary] = {end: model.new_int_var(0, 2 * horizon, "") for end in "SF"}
        under = [ends[leaf["id"]] for leaf in leaves if leaf.get("parent") == summary]
        model.add_min_equality(ends[summary]["S"], [leaf["S"] for leaf in under])
        model.add_max_equality(ends[summary]["F"], [leaf["F"] for leaf in under])

    makespan = model.new_int_var(0, project.get("deadline", 2 * horizon), "")
    for activity in project["activities"]:
        own = ends[activity["id"]]
        model.add(own["S"] >= activity.get("not_before", 0))
        model.add(own["F"] <= activity.get("finish_by", 2 * horizon))
        model.add(own["F"] <= makespan)
        for link in activity["predecessors"]:
            theirs, ours = link["type"]
            model.add(own[ours] >= ends[link["id"]][theirs] + link["lag"])
            if "max_lag" in link:
                model.add(own[ours] <= ends[link["id"]][theirs] + link["max_lag"])

    lateness = model.new_int_var(0, 2 * horizon, "")
    model.add(lateness >= makespan - project.get("due", 0))
    costs = [int(PARTS * project.get("tardiness_cost", 0)) * lateness]
    costs += [int(PARTS * mode.get("cost", 0)) * flag for _, mode, flag in ways]
    for resource in project["resources"]:
        is_used_up = resource.get("renewable") is False
        users = [
            way for way in ways if (is_used_up or way[1]["duration"]) and resource["id"] in way[1]["demands"]
        ]
        demands = [int(PARTS * mode["demands"][resource["id"]]) for _, mode, _ in users]
        most = resource.get("max", math.ceil(sum(demands) / PARTS))
        capacity, hired = (model.new_int_var(0, most, "") for _ in range(2))
        if is_used_up:
            model.add(sum(n * flag for n, (*_, flag) in zip(demands, users, strict=True)) <= PARTS * capacity)
        else:
            spans = [model.new_optional_fixed_size_interval_var(s, m["duration"], f, "") for s, m, f in users]
            model.add_cumulative(spans, demands, PARTS * capacity)
        model.add(hired >= capacity - resource.get("owned", 0))
        costs.append(int(PARTS * resource["unit_cost"]) * hired)
    return model, ends, sum(costs)
