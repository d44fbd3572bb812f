"""What an 80% sure date costs, against the best of eight earlier deadlines. The peer counts the chances."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.uncertainty.peer import plain_finishes
from lowpeak.service.planning.checks import critical_path_of
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.results.points import cheapest_point
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.common.options import Options

CONFIDENCE, DEADLINE, DATES, RUNS = 0.8, 1.47, 8, 4000
SPREAD = {"min": 0.8, "max": 1.5, "correlation": 0.5}


class Answer(NamedTuple):
    cost: float
    chance: float


def answer(document: dict[str, Any], deadline: int, seconds: float, seed: int) -> Answer | None:
    """With its chance of meeting that deadline."""
    found = cheapest_point(
        solve_project(load_project(document), Options(time_limit=seconds, seed=seed, runs=1))
    )
    if found is None:
        return None
    project, starts = (
        load_project(document | {"uncertainty": SPREAD}),
        {e["id"]: e["start"] for e in found["schedule"]},
    )
    finishes = plain_finishes(project, starts, found["capacities"], RUNS, seed)
    return Answer(float(found["cost"]["total"]), mean(finish <= deadline for finish in finishes))


def earlier_deadlines(document: dict[str, Any], path: int, deadline: int, seconds: float) -> Iterator[Answer]:
    """The deadline itself first, and then evenly down to the critical path."""
    for step in range(DATES + 1):
        date = deadline - (deadline - path) * step // DATES
        if found := answer(document | {"deadline": date}, deadline, seconds, 1):
            yield found
            if not step and found.chance >= CONFIDENCE:
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of project JSON")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--each-date", type=float, default=1.25, help="the seconds for each earlier deadline")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    given = parser.parse_args()
    changes, where_unsure, chances = [], [], []
    for file in sorted(given.folder.glob("*.json"))[given.first :: given.every]:
        document = json.loads(file.read_text())
        path = critical_path_of(load_project(document))
        document["deadline"] = deadline = int(DEADLINE * path)
        dated = list(earlier_deadlines(document, path, deadline, given.each_date))
        ours = answer(
            document | {"uncertainty": SPREAD, "confidence": CONFIDENCE}, deadline, given.time_limit, 0
        )
        baseline = min((each.cost for each in dated if each.chance >= CONFIDENCE), default=None)
        if ours is None or baseline is None:
            print(f"{file.stem}: ours {ours}, the baseline's {baseline}", flush=True)
            continue
        changes.append(ours.cost / baseline - 1)
        chances.append(ours.chance)
        where_unsure += changes[-1:] if dated[0].chance < CONFIDENCE else []
        print(
            f"{file.stem}: {dated[0].chance:.0%} as certain; {ours.chance:.1%} for {changes[-1]:+.1%}",
            flush=True,
        )
    print(
        f"Of {len(changes)}, the worst is {max(changes):+.1%} and the least chance {min(chances):.1%}. "
        f"Where the certain answer is not sure enough ({len(where_unsure)}): {mean(where_unsure):+.1%}."
    )


if __name__ == "__main__":
    main()
