"""What each mechanism of `auto` pays: a search without it, beside the whole one in the same run.

The instances are drawn with a seed that tuning did not use.
"""

import argparse
import random
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.recipe import priced
from benchmarks.search.cases import MOST_ACTIVITIES, unlisted_cases
from benchmarks.search.large_plans import large_plan
from benchmarks.search.record_cases import records_in
from lowpeak.service.planning.compilation import compile_project
from lowpeak.solver.generator.instances import Parameters
from lowpeak.solver.model.problem import NEVER, Limit, Problem
from lowpeak.solver.model.solution import Solution
from lowpeak.solver.searches.auto.stages import STAGES
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up

AUTO = "lowpeak.solver.searches.auto"
MINUTES_A_DAY = 480
#: By a name within `auto`, the value that turns a mechanism off.
Patches = dict[str, Any]


class Comparison(NamedTuple):
    problems: Sequence[Problem]
    seconds: float
    mechanisms: dict[str, Patches]


def unseated(*names: str) -> Patches:
    return {"run.STAGES": [kind for kind in STAGES if kind.name not in names]}


def in_minutes(problem: Problem) -> Problem:
    """Durations are then nearly whole days."""
    draw = random.Random(0)
    activities = tuple(
        replace(a, duration=a.duration and a.duration * MINUTES_A_DAY - draw.randint(0, 5))
        for a in problem.activities
    )
    resources = tuple(replace(r, unit_cost=r.unit_cost * MINUTES_A_DAY) for r in problem.resources)
    due, deadline = (date and date * MINUTES_A_DAY for date in (problem.due, problem.deadline))
    return replace(problem, activities=activities, resources=resources, due=due, deadline=deadline)


def made_uneven(problem: Problem) -> Problem:
    """By a limit that binds nothing."""
    first, *others = problem.resources
    return replace(problem, resources=(replace(first, available=(Limit(10**6, NEVER, 0),)), *others))


def solved(problems: Sequence[Problem], seconds: float, patches: Patches, seed: int = 0) -> list[Solution]:
    with ExitStack() as stack:
        for name, value in patches.items():
            stack.enter_context(patch(f"{AUTO}.{name}", value))
        return [solve(problem, Options(time_limit=seconds, threads=2, seed=seed)) for problem in problems]


def print_stages(solutions: Sequence[Solution]) -> None:
    spent = sum(stage.seconds for solution in solutions for stage in solution.stages)
    for name in sorted({stage.name for solution in solutions for stage in solution.stages}):
        works = [(stage, s.cost or 1) for s in solutions for stage in s.stages if stage.name == name]
        print(
            f"  {name}: {sum(stage.seconds for stage, _ in works) / spent:.1%} of the time, saves "
            f"{sum(stage.saving / cost for stage, cost in works) / len(solutions):.2%}, raises the bound "
            f"{sum(stage.bound_rise / cost for stage, cost in works) / len(solutions):.2%}"
        )


def compare(title: str, problems: Sequence[Problem], seconds: float, mechanisms: dict[str, Patches]) -> None:
    print(f"{title}: {len(problems)} instances, {seconds:g} s", flush=True)
    whole = solved(problems, seconds, {})
    print_stages(whole)
    others = {"whole": whole, "another seed": solved(problems, seconds, {}, seed=1)}
    others |= {f"without {name}": solved(problems, seconds, patches) for name, patches in mechanisms.items()}
    for name, solutions in others.items():
        ratios = [
            (other.cost or NEVER) / (ours.cost or NEVER) for ours, other in zip(whole, solutions, strict=True)
        ]
        print(
            f"  {name}: cost {mean(ratios) - 1:+.2%}, dearer on {sum(ratio > 1 for ratio in ratios)}, "
            f"cheaper on {sum(ratio < 1 for ratio in ratios)}; "
            f"gap {mean(1 - s.lower_bound / (s.cost or NEVER) for s in solutions):.2%}; "
            f"proved {sum(s.status == 'optimal' for s in solutions)}",
            flush=True,
        )


def comparisons(folder: Path, records: Path, seed: int) -> dict[str, Comparison]:
    cases = unlisted_cases(folder, 60, seed)
    drawn = [case.problem for case in cases if len(case.problem.activities) <= MOST_ACTIVITIES]
    wide = [priced(Parameters(1500), seed + number, due_tenths=12) for number in range(4)]
    large = [large_plan(size, seed + number) for number, size in enumerate(2 * (1000, 2500, 5000))]
    draw = random.Random(seed)
    with_modes = [r.investment(1.3) for r in draw.sample(records_in(records, ["mmlib50"]), 10)]
    modal = [compile_project(project, with_choices=True).problem for project in with_modes]
    learning = {"learning": unseated("learning", "proving")}
    of_plain: dict[str, Patches] = {
        **learning,
        "proving": unseated("proving"),
        "work": {"learners.Prover.weighs_work": False},
        "populations": {"epochs.LEAST_TRIALS": NEVER},
    }
    shaking = {"shaking": {"shaking.LARGE_PLAN": NEVER, "shaking.MANY_CAPACITIES": NEVER}}
    return {
        "wide": Comparison(wide, 0.2, {"bisection": {"opening.BISECTIONS": 0}}),
        "large": Comparison(large, 3, shaking),
        "minutes": Comparison(list(map(in_minutes, drawn[:20])), 0.5, {"rounding": {"run.LONG_PATH": NEVER}}),
        "uneven": Comparison(list(map(made_uneven, drawn[:20])), 1, learning),
        "plain": Comparison(drawn[:26], 3, of_plain),
        "modal": Comparison(modal, 3, {"CP-SAT": unseated("cp-sat")}),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("records", type=Path)
    parser.add_argument("--seed", type=int, default=24, help="of the draw")
    parser.add_argument("--only", nargs="+", metavar="TITLE")
    given = parser.parse_args()
    every = comparisons(given.folder, given.records, given.seed)
    if set(given.only or ()) - set(every):
        parser.error(f"The titles are {', '.join(every)}.")
    warm_up(["auto"])
    warm_up(["auto"], uneven=True)
    warm_up(["auto"], modal=True)
    for title in given.only or every:
        compare(title, *every[title])


if __name__ == "__main__":
    main()
