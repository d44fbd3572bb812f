"""How long 1,000 runs take, beside a plain Python simulator in the same run."""

import argparse
import random
import time
import tracemalloc
from pathlib import Path
from typing import Any

from benchmarks.uncertainty.peer import plain_finishes
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.planning.risk.compilation import compile_uncertainty
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.simulation.simulator import Simulator
from lowpeak.solver.simulation.sizes import Sample
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up_simulation

RUNS, PEER_RUNS, THREADS = 1000, 20, 2


def drawn_network(count: int) -> dict[str, Any]:
    draw = random.Random(0)
    activities = [
        {
            "id": str(index),
            "duration": draw.randint(1, 20),
            "demands": {name: draw.randint(1, 5) for name in draw.sample("abcdefgh", 3)},
            "predecessors": [
                str(before) for before in draw.sample(range(max(0, index - 60), index), min(index, 2))
            ],
        }
        for index in range(count)
    ]
    resources = [{"id": name, "unit_cost": 1} for name in "abcdefgh"]
    return {"deadline": count, "resources": resources, "activities": activities}


def report(name: str, document: dict[str, Any]) -> None:
    project = load_project(document | {"uncertainty": "typical"})
    compiled = compile_project(project)
    schedule = solve(compiled.problem, Options(time_limit=3)).schedule
    assert schedule is not None
    uncertainty = compile_uncertainty(project, compiled.problem.calendars)

    began = time.perf_counter()
    simulator = Simulator(compiled.problem, uncertainty, int(schedule.starts.max()))
    policy = simulator.policy_of(schedule.starts)
    finishes = simulator.simulate(policy, Sample((0,), RUNS), threads=THREADS).finishes
    seconds = time.perf_counter() - began

    capacities = dict(zip((r.id for r in project.resources), policy.capacities.tolist(), strict=True))
    began = time.perf_counter()
    plain_finishes(project, compiled.starts_by_id(schedule.starts.tolist()), capacities, PEER_RUNS)
    ratio = (time.perf_counter() - began) * RUNS / PEER_RUNS / seconds

    peaks = []
    for runs in (RUNS // 4, RUNS):
        tracemalloc.start()
        simulator.simulate(policy, Sample((0,), runs), threads=THREADS)
        peaks.append(f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB for {runs:,} runs")
        tracemalloc.stop()
    print(
        f"{name}: {finishes.total():,} runs in {seconds:.2f} s, {ratio:.0f} times the peer's rate",
        *peaks,
        sep="; ",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", type=Path, nargs="*", help="with no summaries")
    plans = parser.parse_args().plans
    warm_up_simulation()
    report("1,000 activities", drawn_network(1000))
    for plan in plans:
        report(plan.name, accept(File(plan.name, plan.read_bytes())).document)


if __name__ == "__main__":
    main()
