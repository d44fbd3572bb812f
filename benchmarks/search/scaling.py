"""The default search on the smallest networks, the largest, the longest horizons and many resources."""

import argparse
import random
from dataclasses import replace
from pathlib import Path
from statistics import mean

from benchmarks.recipe import priced
from benchmarks.search.cases import MOST_ACTIVITIES, listed_cases, read_problem
from benchmarks.search.command import solved_by_command
from lowpeak.solver.generator.instances import Parameters
from lowpeak.solver.model.problem import Link, Problem
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up

MINUTES_A_DAY = 480


def small(folder: Path) -> None:
    """A run that proves nothing in its second is held against a longer one with another seed."""
    for size in (10, 14, 20):
        problems = [priced(Parameters(size), seed, 10 + seed % 6) for seed in range(60)]
        proved = matched = open_ended = 0
        for problem in problems:
            quick = solve(problem, Options(time_limit=1, threads=2))
            if quick.status == "optimal":
                proved += 1
                continue
            slow = solve(problem, Options(time_limit=30, threads=2, seed=1), initial=quick.schedule)
            matched += slow.cost == quick.cost
            open_ended += slow.status != "optimal"
        print(
            f"{size} activities, 1 s: the least cost on {proved + matched} of {len(problems)}; {proved} "
            f"proved within the second, {open_ended} not even in 30 s",
            flush=True,
        )


def programme(folder: Path) -> None:
    """Through the command line, so that the time and memory cover reading, checking and printing."""
    path = folder / "programmes/programme-10004.json"
    best_known = next(case for case in listed_cases(folder) if case.name.endswith(path.name))
    assert best_known.best_known is not None
    (result, spent), scale = solved_by_command(path, "--time-limit=30"), read_problem(path)[1]
    print(
        f"{path.name}, 30 s: {result['cost']['total']}, "
        f"{result['cost']['total'] * scale / float(best_known.best_known) - 1:+.1%} on the best known; bound "
        f"{result['lower_bound']}; {spent}"
    )


def in_minutes(problem: Problem, draw: random.Random) -> Problem:
    """Durations times 480 and moved by up to 5. Prices rise as the periods shrink, and so does every cost."""
    durations = [a.duration and a.duration * MINUTES_A_DAY + draw.randint(-5, 5) for a in problem.activities]
    return replace(
        problem,
        activities=tuple(replace(a, duration=d) for a, d in zip(problem.activities, durations, strict=True)),
        resources=tuple(replace(r, unit_cost=r.unit_cost * MINUTES_A_DAY) for r in problem.resources),
        links=tuple(Link(before, after, durations[before]) for before, after, *_ in problem.links),
        due=(problem.due or 0) * MINUTES_A_DAY,
    )


def minutes(folder: Path) -> None:
    problems = [case.problem for case in listed_cases(folder) if case.problem.due is not None]
    options, gaps = Options(time_limit=1, threads=2), []
    for seed, problem in enumerate(p for p in problems if len(p.activities) <= MOST_ACTIVITIES):
        original, fine = (
            solve(p, options).cost or 0 for p in (problem, in_minutes(problem, random.Random(seed)))
        )
        gaps.append(fine / MINUTES_A_DAY / original - 1)
    print(
        f"In minutes, 1 s: mean {mean(gaps):+.2%} on the original, worst {max(gaps):+.2%}; "
        f"within 2% on {sum(gap <= 0.02 for gap in gaps)} of {len(gaps)}"
    )


def resources(folder: Path) -> None:
    """Due at the critical path. With slack, one activity at a time on each of 200 resources is optimal."""
    few, draw = priced(Parameters(1000, resource_factor=0.75), 0, 10), random.Random(0)
    drawn = tuple(draw.choice(few.resources) for _ in range(200))
    many = replace(
        few,
        resources=drawn,
        tardiness_cost=sum(resource.unit_cost for resource in drawn) // 4,
        activities=tuple(
            replace(activity, demands={index: draw.randint(1, 10) for index in draw.sample(range(200), 3)})
            for activity in few.activities
        ),
    )
    runs = [solve(problem, Options(time_limit=5, threads=2)) for problem in (few, many)]
    if any(run.status == "optimal" for run in runs):
        raise RuntimeError("A search ended early, so its rate would measure the set-up.")
    slow, fast = (run.evaluations / run.seconds for run in reversed(runs))
    print(
        f"1,000 activities: {fast:,.0f} trials a second with 4 resources, "
        f"{slow:,.0f} with 200: a ratio of {slow / fast:.2f}"
    )


def main() -> None:
    parts = {part.__name__: part for part in (small, programme, minutes, resources)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    given = parser.parse_args()
    warm_up(["auto"])
    for name in given.only:
        parts[name](given.folder)


if __name__ == "__main__":
    main()
